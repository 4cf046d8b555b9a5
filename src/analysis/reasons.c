/* The reasons why a result is infeasible. */
#include "analysis/reasons.h"

#include "analysis/trace_findings.h"
#include "base/number.h"
#include "model/platform.h"
#include "model/resources.h"

#include <math.h>

/* A list of tasks or a run of like sentences stops here. */
enum {
    MOST_NAMED = 8
};

static qosopt_status explain_floor(qosopt_result *result, const qo_reservation *reservation,
                                   qo_error *error) {
    const qo_task *const task = reservation->task;
    if (task->confidence > 0 && qo_trace_is_too_short(task))
        return qo_note_short_trace(&result->reasons, task, error);
    char gap[200];
    if (qo_task_meets_floor(task, reservation->miss))
        qo_format(gap, sizeof gap, "its freeze is %s and its floor allows %s",
                  qo_show_freeze(reservation->freeze).text, qo_show_time(task->max_freeze).text);
    else if (reservation->quality < task->min_quality)
        qo_format(gap, sizeof gap, "its quality is %s and its floor is %s",
                  qo_show_digits(reservation->quality, 8, QO_DOWNWARD).text,
                  qo_show_exact(task->min_quality).text);
    else if (task->max_miss < 1e-4)
        qo_format(gap, sizeof gap, "its miss rate is %s and its floor allows %.6g",
                  qo_show_miss(reservation->miss).text, task->max_miss);
    else
        qo_format(
            gap, sizeof gap, "it meets %s of its deadlines and its floor is %s",
            qo_show_probability(reservation->probability, qo_probability_decimals(task->max_miss))
                .text,
            qo_show_percent(1 - task->max_miss, 12).text);
    /* A task whose share is all that its threads can use has nothing to gain from a pool. */
    const bool shares = result->scenario->pooled &&
                        (reservation->budget < qo_task_most_budget(task) || result->spare < 0 ||
                         reservation->mean_load > qo_task_threads(task));
    if (shares && reservation->mean_load <= qo_task_threads(task))
        return qo_notes_add(
            &result->reasons, error,
            "Task '%s' is under its floor %s: %s. The tasks' mean load is %s of the pool's %s "
            "CPUs.",
            qo_task_title(task),
            reservation->floor_is_rare
                ? "with its isolated share, since a replay cannot establish the floor"
            : result->optimised ? "in the pool, with the best weights found"
                                : "in the pool",
            gap, qo_show_digits(result->pool.load, 4, QO_UPWARD).text,
            qo_show_digits(result->pool.cpus, 4, QO_DOWNWARD).text);
    if (shares)
        return qo_notes_add(
            &result->reasons, error,
            "`threads` stops task '%s': its mean load is %s CPUs, and with "
            "`threads: %d` it can use no more than that many. Raise `threads` if the "
            "program has more.",
            qo_task_title(task), qo_show_digits(reservation->mean_load, 3, QO_UPWARD).text,
            qo_task_threads(task));
    if (task->budget)
        return qo_notes_add(&result->reasons, error, "Task '%s' is under its floor: with %s %s.",
                            qo_task_title(task),
                            task->platform->describe_pinned(task, reservation->budget).text, gap);
    if (qo_platform_has_field(task->platform, "threads") &&
        reservation->budget == qo_task_most_budget(task) &&
        qo_task_threads(task) < result->scenario->width && qo_task_meets_floor(task, 0))
        return qo_notes_add(
            &result->reasons, error,
            "`threads` stops task '%s': with `threads: %d` it can use at most %s, and "
            "then %s. Raise `threads` if the program has more.",
            qo_task_title(task), qo_task_threads(task),
            qo_describe_allocation(task, reservation->budget).text, gap);
    return qo_notes_add(
        &result->reasons, error, "No budget reaches the floor of task '%s': even with %s, %s.",
        qo_task_title(task), qo_describe_allocation(task, reservation->budget).text, gap);
}

/* What the copies of one task take on a CPU. */
typedef struct task_load {
    const qo_task *task;
    size_t copies;
    double bandwidth;
} task_load;

/* Keeps the largest, in order. */
static void rank_user(task_load *largest, task_load next) {
    for (size_t i = 0; i < MOST_NAMED && next.task; i++) {
        if (!largest[i].task || next.bandwidth > largest[i].bandwidth) {
            const task_load displaced = largest[i];
            largest[i] = next;
            next = displaced;
        }
    }
}

/* QO_ANY_CPU lists them all. */
/* Loads of about one CPU at most read better as percentages. */
static bool counts_cpus(const qosopt_result *result, int cpu) {
    return qo_scenario_total_cpus(result->scenario) > 1 ? cpu == QO_ANY_CPU : result->used >= 2;
}

static void list_users(const qosopt_result *result, int cpu, qo_text *text) {
    task_load largest[MOST_NAMED] = {{0}};
    size_t task_loads = 0;
    for (size_t i = 0; i < result->count;) {
        task_load next = {.task = result->reservations[i].task};
        for (; i < result->count && result->reservations[i].task == next.task; i++) {
            if (cpu == QO_ANY_CPU || result->reservations[i].cpu == cpu) {
                next.copies++;
                next.bandwidth += result->reservations[i].bandwidth;
            }
        }
        task_loads += next.copies > 0;
        if (next.copies > 0)
            rank_user(largest, next);
    }
    for (size_t i = 0; i < MOST_NAMED && largest[i].task; i++) {
        qo_text_printf(text, "%s'%s' %s", i ? ", " : "", qo_task_title(largest[i].task),
                       (counts_cpus(result, cpu) ? qo_show_cpus(largest[i].bandwidth, QO_UPWARD)
                                                 : qo_show_percent(largest[i].bandwidth, 2))
                           .text);
        if (largest[i].copies > 1)
            qo_text_printf(text, " (%zu copies)", largest[i].copies);
    }
    if (task_loads > MOST_NAMED)
        qo_text_printf(text, " and %zu more", task_loads - MOST_NAMED);
}

static qosopt_status explain_load(qosopt_result *result, int cpu, qo_error *error) {
    const int cpus = qo_scenario_total_cpus(result->scenario);
    const char *const who = result->optimised ? "The floors need" : "The budgets take";
    const qo_label cap = qo_show_percent(result->cap, 10);
    qo_text text = {0};
    if (cpus == 1 && !counts_cpus(result, cpu))
        qo_text_printf(&text, "%s %s of the CPU and the cap is %s: ", who,
                       qo_show_percent_up(result->used, 4).text, cap.text);
    else if (counts_cpus(result, cpu))
        qo_text_printf(&text, "%s %s CPUs, and %d capped at %s give%s %s: ", who,
                       qo_show_digits(result->used, 5, QO_UPWARD).text, cpus, cap.text,
                       cpus == 1 ? "s" : "",
                       qo_show_digits(result->cap * cpus, 9, QO_DOWNWARD).text);
    else
        qo_text_printf(&text,
                       "%s %s of CPU %d in the best placement found, and the cap is %s: ", who,
                       qo_show_percent_up(result->loads[cpu].used, 4).text, cpu, cap.text);
    list_users(result, cpu, &text);
    qo_text_puts(&text, ".");
    return qo_notes_take(&result->reasons, &text, error);
}

static qosopt_status explain_resources(qosopt_result *result, qo_error *error) {
    const qosopt_scenario *const scenario = result->scenario;
    for (size_t i = 0; i < scenario->has.count; i++) {
        const qo_amount *const has = &scenario->has.at[i];
        if (qo_runs_out(scenario, has))
            QO_TRY(qo_notes_add(&result->reasons, error,
                                "'%s' runs out: the tasks use %s, and the platform has %s.%s",
                                has->name, qo_show_amount(qo_amount_used(scenario, has), has).text,
                                qo_show_amount(has->value, has).text,
                                qo_has_open_task(result->asked)
                                    ? " No choices were found that fit in all that it has."
                                    : ""));
    }
    return QOSOPT_OK;
}

qosopt_status qo_add_reasons(qosopt_result *result, qo_error *error) {
    const qo_task *explained = NULL;
    bool is_beyond_budgets = false;
    QO_TRY(explain_resources(result, error));
    for (size_t i = 0; i < result->count; i++) {
        const qo_reservation *const reservation = &result->reservations[i];
        if (!reservation->meets_floor && reservation->task != explained) {
            explained = reservation->task;
            is_beyond_budgets |= !explained->budget && !result->scenario->pooled;
            QO_TRY(explain_floor(result, reservation, error));
        }
    }
    /* The largest budget, which stands in for a floor beyond any, is not a need. */
    if (is_beyond_budgets)
        return QOSOPT_OK;
    if (result->spare < 0)
        return explain_load(result, QO_ANY_CPU, error);
    for (int cpu = 0, named = 0; cpu < result->scenario->cpus && named < MOST_NAMED; cpu++) {
        if (result->loads[cpu].spare < 0) {
            QO_TRY(explain_load(result, cpu, error));
            named++;
        }
    }
    return QOSOPT_OK;
}
