#include "optimiser/curve.h"

#include "base/array.h"
#include "base/units.h"
#include "solver/registry.h"
#include "solver/replay.h"

#include <math.h>
#include <stdlib.h>

/* The parts of the mean time that a bound is worked out in. */
enum {
    ROUGH_PARTS = 256,
    CLOSE_PARTS = 1024
};

qo_curve *qo_curve_new(const qo_task *task, const qosopt_solver *solver, qosopt_time resolution) {
    qo_curve *const curve = calloc(1, sizeof *curve);
    if (!curve)
        return NULL;
    pthread_mutex_init(&curve->lock, NULL);
    curve->key = qo_problem_key_of(task, resolution);
    qo_workload_share(curve->key.execution);
    qo_workload_share(curve->key.arrivals);
    curve->sources[QO_PROVED].solver = solver;
    curve->sources[QO_GUESSED].solver = solver->guide;
    return curve;
}

bool qo_is_costly(const qo_task *task, const qosopt_solver *solver, qosopt_time resolution) {
    const double least = task->execution->modes.count ? 2048
                         : qo_problem_needs(task)     ? 8192
                                                      : 65536;
    return solver == &qo_exact_solver && qo_problem_points(task, resolution) >= least;
}

static qosopt_status prepare_locked(qo_curve *curve, const qo_task *task, qo_error *error) {
    if (!curve->gridded) {
        qo_problem_clear(&curve->problem);
        QO_TRY(qo_problem_init(&curve->problem, task, curve->key.resolution, error));
        if (curve->key.confidence > 0)
            QO_TRY(qo_trace_sample_init(&curve->sample, &curve->problem,
                                        curve->key.execution->order == QO_INDEPENDENT, error));
        curve->is_costly =
            qo_is_costly(task, curve->sources[QO_PROVED].solver, curve->key.resolution);
        curve->gridded = true;
    }
    for (size_t layer = 0; layer < QO_LAYERS; layer++) {
        qo_curve_layer *const source = &curve->sources[layer];
        if (source->prepared || !source->solver || !source->solver->prepare)
            continue;
        const qosopt_status status = source->solver->prepare(&curve->problem, &source->state);
        if (status == QOSOPT_NO_MEMORY)
            return qo_no_memory(error);
        if (status != QOSOPT_OK)
            return qo_failed(error, "the solver '%s' could not prepare task '%s'",
                             source->solver->name, task->name);
        source->prepared = true;
    }
    return QOSOPT_OK;
}

qosopt_status qo_curve_prepare(qo_curve *curve, const qo_task *task, qo_error *error) {
    pthread_mutex_lock(&curve->lock);
    const qosopt_status status = prepare_locked(curve, task, error);
    pthread_mutex_unlock(&curve->lock);
    return status;
}

void qo_curve_free(qo_curve *curve) {
    for (size_t layer = 0; layer < QO_LAYERS; layer++) {
        qo_curve_layer *const source = &curve->sources[layer];
        if (source->prepared && source->solver->release)
            source->solver->release(source->state);
        qo_memo_clear(&source->memo);
    }
    qo_memo_clear(&curve->replays);
    qo_memo_clear(&curve->answers);
    qo_memo_clear(&curve->rough_bounds);
    qo_memo_clear(&curve->limits);
    qo_trace_sample_clear(&curve->sample);
    qo_problem_clear(&curve->problem);
    qo_workload_release(curve->key.execution);
    qo_workload_release(curve->key.arrivals);
    pthread_mutex_destroy(&curve->lock);
    free(curve->records);
    free(curve);
}

static qosopt_status solve(const qo_worker *worker, const qo_curve *curve, qo_layer layer,
                           int64_t budget, qo_answer *answer) {
    const qo_curve_layer *const source = &curve->sources[layer];
    qo_error failure;
    failure.message[0] = 0;
    qosopt_query query = {.budget = budget,
                          .deadline_periods = curve->problem.deadline_periods,
                          .scratch = qo_scratch_of(worker->workspace),
                          .failure = &failure};
    worker->context
        ->counters[layer == QO_PROVED ? QOSOPT_COUNT_EVALUATIONS : QOSOPT_COUNT_ESTIMATES]++;
    const qosopt_status status = source->solver->solve(&curve->problem, source->state, &query);
    if (status == QOSOPT_NO_MEMORY)
        return qo_no_memory(worker->error);
    if (status != QOSOPT_OK || !query.answered)
        return qo_failed(worker->error, "the solver '%s' failed at a budget of %s: %s",
                         source->solver->name, qo_show_time(budget * curve->key.resolution).text,
                         failure.message[0] ? failure.message : "it gave no answer");
    *answer = (qo_answer){budget, query.miss, query.error, query.transform_size};
    return QOSOPT_OK;
}

static bool recall(qo_curve *curve, const qo_memo *memo, int64_t budget, qo_answer *answer) {
    *answer = (qo_answer){.budget = budget, .miss = 1};
    if (budget <= 0)
        return true;
    pthread_mutex_lock(&curve->lock);
    const bool known = qo_memo_find(memo, budget, answer);
    pthread_mutex_unlock(&curve->lock);
    return known;
}

static void remember(qo_curve *curve, qo_memo *memo, qo_answer answer) {
    pthread_mutex_lock(&curve->lock);
    qo_memo_keep(memo, answer);
    pthread_mutex_unlock(&curve->lock);
}

qosopt_status qo_curve_solved(const qo_worker *worker, qo_curve *curve, qo_layer layer,
                              int64_t budget, qo_answer *answer) {
    qo_memo *const memo = &curve->sources[layer].memo;
    if (recall(curve, memo, budget, answer)) {
        worker->context->counters[QOSOPT_COUNT_CACHE_HITS]++;
        return QOSOPT_OK;
    }
    QO_TRY(solve(worker, curve, layer, budget, answer));
    remember(curve, memo, *answer);
    return QOSOPT_OK;
}

double qo_curve_replayed(qo_curve *curve, int64_t budget) {
    qo_answer answer;
    if (!recall(curve, &curve->replays, budget, &answer)) {
        answer = (qo_answer){.budget = budget, .miss = qo_replay_miss(&curve->problem, budget)};
        remember(curve, &curve->replays, answer);
    }
    return answer.miss;
}

static qo_order order_of(const qo_curve *curve) {
    return curve->problem.trace ? curve->key.execution->order : QO_INDEPENDENT;
}

static double confidence_limit(qo_curve *curve, int64_t budget) {
    qo_answer answer;
    if (!recall(curve, &curve->limits, budget, &answer)) {
        answer.miss = qo_upper_confidence(&curve->sample, budget, 0, curve->key.confidence);
        remember(curve, &curve->limits, answer);
    }
    return answer.miss;
}

void qo_curve_include_replay(qo_curve *curve, qo_answer *answer) {
    const bool limited = curve->key.confidence > 0;
    if (!limited && order_of(curve) == QO_INDEPENDENT)
        return;
    const double replayed = limited ? confidence_limit(curve, answer->budget)
                                    : qo_curve_replayed(curve, answer->budget);
    if (replayed >= answer->miss)
        *answer = (qo_answer){.budget = answer->budget, .miss = replayed};
}

void qo_curve_include_replay_at(const qo_curve *curve, int64_t deadline_periods,
                                qo_answer *answer) {
    qosopt_problem problem = curve->problem;
    qo_trace_sample sample = curve->sample;
    problem.deadline_periods = sample.jobs.deadline_periods = deadline_periods;
    const double replayed =
        curve->key.confidence > 0
            ? qo_upper_confidence(&sample, answer->budget, 0, curve->key.confidence)
        : order_of(curve) == QO_INDEPENDENT ? -1
                                            : qo_replay_miss(&problem, answer->budget);
    if (replayed >= answer->miss || order_of(curve) == QO_RECORDED)
        *answer = (qo_answer){.budget = answer->budget, .miss = replayed};
}

int64_t qo_curve_unit(const qo_curve *curve, double parts) {
    return (int64_t)fmax(curve->problem.execution.mean / parts, 1);
}

static qosopt_status bound_solver(const qo_worker *worker, const qo_curve *curve, int64_t budget,
                                  int64_t unit, qo_rounding rounding, double *miss) {
    qosopt_query plain = {.budget = budget, .deadline_periods = curve->problem.deadline_periods};
    if (qo_query_answer_if_plain(&curve->problem, &plain)) {
        *miss = plain.miss;
        return QOSOPT_OK;
    }
    worker->context->counters[QOSOPT_COUNT_ESTIMATES]++;
    return qo_coarse_miss(&curve->problem, budget, unit, rounding, qo_scratch_of(worker->workspace),
                          miss, worker->error);
}

qosopt_status qo_curve_bound(const qo_worker *worker, qo_curve *curve, int64_t budget, int64_t unit,
                             qo_rounding rounding, qo_answer *answer) {
    *answer = (qo_answer){.budget = budget, .miss = budget <= 0};
    if (order_of(curve) != QO_RECORDED && budget > 0)
        QO_TRY(bound_solver(worker, curve, budget, unit, rounding, &answer->miss));
    qo_curve_include_replay(curve, answer);
    return QOSOPT_OK;
}

qosopt_status qo_curve_rough_bound(const qo_worker *worker, qo_curve *curve, int64_t budget,
                                   double *miss) {
    qo_answer bound;
    if (!recall(curve, &curve->rough_bounds, budget, &bound)) {
        QO_TRY(bound_solver(worker, curve, budget, qo_curve_unit(curve, ROUGH_PARTS),
                            QO_TOWARD_LATE, &bound.miss));
        remember(curve, &curve->rough_bounds, bound);
    }
    *miss = bound.miss;
    return QOSOPT_OK;
}

/* A slightly smaller budget, which is the same for many of them. */
static int64_t round_budget(const qo_curve *curve, int64_t budget) {
    const int64_t spare = budget - qo_problem_overloaded_budget(&curve->problem);
    return spare < 4 ? budget : budget - spare % ((int64_t)1 << (ilogb((double)spare) - 1));
}

/* Bursts often make a replay plainly the worse reading. A guess at a smaller budget can suggest
 * that, and a bound can show it. */
static qosopt_status replay_prevails(const qo_worker *worker, qo_curve *curve, qo_layer layer,
                                     qo_answer replayed, bool *prevails) {
    qo_answer other;
    *prevails = replayed.miss == 1;
    if (*prevails || replayed.miss == 0)
        return QOSOPT_OK;
    QO_TRY(
        qo_curve_solved(worker, curve, QO_GUESSED, round_budget(curve, replayed.budget), &other));
    if (other.miss >= replayed.miss)
        QO_TRY(qo_curve_solved(worker, curve, QO_GUESSED, replayed.budget, &other));
    *prevails = layer == QO_GUESSED && other.miss < replayed.miss;
    if (layer == QO_GUESSED || other.miss >= replayed.miss)
        return QOSOPT_OK;
    double bound = 1;
    QO_TRY(qo_curve_rough_bound(worker, curve, replayed.budget, &bound));
    /* What a bound adds to the truth is about in proportion to its unit. */
    const double likely_bound = other.miss + (bound - other.miss) * ROUGH_PARTS / CLOSE_PARTS;
    if (bound > replayed.miss && likely_bound <= replayed.miss)
        QO_TRY(bound_solver(worker, curve, replayed.budget, qo_curve_unit(curve, CLOSE_PARTS),
                            QO_TOWARD_LATE, &bound));
    *prevails = bound <= replayed.miss;
    return QOSOPT_OK;
}

qosopt_status qo_curve_at(const qo_worker *worker, qo_curve *curve, qo_layer layer, int64_t budget,
                          qo_answer *answer) {
    const bool is_kept = layer == QO_PROVED && curve->is_costly && curve->problem.trace;
    if (is_kept && recall(curve, &curve->answers, budget, answer))
        return QOSOPT_OK;
    *answer = (qo_answer){.budget = budget};
    qo_curve_include_replay(curve, answer);
    bool prevails = order_of(curve) == QO_RECORDED;
    if (!prevails && curve->is_costly)
        QO_TRY(replay_prevails(worker, curve, layer, *answer, &prevails));
    if (!prevails) {
        QO_TRY(qo_curve_solved(worker, curve, layer, budget, answer));
        qo_curve_include_replay(curve, answer);
    }
    if (is_kept)
        remember(curve, &curve->answers, *answer);
    return QOSOPT_OK;
}

qosopt_status qo_curve_once(const qo_worker *worker, const qo_task *task,
                            const qosopt_solver *solver, qosopt_time resolution, qosopt_time budget,
                            qo_answer *answer) {
    qo_curve *const curve = qo_curve_new(task, solver, resolution);
    if (!curve)
        return qo_no_memory(worker->error);
    qosopt_status status = qo_curve_prepare(curve, task, worker->error);
    if (status == QOSOPT_OK)
        status = qo_curve_at(worker, curve, QO_PROVED, budget / resolution, answer);
    qo_curve_free(curve);
    return status;
}

static double best_so_far(const qo_curve *curve) {
    return curve->record_count ? curve->records[curve->record_count - 1].miss : 1;
}

static qosopt_status scan(const qo_worker *worker, qo_curve *curve, int64_t budget) {
    const int64_t overloaded = qo_problem_overloaded_budget(&curve->problem);
    if (curve->scanned < overloaded)
        curve->scanned = overloaded;
    for (; curve->scanned < budget && best_so_far(curve) > 0; curve->scanned++) {
        qo_answer answer;
        QO_TRY(solve(worker, curve, QO_PROVED, curve->scanned + 1, &answer));
        if (answer.miss >= best_so_far(curve))
            continue;
        if (!qo_reserve(&curve->records, &curve->record_capacity, curve->record_count + 1,
                        sizeof answer))
            return qo_no_memory(worker->error);
        curve->records[curve->record_count++] = answer;
    }
    return QOSOPT_OK;
}

qosopt_status qo_curve_best_within(const qo_worker *worker, qo_curve *curve, int64_t budget,
                                   qo_answer *answer) {
    if (curve->sources[QO_PROVED].solver->monotone || order_of(curve) == QO_RECORDED)
        return qo_curve_at(worker, curve, QO_PROVED, budget, answer);
    pthread_mutex_lock(&curve->lock);
    const qosopt_status status = scan(worker, curve, budget);
    size_t low = 0;
    for (size_t high = curve->record_count; low < high;) {
        const size_t middle = (low + high) / 2;
        if (curve->records[middle].budget <= budget)
            low = middle + 1;
        else
            high = middle;
    }
    *answer = low > 0 ? curve->records[low - 1] : (qo_answer){.miss = 1};
    answer->budget = budget;
    pthread_mutex_unlock(&curve->lock);
    qo_curve_include_replay(curve, answer);
    return status;
}
