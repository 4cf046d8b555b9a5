/* The distribution of response times: the chance of meeting a deadline of 1, 2, 3, ... server
 * periods. */
#include "analysis/details.h"
#include "base/cleanup.h"
#include "base/context.h"
#include "base/units.h"
#include "solver/registry.h"
#include "solver/responses.h"

#include <math.h>

enum {
    DEFAULT_POINTS = 100,
    MOST_PERIODS = 1 << 16
};

static const double NEGLIGIBLE = 1e-9;

/* The tails are spelt out because 1 - 0.9999 is not 1e-4 in doubles. */
static const struct {
    double percent, tail;
} PERCENTILES[] = {{50, 0.5}, {90, 0.1}, {99, 0.01}, {99.9, 1e-3}, {99.99, 1e-4}};

typedef struct response_search {
    qo_details *details;
    const qosopt_solver *solver;
    qosopt_row blank; /* what all rows share */
    qo_curve *curve;  /* with `responses`, for the exact solver; else NULL */
    qo_responses *responses;
    int64_t budget;    /* in the curve's steps */
    qo_index known;    /* by the number of server periods; only read in parallel */
    int64_t own;       /* server periods in the task's deadline */
    double negligible; /* a miss probability at which the tail ends */
    int64_t last;      /* where the tail ends, or the search gave up */
} response_search;

static bool covers_any_deadline(const qosopt_solver *solver, const qo_task *task) {
    const unsigned deadlines = QOSOPT_COVERS_SHORT_DEADLINES | QOSOPT_COVERS_LONG_DEADLINES;
    const unsigned needs = qo_problem_needs(task) | (task->arrivals ? 0 : deadlines);
    return (needs & ~solver->covers) == 0;
}

/* One solver gives every row, or they would not make up a distribution. */
static qosopt_status choose_solver(const qo_worker *worker, const qo_reservation *reservation,
                                   response_search *work, qo_notes *notes) {
    qo_task task = *reservation->task;
    QO_TRY(qo_solver_for(worker->context, &task, &work->solver, worker->error));
    const qosopt_solver *const own = work->solver;
    for (size_t i = 0; work->solver && !covers_any_deadline(work->solver, &task); i++)
        work->solver = qosopt_solver_at(worker->context, i);
    if (!work->solver)
        return qo_bad_input(worker->error, task.solver_place,
                            "no solver covers every deadline of task '%s'\n"
                            "  Ask for the response times of the other tasks only.",
                            task.name);
    QO_TRY(qo_detail_row(work->details, reservation, work->solver, &work->blank, worker->error));
    const bool fits =
        qo_problem_points(&task, reservation->resolution) <= (double)work->solver->max_points;
    task.resolution = fits ? reservation->resolution : 0;
    QO_TRY(qo_resolution_for(&task, work->solver, &work->blank.resolution, worker->error));
    if (work->solver == own)
        return QOSOPT_OK;
    return qo_notes_add(notes, worker->error,
                        "The solver '%s' does not cover every deadline, so these are by '%s'.",
                        own->name, work->solver->name);
}

static qosopt_status share_backlog(const qo_worker *worker, response_search *work) {
    work->budget =
        work->blank.budget / qo_budget_step(work->blank.task, work->solver, work->blank.resolution);
    if (work->solver != &qo_exact_solver || work->budget <= 0)
        return QOSOPT_OK;
    QO_TRY(qo_checked_curve(worker, work->blank.task, work->solver, work->blank.resolution,
                            &work->curve));
    worker->context->counters[QOSOPT_COUNT_EVALUATIONS]++;
    work->responses = qo_responses_new(&work->curve->problem, work->budget, NULL);
    return work->responses ? QOSOPT_OK : qo_no_memory(worker->error);
}

/* Reads a trace as qo_curve_read does, at another deadline. */
static void include_replay(const response_search *work, int64_t periods, qo_answer *answer) {
    const qo_curve *const curve = work->curve;
    const double confidence = curve->key.problem.confidence;
    qosopt_problem problem = curve->problem;
    qo_trace_sample sample = curve->sample;
    problem.deadline_periods = sample.jobs.deadline_periods = periods;
    const double replayed =
        confidence > 0 ? qo_upper_confidence(&sample, work->budget, 0, confidence)
        : qo_curve_order(curve) == QO_INDEPENDENT ? -1
                                                  : qo_replay_miss(&problem, work->budget);
    if (replayed >= answer->miss || qo_curve_order(curve) == QO_RECORDED)
        *answer = (qo_answer){.miss = replayed};
}

static qosopt_status look_up(const qo_worker *worker, const response_search *work, int64_t periods,
                             qo_answer *answer) {
    qosopt_query query = {.budget = work->budget,
                          .deadline_periods = periods,
                          .scratch = qo_scratch_of(worker->workspace),
                          .failure = worker->error};
    if (qo_responses_answer(work->responses, &query) != QOSOPT_OK)
        return qo_no_memory(worker->error);
    *answer = (qo_answer){.miss = query.miss, .error = query.error};
    include_replay(work, periods, answer);
    return QOSOPT_OK;
}

/* With another solver, each deadline's curve is asked only once. Were the curve cache to keep them
 * all, every row of every task would hold a grid. */
static qosopt_status within(const qo_worker *worker, const response_search *work, int64_t periods,
                            qo_answer *answer) {
    const qo_answer *const known = qo_index_find(&work->known, &periods, sizeof periods);
    qo_task task = *work->blank.task;
    task.deadline = qo_task_time_for(&task, periods);
    if (known)
        *answer = *known;
    else if (!work->responses)
        QO_TRY(qo_evaluate_once(worker, &task, work->solver, work->blank.resolution,
                                work->blank.budget, answer, NULL));
    else if (periods != work->curve->problem.deadline_periods)
        QO_TRY(look_up(worker, work, periods, answer));
    else /* at the task's own deadline, the answer is the result's to the last digit */
        QO_TRY(qo_curve_miss(worker, work->curve, work->budget, false, answer));
    answer->budget = periods;
    return QOSOPT_OK;
}

static qosopt_status probe(const qo_worker *worker, response_search *work, int64_t periods,
                           qo_answer *answer) {
    QO_TRY(within(worker, work, periods, answer));
    qo_index_keep(&work->known, &periods, sizeof periods, answer, sizeof *answer);
    return QOSOPT_OK;
}

/* A tail of 0 asks for the end: where it is negligible, or lost in the solver's error. */
static bool reaches(const response_search *work, qo_answer answer, double tail) {
    return tail > 0 ? answer.miss <= tail
                    : answer.miss <= work->negligible ||
                          (answer.miss < 0.5 && answer.error >= answer.miss);
}

/* The fewest periods up to `most` that reach the tail, or else `most`. */
static qosopt_status search(const qo_worker *worker, response_search *work, double tail,
                            int64_t most, qo_answer *found) {
    int64_t low = 0;
    QO_TRY(probe(worker, work, 1, found));
    while (!reaches(work, *found, tail) && found->budget < most) {
        low = found->budget;
        QO_TRY(probe(worker, work, 2 * low < most ? 2 * low : most, found));
    }
    while (reaches(work, *found, tail) && found->budget - low > 1) {
        qo_answer middle;
        QO_TRY(probe(worker, work, (low + found->budget) / 2, &middle));
        if (reaches(work, middle, tail))
            *found = middle;
        else
            low = middle.budget;
    }
    return QOSOPT_OK;
}

static qosopt_status find_end(const qo_worker *worker, response_search *work, qo_notes *notes) {
    const qo_task *const task = work->blank.task;
    const int64_t longest = QO_MAX_TIME / task->server_period;
    const double confidence = qo_problem_key_of(task, 1).confidence;
    work->negligible =
        confidence > 0 ? qo_best_confidence(task->execution->times.count, confidence) : NEGLIGIBLE;
    qo_answer end;
    QO_TRY(search(worker, work, 0, longest < MOST_PERIODS ? longest : MOST_PERIODS, &end));
    work->own = qo_task_budgets_within(task, task->deadline);
    work->last = end.miss < 1 ? end.budget : 1;
    if (reaches(work, end, 0))
        return QOSOPT_OK;
    if (end.miss >= 1)
        return qo_notes_add(notes, worker->error,
                            "With this budget no response time can be promised in the long run.");
    return qo_notes_add(notes, worker->error, "The tail goes on past %s, where the search ends.",
                        qo_show_time(qo_task_time_for(task, end.budget)).text);
}

static qosopt_row row_of(const response_search *work, qo_answer answer) {
    qosopt_row row = work->blank;
    row.deadline = qo_task_time_for(row.task, answer.budget);
    qo_row_answer(&row, answer.miss, answer.error);
    row.quality = NAN;
    return row;
}

static qosopt_status fill_percentiles(const qo_worker *worker, response_search *work) {
    const size_t count = sizeof PERCENTILES / sizeof *PERCENTILES;
    qosopt_row *const rows = qo_arena_alloc(&work->details->arena, count, sizeof *rows);
    if (!rows)
        return qo_no_memory(worker->error);
    for (size_t i = 0; i < count; i++) {
        qo_answer answer;
        QO_TRY(search(worker, work, PERCENTILES[i].tail, work->last, &answer));
        rows[i] = row_of(work, answer);
        if (!reaches(work, answer, PERCENTILES[i].tail)) {
            rows[i] = work->blank;
            rows[i].deadline = 0;
            rows[i].refusal = "no response time is known to hold this many jobs";
        }
        rows[i].percentile = PERCENTILES[i].percent;
    }
    work->details->by_kind[QOSOPT_PERCENTILES].rows = rows;
    work->details->by_kind[QOSOPT_PERCENTILES].count = count;
    return QOSOPT_OK;
}

typedef struct listing {
    const response_search *work;
    qo_detail_points axis;
} listing;

static qosopt_status fill_time(const qo_worker *worker, void *data, size_t item) {
    const listing *const list = data;
    qosopt_row *const row = &list->work->details->by_kind[QOSOPT_RESPONSE_TIMES].rows[item];
    qo_answer answer;
    QO_TRY(within(worker, list->work, list->axis.at[item], &answer));
    *row = row_of(list->work, answer);
    row->own = answer.budget == list->work->own;
    return QOSOPT_OK;
}

static qosopt_status fill_times(const qo_worker *worker, const response_search *work, size_t points,
                                qo_notes *notes) {
    listing list = {.work = work};
    const qo_detail_range span = {.first = 1, .last = work->last, .own = work->own, .unit = 1};
    QO_TRY(qo_choose_detail_points(work->details, QOSOPT_RESPONSE_TIMES, span, points, &list.axis,
                                   worker->error));
    QO_TRY(qo_worker_run(worker, list.axis.count, fill_time, &list));
    if (list.axis.step == 1)
        return QOSOPT_OK;
    return qo_notes_add(notes, worker->error,
                        "Rows are %lld server periods apart, to keep within %zu points.",
                        (long long)list.axis.step, points);
}

static void clear_search(response_search *work) {
    qo_index_clear(&work->known);
    qo_responses_free(work->responses);
}

qosopt_status qo_find_response_times(const qo_worker *worker, const qo_reservation *reservation,
                                     bool with_times, size_t points, qo_details *details) {
    QO_CLEARED_BY(clear_search) response_search work = {.details = details};
    qo_notes *const notes =
        &details->by_kind[with_times ? QOSOPT_RESPONSE_TIMES : QOSOPT_PERCENTILES].notes;
    QO_TRY(choose_solver(worker, reservation, &work, notes));
    QO_TRY(share_backlog(worker, &work));
    QO_TRY(find_end(worker, &work, notes));
    QO_TRY(fill_percentiles(worker, &work));
    return with_times ? fill_times(worker, &work, points ? points : DEFAULT_POINTS, notes)
                      : QOSOPT_OK;
}
