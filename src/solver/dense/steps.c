#include "solver/dense/ladder.h"

#include "base/units.h"

#include <math.h>
#include <string.h>

qo_steps qo_steps_outline(const qosopt_problem *problem, int64_t budget) {
    static const double only_share = 1;
    const qo_grid *const releases = &problem->releases;
    const size_t modes = qosopt_problem_mode_count(problem);
    int64_t unit = releases->stride * budget;
    for (size_t i = 0; i < modes; i++) {
        const qo_grid *const times = qo_problem_mode(problem, i);
        unit = qo_gcd(qo_gcd(unit, times->stride), times->first - releases->last * budget);
    }
    return (qo_steps){.unit = unit,
                      .down = (size_t)((releases->last * budget - problem->execution.first) / unit),
                      .up = (size_t)((problem->execution.last - releases->first * budget) / unit),
                      .modes = modes,
                      .shares =
                          problem->modes ? problem->key.execution->modes.shares : &only_share};
}

static void add_moves(qo_steps *steps, const qosopt_problem *problem, int64_t budget, size_t from,
                      size_t to) {
    const qo_grid *const times = qo_problem_mode(problem, from);
    const qo_grid *const releases = &problem->releases;
    const double transition = qosopt_problem_transition(problem, from, to);
    for (size_t n = 0; transition > 0 && n < releases->count; n++) {
        const int64_t least = times->first - (releases->first + (int64_t)n) * budget;
        for (size_t i = 0; releases->mass[n] > 0 && i < times->count; i += (size_t)steps->unit) {
            const int64_t move = (least + (int64_t)i) / steps->unit;
            if (times->mass[i] > 0 && (move != 0 || from != to))
                qo_steps_at(steps, move)[from * steps->modes + to] +=
                    fmax(transition * releases->mass[n] * times->mass[i], QO_NEGLIGIBLE);
        }
    }
}

/* Returns the chance that anything changes. */
static double measure(qo_steps *steps) {
    long double moving = 0;
    long double rise = 0;
    long double fall = 0;
    for (int64_t move = -(int64_t)steps->down; move <= (int64_t)steps->up; move++)
        for (size_t from = 0; from < steps->modes; from++) {
            long double chance = 0;
            for (size_t to = 0; to < steps->modes; to++)
                chance += qo_steps_at(steps, move)[from * steps->modes + to];
            chance *= steps->shares[from];
            moving += chance;
            *(move > 0 ? &rise : &fall) += chance * fabsl((long double)move);
        }
    /* A drift lost in rounding counts as none, which errs toward safety. */
    steps->drains = fall - rise > 1e-13 * rise;
    steps->condition = (double)((fall + rise) / (fall - rise));
    return (double)moving;
}

bool qo_steps_fill(qo_steps *steps, const qosopt_problem *problem, int64_t budget,
                   qo_scratch *scratch) {
    const size_t count = (steps->down + steps->up + 1) * steps->modes * steps->modes;
    steps->mass = qo_scratch_take(scratch, count);
    if (!steps->mass)
        return false;
    memset(steps->mass, 0, count * sizeof *steps->mass);
    for (size_t from = 0; from < steps->modes; from++)
        for (size_t to = 0; to < steps->modes; to++)
            add_moves(steps, problem, budget, from, to);
    const int exponent = ilogb(fmax(measure(steps), QO_NEGLIGIBLE));
    for (size_t i = 0; i < count; i++)
        steps->mass[i] = ldexp(steps->mass[i], -exponent);
    return true;
}
