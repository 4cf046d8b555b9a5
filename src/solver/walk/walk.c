#include "solver/walk/walk.h"

#include "base/units.h"
#include "base/vector.h"
#include "solver/walk/series.h"

#include <float.h>

enum {
    BLOCK = 256
};

/* phi(e^s) - 1, which keeps its relative precision near s = 0, and its derivative in s. */
typedef struct moments {
    double excess, slope;
} moments;

QO_VECTORISED static moments moments_by_term(const qo_walk *walk, double s) {
    const double *const mass = walk->mass;
    const double first = (double)walk->first;
    const int count = (int)walk->count;
    double excess = 0;
    double slope = 0;
#pragma omp simd reduction(+ : excess, slope)
    for (int i = 0; i < count; i++) {
        const double power = s * (first + i);
        const double growth = expm1(power > -40 ? power : -40);
        excess += mass[i] * growth;
        slope += mass[i] * (growth + 1) * (first + i);
    }
    return (moments){excess, slope};
}

/* expm1(a + b) = exp(a) expm1(b) + expm1(a), so one table of expm1(b) serves every block. */
QO_VECTORISED static moments moments_by_block(const qo_walk *walk, double s) {
    double growth[BLOCK];
    double weight[BLOCK];
#pragma omp simd
    for (int i = 0; i < BLOCK; i++) {
        growth[i] = expm1(s * i);
        weight[i] = (growth[i] + 1) * i;
    }
    moments total = {0, 0};
    for (size_t done = 0; done < walk->count;) {
        const int64_t step = walk->first + (int64_t)done;
        /* A block starts at 0, so that a large mass there adds no rounding error. */
        const size_t room = step < 0 && step > -BLOCK ? (size_t)-step : BLOCK;
        const size_t length = walk->count - done < room ? walk->count - done : room;
        const double *const mass = walk->mass + done;
        double plain = 0;
        double grown = 0;
        double weighted = 0;
#pragma omp simd reduction(+ : plain, grown, weighted)
        for (size_t i = 0; i < length; i++) {
            plain += mass[i];
            grown += mass[i] * growth[i];
            weighted += mass[i] * weight[i];
        }
        const double start = expm1(s * (double)step);
        total.excess += (start + 1) * grown + start * plain;
        total.slope += (start + 1) * (weighted + (double)step * (plain + grown));
        done += length;
    }
    return total;
}

static moments moments_at(const qo_walk *walk, double s) {
    return walk->count > 4 * BLOCK && s * BLOCK < 4 ? moments_by_block(walk, s)
                                                    : moments_by_term(walk, s);
}

/* Newton's method on log(phi(e^s)) / s, which rises, and is a straight line for a normal step. */
static double find_theta(const qo_walk *walk, double guess) {
    const double highest_step = (double)(walk->first + (int64_t)walk->count - 1);
    double low = 0;
    double high = log(walk->moving / walk->mass[walk->count - 1]) / highest_step * (1 + 1e-9);
    double s = fmin(guess, high);
    for (int round = 0; round < 200; round++) {
        const moments at = moments_at(walk, s);
        const double value = log1p(at.excess / walk->moving);
        *(at.excess < 0 ? &low : &high) = s;
        const double step = value / (at.slope / (walk->moving + at.excess) - value / s);
        if (fabs(step) <= 1e-8 * s || high - low <= 4 * DBL_EPSILON * s)
            return fabs(step) <= 1e-8 * s ? s - step : s;
        s = s - step > low && s - step < high ? s - step : (low + high) / 2;
    }
    return low;
}

/* The mass, and the first two moments about 0, of the steps from `first`. */
typedef struct side {
    double mass, mean, square;
} side;

QO_VECTORISED static side side_of(const double *mass, double first, size_t count) {
    long double mean = 0;
    double square = 0;
    for (size_t done = 0; done < count; done += BLOCK) {
        const int length = (int)(count - done < BLOCK ? count - done : BLOCK);
        const double start = first + (double)done;
        const double *const block = mass + done;
        double part = 0;
#pragma omp simd reduction(+ : part, square)
        for (int i = 0; i < length; i++) {
            part += block[i] * (start + i);
            square += block[i] * (start + i) * (start + i);
        }
        mean += part;
    }
    return (side){qo_sum(mass, count), (double)mean, square};
}

void qo_walk_measure(qo_walk *walk) {
    const size_t falling = (size_t)-walk->first;
    const side down = side_of(walk->mass, (double)walk->first, falling);
    const side up = side_of(walk->mass + falling + 1, 1, walk->count - falling - 1);
    const double drift = -down.mean - up.mean;
    walk->moving = down.mass + up.mass;
    walk->rising = up.mass / walk->moving;
    /* A drift lost in rounding counts as none, which errs toward safety. */
    walk->drains = drift > 1e-13 * up.mean;
    if (!walk->drains)
        return;
    walk->condition = (up.mean - down.mean) / drift;
    walk->theta = find_theta(walk, 2 * drift / (down.square + up.square));
}

bool qo_walk_for(const qosopt_problem *problem, int64_t budget, qo_workspace *workspace,
                 qo_walk *walk) {
    const qo_grid *const execution = &problem->execution;
    const int64_t first = execution->first - problem->release_periods * budget;
    const int64_t unit = qo_gcd(execution->stride, first);
    *walk = (qo_walk){.mass = execution->mass,
                      .first = first / unit,
                      .count = (execution->count - 1) / (size_t)unit + 1,
                      .unit = unit};
    if (unit > 1) {
        double *const mass = qo_scratch(workspace, walk->count);
        if (!mass)
            return false;
        for (size_t i = 0; i < walk->count; i++)
            mass[i] = execution->mass[i * (size_t)unit];
        walk->mass = mass;
    }
    qo_walk_measure(walk);
    return true;
}

bool qo_walk_tilt(qo_walk *walk, qo_workspace *workspace) {
    const double deepest = ceil(90 / walk->theta);
    walk->tilted_first = deepest < (double)-walk->first ? -(int64_t)deepest : walk->first;
    const size_t skipped = (size_t)(walk->tilted_first - walk->first);
    walk->tilted_count = walk->count - skipped;
    walk->tilted = qo_scratch(workspace, walk->tilted_count);
    if (!walk->tilted)
        return false;
    qo_tilt(walk->mass + skipped, 1 / walk->moving, walk->theta / 2, walk->tilted_first,
            walk->tilted_count, walk->tilted);
    walk->tilted[-walk->tilted_first] = 0;
    walk->tilted_sum = qo_sum(walk->tilted, walk->tilted_count);
    return true;
}

size_t qo_walk_reach(const qo_walk *walk) {
    const size_t down = (size_t)-walk->tilted_first;
    const size_t up = walk->tilted_count - down - 1;
    return down > up ? down : up;
}

/* The coefficients a[k] are not negative and sum, tilted by e^(sk), to -log(1 - phi(e^s)).
 * Chernoff's bound at s = 1 / size and at theta - 1 / size limits the two tails that alias, and
 * since 1 - phi is concave in s, its value at theta / 2 limits it there. */
static double aliasing_factor(const qo_walk *walk, double exponent) {
    return 2 * M_E * (log(exponent) - log(fmax(1 - walk->tilted_sum, DBL_EPSILON)));
}

double qo_walk_aliasing(const qo_walk *walk, double size) {
    const double exponent = walk->theta * size / 2;
    return exponent < 10 ? INFINITY : 1.01 * aliasing_factor(walk, exponent) * exp(-exponent);
}

double qo_walk_size_for(const qo_walk *walk, double tolerance) {
    const double exponent = -log(tolerance);
    return 2 * (exponent + log(1.02 * aliasing_factor(walk, exponent + 6))) / walk->theta;
}

double qo_walk_tolerance(double miss) {
    return fmin(2e-10, 1e-5 * fmax(miss, 1e-16));
}
