/* Step 13 of docs/internals/exact-solver.md. With F[j](x) = P(backlog > x and the mode is j), and L
 * the work done by the deadline,
 *
 *   miss = sum over j of ( P(mode j) P(c[j] > L) + sum over t <= L of P(c[j] = t) F[j](L - t) ) */
#include "solver/markov/miss.h"

#include "base/array.h"
#include "base/units.h"
#include "solver/markov/symbol.h"
#include "solver/wiener_hopf/error_limit.h"

#include <float.h>
#include <math.h>

/* The doubles that the factors and the tails may take, and the points that may be transformed. */
enum {
    MOST_VALUES = 1 << 26,
    MOST_ON_LATTICE = 1 << 29, /* of which few are kept */
    SPARE_VALUES = 1 << 21,    /* kept there for other deadlines */
    LEAST_WORK = 1 << 29,
    FEWEST_POINTS = 64
};

/* The miss probability is `direct` plus the tails at the backlogs that each job's time leaves room
 * for. An error of 1 in the tails' units adds at most `gain`, and an error of x adds `moment`. */
typedef struct late_sum {
    double direct, queued, gain, moment;
    int64_t furthest; /* the largest x */
} late_sum;

typedef struct request {
    const qosopt_problem *problem;
    qosopt_query *query;
    const qo_walks *walks;
    const int64_t *worst;
    qo_scratch scratch;
    size_t stride;  /* of the lattice, or 0 to solve on a circle */
    late_sum plain; /* without tails */
} request;

static const qo_grid *tested_times(const request *job, size_t mode) {
    return job->query->tested ? &job->query->tested[mode] : qo_problem_mode(job->problem, mode);
}

/* Without tails, only `direct` and `gain`. */
static late_sum sum_late(const request *job, const qo_tails *tails) {
    const qo_walks *const walks = job->walks;
    const int64_t limit = job->query->deadline_periods * job->query->budget;
    const double length = tails && !tails->cut ? (double)tails->length : INFINITY;
    const double growth = exp(walks->tilt);
    late_sum sum = {0};
    for (size_t mode = 0; mode < walks->count; mode++) {
        const qo_grid *const times = tested_times(job, mode);
        long double queued = 0;
        double decay = 0;
        int64_t at = -1;
        sum.direct += walks->chain->shares[mode] * qo_grid_beyond(times, limit);
        for (int64_t time = times->first; time <= times->last && time <= limit; time++) {
            const double mass = times->mass[time - times->first];
            const int64_t x = walks->unit == 1 ? limit - time : (limit - time) / walks->unit;
            if (mass == 0 || (job->worst && x >= job->worst[mode]))
                continue;
            /* Neighbouring times mostly have neighbouring x. */
            decay = x == at - 1 && x % 64 != 0 && decay > DBL_MIN ? decay * growth
                    : x == at                                     ? decay
                                                                  : exp(-walks->tilt * (double)x);
            at = x;
            sum.furthest = x > sum.furthest ? x : sum.furthest;
            const double weight = qo_most(mass * decay, DBL_MIN);
            queued += tails ? weight * qo_tails_at(tails, mode, x) : 0;
            sum.moment += weight * walks->scale[mode] * (double)x;
            sum.gain += weight * walks->scale[mode] * qo_fit_spread((double)x, walks->tilt, length);
        }
        sum.queued += (double)queued;
    }
    return sum;
}

QO_VECTORISED static double largest_tail(const qo_tails *tails) {
    double largest = 0;
    for (size_t mode = 0; mode < tails->walks->count; mode++) {
        const double *const values = tails->tilted + mode * tails->size;
        double own = 0;
#pragma omp simd reduction(max : own)
        for (size_t x = 0; x < tails->length; x++)
            own = values[x] > own ? values[x] : own;
        largest = qo_most(largest, own / tails->walks->scale[mode]);
    }
    return largest;
}

/* Digits cost far more here than for independent jobs, so fewer are sought beyond the promise. */
static double tolerance_at(const request *job, double miss) {
    const double rough = job->query->tolerance;
    return rough > 0 ? rough * fmin(fmax(miss, 1e-18), 0.1) : fmin(2e-10, 1e-4 * fmax(miss, 1e-12));
}

static double noise_of(const qo_tails *tails) {
    return qo_tails_noise(tails->residual, tails->largest);
}

static qo_estimate miss_from(const request *job, const qo_tails *tails) {
    const late_sum sum = sum_late(job, tails);
    const double value = sum.direct + sum.queued;
    const double error = qo_late_modes_error(
        (qo_late_modes){.miss = value,
                        .gain = sum.gain,
                        .moment = sum.moment,
                        .noise = noise_of(tails),
                        .leftover = tails->leftover,
                        .growth = tails->growth,
                        .condition = job->worst ? 1 : job->walks->spread / job->walks->drift});
    const bool known = !tails->cut || sum.furthest < (int64_t)tails->length;
    return known && error < 0.5 ? (qo_estimate){value, error} : (qo_estimate){0.5, 0.5};
}

static bool attempt(const request *job, qo_mode_backlog *backlog, size_t size, double likely,
                    double *work, double *sources, qo_scratch *scratch, qo_estimate *miss,
                    bool *settled) {
    const qo_walks *const walks = job->walks;
    const double aim = tolerance_at(job, likely) / (4 * QO_LEVERAGE * job->plain.gain);
    const size_t furthest =
        qo_fewer((size_t)job->plain.furthest + (backlog->for_any_deadline ? SPARE_VALUES : 0),
                 MOST_VALUES / walks->count);
    qo_tails *const tails = &backlog->tails;

    const double points = (double)(size * walks->count);
    if (job->stride ? !qo_lattice_solve(tails, walks, job->stride, size, furthest, aim, scratch,
                                        &backlog->arena)
                    : !qo_tails_solve(tails, walks, size, aim, (size_t)(*work / points), sources,
                                      scratch, &backlog->arena))
        return false;
    *work -= (double)tails->solves * points;
    tails->largest = largest_tail(tails);
    *miss = miss_from(job, tails);
    /* More points do not lower the rounding. */
    *settled = miss->error <= tolerance_at(job, miss->miss) ||
               tails->residual + tails->leftover <= qo_tails_noise(0, tails->largest) ||
               (tails->leftover <= 10 * noise_of(tails) && tails->residual > aim) ||
               (job->stride && tails->leftover <= aim &&
                tolerance_at(job, miss->miss) >= tolerance_at(job, likely));
    return true;
}

/* Each attempt starts from the same scratch memory, and `*left` is what the last leaves free. */
static bool converge(const request *job, qo_mode_backlog *backlog, qo_scratch *left,
                     qo_estimate *best) {
    const qo_walks *const walks = job->walks;
    const size_t entries = qo_symbol_entries(walks->chain, &backlog->arena);
    const size_t most =
        job->stride ? MOST_ON_LATTICE / walks->count : MOST_VALUES / (entries + walks->count);
    double *const sources =
        qo_arena_alloc(&backlog->arena, walks->count * walks->fall, sizeof(double));
    if (!entries || !sources)
        return false;
    size_t size =
        qo_power_of_two_from(fmax(2 * (double)walks->reach + (double)walks->fall, FEWEST_POINTS));
    if (job->stride)
        size = (size_t)fmin(
            qo_lattice_length(walks, job->stride, tolerance_at(job, 1) / (4 * QO_LEVERAGE)),
            (double)most);
    double likely = 1;
    /* Times that are nearly on a lattice can take longer than anyone would wait. */
    double work = fmax(LEAST_WORK, 200 * (double)(size * walks->count));
    *best = (qo_estimate){0.5, 0.5};
    for (bool settled = false; !settled && size <= most;) {
        qo_estimate found;
        *left = job->scratch;
        if (!attempt(job, backlog, size, likely, &work, sources, left, &found, &settled))
            return false;
        settled |= found.error > best->error && best->error <= 5 * tolerance_at(job, best->miss);
        if (found.error < best->error) {
            *best = found;
            job->query->transform_size = size;
        }
        likely = fmin(likely, fmax(found.miss, 0));
        size *= 2;
        settled |= work < 10 * (double)(size * walks->count);
    }
    return true;
}

/* A lattice converges badly when modes last for many of its cycles, and a circle then does well. */
static bool solve_tails(request *job, qo_mode_backlog *backlog, qo_scratch *left,
                        qo_estimate *found) {
    const qo_walks *const walks = job->walks;
    job->stride = walks->theta > 0 ? qo_lattice_stride(walks->steps, walks->count) : 0;
    if (!converge(job, backlog, left, found))
        return false;
    if (!job->stride || found->error <= 2.5 * tolerance_at(job, found->miss))
        return true;
    const qo_estimate first = *found;
    job->stride = 0;
    backlog->tails.size = 0;
    const bool solved = converge(job, backlog, left, found);
    *found = first.error < found->error ? first : *found;
    return solved;
}

/* A backlog with a limit but no drift comes from constant times that just fill the supply. Taking
 * it to be always at its worst is safe, and exact for a cycle. */
static double miss_at_worst(const request *job) {
    const int64_t limit = job->query->deadline_periods * job->query->budget;
    double miss = 0;
    for (size_t mode = 0; mode < job->walks->count; mode++)
        miss +=
            job->walks->chain->shares[mode] *
            qo_grid_beyond(tested_times(job, mode), limit - job->worst[mode] * job->walks->unit);
    return miss;
}

qosopt_status qo_find_mode_backlog(const qosopt_problem *problem, qosopt_query *query,
                                   qo_scratch *scratch, qo_mode_backlog *backlog) {
    qo_walks *const walks = &backlog->walks;
    if (!qo_walks_for(problem, query->budget, &backlog->arena, walks) ||
        !(backlog->worst = qo_arena_alloc(&backlog->arena, walks->count, sizeof *backlog->worst)))
        return QOSOPT_NO_MEMORY;
    if (!qo_walks_worst_backlog(walks, backlog->worst))
        backlog->worst = NULL;
    request job = {.problem = problem,
                   .query = query,
                   .walks = walks,
                   .worst = backlog->worst,
                   .scratch = *scratch};
    if (!(walks->drift > 1e-12 * walks->spread))
        return qosopt_query_answer(query, job.worst ? miss_at_worst(&job) : 1, 0);
    if (!qo_walks_tilt(walks, &backlog->arena))
        return QOSOPT_NO_MEMORY;
    job.plain = sum_late(&job, NULL);
    qo_estimate found = {job.plain.direct, 0};
    qo_scratch left = *scratch;
    if (job.plain.gain > 0 && !solve_tails(&job, backlog, &left, &found))
        return QOSOPT_NO_MEMORY;
    *scratch = left;
    return qosopt_query_answer(query, found.miss,
                               job.plain.gain > 0 ? fmax(found.error, DBL_MIN) : 0);
}

qo_estimate qo_mode_backlog_miss(const qosopt_problem *problem, const qo_mode_backlog *backlog,
                                 qosopt_query *query) {
    request job = {
        .problem = problem, .query = query, .walks = &backlog->walks, .worst = backlog->worst};
    job.plain = sum_late(&job, NULL);
    return job.plain.gain > 0 ? miss_from(&job, &backlog->tails)
                              : (qo_estimate){job.plain.direct, 0};
}

qosopt_status qo_solve_with_modes(const qosopt_problem *problem, qosopt_query *query) {
    qo_mode_backlog backlog = {0};
    qo_scratch scratch = query->scratch;
    const qosopt_status status = qo_find_mode_backlog(problem, query, &scratch, &backlog);
    qo_arena_clear(&backlog.arena);
    return status;
}
