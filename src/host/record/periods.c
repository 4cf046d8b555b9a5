/* With u[i] the CPU time in step i, the activity is a[i] = sqrt(min(u[i], 1)). Cuts are made where
 * the activity rises most, and that phase is found again every BLOCK periods, to follow the
 * program's clock. */
#include "host/record/periods.h"

#include "base/array.h"
#include "base/units.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    BLOCK = 12 /* periods between corrections of the phase */
};

static double sum_of(qo_usage usage, size_t from, size_t count) {
    double sum = 0;
    for (size_t i = from; i < from + count; i++)
        sum += usage.used[i];
    return sum;
}

double qo_most_cpus(qo_usage usage, size_t span) {
    double most = 0;
    for (size_t i = 0; i + span <= usage.count; i++)
        most = qo_most(most, sum_of(usage, i, span) / (double)span);
    return most;
}

/* Whether the program ran, more than how much, so that a few long jobs do not set the phase. */
static double activity(double used) {
    return sqrt(qo_least(used, 1));
}

static double between(qo_usage usage, double from, double to, bool as_activity) {
    double sum = 0;
    for (size_t i = (size_t)qo_most(from, 0); (double)i < to && i < usage.count; i++) {
        const double part = qo_least(to, (double)i + 1) - qo_most(from, (double)i);
        sum += part * (as_activity ? activity(usage.used[i]) : usage.used[i]);
    }
    return sum;
}

/* The time within `reach` of `guess` that has the least work just before it and the most just
 * after, over the next periods. Ties go to the nearest. */
static double find_onset(qo_usage usage, double guess, double period, double reach) {
    const double span = qo_most(period / 4, 2);
    double best = guess;
    double most = -INFINITY;
    for (int i = -32; i <= 32; i++) {
        const double onset = guess + reach * i / 32;
        double score = -1e-3 * abs(i);
        for (int k = 0; k < 3 * BLOCK; k++) {
            const double at = onset + k * period;
            score +=
                between(usage, at, at + span, true) - 4 * between(usage, at - span / 2, at, true);
        }
        if (score > most) {
            most = score;
            best = onset;
        }
    }
    return best;
}

/* A job that runs into the next period has more work due by its deadline than its own period shows.
 * What that period holds beyond a usual job is taken to be its. */
static bool return_overruns(qo_periods *cut, const bool *overran) {
    double *const sorted = malloc((cut->count + 1) * sizeof *sorted);
    if (!sorted)
        return false;
    memcpy(sorted, cut->jobs, cut->count * sizeof *sorted);
    qo_sort_doubles(sorted, cut->count);
    for (size_t i = 0; i + 1 < cut->count; i++) {
        const double extra = cut->jobs[i + 1] - sorted[cut->count / 2];
        if (overran[i] && !overran[i + 1] && extra > 0) {
            cut->jobs[i] += extra;
            cut->jobs[i + 1] -= extra;
        }
    }
    free(sorted);
    return true;
}

/* A running thread's time shows only at each tick, so single steps say nothing. */
static bool is_busy_until(qo_usage usage, double to, double period, double tick) {
    const double span = qo_most(period / 3, 1);
    return between(usage, to - span, to, false) > 0.7 * span &&
           between(usage, to - ceil(tick), to, false) >= 0.5 * tick;
}

bool qo_cut_periods(qo_usage usage, double period, double tick, qo_periods *cut) {
    /* A reading can be a step late, so periods are cut that long before work begins. */
    const double lead = qo_least(1, period / 8);
    const size_t room = (size_t)(1.05 * (double)usage.count / period) + 2;
    *cut = (qo_periods){.jobs = malloc(room * sizeof *cut->jobs), .period = period};
    bool *const overran = calloc(room, sizeof *overran);
    const double first = find_onset(usage, period / 2 + lead, period, period / 2) - lead;
    cut->start = first;
    double from = first;
    while (cut->jobs && overran && cut->count < room && from + period <= (double)usage.count) {
        double to = from + period;
        if (cut->count % BLOCK == BLOCK - 1 && to + BLOCK * period < (double)usage.count)
            to = find_onset(usage, to + lead, period, period / 8) - lead;
        overran[cut->count] = is_busy_until(usage, to, period, qo_most(tick, 1));
        cut->overruns += overran[cut->count];
        cut->jobs[cut->count++] = between(usage, from, to, false);
        from = to;
    }
    if (cut->count > 0)
        cut->period = (from - first) / (double)cut->count;
    const bool done = cut->jobs && overran && return_overruns(cut, overran);
    free(overran);
    return done;
}
