#include "solver/problem.h"

#include <math.h>

qo_problem_key qo_problem_key_of(const qo_task *task, qosopt_time resolution) {
    return (qo_problem_key){.execution = task->execution,
                            .resolution = resolution,
                            .release_periods = task->period / task->server_period,
                            .deadline_periods = task->deadline / task->server_period};
}

bool qo_problem_key_equal(const qo_problem_key *a, const qo_problem_key *b) {
    return a->execution == b->execution && a->resolution == b->resolution &&
           a->release_periods == b->release_periods && a->deadline_periods == b->deadline_periods;
}

qosopt_status qo_problem_init(qosopt_problem *problem, const qo_task *task, qosopt_time resolution,
                              qo_error *error) {
    *problem = (qosopt_problem){.resolution = resolution,
                                .release_periods = task->period / task->server_period,
                                .deadline_periods = task->deadline / task->server_period};
    return qo_grid_from(&task->execution->times, resolution, &problem->execution, error);
}

void qo_problem_clear(qosopt_problem *problem) {
    qo_grid_clear(&problem->execution);
}

double qo_problem_points(const qo_task *task, qosopt_time resolution) {
    const qo_distribution *const times = &task->execution->times;
    return (qo_distribution_longest(times) - qo_distribution_shortest(times)) / (double)resolution;
}

unsigned qo_problem_needs(const qo_task *task) {
    const int64_t releases = task->period / task->server_period;
    const int64_t deadline = task->deadline / task->server_period;
    return (deadline < releases ? QOSOPT_COVERS_SHORT_DEADLINES : 0U) |
           (deadline > releases ? QOSOPT_COVERS_LONG_DEADLINES : 0U);
}

int64_t qo_problem_overloaded_budget(const qosopt_problem *problem) {
    const double budget = problem->execution.mean / (double)problem->release_periods;
    return budget > 1 ? (int64_t)ceil(budget) - 1 : 0;
}

int64_t qo_problem_sure_budget(const qosopt_problem *problem) {
    const int64_t periods = problem->release_periods < problem->deadline_periods
                                ? problem->release_periods
                                : problem->deadline_periods;
    return (problem->execution.last + periods - 1) / periods;
}

bool qo_query_answer_if_plain(const qosopt_problem *problem, qosopt_query *query) {
    const qo_grid *const execution = &problem->execution;
    const int64_t supply = problem->release_periods * query->budget;
    const int64_t limit = query->deadline_periods * query->budget;
    if (execution->last <= supply)
        qosopt_query_answer(query, qo_grid_beyond(execution, limit), 0);
    else if (execution->first > limit || execution->first >= supply ||
             execution->mean > (double)supply * (1 + 1e-9))
        qosopt_query_answer(query, 1, 0);
    return query->answered;
}

qosopt_time qosopt_problem_resolution(const qosopt_problem *problem) {
    return problem->resolution;
}

int64_t qosopt_problem_release_periods(const qosopt_problem *problem) {
    return problem->release_periods;
}

const double *qosopt_problem_execution(const qosopt_problem *problem, int64_t *first,
                                       size_t *count) {
    *first = problem->execution.first;
    *count = problem->execution.count;
    return problem->execution.mass;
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
