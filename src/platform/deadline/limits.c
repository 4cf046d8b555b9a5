/* What Linux, with its default settings, asks of reservations. */
#include "base/cleanup.h"
#include "base/number.h"
#include "platform/deadline/deadline.h"

#include <inttypes.h>

/* At HZ=250, the usual setting. */
static const qosopt_time TICK = 4 * QO_MS;

typedef struct booking {
    int64_t units;
    size_t tasks;
} booking;

int64_t qo_kernel_units(qosopt_time runtime, qosopt_time period) {
    __extension__ typedef __int128 wide;
    return (int64_t)((wide)runtime * QO_KERNEL_WHOLE_CPU / period);
}

qosopt_time qo_shortest_server_period(const qosopt_result *result) {
    qosopt_time shortest = QO_MAX_TIME;
    for (size_t i = 0; i < result->count; i++)
        if (result->reservations[i].task->server_period < shortest)
            shortest = result->reservations[i].task->server_period;
    return shortest;
}

qo_admission qo_kernel_admission(int64_t units) {
    if (units <= QO_KERNEL_TWO_SERVERS_LIMIT)
        return QO_ADMITTED;
    if (units <= QO_KERNEL_ONE_SERVER_LIMIT)
        return QO_ADMITTED_AT_90;
    return units <= QO_KERNEL_LIMIT ? QO_ADMITTED_AT_95 : QO_NOT_ADMITTED;
}

static qosopt_status check_times(const qo_reservation *reservation, qo_notes *refusals,
                                 qo_error *error) {
    const qo_task *const task = reservation->task;
    if (reservation->budget < QO_KERNEL_MIN_RUNTIME)
        QO_TRY(qo_notes_add(refusals, error,
                            "'%s' has a budget of %s, and the kernel's least runtime is 1024ns "
                            "(EINVAL). Give it a budget of 2us or more, or a floor that needs one.",
                            qo_task_title(task), qo_show_time(reservation->budget).text));
    if (task->server_period < QO_KERNEL_MIN_PERIOD)
        return qo_notes_add(refusals, error,
                            "'%s' has a server period of %s, and the kernel's least period is "
                            "100us (EINVAL, kernel.sched_deadline_period_min_us). Lengthen its "
                            "server_period.",
                            qo_task_title(task), qo_show_time(task->server_period).text);
    if (task->server_period > QO_KERNEL_MAX_PERIOD)
        return qo_notes_add(refusals, error,
                            "'%s' has a server period of %s, and the kernel's longest period is "
                            "4194304us (EINVAL, kernel.sched_deadline_period_max_us). Give it a "
                            "shorter server_period that divides its period.",
                            qo_task_title(task), qo_show_time(task->server_period).text);
    return QOSOPT_OK;
}

/* `who` books `units` on one CPU. */
static qosopt_status check_load(const char *who, int64_t units, qo_kernel_check *check,
                                qo_error *error) {
    const qo_admission admission = qo_kernel_admission(units);
    const qo_label load = qo_show_percent_up((double)units / QO_KERNEL_WHOLE_CPU, 3);
    if (admission == QO_NOT_ADMITTED)
        return qo_notes_add(
            &check->refusals, error,
            "%s %s, and the kernel's admission test allows at most 95%% of each CPU "
            "(EBUSY, kernel.sched_rt_runtime_us): the sum of floor(runtime * 2^20 "
            "/ period) is %" PRId64 ", over %" PRId64
            ". Set platform.bandwidth to what `qosopt check` finds on the host, or to 85%%.",
            who, load.text, units, (int64_t)QO_KERNEL_LIMIT);
    if (admission != QO_ADMITTED)
        return qo_notes_add(&check->warnings, error,
                            "%s %s, which some kernels refuse (EBUSY): %s"
                            ". Run `qosopt check` on the host, or set platform.bandwidth to 85%%.",
                            who, load.text, QO_KERNEL_LIMITS);
    return QOSOPT_OK;
}

/* One sentence, about the fullest CPU, stands for all that share its fate. */
static qosopt_status check_cpus(const qosopt_scenario *scenario, const booking *cpus,
                                qo_kernel_check *check, qo_error *error) {
    int fullest = 0;
    for (int cpu = 1; cpu < scenario->cpus; cpu++)
        if (cpus[cpu].units > cpus[fullest].units)
            fullest = cpu;
    const qo_admission admission = qo_kernel_admission(cpus[fullest].units);
    if (admission == QO_ADMITTED && scenario->cap > QO_WHOLE_CPU / 10 * 9)
        return qo_notes_add(&check->warnings, error,
                            "The cap is %s, which is more than some kernels admit: %s"
                            ". These reservations fit them all, but others under this cap may not.",
                            qo_show_percent((double)scenario->cap / (double)QO_WHOLE_CPU, 10).text,
                            QO_KERNEL_LIMITS);
    int alike = 0;
    for (int cpu = 0; cpu < scenario->cpus; cpu++)
        alike += qo_kernel_admission(cpus[cpu].units) == admission;
    char who[96];
    if (alike > 1)
        qo_format(who, sizeof who, "%d CPUs are too full, and CPU %d is booked to", alike, fullest);
    else
        qo_format(who, sizeof who, "CPU %d is booked to", fullest);
    return check_load(who, cpus[fullest].units, check, error);
}

/* An overrun only hurts a task that shares its CPU. */
static qosopt_status check_tick(const qosopt_result *result, const booking *cpus,
                                qo_notes *warnings, qo_error *error) {
    const qo_task *shortest = NULL;
    for (size_t i = 0; i < result->count; i++) {
        const qo_reservation *const reservation = &result->reservations[i];
        if (cpus[reservation->cpu].tasks > 1 &&
            reservation->task->server_period < (shortest ? shortest->server_period : 2 * TICK))
            shortest = reservation->task;
    }
    if (!shortest)
        return QOSOPT_OK;
    return qo_notes_add(warnings, error,
                        "'%s' has a server period of %s, and the other tasks on its CPU can "
                        "overrun their budgets by a scheduler tick (4ms at HZ=250) and delay it. "
                        "Turn on the scheduler feature HRTICK_DL, or lengthen the server period.",
                        shortest->name, qo_show_time(shortest->server_period).text);
}

qosopt_status qo_check_reservations(const qosopt_result *result, qo_kernel_check *check,
                                    qo_error *error) {
    QO_CLEARED_BY(qo_arena_clear) qo_arena arena = {0};
    booking *const cpus = qo_arena_alloc(&arena, (size_t)result->scenario->cpus, sizeof *cpus);
    if (!cpus)
        return qo_no_memory(error);
    for (size_t i = 0; i < result->count; i++) {
        const qo_reservation *const reservation = &result->reservations[i];
        const int64_t units =
            qo_kernel_units(reservation->budget, reservation->task->server_period);
        QO_TRY(check_times(reservation, &check->refusals, error));
        cpus[reservation->cpu].units += units;
        cpus[reservation->cpu].tasks++;
    }
    QO_TRY(check_cpus(result->scenario, cpus, check, error));
    return check_tick(result, cpus, &check->warnings, error);
}
