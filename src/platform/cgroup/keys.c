/* The scenario keys of a share, and how a share becomes a budget.
 *
 * A fluid server of rate r finishes a job on time when w + c <= r D, and leaves the backlog
 * max(0, w + c - r T). The real scheduler falls behind it now and then. That is allowed for by
 * taking the lag off the deadline, and once more off every LAG_SPAN of supply. */
#include "platform/cgroup/cgroup.h"

#include <math.h>

#define DEFAULT_LAG (10 * QO_MS)
#define LAG_SPAN (125 * QO_MS)
#define NEARLY_A_CPU 0.9

static qosopt_status read_lag(qo_field field, void *target, qo_error *error) {
    double lag = 0;
    QO_TRY(qo_read_duration(field, 0, &lag, error));
    if (lag > (double)QO_SECOND)
        return qo_refuse(field, "at most 1s", "Check its unit.", error);
    ((qosopt_scenario *)target)->lag = qo_round_up(lag);
    return QOSOPT_OK;
}

static const qo_key PLATFORM_KEYS[] = {
    {"limit", QO_FLAG_IN(qosopt_scenario, limit)},
    {"pooled", QO_FLAG_IN(qosopt_scenario, pooled)},
    {"lag", .type = QO_KEY_DURATION, .read = read_lag, .takes_auto = true},
};

static const qo_key TASK_KEYS[] = {
    {"threads", QO_WHOLE_IN(qo_task, threads, 1, QO_MAX_CPUS), .least_is_idle = true},
    {"millicores", QO_WHOLE_IN(qo_task, millicores, 1, QO_MILLICORES *QO_MAX_CPUS),
     .takes_auto = true},
    {"aligned", QO_FLAG_IN(qo_task, aligned)},
    {"shared_spells", QO_PROBABILITY_IN(qo_task, shared_spells)},
};

static const char *const MENDS[][2] = {
    {"reclaim", "Remove it: a cgroup with no `limit` already uses idle CPU time."},
    {"budget", "Give `millicores` in its place, as in `millicores: 250`."},
    {"server_period", "Remove it: a cgroup's share has no period."},
    {"cpu", "Remove it: the cgroups share all the CPUs."},
    {0}};

/* The CPUs become one pool. */
static qosopt_status settle_platform(qosopt_scenario *scenario, const qo_field *fields,
                                     qo_error *error) {
    if (scenario->pooled && scenario->limit)
        return qo_bad_input(error,
                            qo_node_blame(qo_given(fields, "pooled"), qo_given(fields, "limit")),
                            "`pooled` lets a task use what the others leave idle, and the quota of "
                            "`limit` forbids that\n  Remove one of the two.");
    const qo_field lag = {.node = qo_given(fields, "lag")};
    if (!lag.node || qo_is_word(lag, "auto"))
        scenario->lag = DEFAULT_LAG;
    scenario->width = scenario->cpus;
    scenario->cpus = 1;
    return QOSOPT_OK;
}

static double waste_of(qosopt_time time, qosopt_time step) {
    return time > 0 ? (double)(time % step) / (double)time : 0;
}

/* A short server period stands for the fluid supply. */
static void choose_server_period(qo_task *task, qosopt_time lag) {
    task->lag = lag;
    const qosopt_time deadline = task->deadline - lag;
    double least = INFINITY;
    /* Whole microseconds keep a millicore a whole number of nanoseconds. Shorter periods make the
     * grid finer, so they must earn their place. */
    for (qosopt_time period = QO_MS; period >= QO_US; period -= QO_US) {
        const qosopt_time slack = qo_round_up((double)period * (double)lag / (double)LAG_SPAN);
        const double waste =
            fmax(waste_of(task->period, period + slack), waste_of(deadline, period + slack));
        const double cost = waste + 5e-4 * (double)QO_MS / (double)period;
        if (cost < least) {
            least = cost;
            task->server_period = period;
            task->slack = slack;
        }
    }
}

/* A load of over one CPU shows that the task has several threads, and one of nearly a CPU leaves a
 * single thread no time for the lag. Either gets the fewest that do its longest job on time. */
static void choose_threads(qo_task *task) {
    const qosopt_time periods = task->period / qo_task_supply_period(task);
    const int64_t budgets = qo_task_budgets_within(task, task->deadline);
    const double supply = (double)(task->server_period * (budgets < periods ? budgets : periods));
    task->threads =
        (int)fmin(floor(qo_workload_longest(task->execution) / supply) + 1, QO_MAX_CPUS);
}

static qosopt_status settle_task(const qosopt_scenario *scenario, qo_task *task,
                                 const qo_field *fields, qo_error *error) {
    if (task->deadline <= scenario->lag)
        return qo_bad_input(
            error, task->place,
            "task `%s` has a deadline of %s, and the fair scheduler may keep it waiting for %s\n"
            "  Lengthen `deadline`, or use `platform.scheduler: deadline`. `platform.lag` sets "
            "that allowance.",
            task->name, qo_show_time(task->deadline).text, qo_show_time(scenario->lag).text);
    choose_server_period(task, scenario->lag);
    task->load.sets_threads = task->load.given && !qo_given(fields, "threads");
    if (task->load.sets_threads && qo_task_peak_load(task) > NEARLY_A_CPU)
        choose_threads(task);
    task->budget = task->millicores * qo_millicore(task);
    if (task->budget > qo_task_most_budget(task))
        return qo_bad_input(error, qo_given(fields, "millicores")->place,
                            "task `%s` has %d millicores, and with `threads: %d` it can use only "
                            "%d\n  Lower `millicores`, or raise `threads`.",
                            task->name, task->millicores, qo_task_threads(task),
                            qo_task_threads(task) * QO_MILLICORES);
    return QOSOPT_OK;
}

const qo_input_operations qo_cgroup_input = {
    .keys = {[QO_IN_PLATFORM] = {QO_KEYS(PLATFORM_KEYS)}, [QO_IN_TASK] = {QO_KEYS(TASK_KEYS)}},
    .mends = MENDS,
    .settle_platform = settle_platform,
    .settle_task = settle_task};
