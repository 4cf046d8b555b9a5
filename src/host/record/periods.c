/* With u[i] the CPU time in step i, the activity is a[i] = sqrt(min(u[i], 1)). The period is that
 * of the fundamental line in the periodogram |FFT(a - mean a)|^2. Cuts are then made where the
 * activity rises most, and that phase is found again every BLOCK periods, to follow the program's
 * clock. */
#include "host/record/periods.h"

#include "base/array.h"
#include "base/units.h"
#include "solver/fft.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    SPECTRUM_STEPS = 1 << 15,
    PADDING = 8, /* of the transform, so that a line's top is not missed */
    SHORTEST_PERIOD = 5,
    FEWEST_PERIODS = 8,
    MOST_HARMONICS = 16,
    BLOCK = 12 /* periods between corrections of the phase */
};

/* Noise reaches this multiple of its mean power with probability e^-20. */
static const double LINE = 20;

static double sum_of(qo_usage usage, size_t from, size_t count) {
    double sum = 0;
    for (size_t i = from; i < from + count; i++)
        sum += usage.used[i];
    return sum;
}

size_t qo_end_of_start_up(qo_usage usage, size_t second) {
    const size_t most = usage.count / 3;
    const size_t span = second / 4;
    const double usual = sum_of(usage, most, usage.count - most) / (double)(usage.count - most);
    size_t end = qo_fewer(second, most);
    for (; end + span <= most; end += span) {
        const double load = sum_of(usage, end, span) / (double)span;
        if (load < 1.5 * usual && load > usual / 10)
            break;
    }
    return end;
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

static size_t strongest(const double *power, size_t first, size_t last) {
    size_t best = first;
    for (size_t i = first; i <= last; i++)
        best = power[i] > power[best] ? i : best;
    return best;
}

/* Short jobs give many harmonics of nearly equal power, so the strongest line need not be the
 * first. A group of pictures gives lines below the frame rate, but weak ones. `width` is that of a
 * line. */
static double fundamental(const double *power, size_t size, size_t width) {
    const size_t first = FEWEST_PERIODS * width;
    const size_t last = size / SHORTEST_PERIOD;
    if (first >= last)
        return 0;
    const size_t top = strongest(power, first, last);
    double mean = 0;
    for (size_t i = first; i <= last; i++)
        mean += power[i] / (double)(last - first + 1);
    if (!(power[top] > LINE * mean))
        return 0;
    for (size_t harmonic = MOST_HARMONICS; harmonic > 1; harmonic--) {
        const size_t at = top / harmonic;
        if (at >= first && power[strongest(power, at - width / 2, at + width / 2)] > power[top] / 2)
            return (double)top / (double)harmonic;
    }
    return (double)top;
}

bool qo_find_period(qo_usage usage, double *period) {
    const size_t steps = qo_fewer(usage.count, SPECTRUM_STEPS);
    *period = 0;
    if (steps == 0)
        return true;
    const size_t size = qo_power_of_two_from((double)(steps * PADDING));
    qo_workspace workspace = {0};
    qo_scratch scratch = qo_scratch_of(&workspace);
    double *const in = qo_scratch_take(&scratch, 2 * size);
    double *const out = qo_scratch_take(&scratch, 2 * size);
    bool done = in && out;
    if (done) {
        double mean = 0;
        memset(in, 0, 2 * size * sizeof *in);
        for (size_t i = 0; i < steps; i++)
            mean += activity(usage.used[i]) / (double)steps;
        for (size_t i = 0; i < steps; i++)
            in[2 * i] = activity(usage.used[i]) - mean;
        done = qo_fft(qo_plans_of(scratch), size, in, out);
    }
    if (done) {
        for (size_t i = 0; i < size; i++)
            in[i] = out[2 * i] * out[2 * i] + out[2 * i + 1] * out[2 * i + 1];
        const double line = fundamental(in, size, size / steps);
        *period = line > 0 ? (double)size / line : 0;
    }
    qo_workspace_clear(&workspace);
    return done;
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

bool qo_cut_periods(qo_usage usage, double period, qo_periods *cut) {
    /* A reading can be a step late, so periods are cut that long before work begins. */
    const double lead = qo_least(1, period / 8);
    const size_t room = (size_t)(1.05 * (double)usage.count / period) + 2;
    *cut = (qo_periods){.jobs = malloc(room * sizeof *cut->jobs), .period = period};
    bool *const overran = calloc(room, sizeof *overran);
    const double first = find_onset(usage, period, period, period / 2) - lead;
    double from = first;
    while (cut->jobs && overran && cut->count < room && from + period <= (double)usage.count) {
        double to = from + period;
        if (cut->count % BLOCK == BLOCK - 1 && to + BLOCK * period < (double)usage.count)
            to = find_onset(usage, to + lead, period, period / 8) - lead;
        const double span = qo_most(period / 3, 1);
        overran[cut->count] = between(usage, to - span, to, true) > 0.8 * span;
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
