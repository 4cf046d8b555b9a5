#include "solver/problem.h"

#include "base/units.h"

#include <math.h>
#include <stdlib.h>

qo_problem_key qo_problem_key_of(const qo_task *task, qosopt_time resolution) {
    return (qo_problem_key){task->execution,
                            task->arrivals,
                            resolution,
                            resolution,
                            task->period,
                            task->deadline - task->lag,
                            qo_task_supply_period(task),
                            task->options,
                            task->execution->times.shape == QO_TRACE ? task->confidence : 0};
}

static qosopt_status grid_releases(qosopt_problem *problem, qo_error *error) {
    const qo_problem_key *const key = &problem->key;
    if (key->arrivals)
        return qo_grid_below(&key->arrivals->times, key->server_period, &problem->releases, error);
    const int64_t periods = key->period / key->server_period;
    qo_point point = {(double)periods, 1};
    const qo_distribution constant = {
        .points = &point, .count = 1, .min = point.time, .max = point.time, .scale = 1};
    return qo_grid_below(&constant, 1, &problem->releases, error);
}

/* Every scale of a trace shares this. Of two threads that make it at once, one keeps its own. */
static const double *dealt_trace(qo_workload *workload) {
    while (workload->origin)
        workload = workload->origin;
    if (!workload->dealt) {
        double *const made = qo_deal_jobs(workload->times.trace, workload->times.count);
        double *none = NULL;
        if (!atomic_compare_exchange_strong(&workload->dealt, &none, made))
            free(made);
    }
    return workload->dealt;
}

static qosopt_status grid_trace(qosopt_problem *problem, qo_error *error) {
    const qo_distribution *const times = &problem->key.execution->times;
    const qo_step_rule rule = qo_step_rule_for(times, problem->key.resolution);
    const double *const dealt = dealt_trace(problem->key.execution);
    if (!dealt)
        return qo_no_memory(error);
    problem->trace = times->trace;
    problem->trace_blocks = qo_blocks_of(dealt, times->count, rule);
    return qo_grid_of_trace(times, rule, &problem->execution, error);
}

static qosopt_status grid_execution(qosopt_problem *problem, qo_error *error) {
    const qo_workload *const workload = problem->key.execution;
    const qo_modes *const modes = &workload->modes;
    const qosopt_time step = problem->key.resolution;
    if (workload->times.shape == QO_TRACE && !problem->key.arrivals)
        return grid_trace(problem, error);
    if (modes->count == 0)
        return qo_grid_from(&workload->times, step, &problem->execution, error);
    problem->modes = calloc(modes->count, sizeof *problem->modes);
    if (!problem->modes)
        return qo_no_memory(error);
    for (size_t i = 0; i < modes->count; i++)
        QO_TRY(qo_grid_from(&modes->times[i], step, &problem->modes[i], error));
    return qo_grid_mix(problem->modes, modes->shares, modes->count, &problem->execution, error);
}

static qosopt_status begin(qosopt_problem *problem, const qo_problem_key *key, qo_error *error) {
    *problem = (qosopt_problem){.key = *key,
                                .split = key->resolution / key->budget_step,
                                .deadline_periods =
                                    key->deadline > 0 ? key->deadline / key->server_period : 0};
    qo_workload_share(key->execution);
    qo_workload_share(key->arrivals);
    return grid_releases(problem, error);
}

qosopt_status qo_problem_from_key(qosopt_problem *problem, const qo_problem_key *key,
                                  qo_error *error) {
    QO_TRY(begin(problem, key, error));
    return grid_execution(problem, error);
}

qo_problem_key qo_times_key_of(const qo_problem_key *key) {
    return (qo_problem_key){
        .execution = key->execution, .arrivals = key->arrivals, .resolution = key->resolution};
}

qosopt_status qo_problem_borrowing(qosopt_problem *problem, const qo_problem_key *key,
                                   const qosopt_problem *lender, qo_error *error) {
    QO_TRY(begin(problem, key, error));
    problem->execution = lender->execution;
    problem->modes = lender->modes;
    problem->trace = lender->trace;
    problem->trace_blocks = lender->trace_blocks;
    problem->borrows = true;
    return QOSOPT_OK;
}

qosopt_status qo_problem_init(qosopt_problem *problem, const qo_task *task, qosopt_time resolution,
                              qo_error *error) {
    const qo_problem_key key = qo_problem_key_of(task, resolution);
    return qo_problem_from_key(problem, &key, error);
}

static void clear_times(qosopt_problem *problem) {
    for (size_t i = 0; problem->modes && i < problem->key.execution->modes.count; i++)
        qo_grid_clear(&problem->modes[i]);
    free(problem->modes);
    qo_grid_clear(&problem->execution);
}

void qo_problem_clear(qosopt_problem *problem) {
    if (!problem->borrows)
        clear_times(problem);
    qo_grid_clear(&problem->releases);
    qo_workload_release(problem->key.execution);
    qo_workload_release(problem->key.arrivals);
    *problem = (qosopt_problem){0};
}

double qo_problem_points(const qo_task *task, qosopt_time resolution) {
    const size_t modes = task->execution->modes.count;
    double range = qo_workload_longest(task->execution) - qo_workload_shortest(task->execution);
    if (task->arrivals) {
        const double step = (double)qo_task_supply_period(task);
        range += step * qo_task_threads(task) *
                 (double)(qo_round_down(qo_workload_longest(task->arrivals) / step) -
                          qo_round_down(qo_workload_shortest(task->arrivals) / step));
    }
    return range / (double)resolution * (double)(modes ? modes : 1);
}

unsigned qo_problem_needs(const qo_task *task) {
    const int64_t releases = task->period / qo_task_supply_period(task);
    const int64_t deadline = qo_task_budgets_within(task, task->deadline);
    const unsigned modes = task->execution->modes.count ? QOSOPT_COVERS_MODES : 0U;
    if (task->arrivals || deadline == releases)
        return modes | (task->arrivals ? QOSOPT_COVERS_ARRIVALS : 0U);
    return modes |
           (deadline < releases ? QOSOPT_COVERS_SHORT_DEADLINES : QOSOPT_COVERS_LONG_DEADLINES);
}

int64_t qo_problem_overloaded_budget(const qosopt_problem *problem) {
    const double work = problem->execution.mean * (double)qo_split(problem->split);
    const double budget = fmin(work / problem->releases.mean, 0x1p60);
    return budget > 1 ? (int64_t)ceil(budget) - 1 : 0;
}

int64_t qo_problem_sure_budget(const qosopt_problem *problem) {
    const int64_t periods = problem->releases.first < problem->deadline_periods
                                ? problem->releases.first
                                : problem->deadline_periods;
    const int64_t longest = problem->execution.last * qo_split(problem->split);
    return periods > 0 ? (longest + periods - 1) / periods : INT64_MAX;
}

static double tested_beyond(const qosopt_problem *problem, const qo_grid *tested, int64_t limit) {
    const qo_modes *const modes = &problem->key.execution->modes;
    double beyond = modes->count ? 0 : qo_grid_beyond(tested, limit);
    for (size_t i = 0; i < modes->count; i++)
        beyond += modes->shares[i] * qo_grid_beyond(&tested[i], limit);
    return beyond;
}

bool qo_query_answer_if_plain(const qosopt_problem *problem, qosopt_query *query) {
    const qo_grid *const execution = &problem->execution;
    const qo_grid *const releases = &problem->releases;
    const int64_t limit = qo_supply(problem->split, query->deadline_periods, query->budget);
    if (execution->last <= qo_supply(problem->split, releases->first, query->budget))
        qosopt_query_answer(query,
                            query->tested ? tested_beyond(problem, query->tested, limit)
                                          : qo_grid_beyond(execution, limit),
                            0);
    else if ((execution->first > limit && !query->tested) ||
             execution->first >= qo_supply(problem->split, releases->last, query->budget) ||
             execution->mean * (double)qo_split(problem->split) >
                 releases->mean * (double)query->budget * (1 + 1e-9))
        qosopt_query_answer(query, 1, 0);
    return query->answered;
}

qosopt_time qosopt_problem_resolution(const qosopt_problem *problem) {
    return problem->key.resolution;
}

int64_t qosopt_problem_release_periods(const qosopt_problem *problem) {
    return problem->releases.first;
}

static const double *masses_of(const qo_grid *grid, int64_t *first, size_t *count) {
    *first = grid->first;
    *count = grid->count;
    return grid->mass;
}

const double *qosopt_problem_releases(const qosopt_problem *problem, int64_t *first,
                                      size_t *count) {
    return masses_of(&problem->releases, first, count);
}

size_t qosopt_problem_mode_count(const qosopt_problem *problem) {
    return problem->modes ? problem->key.execution->modes.count : 1;
}

const double *qosopt_problem_mode(const qosopt_problem *problem, size_t mode, int64_t *first,
                                  size_t *count) {
    return masses_of(qo_problem_mode(problem, mode), first, count);
}

double qosopt_problem_transition(const qosopt_problem *problem, size_t from, size_t to) {
    const qo_modes *const modes = &problem->key.execution->modes;
    return problem->modes ? modes->transitions[from * modes->count + to] : 1;
}

const double *qosopt_problem_execution(const qosopt_problem *problem, int64_t *first,
                                       size_t *count) {
    return masses_of(&problem->execution, first, count);
}

int64_t qosopt_query_budget(const qosopt_query *query) {
    return query->budget;
}

int64_t qosopt_query_deadline_periods(const qosopt_query *query) {
    return query->deadline_periods;
}

qosopt_status qosopt_query_answer(qosopt_query *query, double miss, double error) {
    if (isnan(miss) || !(error >= 0))
        return qosopt_query_fail(query, "its answer is not a probability");
    query->answered = true;
    query->miss = fmin(fmax(miss + error, 0), 1);
    query->error = error > 0 ? fmax(query->miss - fmax(miss - error, 0), 0) : 0;
    return QOSOPT_OK;
}

qosopt_status qosopt_query_fail(qosopt_query *query, const char *message) {
    return qo_failed(query->failure, "%s", message);
}
