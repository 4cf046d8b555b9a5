/* The scenario keys of a reservation, and what `server_period: auto` means. */
#include "platform/deadline/deadline.h"

#include <math.h>

static const qo_key PLATFORM_KEYS[] = {{"reclaim", QO_FLAG_IN(qosopt_scenario, reclaim)}};

static const qo_key TASK_KEYS[] = {
    {"server_period", QO_TIME_IN(qo_task, server_period), .takes_auto = true},
    {"budget", QO_TIME_IN(qo_task, budget), .takes_auto = true},
    {"cpu", QO_WHOLE_IN(qo_task, cpu, 0, QO_MAX_CPUS - 1), .takes_auto = true},
};

static const char *const MENDS[][2] = {
    {"millicores", "Give a `budget` in its place, or change the scheduler."},
    {"threads", "A reservation serves one thread. Remove `threads`, or change the scheduler."},
    {0}};

/* The bandwidth that a typical task needs, in mean times per nanosecond. By the normal
 * approximation, n jobs in a row fit when K Q + (n - 1) N Q >= n + 0.8 sqrt(n), where 0.8 is the
 * 99th percentile of times that vary by a third. Each server period also costs a switch, and near
 * the kernel's tick some accuracy, which is counted as 100 us in each. */
static double cost_of(const qo_task *task, qosopt_time server_period) {
    const int64_t releases = task->period / server_period;
    const int64_t deadline = task->deadline / server_period;
    double budget = 1 / (double)releases;
    for (int64_t n = 1; n < 2000; n = (13 * n + 9) / 10)
        budget = fmax(budget, ((double)n + 0.8 * sqrt((double)n)) /
                                  (double)(deadline + (n - 1) * releases));
    return budget / (double)server_period * (1 + 100 * (double)QO_US / (double)server_period);
}

/* Of the steps that divide one of the two times: the longest that wastes little of both, or failing
 * that the least; or `by_cost` the cheapest. */
static qosopt_time choose_server_period(const qo_task *task, bool by_cost) {
    enum {
        MOST_PARTS = 20
    };
    const double little = task->arrivals ? 0.05 : 1e-3;
    const qosopt_time period = task->arrivals ? task->deadline : task->period;
    const qosopt_time shorter = period < task->deadline ? period : task->deadline;
    const qosopt_time longer = period + task->deadline - shorter;
    /* Random arrivals may come much more often than the deadline. */
    const double often = task->arrivals ? qo_distribution_rough_mean(&task->arrivals->times) : 0;
    const int64_t first = often >= 1 ? (int64_t)ceil((double)shorter / often) : 1;
    qosopt_time best = shorter / first;
    double least_waste = INFINITY;
    double least_cost = INFINITY;
    for (int64_t parts = first; parts <= first * MOST_PARTS && least_waste >= little; parts++) {
        const qosopt_time part = shorter / parts;
        if (parts > first && part < QO_KERNEL_MIN_PERIOD)
            break;
        const qosopt_time candidates[] = {part, longer / ((longer + part - 1) / part)};
        for (size_t i = 0; i < 2 && least_waste >= little && candidates[i] > 0; i++) {
            const double waste = fmax(qo_task_release_waste(task, candidates[i]),
                                      qo_task_deadline_waste(task, candidates[i]));
            const double cost = by_cost ? cost_of(task, candidates[i]) : 0;
            if (by_cost ? cost < least_cost * (1 - 1e-6) : waste < least_waste - 1e-6)
                best = candidates[i];
            least_waste = waste < least_waste - 1e-6 ? waste : least_waste;
            least_cost = fmin(least_cost, cost);
        }
    }
    return best;
}

/* A long step that fits both times is hard to beat, and the estimate of cost is rough. */
qosopt_time qo_auto_server_period(const qo_task *task) {
    const qosopt_time closest = choose_server_period(task, false);
    const bool is_long =
        6 * closest >= (task->period < task->deadline ? task->period : task->deadline);
    return is_long ? closest : choose_server_period(task, true);
}

/* Release 0.1 chose the period that loses least of the other times, however short, so a budget that
 * fits in that one keeps it, and with it its meaning. */
static void settle_server_period(qo_task *task) {
    const qosopt_time cheapest = qo_auto_server_period(task);
    const qosopt_time closest = task->budget ? choose_server_period(task, false) : cheapest;
    task->keeps_shorter_period = closest != cheapest && task->budget <= closest;
    task->server_period = task->keeps_shorter_period ? closest : cheapest;
}

static qosopt_status settle_task(const qosopt_scenario *scenario, qo_task *task,
                                 const qo_field *fields, qo_error *error) {
    const bool automatic = task->server_period == 0;
    const bool by_deadline = task->arrivals || task->deadline < task->period;
    const qosopt_time limit = by_deadline ? task->deadline : task->period;
    const qo_node *const limiter =
        qo_given(fields, by_deadline ? "deadline" : (qo_given(fields, "rate") ? "rate" : "period"));
    if (task->server_period > limit)
        return qo_bad_input(error, qo_node_blame(qo_given(fields, "server_period"), limiter),
                            "task `%s` has a server period of %s, longer than its %s of %s\n"
                            "  Shorten `server_period`, or set it to `auto`.",
                            task->name, qo_show_time(task->server_period).text,
                            by_deadline ? "deadline" : "period", qo_show_time(limit).text);
    if (automatic)
        settle_server_period(task);
    if (task->budget > task->server_period)
        return qo_bad_input(
            error,
            qo_node_blame(qo_given(fields, "budget"),
                          automatic ? limiter : qo_given(fields, "server_period")),
            "task `%s` has a budget of %s, longer than its %sserver period of %s\n"
            "  The budget is the time granted in each server period: lower it, or raise "
            "`server_period`.",
            task->name, qo_show_time(task->budget).text, automatic ? "automatic " : "",
            qo_show_time(task->server_period).text);
    if (task->cpu >= scenario->cpus)
        return qo_bad_input(error, qo_given(fields, "cpu")->place,
                            "task `%s` is on CPU %d, but the platform's last CPU is %d\n"
                            "  CPUs count from 0. Choose another, or raise `platform.cpus`.",
                            task->name, task->cpu, scenario->cpus - 1);
    return QOSOPT_OK;
}

const qo_input_operations qo_deadline_input = {
    .keys = {[QO_IN_PLATFORM] = {QO_KEYS(PLATFORM_KEYS)}, [QO_IN_TASK] = {QO_KEYS(TASK_KEYS)}},
    .mends = MENDS,
    .settle_task = settle_task};
