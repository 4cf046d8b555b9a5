/* Iterative refinement in extended precision, which also measures the error. With D[j] the chance
 * that the walk first returns to or below its start j units below it,
 *     I - A(z) = (I - H(z)) (I - D(1/z)).
 * Matching powers of z gives D from H and then H from D, by sums of positive terms, so the
 * smallest heights get their digits too. */
#include "base/array.h"
#include "solver/dense/ladder.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    MOST_ROUNDS = 200,
    MOST_PRODUCTS = 2000000000
};

typedef struct refinement {
    const qo_steps *steps;
    long double *falls;  /* D[0..down] */
    long double *next;   /* the new heights */
    long double *square; /* one matrix */
    long double *row;
    long double *moving; /* the steps' total in each mode, which stands in for 1 */
} refinement;

/* out = start + the sum of left[t] right[t] over `count` consecutive matrices. */
static void convolve(size_t modes, const double *start, const long double *left,
                     const long double *right, size_t count, long double *out) {
    const size_t area = modes * modes;
    for (size_t i = 0; i < modes; i++)
        for (size_t j = 0; j < modes; j++) {
            long double sum = start[i * modes + j];
            for (size_t via = 0; via < modes; via++)
                for (size_t t = 0; t < count; t++)
                    sum += left[t * area + i * modes + via] * right[t * area + via * modes + j];
            out[i * modes + j] = sum;
        }
}

/* Factors I - P in place, given P off the diagonal and the row sums of I - P, which are lost. The
 * pivots are sums, after Grassmann, Taksar and Heyman. False unless all are positive. */
static bool eliminate(size_t modes, long double *p, long double *leak) {
    for (size_t k = 0; k < modes; k++) {
        long double pivot = leak[k];
        for (size_t j = k + 1; j < modes; j++)
            pivot += p[k * modes + j];
        if (!(pivot > 0))
            return false;
        p[k * modes + k] = pivot;
        for (size_t i = k + 1; i < modes; i++) {
            const long double share = p[i * modes + k] /= pivot;
            leak[i] += share * leak[k];
            for (size_t j = k + 1; j < modes; j++)
                p[i * modes + j] += share * p[k * modes + j];
        }
    }
    return true;
}

/* row = row (I - P)^-1 */
static void divide(size_t modes, const long double *factors, long double *row) {
    for (size_t j = 0; j < modes; j++) {
        for (size_t i = 0; i < j; i++)
            row[j] += row[i] * factors[i * modes + j];
        row[j] /= factors[j * modes + j];
    }
    for (size_t j = modes; j-- > 0;)
        for (size_t i = j + 1; i < modes; i++)
            row[j] += row[i] * factors[i * modes + j];
}

static bool sweep(const refinement *work, const long double *heights) {
    const qo_steps *const steps = work->steps;
    const size_t modes = steps->modes;
    const size_t area = modes * modes;
    for (size_t j = steps->down + 1; j-- > 0;) {
        long double *const fall = work->falls + j * area;
        convolve(modes, qo_steps_at(steps, -(int64_t)j), heights, fall + area,
                 qo_fewer(steps->up, steps->down - j), fall);
    }
    /* Summing the other falls would avoid this subtraction, but the rounds would then diverge. */
    memcpy(work->row, work->moving, modes * sizeof *work->row);
    for (size_t i = 0; i < modes; i++)
        for (size_t j = 0; j < modes; j++)
            work->row[i] -= work->falls[i * modes + j];
    if (!eliminate(modes, work->falls, work->row))
        return false;
    for (size_t k = steps->up; k > 0; k--) {
        long double *const height = work->next + (k - 1) * area;
        convolve(modes, qo_steps_at(steps, (int64_t)k), height + area, work->falls + area,
                 qo_fewer(steps->down, steps->up - k), height);
        for (size_t i = 0; i < modes; i++)
            divide(modes, work->falls, height + i * modes);
    }
    return true;
}

static double relative_change(const refinement *work, const long double *heights) {
    const size_t area = work->steps->modes * work->steps->modes;
    long double worst = 0;
    for (size_t i = 0; i < area; i++) {
        long double change = 0;
        long double total = LDBL_MIN;
        for (size_t k = work->steps->up; k-- > 0;) {
            change += fabsl(work->next[k * area + i] - heights[k * area + i]);
            total += work->next[k * area + i] + heights[k * area + i];
            if (!isfinite(total))
                return INFINITY;
            worst = 2 * change > worst * total ? 2 * change / total : worst;
        }
    }
    return (double)worst;
}

/* One more than the mean number of records behind a backlog, in the worst mode. For independent
 * jobs this is 1 / P(no backlog). */
static double records(const refinement *work, const long double *heights) {
    const qo_steps *const steps = work->steps;
    const size_t modes = steps->modes;
    const size_t area = modes * modes;
    memset(work->square, 0, area * sizeof *work->square);
    for (size_t i = 0; i < modes; i++)
        work->row[i] = 1;
    for (size_t i = 0; i < steps->up * area; i++) {
        work->square[i % area] += heights[i];
        work->row[i % area / modes] -= heights[i];
    }
    if (!eliminate(modes, work->square, work->row))
        return INFINITY;
    for (size_t i = 0; i < modes; i++)
        work->row[i] = steps->shares[i];
    divide(modes, work->square, work->row);
    double most = 1;
    for (size_t i = 0; i < modes; i++)
        most = fmax(most, (double)(work->row[i] / steps->shares[i]));
    return most;
}

/* About how many falls it takes to undo the longest rise. */
static double falls_per_rise(const refinement *work) {
    const qo_steps *const steps = work->steps;
    const size_t area = steps->modes * steps->modes;
    long double chance = 0;
    long double depth = 0;
    for (size_t j = 1; j <= steps->down; j++)
        for (size_t i = 0; i < steps->modes; i++) {
            long double part = 0;
            for (size_t to = 0; to < steps->modes; to++)
                part += steps->shares[i] * work->falls[j * area + i * steps->modes + to];
            chance += part;
            depth += part * (long double)qo_fewer(j, steps->up);
        }
    return 1 + (double)((long double)steps->up * chance / depth);
}

/* To first order, a residual comes back once for each record. Rounding within a round is also
 * repeated for each fall, as the residual has been already. The rounding of the steps themselves
 * keeps them a distribution, and grows far less. */
static double error_of(const refinement *work, const qo_ladder *ladder, double noise) {
    const double count = records(work, ladder->heights);
    return 2 * (2 * ladder->residual + noise * falls_per_rise(work)) * count +
           4 * DBL_EPSILON * (2 + work->steps->condition / count);
}

bool qo_ladder_refine(qo_ladder *ladder, const qo_steps *steps, qo_scratch scratch) {
    const size_t area = steps->modes * steps->modes;
    const refinement work = {steps,
                             qo_long_scratch(&scratch, (steps->down + 1) * area),
                             qo_long_scratch(&scratch, steps->up * area),
                             qo_long_scratch(&scratch, area),
                             qo_long_scratch(&scratch, steps->modes),
                             qo_long_scratch(&scratch, steps->modes)};
    if (!work.falls || !work.next || !work.square || !work.row || !work.moving)
        return false;
    memset(work.moving, 0, steps->modes * sizeof *work.moving);
    for (size_t i = 0; i < (steps->down + steps->up + 1) * area; i++)
        work.moving[i % area / steps->modes] += steps->mass[i];
    const double noise =
        (double)LDBL_EPSILON * sqrt((double)((steps->down + steps->up) * steps->modes));
    const size_t affordable = MOST_PRODUCTS / (2 * steps->down * steps->up * area * steps->modes);
    ladder->residual = ladder->error = INFINITY;
    for (size_t round = 0; round < qo_fewer(affordable + 3, MOST_ROUNDS); round++) {
        if (!sweep(&work, ladder->heights)) {
            ladder->residual = INFINITY;
            return true;
        }
        const double before = ladder->residual;
        ladder->residual = relative_change(&work, ladder->heights);
        memcpy(ladder->heights, work.next, steps->up * area * sizeof *work.next);
        if (ladder->residual <= 2 * noise ||
            (before < DBL_EPSILON && ladder->residual > 0.95 * before))
            break;
    }
    ladder->error = error_of(&work, ladder, noise);
    return true;
}
