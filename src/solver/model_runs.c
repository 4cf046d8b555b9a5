/* Runs of late jobs under a distribution or a Markov chain.
 *
 * With backlog w, time c, supply S and limit L, a job is late when w + c > L, and leaves
 * max(0, w + c - S). Unrolling that, r jobs in a row are all late exactly when w + U[r] > L, where
 *
 *     U[1] = c,    U[r] = c + min(0, U'[r - 1] - S),   or just c when U'[r - 1] > L,
 *
 * and U' starts at the next job. Given the first job's mode, U[r] is independent of w, so its
 * distribution takes one convolution for each job of the run. The exact solver then gives
 * P(w + U[r] > L), which in the steady state is the share of jobs whose run is at least r.
 *
 * Long runs would be slow on a fine grid, so the work is done on ever finer ones while it stays
 * cheap. Each rounds times up and supplies down, so each answer is safe. */
#include "solver/runs.h"

#include "base/units.h"
#include "solver/coarsen.h"

#include "solver/responses.h"
#include "solver/wiener_hopf/circle.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    FIRST_CELLS = 256,
    REFINEMENT = 8,
    MOST_WORK = 1 << 25 /* points transformed on one grid */
};

/* The mass that each convolution may move up from the far end, and more than it can lose to the
 * FFT's rounding. */
static const double SLACK = 1e-11;

/* The problem with a budget of 1, so that its `releases` are the supplies themselves. */
typedef struct coarse {
    qosopt_problem problem;
    qo_responses *responses;
    size_t modes;
    qo_scratch scratch;
    qo_error *error;
    double work;
    bool is_refined; /* a coarser grid has been searched */
    double *own;     /* the transform of one mode's times, which each job of a run needs again */
    size_t own_mode, own_size;
} coarse;

/* The distribution of U[run] in each mode. */
typedef struct critical_work {
    qo_grid *by_mode;
    int64_t run;
} critical_work;

static void clear_work(const coarse *on, critical_work *work) {
    for (size_t i = 0; work->by_mode && i < on->modes; i++)
        qo_grid_clear(&work->by_mode[i]);
    free(work->by_mode);
    work->by_mode = NULL;
}

/* Adds `chance` times the distribution of min(0, U - S), whose value -i is at mass[count - 1 - i].
 */
static void add_shortfall(const coarse *on, const qo_grid *next, double chance, double *mass,
                          size_t count) {
    const qo_grid *const supplies = &on->problem.releases;
    for (int64_t supply = supplies->first; supply <= supplies->last; supply++) {
        const double weight = chance * supplies->mass[supply - supplies->first];
        if (weight == 0)
            continue;
        const int64_t limit = on->problem.deadline_periods;
        const int64_t last = limit < supply - 1 ? limit : supply - 1;
        const int64_t zero = (int64_t)count - 1;
        for (int64_t u = next->first; u <= last && u <= next->last; u++)
            mass[zero + u - supply] += weight * next->mass[u - next->first];
        mass[zero] += weight * qo_grid_beyond(next, last);
    }
}

static qosopt_status keep_terms(const coarse *on, double *terms, int64_t first, size_t count,
                                qo_grid *grid) {
    for (size_t i = 0; i < count; i++)
        terms[i] = qo_most(terms[i], 0);
    size_t start = 0;
    for (; start + 1 < count && terms[start] < SLACK; start++)
        terms[start + 1] += terms[start];
    return qo_grid_of_masses(terms + start, first + (int64_t)start, count - start, grid, on->error);
}

static bool transform_times(coarse *on, const qo_circle *circle, size_t mode) {
    if (on->own && on->own_size == circle->size && on->own_mode == mode)
        return true;
    const qo_grid *const times = qo_problem_mode(&on->problem, mode);
    free(on->own);
    on->own = aligned_alloc(64, circle->size * sizeof *on->own);
    on->own_mode = mode;
    on->own_size = circle->size;
    if (on->own)
        qo_circle_wrap(circle, times->mass, 0, times->count, on->own);
    return on->own && qo_circle_evaluate(circle, on->own, on->own);
}

static qosopt_status extend_mode(coarse *on, const qo_grid *next, size_t mode, qo_grid *grid) {
    const qo_grid *const times = qo_problem_mode(&on->problem, mode);
    if (!next)
        return qo_grid_of_masses(times->mass, times->first, times->count, grid, on->error);
    int64_t lowest = 0;
    for (size_t to = 0; to < on->modes; to++)
        if (qosopt_problem_transition(&on->problem, mode, to) > 0 &&
            next[to].first - on->problem.releases.last < lowest)
            lowest = next[to].first - on->problem.releases.last;
    const size_t depth = (size_t)-lowest + 1;
    const size_t count = depth + times->count - 1;
    const size_t size = qo_power_of_two_from(fmax((double)count, 16));
    on->work += (double)size;
    qo_scratch scratch = on->scratch;
    double *const terms = qo_scratch_take(&scratch, size);
    qo_circle circle;
    if (!terms || !qo_circle_init(&circle, &scratch, size))
        return qo_no_memory(on->error);
    memset(terms, 0, size * sizeof *terms);
    for (size_t to = 0; to < on->modes; to++)
        add_shortfall(on, &next[to], qosopt_problem_transition(&on->problem, mode, to), terms,
                      depth);
    if (!qo_circle_evaluate(&circle, terms, terms) || !transform_times(on, &circle, mode))
        return qo_no_memory(on->error);
    qo_multiply(terms, on->own, size / 2);
    if (!qo_circle_interpolate(&circle, terms, terms))
        return qo_no_memory(on->error);
    return keep_terms(on, terms, lowest + times->first, count, grid);
}

/* Stops short of `run` when the work runs out. `to` is to be cleared even if this fails. */
static qosopt_status extend(coarse *on, const critical_work *from, int64_t run, critical_work *to) {
    *to = (critical_work){NULL, from->run};
    qosopt_status status = QOSOPT_OK;
    do {
        critical_work before = *to;
        *to = (critical_work){calloc(on->modes, sizeof(qo_grid)), before.run + 1};
        status = to->by_mode ? QOSOPT_OK : qo_no_memory(on->error);
        for (size_t i = 0; status == QOSOPT_OK && i < on->modes; i++)
            status = extend_mode(on, before.by_mode ? before.by_mode : from->by_mode, i,
                                 &to->by_mode[i]);
        clear_work(on, &before);
    } while (status == QOSOPT_OK && to->run < run && on->work < MOST_WORK);
    return status;
}

static qosopt_status is_rare(coarse *on, const critical_work *work, double tail, bool *rare) {
    qosopt_query query = {.budget = 1,
                          .deadline_periods = on->problem.deadline_periods,
                          .scratch = on->scratch,
                          .failure = on->error,
                          .tested = work->by_mode};
    const qosopt_status status = qo_responses_answer(on->responses, &query);
    /* The backlog itself is counted here too, by the size that it usually has. */
    on->work +=
        (double)((query.transform_size + (work->run == 1 ? 6 * on->problem.execution.count : 0)) *
                 on->modes) *
        (on->modes > 1 ? 16 : 2);
    *rare = query.miss + SLACK * (double)(work->run - 1) <= tail * (1 + 1e-12);
    return status == QOSOPT_NO_MEMORY ? qo_no_memory(on->error) : status;
}

/* Doubles the run until it is rare enough, and then bisects. `*run` only falls. */
static qosopt_status search(coarse *on, qo_run_query query, int64_t *run) {
    const int64_t known = *run;
    critical_work common = {0};
    qosopt_status status = QOSOPT_OK;
    while (status == QOSOPT_OK && on->work < MOST_WORK && common.run <= query.most &&
           common.run < *run && !(query.any && *run != QO_UNBOUNDED)) {
        /* A finer grid seldom shortens the run by more than a job, so that is tried first. */
        const int64_t wanted = on->is_refined && common.run == 0 &&
                                       (query.any || (*run == known && known != QO_UNBOUNDED))
                                   ? *run
                               : *run == QO_UNBOUNDED ? 2 * common.run
                                                      : (common.run + *run + 1) / 2;
        critical_work tried;
        bool rare = false;
        status = extend(on, &common, wanted <= query.most ? wanted : query.most + 1, &tried);
        if (status == QOSOPT_OK)
            status = is_rare(on, &tried, query.tail, &rare);
        if (rare)
            *run = tried.run - 1;
        clear_work(on, rare ? &tried : &common);
        common = rare ? common : tried;
    }
    clear_work(on, &common);
    return status;
}

static qosopt_status search_grid(const qosopt_problem *problem, qo_run_query query, int64_t unit,
                                 qo_rounding rounding, coarse *on, int64_t *run) {
    on->work = 0;
    on->responses = NULL;
    qosopt_status status =
        qo_coarsen(problem, query.budget, unit, rounding, &on->problem, on->error);
    if (status == QOSOPT_OK)
        status = (on->responses = qo_responses_new(&on->problem, 1, qo_plans_of(on->scratch)))
                     ? search(on, query, run)
                     : qo_no_memory(on->error);
    free(on->own);
    on->own = NULL;
    qo_responses_free(on->responses);
    qo_problem_clear(&on->problem);
    return status;
}

qosopt_status qo_model_run(const qosopt_problem *problem, qo_run_query query, qo_scratch scratch,
                           int64_t *run, qo_error *error) {
    *run = query.budget >= qo_problem_sure_budget(problem) ? 0 : QO_UNBOUNDED;
    const double steps = (double)query.budget / (double)qo_split(problem->split);
    const double drift = problem->releases.mean * steps - problem->execution.mean;
    if (*run == 0 || drift < 0)
        return QOSOPT_OK;
    const size_t modes = qosopt_problem_mode_count(problem);
    const double range =
        (double)problem->execution.count + (double)(problem->releases.count - 1) * steps;
    /* Rounding up must leave most of the spare supply. */
    int64_t unit = (int64_t)fmax(fmin(range / FIRST_CELLS, drift / 8), 1);
    coarse on = {.modes = modes, .scratch = scratch, .error = error};
    for (double work = range / (double)unit * (double)modes; work < MOST_WORK;) {
        QO_TRY(search_grid(problem, query, unit, QO_TOWARD_LATE, &on, run));
        if (unit == 1 || *run == 0 || (query.any && *run != QO_UNBOUNDED))
            break;
        const int64_t finer = unit > 2 * REFINEMENT ? unit / REFINEMENT : 1;
        work = on.work * (double)unit / (double)finer;
        /* No finer grid can show what fails even with the times rounded down. */
        on.is_refined = true;
        if (work < MOST_WORK && (query.any || *run != QO_UNBOUNDED)) {
            int64_t hoped = *run;
            QO_TRY(search_grid(problem, query, unit, QO_TOWARD_ON_TIME, &on, &hoped));
            if (hoped == *run)
                break;
        }
        unit = finer;
    }
    return QOSOPT_OK;
}
