#include "optimiser/task_search.h"

#include "base/array.h"
#include "base/units.h"
#include "curve/cache.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static int64_t most_budget(const qo_task_search *search) {
    const qo_task *const task = search->task;
    return (task->budget ? task->budget : qo_task_most_budget(task)) /
           search->curve->key.problem.budget_step;
}

/* Runs only shorten as the budget grows. It is past the largest budget when none will do. */
static qosopt_status find_freeze_budget(const qo_worker *worker, qo_task_search *search) {
    int64_t low = search->task->budget ? search->most
                                       : qo_problem_overloaded_budget(&search->curve->problem) + 1;
    for (search->freeze_budget = search->most + 1; low < search->freeze_budget;) {
        const int64_t middle = low + (search->freeze_budget - low) / 2;
        bool met = false;
        QO_TRY(qo_meets_freeze_floor(worker, search->curve, search->task, middle, &met));
        if (met)
            search->freeze_budget = middle;
        else
            low = middle + 1;
    }
    return QOSOPT_OK;
}

qosopt_status qo_search_init(const qo_worker *worker, qo_task_search *search,
                             const qo_scale *scale) {
    const qo_task *const task = search->task;
    const qosopt_solver *solver = NULL;
    qosopt_time resolution = 0;
    search->rate = qo_scale_rate(scale, task->server_period);
    QO_TRY(qo_method_for(worker->context, task, &solver, &resolution, worker->error));
    QO_TRY(qo_cached_curve(worker, task, solver, resolution, &search->curve));
    search->most = most_budget(search);
    search->least = task->budget ? search->most : 1;
    search->guesses = solver->guide && qo_takes(worker->tuning, QO_GUESSES, true);
    search->defers_freeze &= task->max_freeze != QO_UNBOUNDED;
    return search->defers_freeze || task->max_freeze == QO_UNBOUNDED
               ? QOSOPT_OK
               : find_freeze_budget(worker, search);
}

void qo_search_limit(qo_task_search *search, qo_share room) {
    const qo_share steps = room / qo_search_cost(search, 1);
    if (!search->task->budget && steps < search->most)
        search->most = steps > 1 ? (int64_t)steps : 1;
}

qosopt_status qo_search_lift(const qo_worker *worker, qo_task_search *search) {
    search->most = most_budget(search);
    return qo_search_seed(worker, search, false);
}

qosopt_status qo_search_copy(const qo_task_search *search, qo_task_search *copy, qo_error *error) {
    *copy = *search;
    memset(copy->samples, 0, sizeof copy->samples);
    return qo_search_merge(copy, search, error);
}

void qo_search_clear(qo_task_search *search) {
    for (size_t layer = 0; layer < QO_LAYERS; layer++)
        free(search->samples[layer].at);
    *search = (qo_task_search){0};
}

qo_layer qo_search_layer(const qo_task_search *search, qo_layer wanted) {
    return search->guesses && search->least < search->most ? wanted : QO_PROVED;
}

double qo_search_capped_quality(const qo_task_search *search, qo_answer answer) {
    const qo_task *const task = search->task;
    return answer.budget >= search->freeze_budget && qo_task_meets_floor(task, answer.miss)
               ? qo_task_capped_quality(task, answer.miss)
               : -INFINITY;
}

qosopt_time qo_search_time(const qo_task_search *search, int64_t budget) {
    return search->task->budget ? search->task->budget
                                : budget * search->curve->key.problem.budget_step;
}

qo_share qo_search_cost(const qo_task_search *search, int64_t budget) {
    return search->rate * qo_search_time(search, budget);
}

double qo_search_top(const qo_task_search *search, qo_layer layer) {
    const qo_curve_samples *const samples = &search->samples[qo_search_layer(search, layer)];
    return samples->at[samples->count - 1].capped_quality;
}

static double score_of(double miss) {
    return miss > 1e-29 ? -log(miss) : INFINITY;
}

bool qo_search_has_bound(const qo_worker *worker, const qo_task_search *search) {
    return qo_curve_takes(worker, search->curve, QO_BOUNDED_LEVELS) &&
           !search->curve->problem.trace;
}

int64_t qo_search_margin(const qo_worker *worker, const qo_task_search *search) {
    const qosopt_problem *const problem = &search->curve->problem;
    return qo_search_has_bound(worker, search) ? qo_coarse_unit(problem, QO_FOR_LEVELS) * 3 / 4 + 1
                                               : 1;
}

int64_t qo_search_short_budget(const qo_worker *worker, const qo_task_search *search) {
    return search->task->choice && qo_search_has_bound(worker, search)
               ? qo_search_guess(search, QO_GUESSED, QO_FLOOR_LEVEL) -
                     qo_search_margin(worker, search)
               : 0;
}

qosopt_status qo_search_probe(const qo_worker *worker, const qo_task_search *search, qo_layer layer,
                              int64_t budget, qo_answer *answer) {
    if (layer == QO_PROVED && budget <= qo_search_short_budget(worker, search)) {
        const qo_question bound =
            qo_bound_question(worker, search->curve, QO_ASK_LOWER_BOUND, budget, QO_FOR_LEVELS);
        QO_TRY(qo_curve_read(worker, search->curve, bound, answer));
        answer->error = 0;
        if (qo_search_capped_quality(search, *answer) == -INFINITY)
            return QOSOPT_OK;
    }
    return qo_search_try(worker, search, layer, budget, answer);
}

qosopt_status qo_search_try(const qo_worker *worker, const qo_task_search *search, qo_layer layer,
                            int64_t budget, qo_answer *answer) {
    if (qo_search_layer(search, layer) == QO_PROVED)
        return qo_curve_miss(worker, search->curve, budget, !search->task->budget, answer);
    return qo_curve_read(worker, search->curve,
                         (qo_question){.kind = QO_ASK_GUESS, .budget = budget}, answer);
}

double qo_search_known_quality(const qo_task_search *search, int64_t budget) {
    const qo_curve_samples *const samples = &search->samples[QO_PROVED];
    size_t at = samples->count - 1;
    while (samples->at[at].budget > budget)
        at--;
    return samples->at[at].capped_quality;
}

static qosopt_status insert(qo_curve_samples *samples, qo_curve_sample sample, qo_error *error) {
    size_t at = samples->count;
    while (at > 0 && samples->at[at - 1].budget > sample.budget)
        at--;
    if (at > 0 && samples->at[at - 1].budget == sample.budget)
        return QOSOPT_OK;
    if (!qo_reserve(&samples->at, &samples->capacity, samples->count + 1, sizeof(qo_curve_sample)))
        return qo_no_memory(error);

    /* The truth is monotone, so where rounding or sampling noise is not, follow the neighbours. */
    if (at > 0) {
        sample.capped_quality = qo_most(sample.capped_quality, samples->at[at - 1].capped_quality);
        sample.score = qo_most(sample.score, samples->at[at - 1].score);
    }
    if (at < samples->count) {
        sample.capped_quality = qo_least(sample.capped_quality, samples->at[at].capped_quality);
        sample.score = qo_least(sample.score, samples->at[at].score);
    }
    memmove(samples->at + at + 1, samples->at + at, (samples->count++ - at) * sizeof sample);
    samples->at[at] = sample;
    return QOSOPT_OK;
}

qosopt_status qo_search_merge(qo_task_search *search, const qo_task_search *copy, qo_error *error) {
    search->imprecise |= copy->imprecise;
    for (size_t layer = 0; layer < QO_LAYERS; layer++)
        for (size_t i = 0; i < copy->samples[layer].count; i++)
            QO_TRY(insert(&search->samples[layer], copy->samples[layer].at[i], error));
    return QOSOPT_OK;
}

qosopt_status qo_search_learn(qo_task_search *search, qo_layer layer, qo_answer answer,
                              qo_error *error) {
    layer = qo_search_layer(search, layer);
    const qo_curve_sample sample = {answer.budget, qo_search_capped_quality(search, answer),
                                    score_of(answer.miss)};
    QO_TRY(insert(&search->samples[layer], sample, error));
    search->imprecise |=
        layer == QO_PROVED && qo_answer_misleads(search->curve->key.solver, search->task, answer);
    return QOSOPT_OK;
}

qosopt_status qo_search_settle_top(const qo_worker *worker, qo_task_search *search) {
    qo_curve_samples *const samples = &search->samples[QO_PROVED];
    const double bound = qo_search_top(search, QO_PROVED);
    while (samples->count > 0 && samples->at[samples->count - 1].capped_quality >= bound)
        samples->count--;
    search->top_is_bound = false;
    return qo_search_seed(worker, search, false);
}

static qosopt_status try_top(const qo_worker *worker, qo_task_search *search, qo_answer *answer) {
    const qo_question bound =
        qo_bound_question(worker, search->curve, QO_ASK_UPPER_BOUND, search->most, QO_FOR_TOPS);
    QO_TRY(qo_curve_read(worker, search->curve, bound, answer));
    const double quality = qo_search_capped_quality(search, *answer);
    if (quality == -INFINITY)
        return qo_search_try(worker, search, QO_PROVED, search->most, answer);
    search->top_is_bound =
        quality < qo_search_capped_quality(search, (qo_answer){.budget = search->most});
    return QOSOPT_OK;
}

qosopt_status qo_search_seed(const qo_worker *worker, qo_task_search *search, bool bound_top) {
    bound_top &=
        qo_curve_takes(worker, search->curve, QO_BOUNDED_TOPS) && search->least < search->most;
    const qosopt_problem *const problem = &search->curve->problem;
    const int64_t budgets[] = {
        search->least,         qo_problem_overloaded_budget(problem), search->freeze_budget - 1,
        search->freeze_budget, qo_problem_sure_budget(problem),       search->most};
    for (qo_layer layer = qo_search_layer(search, QO_GUESSED); layer < QO_LAYERS; layer++) {
        for (size_t i = 0; i < sizeof budgets / sizeof *budgets; i++) {
            if (budgets[i] < search->least || budgets[i] > search->most)
                continue;
            qo_answer answer;
            QO_TRY(bound_top && layer == QO_PROVED && budgets[i] == search->most
                       ? try_top(worker, search, &answer)
                       : qo_search_try(worker, search, layer, budgets[i], &answer));
            QO_TRY(qo_search_learn(search, layer, answer, worker->error));
        }
    }
    return QOSOPT_OK;
}

qo_bracket qo_search_bracket(const qo_task_search *search, qo_layer layer, double level) {
    const qo_curve_samples *const samples = &search->samples[qo_search_layer(search, layer)];
    size_t low = 0;
    size_t high = samples->count - 1;
    if (level > samples->at[high].capped_quality)
        level = samples->at[high].capped_quality;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (samples->at[middle].capped_quality < level)
            low = middle + 1;
        else
            high = middle;
    }
    const qo_curve_sample *const reached = &samples->at[low];
    if (low == 0)
        return (qo_bracket){reached->budget, NULL, reached};
    return (qo_bracket){reached[-1].budget + 1, reached - 1, reached};
}

qosopt_status qo_search_correct_top(qo_task_search *search, qo_error *error) {
    const qo_bracket top = qo_search_bracket(search, QO_PROVED, INFINITY);
    qo_curve_samples *const guesses = &search->samples[QO_GUESSED];
    if (!top.short_of || qo_search_layer(search, QO_GUESSED) != QO_GUESSED)
        return QOSOPT_OK;
    while (guesses->count > 0 && (guesses->at[guesses->count - 1].budget >= top.short_of->budget ||
                                  guesses->at[guesses->count - 1].score > top.short_of->score))
        guesses->count--;
    const qo_curve_samples *const proved = &search->samples[QO_PROVED];
    for (const qo_curve_sample *at = top.short_of; at < proved->at + proved->count; at++)
        QO_TRY(insert(guesses, *at, error));
    return QOSOPT_OK;
}

/* How far from one sample to the next a score lies. */
static double fraction_between(const qo_curve_sample *low, const qo_curve_sample *high,
                               double score) {
    if (score >= high->score || score <= low->score)
        return score >= high->score;
    const double rise = score - low->score;
    return rise / (isinf(high->score) ? rise + 4 : high->score - low->score);
}

/* The budget at which the samples, joined by lines, reach a score. */
static double budget_at_score(const qo_curve_samples *samples, double score) {
    size_t low = 0;
    size_t high = samples->count - 1;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        const double found = samples->at[middle].score;
        *(found < score || found == 0 ? &low : &high) = middle;
    }
    const qo_curve_sample *const from = &samples->at[low];
    const qo_curve_sample *const to = &samples->at[high];
    return (double)from->budget +
           fraction_between(from, to, score) * (double)(to->budget - from->budget);
}

/* The score at which a quality is reached. Next to the top, it is rounding that decides. */
static double score_for(const qo_task_search *search, double quality) {
    const qo_task *const task = search->task;
    double miss = qo_most(1 - qo_quality_inverse(&task->quality, quality), 1e-16);
    if (miss < 1e-13) {
        double reaching = 1e-18;
        if (qo_task_quality(task, reaching) < quality)
            return INFINITY;
        for (miss = 1e-12; miss > 1.001 * reaching;) {
            const double middle = sqrt(miss * reaching);
            *(qo_task_quality(task, middle) >= quality ? &reaching : &miss) = middle;
        }
    }
    return score_of(qo_least(miss, task->max_miss));
}

int64_t qo_search_guess(const qo_task_search *search, qo_layer layer, double level) {
    const qo_bracket bracket = qo_search_bracket(search, layer, level);
    const qo_curve_sample *const low = bracket.short_of;
    const qo_curve_sample *const high = bracket.reached;
    if (!low || bracket.from == high->budget)
        return bracket.from;
    const double score = score_for(
        search, qo_most(qo_least(level, high->capped_quality), search->task->min_quality));
    /* No job may ever be late, which seldom holds before the budget that is known to give that. */
    if (isinf(score))
        return high->budget;
    double fraction = fraction_between(low, high, score);

    /* The coarse estimate has the curve's shape; stretch it to pass through both ends of the
     * bracket. An end far out in the tail says little about its error here, so it is then only
     * shifted. */
    if (layer == QO_PROVED && qo_search_layer(search, QO_GUESSED) == QO_GUESSED) {
        const qo_curve_samples *const estimates = &search->samples[QO_GUESSED];
        const double start = budget_at_score(estimates, low->score);
        const bool is_far = qo_has_bounds(search->curve->key.solver) && high->score > 2 * score + 2;
        const double length = is_far ? (double)(high->budget - low->budget)
                                     : budget_at_score(estimates, high->score) - start;
        if (length > 0)
            fraction =
                qo_least(qo_most((budget_at_score(estimates, score) - start) / length, 0), 1);
    }
    const int64_t guess =
        low->budget + (int64_t)ceil(fraction * (double)(high->budget - low->budget));
    return guess > bracket.from ? guess : bracket.from;
}
