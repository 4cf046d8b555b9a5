/* Miss rates of a trace under each reading. A trace has no period, so a budget is the CPU time in
 * each period, and a deadline is a number of periods. */
#include "base/cleanup.h"
#include "solver/registry.h"
#include "solver/replay.h"
#include "statistics/levels.h"
#include "statistics/steps.h"

#include <math.h>

enum {
    STEPS_TO_TOP = 200,
    MOST_STEPS = 1 << 14,
    HANDFUL = 5
};

/* Of the way from the mean to the 99.9th percentile. */
static const double REACHES[] = {0.1, 0.25, 0.5};
static const int64_t DEADLINES[] = {1, 2, 4};

/* Coarse enough to be quick. Every reading has the same grid, so they compare fairly. */
static double step_for(const qo_distribution *trace, const qo_summary *summary) {
    return qo_round_step(
        fmax((summary->top - trace->min) / STEPS_TO_TOP, (trace->max - trace->min) / MOST_STEPS));
}

static qosopt_status pose(qo_workload *workload, double step, qosopt_problem *problem,
                          qo_error *error) {
    qo_task task = qo_task_default();
    task.period = task.deadline = task.server_period = (qosopt_time)step;
    task.execution = workload;
    return qo_problem_init(problem, &task, (qosopt_time)step, error);
}

/* A solver that gives up leaves NaN: the rest of the report is still worth having. */
static qosopt_status solve_rows(const qosopt_problem *problem, qo_checks *checks, qo_error *error) {
    QO_CLEARED_BY(qo_workspace_clear) qo_workspace workspace = {0};
    for (size_t i = 0; i < checks->count; i++) {
        qo_check_row *const row = &checks->rows[i];
        qo_error ignored;
        qosopt_query query = {.budget = row->supply / problem->key.resolution,
                              .deadline_periods = row->deadline_periods,
                              .scratch = qo_scratch_of(&workspace),
                              .failure = &ignored};
        const qosopt_status status = qo_exact_solver.solve(problem, NULL, &query);
        if (status == QOSOPT_NO_MEMORY)
            return qo_no_memory(error);
        *(problem->trace ? &row->independent : &row->model) =
            status == QOSOPT_OK ? query.miss : NAN;
    }
    return QOSOPT_OK;
}

static void replay_rows(qosopt_problem *problem, double top, qo_checks *checks) {
    const double step = (double)problem->key.resolution;
    const double mean = problem->execution.mean * step;
    const double span = (top > mean ? top : (double)problem->execution.last * step) - mean;
    const double round = step * qo_round_step(span / step / 40);
    double supply = 0;
    for (size_t i = 0; i < sizeof REACHES / sizeof *REACHES && span > 0; i++) {
        const double next = ceil((mean + REACHES[i] * span) / round) * round;
        for (size_t j = 0; j < sizeof DEADLINES / sizeof *DEADLINES && next > supply; j++) {
            problem->deadline_periods = DEADLINES[j];
            checks->rows[checks->count++] =
                (qo_check_row){.supply = (qosopt_time)next,
                               .deadline_periods = DEADLINES[j],
                               .recorded = qo_replay_miss(problem, (int64_t)(next / step)),
                               .model = NAN};
        }
        supply = next;
    }
}

qosopt_status qo_check_trace(qo_workload *trace, const qo_summary *summary, qo_checks *checks,
                             qo_error *error) {
    QO_CLEARED_BY(qo_problem_clear) qosopt_problem problem = {0};
    checks->count = 0;
    QO_TRY(pose(trace, step_for(&trace->times, summary), &problem, error));
    replay_rows(&problem, summary->top, checks);
    return solve_rows(&problem, checks, error);
}

double qo_replay_ratio(const qo_check_row *row, double other, size_t jobs) {
    return (row->recorded * (double)jobs + HANDFUL) / (other * (double)jobs + HANDFUL);
}

qosopt_status qo_check_fit(const qo_distribution *trace, const qo_summary *summary,
                           qo_fitted_model *fit, qo_checks *checks, qo_error *error) {
    QO_CLEARED_BY(qo_problem_clear) qosopt_problem problem = {0};
    QO_TRY(pose(fit->model, step_for(trace, summary), &problem, error));
    QO_TRY(solve_rows(&problem, checks, error));
    fit->factor = fit->shortfall = NAN;
    for (size_t i = 0; i < checks->count; i++) {
        const double ratio = qo_replay_ratio(&checks->rows[i], checks->rows[i].model, trace->count);
        fit->factor = fmax(fit->factor, fmax(ratio, 1 / ratio));
        fit->shortfall = fmax(fit->shortfall, ratio);
    }
    return QOSOPT_OK;
}
