/* Steps 2 and 3 of docs/internals/exact-solver.md:
 *
 *   phi(e^theta) = 1, theta > 0      the Cramer-Lundberg exponent
 *   rho = phi(e^(theta / 2))         the largest |phi| on the circle */
#include "solver/wiener_hopf/walk.h"

#include "base/units.h"
#include "solver/wiener_hopf/circle.h"

#include <float.h>
#include <string.h>

enum {
    BLOCK = 256,
    GROUP = 8
};

/* Tilted, all the steps below -90 / theta sum to at most e^-45, far below any rounding. */
static const double DEEPEST_FALL = 90;

/* The steps on one side of 0. */
typedef struct steps {
    const double *mass;
    double first;
    size_t count;
} steps;

/* E[e^(sX) - 1] over those steps, precise however small s is, and its derivative in s. */
typedef struct moments {
    double excess, slope;
} moments;

QO_VECTORISED static moments moments_by_term(steps of, double s) {
    const double *const mass = of.mass;
    const double first = of.first;
    const int count = (int)of.count;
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
QO_VECTORISED static moments moments_by_block(steps of, double s) {
    double growth[BLOCK];
    double weight[BLOCK];
#pragma omp simd
    for (int i = 0; i < BLOCK; i++) {
        growth[i] = expm1(s * i);
        weight[i] = (growth[i] + 1) * i;
    }
    moments total = {0, 0};
    double starts[GROUP] = {0};
    for (size_t done = 0; done < of.count; done += BLOCK) {
        const double step = of.first + (double)done;
        if (done / BLOCK % GROUP == 0) {
#pragma omp simd
            for (int i = 0; i < GROUP; i++)
                starts[i] = expm1(s * (step + i * BLOCK));
        }
        const size_t length = of.count - done < BLOCK ? of.count - done : BLOCK;
        const double *const mass = of.mass + done;
        double plain = 0;
        double grown = 0;
        double weighted = 0;
#pragma omp simd reduction(+ : plain, grown, weighted)
        for (size_t i = 0; i < length; i++) {
            plain += mass[i];
            grown += mass[i] * growth[i];
            weighted += mass[i] * weight[i];
        }
        const double start = starts[done / BLOCK % GROUP];
        total.excess += (start + 1) * grown + start * plain;
        total.slope += (start + 1) * (weighted + step * (plain + grown));
    }
    return total;
}

/* The block next to 0 on the falling side would cancel, so it goes term by term. */
static moments moments_at(steps of, double s) {
    if (of.count <= 2 * BLOCK || s * BLOCK > 4)
        return moments_by_term(of, s);
    if (of.first > 0)
        return moments_by_block(of, s);
    const size_t far = of.count - BLOCK;
    const moments a = moments_by_block((steps){of.mass, of.first, far}, s);
    const moments b = moments_by_term((steps){of.mass + far, -BLOCK, BLOCK}, s);
    return (moments){a.excess + b.excess, a.slope + b.slope};
}

/* At theta the rising steps add as much to phi as the falling ones take away. The logarithm of
 * their ratio is nearly straight at any load, which suits Newton's method. */
static double find_theta(steps down, steps up, double moving, double guess) {
    double low = 0;
    double high = log(moving / up.mass[up.count - 1]) / (double)up.count * (1 + 1e-9);
    double s = fmin(guess, high);
    for (int round = 0; round < 200 && high - low > 4 * DBL_EPSILON * s; round++) {
        const moments loss = moments_at(down, s);
        const moments gain = moments_at(up, s);
        const double value = log(gain.excess / -loss.excess);
        const double step = value / (gain.slope / gain.excess - loss.slope / loss.excess);
        if (fabs(step) <= 1e-8 * s)
            return s - step;
        *(value < 0 ? &low : &high) = s;
        s = s - step > low && s - step < high ? s - step : (low + high) / 2;
    }
    return s;
}

/* The mass of some steps, and their first two moments about 0. */
typedef struct side {
    double mass, mean, square;
} side;

QO_VECTORISED static side side_of(const double *mass, double first, size_t count) {
    long double total = 0;
    long double mean = 0;
    double square = 0;
    for (size_t done = 0; done < count; done += BLOCK) {
        const int length = (int)(count - done < BLOCK ? count - done : BLOCK);
        const double start = first + (double)done;
        const double *const block = mass + done;
        double sum = 0;
        double part = 0;
#pragma omp simd reduction(+ : sum, part, square)
        for (int i = 0; i < length; i++) {
            sum += block[i];
            part += block[i] * (start + i);
            square += block[i] * (start + i) * (start + i);
        }
        total += sum;
        mean += part;
    }
    return (side){(double)total, (double)mean, square};
}

void qo_walk_measure(qo_walk *walk) {
    const size_t zero = (size_t)-walk->first;
    const steps falling = {walk->mass, (double)walk->first, zero};
    const steps rising = {walk->mass + zero + 1, 1, walk->count - zero - 1};
    const side down = side_of(falling.mass, falling.first, falling.count);
    const side up = side_of(rising.mass, rising.first, rising.count);
    const double drift = -down.mean - up.mean;
    walk->moving = down.mass + up.mass;
    walk->rising = up.mass / walk->moving;
    /* A drift lost in rounding counts as none, which errs toward safety. */
    walk->drains = drift > 1e-13 * up.mean;
    if (!walk->drains)
        return;
    walk->condition = (up.mean - down.mean) / drift;
    walk->theta = find_theta(falling, rising, walk->moving, 2 * drift / (down.square + up.square));
}

long double qo_walk_growth(const qo_walk *walk, double s) {
    const steps all = {walk->mass, (double)walk->first, walk->count};
    const bool by_block = s * BLOCK < 0.1 || (s * BLOCK < 2 && walk->count > 2 * BLOCK);
    return 1.0L + (by_block ? moments_by_block(all, s) : moments_by_term(all, s)).excess;
}

int64_t qo_walk_lattice(const qo_grid *execution, const qo_grid *releases, int64_t budget) {
    return qo_gcd(qo_gcd(execution->stride, releases->stride * budget),
                  execution->first - releases->last * budget);
}

qo_walk qo_walk_frame(const qo_grid *execution, const qo_grid *releases, int64_t budget,
                      int64_t unit) {
    const int64_t first = execution->first - releases->last * budget;
    const int64_t last = execution->last - releases->first * budget;
    return (qo_walk){
        .first = first / unit, .count = (size_t)((last - first) / unit) + 1, .unit = unit};
}

void qo_walk_fill(qo_walk *walk, const qo_grid *execution, const qo_grid *releases, int64_t budget,
                  double *mass) {
    const size_t unit = (size_t)walk->unit;
    memset(mass, 0, walk->count * sizeof *mass);
    for (size_t n = 0; n < releases->count; n++) {
        double *const shifted = mass + (releases->count - 1 - n) * (size_t)budget / unit;
        for (size_t i = 0; releases->mass[n] > 0 && i * unit < execution->count; i++)
            shifted[i] += releases->mass[n] * execution->mass[i * unit];
    }
    mass[walk->count - 1] = fmax(mass[walk->count - 1], QO_NEGLIGIBLE);
    walk->mass = mass;
}

bool qo_walk_for(const qosopt_problem *problem, int64_t budget, bool coarsen, qo_scratch *scratch,
                 qo_walk *walk) {
    const qo_grid *const execution = &problem->execution;
    const qo_grid *const releases = &problem->releases;
    *walk = qo_walk_frame(execution, releases, budget,
                          coarsen ? qo_walk_lattice(execution, releases, budget) : 1);
    walk->mass = execution->mass;
    if (walk->unit > 1 || releases->count > 1) {
        double *const mass = qo_scratch_take(scratch, walk->count);
        if (!mass)
            return false;
        qo_walk_fill(walk, execution, releases, budget, mass);
    }
    qo_walk_measure(walk);
    return true;
}

int64_t qo_walk_deepest_step(const qo_walk *walk) {
    const double deepest = ceil(DEEPEST_FALL / walk->theta);
    return deepest < (double)-walk->first ? -(int64_t)deepest : walk->first;
}

bool qo_walk_tilt(qo_walk *walk, qo_scratch *scratch) {
    walk->tilted_first = qo_walk_deepest_step(walk);
    const size_t skipped = (size_t)(walk->tilted_first - walk->first);
    walk->tilted_count = walk->count - skipped;
    walk->tilted = qo_scratch_take(scratch, walk->tilted_count + QO_STRIP);
    if (!walk->tilted)
        return false;
    memset(walk->tilted + walk->tilted_count, 0, QO_STRIP * sizeof *walk->tilted);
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

double qo_walk_tolerance(double miss) {
    return fmin(2e-10, 1e-5 * fmax(miss, 1e-16));
}
