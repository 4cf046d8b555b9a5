#include "support/reference.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>

static double beyond(const pmf *execution, long time) {
    double tail = 0;
    for (long t = execution->last; t > time && t >= 0; t--)
        tail += execution->mass[t];
    return tail;
}

/* The rate of the backlog's tail, which only says where to cut the chain. */
static double tail_rate(const pmf *execution, int supply) {
    double low = 0;
    double high = 600.0 / (execution->last - supply);
    for (int round = 0; round < 60; round++) {
        const double rate = (low + high) / 2;
        double excess = 0;
        for (int t = 0; t <= execution->last; t++)
            excess += execution->mass[t] * expm1(rate * (t - supply));
        *(excess < 0 ? &low : &high) = rate;
    }
    return low;
}

/* Row i of the band holds the moves to states i - down ... i + up. */
typedef struct chain {
    long states, down, up;
    double *band;
} chain;

static double *move(const chain *of, long from, long to) {
    return &of->band[from * (of->down + of->up + 1) + (to - from + of->down)];
}

static long clamp(long value, long high) {
    return value < 0 ? 0 : value > high ? high : value;
}

/* Leaves in each diagonal entry the chance of moving down from that state. Sanitizing this loop
 * would take most of the suite's time and check nothing of the product. */
__attribute__((no_sanitize("address", "undefined"))) static void eliminate(const chain *of) {
    for (long state = of->states - 1; state > 0; state--) {
        const long lowest = clamp(state - of->down, state);
        const double *const row = move(of, state, lowest);
        double leaving = 0;
        for (long to = 0; to < state - lowest; to++)
            leaving += row[to];
        *move(of, state, state) = leaving;
        for (long from = clamp(state - of->up, state); from < state; from++) {
            const double share = *move(of, from, state) / leaving;
            double *const target = move(of, from, lowest);
            for (long to = 0; share > 0 && to < state - lowest; to++)
                target[to] += share * row[to];
        }
    }
}

/* The backlog moves by a draw from `steps` less `supply`. */
static double miss_for_steps(const pmf *steps, int supply, const pmf *execution, int limit) {
    if (beyond(steps, supply) == 0)
        return beyond(execution, limit);
    long double drift = 0;
    for (int t = 0; t <= steps->last; t++)
        drift += (t - supply) * (long double)steps->mass[t];
    if (drift >= 0)
        return 1;
    chain cut = {.down = supply, .up = steps->last - supply};
    cut.states = (long)(34 / tail_rate(steps, supply)) + limit + 3 * steps->last;
    cut.band = calloc(cut.states * (cut.down + cut.up + 1), sizeof(double));
    long double *const weight = calloc(cut.states, sizeof *weight);
    cr_assert(cut.band && weight);
    for (long from = 0; from < cut.states; from++)
        for (int t = 0; t <= steps->last; t++)
            *move(&cut, from, clamp(from + t - supply, cut.states - 1)) += steps->mass[t];
    eliminate(&cut);

    long double total = weight[0] = 1;
    long double late = beyond(execution, limit);
    for (long state = 1; state < cut.states; state++) {
        for (long from = clamp(state - cut.up, state); from < state; from++)
            weight[state] += weight[from] * *move(&cut, from, state);
        weight[state] /= *move(&cut, state, state);
        total += weight[state];
        late += weight[state] * (state > limit ? 1 : beyond(execution, limit - state));
    }
    free(weight);
    free(cut.band);
    return (double)(late / total);
}

double reference_miss(const pmf *execution, int supply, int limit) {
    return miss_for_steps(execution, supply, execution, limit);
}

double reference_miss_with(const pmf *execution, const pmf *releases, int budget, int limit) {
    pmf steps = {.last = execution->last + releases->last * budget};
    cr_assert_lt(steps.last, MOST_TIMES);
    for (int n = 0; n <= releases->last; n++)
        for (int t = 0; t <= execution->last; t++)
            steps.mass[t + (releases->last - n) * budget] += releases->mass[n] * execution->mass[t];
    while (steps.mass[steps.last] == 0)
        steps.last--;
    return miss_for_steps(&steps, releases->last * budget, execution, limit);
}
