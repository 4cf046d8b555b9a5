/* Steps 2, 7 and 8 of docs/internals/exact-solver.md, with w the backlog and L the work done by the
 * deadline:
 *
 *   miss = sum over k of P(w = k) P(c > L - k)
 *   miss <= sum over k of (1 - e^-theta) e^(-theta k) P(c > L - k)      Lundberg's inequality */
#include "solver/wiener_hopf/backlog.h"

#include "solver/wiener_hopf/circle.h"

enum {
    MOST_POINTS = QO_MOST_BACKLOG_POINTS,
    PATIENT_POINTS = 1 << 20,
    FEWEST_POINTS = 64
};

/* The least backlog, in units, that makes a job of this time late. */
static int64_t late_from(int64_t time, int64_t limit, int64_t unit) {
    return time > limit ? 0 : (limit - time) / unit + 1;
}

bool qo_lateness_for(const qo_grid *execution, int64_t limit, int64_t unit, qo_scratch *scratch,
                     qo_lateness *lateness) {
    const int64_t first = late_from(execution->last, limit, unit);
    const size_t count = (size_t)(late_from(execution->first, limit, unit) - first);
    double *const chance = qo_scratch_take(scratch, count);
    for (size_t i = 0; chance && i < count; i++) {
        const int64_t time = limit - (first + (int64_t)i) * unit;
        /* On the finest grid, each chance is one mass more than the one before. */
        chance[i] = unit == 1 && i % QO_GRID_BLOCK != 0
                        ? chance[i - 1] + execution->mass[time + 1 - execution->first]
                        : qo_grid_beyond(execution, time);
    }
    *lateness = (qo_lateness){chance, first, count};
    return chance != NULL;
}

bool qo_step_lateness(const qosopt_problem *problem, int64_t budget, int64_t deadline_periods,
                      int64_t unit, qo_lateness *lateness) {
    *lateness =
        (qo_lateness){.first = (deadline_periods - problem->releases.first) * budget / unit + 1};
    return problem->releases.count == 1 && deadline_periods >= problem->releases.first;
}

/* The sum over k >= from of lateness(k) e^(-rate (k - from)), and its largest term. */
static double discounted(const qo_lateness *lateness, double rate, int64_t from, double *largest) {
    enum {
        RUN = 512
    };
    const int64_t end = lateness->first + (int64_t)lateness->count;
    double term = exp(-rate * fmax((double)(end - from), 0));
    double sum = term / -expm1(-rate);
    for (int64_t k = from > lateness->first ? from : lateness->first; k < end; k += RUN) {
        double terms[RUN];
        const size_t length = (size_t)(end - k < RUN ? end - k : RUN);
        qo_tilt(lateness->chance + (k - lateness->first), 1, -rate, k - from, length, terms);
        sum += qo_sum(terms, length);
        for (size_t i = 0; largest && i < length; i++)
            term = terms[i] > term ? terms[i] : term;
    }
    if (largest)
        *largest = term;
    return sum;
}

double qo_miss_ceiling(const qo_walk *walk, const qo_lateness *lateness) {
    const double theta = qo_least_theta(walk);
    return qo_ceiling_from(-expm1(-theta) * discounted(lateness, theta, 0, NULL));
}

qo_estimate qo_within_ceiling(const qo_walk *walk, const qo_lateness *lateness, qo_estimate miss) {
    const double ceiling = qo_miss_ceiling(walk, lateness);
    const double floor = fmin(fmax(miss.miss - miss.error, 0), ceiling);
    return ceiling < miss.miss + miss.error
               ? (qo_estimate){(ceiling + floor) / 2, (ceiling - floor) / 2}
               : miss;
}

/* Late jobs are summed directly, never as the rest of those on time. */
static double miss_under(const qo_backlog *backlog, double theta, const qo_lateness *lateness) {
    const int64_t count = (int64_t)backlog->count;
    const int64_t end = lateness->first + (int64_t)lateness->count;
    long double miss = end < count ? qo_sum(backlog->mass + end, (size_t)(count - end)) : 0;
    for (int64_t k = lateness->first; k < end && k < count; k++)
        miss += backlog->mass[k] * lateness->chance[k - lateness->first];
    if (backlog->geometric)
        miss += backlog->mass[count - 1] * exp(-theta) * discounted(lateness, theta, count, NULL);
    return (double)miss;
}

static qo_estimate weigh(const qo_walk *walk, const qo_backlog *backlog,
                         const qo_lateness *lateness, bool *only_rounding) {
    qo_late_jobs sum = {.miss = miss_under(backlog, walk->theta, lateness),
                        .end = (double)lateness->first + (double)lateness->count,
                        .size = 2 * (double)backlog->count,
                        .deflated = backlog->geometric,
                        .masses = backlog->error};
    discounted(lateness, walk->theta / 2, 0, &sum.largest);
    const qo_error_parts error = qo_late_jobs_error(walk, sum);
    *only_rounding = !sum.deflated && error.aliasing <= error.rounding;
    return (qo_estimate){sum.miss, error.aliasing + error.rounding};
}

qo_estimate qo_miss_under(const qo_walk *walk, const qo_backlog *backlog,
                          const qo_lateness *lateness) {
    bool only_rounding = false;
    return weigh(walk, backlog, lateness, &only_rounding);
}

/* Whether the error, falling as it did over the last doubling, would miss the mark at the limit. */
static bool is_out_of_reach(double before, qo_estimate found, size_t points) {
    const double doublings_worth = 2 * (double)(MOST_POINTS - points) / (double)points;
    return found.error * pow(fmin(found.error / before, 1), doublings_worth) >
           5 * qo_walk_tolerance(found.miss);
}

/* `*backlog` is the last one tried, which is the best or close to it. */
static bool converge(const qo_walk *walk, const qo_lateness *lateness, double likely,
                     qo_scratch *scratch, qo_backlog *backlog, qo_estimate *miss, size_t *size) {
    const size_t natural =
        qo_power_of_two_from(fmax(6 * (double)qo_walk_reach(walk), FEWEST_POINTS));
    *miss = (qo_estimate){0.5, 0.5};
    for (size_t points = natural < MOST_POINTS ? natural : MOST_POINTS;; points *= 2) {
        const double proved = qo_walk_size_for(walk, qo_walk_tolerance(likely) / QO_PLAIN_ALIASING);
        const bool deflate = proved > fmin(2 * (double)points, MOST_POINTS);
        if (!deflate)
            points = qo_power_of_two_from(fmax(proved, FEWEST_POINTS));
        bool settled = false;
        qo_scratch round = *scratch;
        if (!qo_factorise(walk, points, deflate, &round, backlog))
            return false;
        const qo_estimate found = weigh(walk, backlog, lateness, &settled);
        settled |= found.error <= qo_walk_tolerance(found.miss);
        /* Once only rounding is left, more points add to it. */
        settled |= found.error > miss->error && miss->error <= 5 * qo_walk_tolerance(miss->miss);
        settled |= points >= PATIENT_POINTS && proved > MOST_POINTS &&
                   is_out_of_reach(miss->error, found, points);
        if (found.error < miss->error) {
            *miss = found;
            *size = points;
        }
        if (settled || points >= MOST_POINTS) {
            *scratch = round;
            return true;
        }
        likely = fmin(likely, fmax(found.miss - found.error, 0));
    }
}

bool qo_miss_probability(const qo_walk *walk, const qo_lateness *lateness, qo_scratch scratch,
                         qo_estimate *miss, size_t *size) {
    qo_backlog backlog;
    return converge(walk, lateness, qo_miss_ceiling(walk, lateness) * walk->rising, &scratch,
                    &backlog, miss, size);
}

bool qo_find_backlog(const qo_walk *walk, const qo_lateness *lateness, double likely,
                     qo_scratch *scratch, qo_backlog *backlog) {
    qo_estimate miss;
    size_t size = 0;
    return converge(walk, lateness, likely, scratch, backlog, &miss, &size);
}

bool qo_miss_roughly(const qo_walk *walk, const qo_lateness *lateness, qo_scratch scratch,
                     double *miss) {
    const size_t first = qo_power_of_two_from(fmax(3 * (double)qo_walk_reach(walk), FEWEST_POINTS));
    for (size_t size = first;; size *= 4) {
        qo_scratch round = scratch;
        qo_backlog backlog;
        if (!qo_factorise(walk, size, walk->theta * (double)size < 30, &round, &backlog))
            return false;
        if (!(backlog.error.aliasing > 0.05) || size == 64 * first) {
            *miss = miss_under(&backlog, walk->theta, lateness);
            return true;
        }
    }
}
