/* The miss probability from the ladder. T(x) = P(backlog >= x), mode by mode, is the modes' shares
 * up to x = 0 and obeys the same recursion as pi from there. Nothing is subtracted, so the far tail
 * keeps its digits. */
#include "solver/dense/ladder.h"

#include <float.h>
#include <string.h>

enum {
    MOST_PRODUCTS = 1000000000
};

typedef struct tail {
    const qo_steps *steps;
    const long double *heights;
    long double *window; /* room for 2 * up rows */
    long double *now;    /* T(x), followed by T(x - 1) and so on */
    int64_t x;
} tail;

static void restart(tail *of) {
    const size_t count = of->steps->up * of->steps->modes;
    of->now = of->window + count;
    of->x = 0;
    for (size_t i = 0; i < count; i++)
        of->now[i] = of->steps->shares[i % of->steps->modes];
}

/* Moves on by one unit, with every height scaled, and returns the largest element. */
static long double advance(tail *of, long double scale) {
    const size_t modes = of->steps->modes;
    const size_t count = of->steps->up * modes;
    if (of->now == of->window)
        of->now = memcpy(of->window + count, of->window, count * sizeof *of->now);
    long double *const next = of->now - modes;
    long double largest = 0;
    for (size_t j = 0; j < modes; j++) {
        long double sum = 0;
        for (size_t i = 0; i < count; i++)
            sum += of->now[i] * of->heights[i * modes + j];
        next[j] = sum * scale < of->now[j] ? sum * scale : of->now[j];
        largest = next[j] > largest ? next[j] : largest;
    }
    of->now = next;
    of->x++;
    return largest;
}

/* A lower limit for a negative `error`, and an upper one otherwise. */
static long double miss_with(tail *of, const qosopt_problem *problem, int64_t limit, double error) {
    const qo_steps *const steps = of->steps;
    const int64_t furthest = (int64_t)(MOST_PRODUCTS / (steps->up * steps->modes * steps->modes));
    long double largest = 1;
    long double miss = 0;
    restart(of);
    for (int64_t time = problem->execution.last; time >= problem->execution.first; time--) {
        const int64_t late_from = time > limit ? 0 : (limit - time) / steps->unit + 1;
        while (of->x < late_from && of->x < furthest && largest >= DBL_MIN)
            largest = advance(of, 1.0L + error);
        /* What lies past the last T worked out is between it and 0. */
        if (of->x < late_from && error < 0)
            break;
        for (size_t i = 0; i < steps->modes; i++) {
            const qo_grid *const times = qo_problem_mode(problem, i);
            if (time >= times->first && time <= times->last)
                miss += of->now[i] * times->mass[time - times->first];
        }
    }
    return miss;
}

bool qo_ladder_miss(const qo_ladder *ladder, const qo_steps *steps, const qosopt_problem *problem,
                    const qosopt_query *query, qo_scratch scratch, qo_estimate *found) {
    *found = (qo_estimate){0.5, 0.5};
    if (!(ladder->error < 0.5))
        return true;
    tail work = {.steps = steps,
                 .heights = ladder->heights,
                 .window = qo_long_scratch(&scratch, 2 * steps->up * steps->modes)};
    if (!work.window)
        return false;
    const int64_t limit = query->deadline_periods * query->budget;
    const long double low = miss_with(&work, problem, limit, -ladder->error);
    const long double high = miss_with(&work, problem, limit, ladder->error);
    const double rounding = (double)(16 + steps->modes) * DBL_EPSILON;
    *found =
        (qo_estimate){(double)((high + low) / 2), (double)((high - low) / 2 + high * rounding)};
    return true;
}
