#include "export/rt_app_times.h"

#include "model/bandwidth.h"

#include <inttypes.h>

/* rt-app 1.0 reads microseconds into an int, and turns some of them into nanoseconds there. */
static const qosopt_time LONGEST_SCALED = INT32_MAX / QO_US * QO_US;
static const qosopt_time LONGEST_TIMER = INT32_MAX * QO_US;

static qosopt_status check_overflow(const qo_task *task, qo_notes *refusals, qo_error *error) {
    const double gap = task->arrivals ? qo_workload_longest(task->arrivals) : (double)task->period;
    if (qo_microseconds_below(task->server_period) * QO_US > LONGEST_SCALED)
        QO_TRY(qo_notes_add(refusals, error,
                            "'%s' has a server period of %s, and rt-app overflows above 2147483us. "
                            "Give it a shorter server_period.",
                            task->name, qo_show_time(task->server_period).text));
    if (qo_workload_longest(task->execution) > (double)LONGEST_SCALED)
        QO_TRY(qo_notes_add(
            refusals, error,
            "'%s' has jobs longer than 2147483us, where rt-app's run event "
            "overflows. Export only the other tasks with --task, or cut its times with `max`.",
            task->name));
    if (gap > (double)LONGEST_TIMER)
        return qo_notes_add(refusals, error,
                            "'%s' has releases more than 2147s apart, where rt-app's timer "
                            "overflows. Export only the other tasks with --task.",
                            task->name);
    return QOSOPT_OK;
}

/* As much of a result as the checks read, in `arena`. Only exported tasks are rounded. */
static bool round_result(const qo_exporter *exporter, qo_arena *arena, qosopt_result *rounded) {
    const qosopt_result *const exact = exporter->result;
    qosopt_scenario *const scenario = qo_arena_alloc(arena, 1, sizeof *scenario);
    qo_task *const tasks = qo_arena_alloc(arena, exact->count, sizeof *tasks);
    qo_reservation *const all = qo_arena_alloc(arena, exact->count, sizeof *all);
    if (!scenario || !tasks || !all)
        return false;
    for (size_t i = 0; i < exact->count; i++) {
        all[i] = exact->reservations[i];
        tasks[i] = *all[i].task;
        all[i].task = &tasks[i];
    }
    for (size_t i = 0; i < exporter->count; i++) {
        const size_t at = exporter->items[i].index;
        all[at].budget = qo_microseconds_above(all[at].budget) * QO_US;
        tasks[at].server_period = qo_microseconds_below(tasks[at].server_period) * QO_US;
    }
    scenario->cpus = exact->scenario->cpus;
    scenario->width = exact->scenario->width;
    scenario->cap = exact->scenario->cap;
    scenario->tasks = tasks;
    scenario->task_count = exact->count;
    *rounded = (qosopt_result){.scenario = scenario, .reservations = all, .count = exact->count};
    return true;
}

static qosopt_status note_rounding(const qo_exporter *exporter, const qo_reservation *exact,
                                   const qo_reservation *rounded, bool over_cap) {
    qo_kernel_check *const notes = &exporter->bundle->notes;
    const qosopt_time period = rounded->task->server_period;
    if (exact->budget == rounded->budget && exact->task->server_period == period)
        return QOSOPT_OK;
    char change[256];
    qo_format(change, sizeof change, "gets %s every %s in place of %s every %s",
              qo_show_time(rounded->budget).text, qo_show_time(period).text,
              qo_show_time(exact->budget).text, qo_show_time(exact->task->server_period).text);
    if (!over_cap)
        return qo_notes_add(&notes->warnings, exporter->error,
                            "rt-app takes whole microseconds, so '%s' %s.", exact->task->name,
                            change);
    return qo_notes_add(&notes->refusals, exporter->error,
                        "rt-app takes whole microseconds, so '%s' %s, which puts its CPU over the "
                        "cap. Set its server_period to %" PRId64
                        "us, and its resolution to whole microseconds.",
                        exact->task->name, change, period / QO_US);
}

static qosopt_status check_rounding(const qo_exporter *exporter, qo_arena *arena) {
    qosopt_result rounded;
    qo_share *const loads =
        qo_arena_alloc(arena, (size_t)exporter->result->scenario->cpus, sizeof *loads);
    if (!loads || !round_result(exporter, arena, &rounded))
        return qo_no_memory(exporter->error);
    const qo_scale scale = qo_scale_for(rounded.scenario);
    for (size_t i = 0; i < rounded.count; i++) {
        const qo_reservation *const reservation = &rounded.reservations[i];
        loads[reservation->cpu] +=
            reservation->budget * qo_scale_rate(&scale, reservation->task->server_period);
    }
    for (size_t i = 0; i < rounded.count; i++)
        QO_TRY(note_rounding(exporter, &exporter->result->reservations[i], &rounded.reservations[i],
                             loads[rounded.reservations[i].cpu] > scale.cap));
    return qo_check_reservations(&rounded, &exporter->bundle->notes, exporter->error);
}

qosopt_status qo_check_rt_app_times(const qo_exporter *exporter) {
    qo_kernel_check *const notes = &exporter->bundle->notes;
    /* The kernel's warnings are made anew for the rounded times. */
    qo_notes_clear(&notes->warnings);
    for (size_t i = 0; i < exporter->count; i++)
        QO_TRY(check_overflow(exporter->items[i].reservation->task, &notes->refusals,
                              exporter->error));
    qo_arena arena = {0};
    const qosopt_status status = check_rounding(exporter, &arena);
    qo_arena_clear(&arena);
    return status;
}
