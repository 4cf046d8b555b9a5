/* Candidates come from two spectra: that of the activity, and that of the moments at which work
 * starts after a rest, where a light frame counts as much as a heavy one. A spectrum cannot tell a
 * rate from its harmonics, so each candidate is then tried in time. Its regularity is the share of
 * its periods in which work rises at the same phase. That is near 1 for the frame rate and for the
 * rate of a group of pictures, but 1/k for the k-th harmonic. The fastest regular one is taken. */
#include "host/record/rate.h"

#include "base/array.h"
#include "base/units.h"
#include "solver/fft.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_STEPS = 1 << 16, /* in one window */
    MOST_WINDOWS = 16,
    PADDING = 4, /* of the transform, so that a line's top is not missed */
    FEWEST_PERIODS = 3,
    LINES_IN_OCTAVE = 3,
    MOST_CANDIDATES = 2 * 16 * LINES_IN_OCTAVE,
    BLOCK = 32, /* periods that must keep one phase */
    MOST_BLOCKS = 10,
    STRETCH = 16, /* periods over which heavy and light frames even out */
    PHASES = 16
};

static const double NEAR = 0.04;    /* rates this close are one */
static const double WAKE_UP = 2e-4; /* seconds of CPU time that a mere timer may take */

typedef struct candidate {
    double fps;
    double strength; /* its amplitude, over that of the strongest line in its spectrum */
    double regularity;
    bool of_activity, sharp, regular;
} candidate;

typedef struct search {
    double second; /* in steps */
    size_t count;
    double *sums; /* the work before each step */
    candidate candidates[MOST_CANDIDATES];
    size_t candidate_count;
} search;

/* A running thread's time arrives in lumps, at each tick. They are put back where they were used,
 * as far as the number of CPUs at work can be guessed. */
static void sum_work(search *in, qo_usage usage, double tick) {
    double mean = 0;
    for (size_t i = 0; i < in->count; i++)
        mean += usage.used[i] / (double)in->count;
    const double cpus = qo_most(mean, 1);
    double owed = 0;
    for (size_t i = in->count; i > 0; i--) {
        owed = qo_least(owed, cpus * tick) + usage.used[i - 1];
        in->sums[i] = qo_most(qo_least(owed, cpus), 0) / cpus;
        owed = qo_most(owed - cpus, 0);
    }
    in->sums[0] = 0;
    for (size_t i = 0; i < in->count; i++)
        in->sums[i + 1] += in->sums[i];
}

static double work_before(const search *in, double time) {
    const double within = qo_least(qo_most(time, 0), (double)in->count - 1e-6);
    const size_t step = (size_t)within;
    return in->sums[step] + (within - (double)step) * (in->sums[step + 1] - in->sums[step]);
}

/* How many of `count` periods from `start` show a rise, at the best phase and width. */
static int count_rises(const search *in, double start, double period, int count) {
    const double mean =
        (work_before(in, start + count * period) - work_before(in, start)) / (double)count;
    const double least = qo_most(0.03 * mean, qo_least(WAKE_UP * in->second, mean / 3));
    int most = 0;
    for (int part = 2; part <= 8 && (part == 2 || period >= part); part *= 2) {
        for (int phase = 0; phase < PHASES; phase++) {
            int rises = 0;
            for (int k = 0; k < count; k++) {
                const double at = start + (k + (double)phase / PHASES) * period;
                const double here = work_before(in, at);
                const double after = work_before(in, at + period / part) - here;
                rises += after > least + 1.5 * (here - work_before(in, at - period / part));
            }
            most = rises > most ? rises : most;
        }
    }
    return most;
}

/* Whether most of the work is in a few stretches that last several periods. A timer that ticks
 * between bursts looks like that, and frames do not. */
static bool is_dwarfed(const search *in, double period) {
    const double stretch = STRETCH * period;
    const int count = (int)((double)in->count / stretch);
    const double total = work_before(in, count * stretch);
    int light = 0;
    for (int i = 0; i < count; i++) {
        const double work = work_before(in, (i + 1) * stretch) - work_before(in, i * stretch);
        light += 4 * work * count < total;
    }
    return 2 * light > count;
}

static void try_in_time(const search *in, candidate *tried) {
    const double period = in->second / tried->fps;
    const size_t periods = (size_t)((double)in->count / period);
    const size_t length = qo_fewer(periods, BLOCK);
    const size_t blocks = length ? qo_fewer(periods / length, MOST_BLOCKS) : 0;
    int rises = 0;
    for (size_t i = 0; i < blocks; i++)
        rises += count_rises(in, (double)(i * in->count) / (double)blocks, period, (int)length);
    const double trials = qo_most((double)(blocks * length), 1);
    tried->regularity = rises / trials;
    tried->regular = tried->regularity >= 0.63 + 0.5 / sqrt(trials) && !is_dwarfed(in, period);
}

typedef struct spectrum {
    const double *amplitude;
    size_t size;
    double top;
    bool of_activity;
} spectrum;

static size_t strongest(const double *amplitude, size_t first, size_t last) {
    size_t best = first;
    for (size_t i = first; i <= last; i++)
        best = amplitude[i] > amplitude[best] ? i : best;
    return best;
}

/* The harmonics fix a line's place more closely than it does itself, which slow programs need. */
static double refine(const spectrum *of, size_t line) {
    double best = (double)line;
    double most = 0;
    for (int i = -16; i <= 16; i++) {
        const double place = (double)line + i / 16.0;
        double power = 0;
        for (int k = 1; k <= 8 && (k == 1 || 2 * (size_t)k * line < of->size); k++) {
            const size_t bin = (size_t)(k * place);
            const double part = k * place - (double)bin;
            power += pow((1 - part) * of->amplitude[bin] + part * of->amplitude[bin + 1], 2);
        }
        if (power > most) {
            most = power;
            best = place;
        }
    }
    return best;
}

/* The strongest lines from bin `first` to `last` that are not beside a stronger one. */
static void add_octave(search *in, const spectrum *of, size_t first, size_t last) {
    const double *const amplitude = of->amplitude;
    double mean = 0;
    for (size_t i = first; i <= last; i++)
        mean += amplitude[i] / (double)(last - first + 1);
    size_t lines[LINES_IN_OCTAVE + 1] = {0};
    for (size_t i = first; i <= last; i++) {
        const size_t reach = (size_t)(NEAR * (double)i) + 1;
        if (amplitude[i] < qo_most(mean, of->top / 10) || amplitude[i] <= amplitude[i - 1] ||
            amplitude[i] < amplitude[i + 1] || strongest(amplitude, i - reach, i + reach) != i)
            continue;
        size_t place = LINES_IN_OCTAVE;
        for (; place > 0 && (!lines[place - 1] || amplitude[i] > amplitude[lines[place - 1]]);
             place--)
            lines[place] = lines[place - 1];
        lines[place] = i;
    }
    for (size_t k = 0; k < LINES_IN_OCTAVE && lines[k] && in->candidate_count < MOST_CANDIDATES;
         k++) {
        candidate *const added = &in->candidates[in->candidate_count++];
        /* Noise reaches five times its mean amplitude with probability e^-20. */
        *added = (candidate){.fps = refine(of, lines[k]) * in->second / (double)of->size,
                             .strength = amplitude[lines[k]] / of->top,
                             .of_activity = of->of_activity,
                             .sharp = amplitude[lines[k]] > 5 * mean};
        try_in_time(in, added);
    }
}

static double signal_at(const search *in, size_t step, bool of_activity) {
    const double work = in->sums[step + 1] - in->sums[step];
    if (of_activity)
        return sqrt(qo_most(work, 0));
    const double before = step > 0 ? in->sums[step] - in->sums[step - 1] : 1;
    return work > 0 && before < work / 20 ? qo_least(work / (WAKE_UP * in->second), 1) : 0;
}

static bool add_candidates(search *in, qo_scratch scratch, bool of_activity) {
    const size_t size = qo_power_of_two_from((double)(in->count * PADDING));
    double *const values = qo_scratch_take(&scratch, 2 * size);
    double *const out = qo_scratch_take(&scratch, 2 * size);
    if (!values || !out)
        return false;
    double mean = 0;
    memset(values, 0, 2 * size * sizeof *values);
    for (size_t i = 0; i < in->count; i++)
        mean += (values[2 * i] = signal_at(in, i, of_activity)) / (double)in->count;
    for (size_t i = 0; i < in->count; i++)
        values[2 * i] -= mean;
    if (!qo_fft(qo_plans_of(scratch), size, values, out))
        return false;
    for (size_t i = 0; i < size; i++)
        values[i] = sqrt(out[2 * i] * out[2 * i] + out[2 * i + 1] * out[2 * i + 1]);
    const size_t first = (size_t)(FEWEST_PERIODS * (double)size / (double)in->count);
    const size_t last = (size_t)((double)size * qo_least(QO_FASTEST_RATE / in->second, 1 / 3.0));
    const spectrum lines = {values, size, values[strongest(values, first, last)], of_activity};
    const double least = mean * (double)in->count / 50;
    for (size_t from = first; from < last && lines.top > least; from *= 2)
        add_octave(in, &lines, from, qo_fewer(2 * from - 1, last));
    return true;
}

static bool is_near(double a, double b, double tolerance) {
    return fabs(a / b - 1) < tolerance;
}

static bool is_multiple(double fast, double slow) {
    return fast > slow / 2 && is_near(fast / slow, round(fast / slow), 0.01);
}

static bool is_among(double fps, const double *rates, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (is_near(fps, rates[i], 0.004))
            return true;
    return false;
}

/* Packets of AAC and Vorbis, MP3, AC-3 and FLAC at the usual sample rates, and of Opus or RTP. */
static bool is_of_sound(double fps) {
    static const double RATES[] = {44100 / 1024.0,
                                   48000 / 1024.0,
                                   32000 / 1024.0,
                                   22050 / 1024.0,
                                   24000 / 1024.0,
                                   16000 / 1024.0,
                                   8000 / 1024.0,
                                   88200 / 1024.0,
                                   96000 / 1024.0,
                                   44100 / 1152.0,
                                   48000 / 1152.0,
                                   32000 / 1152.0,
                                   44100 / 1536.0,
                                   44100 / 4096.0,
                                   48000 / 4096.0,
                                   44100 / 256.0,
                                   48000 / 256.0,
                                   50,
                                   100,
                                   200};
    return is_among(fps, RATES, QO_COUNT_OF(RATES));
}

static bool is_of_pictures(double fps) {
    static const double RATES[] = {10, 12, 12.5, 15, 20, 24, 25, 30, 60};
    return is_among(fps, RATES, QO_COUNT_OF(RATES));
}

/* Long jobs and wide windows let a rate a little above the true one pass too, but only just. */
static bool is_outdone(const search *in, const candidate *tried) {
    for (const candidate *at = in->candidates; at < in->candidates + in->candidate_count; at++)
        if (at->regular && at->fps < tried->fps && at->fps > 0.6 * tried->fps &&
            at->regularity > tried->regularity + 0.2)
            return true;
    return false;
}

static const candidate *fastest_regular(const search *in) {
    const candidate *best = NULL;
    for (const candidate *at = in->candidates; at < in->candidates + in->candidate_count; at++)
        if (at->regular && !is_outdone(in, at) &&
            (!best || (is_near(at->fps, best->fps, NEAR) ? at->regularity > best->regularity + 0.02
                                                         : at->fps > best->fps)))
            best = at;
    return best;
}

/* Heavy frames at a fixed interval give a line at every multiple of their own rate. */
static bool share_heavy_frames(const search *in, double a, double b) {
    for (const candidate *at = in->candidates; at < in->candidates + in->candidate_count; at++)
        if (at->regular && at->of_activity && at->strength > 0.6 && is_multiple(a, at->fps) &&
            is_multiple(b, at->fps))
            return true;
    return false;
}

/* The slowest line at a usual frame rate that owes nothing to `sound`, which may be 0. */
static const candidate *picture_line(const search *in, double sound) {
    const candidate *best = NULL;
    for (const candidate *at = in->candidates; at < in->candidates + in->candidate_count; at++) {
        const bool apart =
            sound > 0 ? !is_multiple(sound, at->fps) && !share_heavy_frames(in, sound, at->fps)
                      : at->of_activity;
        if (apart && at->sharp && at->strength > 0.3 && is_of_pictures(at->fps) &&
            (!best || at->fps < best->fps))
            best = at;
    }
    return best;
}

static const candidate *slowest_strong_line(const search *in) {
    const candidate *best = NULL;
    for (const candidate *at = in->candidates; at < in->candidates + in->candidate_count; at++)
        if (at->of_activity && at->sharp && at->strength > 0.7 && (!best || at->fps < best->fps))
            best = at;
    return best;
}

/* Whether the program has a rhythm that frames at the chosen rate do not explain. */
static bool has_rival(const search *in, const candidate *chosen) {
    double strength = 0;
    for (const candidate *at = in->candidates; at < in->candidates + in->candidate_count; at++) {
        if (is_near(at->fps, chosen->fps, NEAR)) {
            strength = qo_most(strength, at->strength);
        } else if (is_multiple(at->fps, chosen->fps)) {
            if (at->sharp && at->regularity > qo_most(chosen->fps / at->fps + 0.08, 0.38))
                return true;
        } else if (is_multiple(chosen->fps, at->fps)) {
            if (at->sharp && at->regularity > chosen->regularity + 0.2)
                return true;
        } else if (at->regular && (at->sharp || at->strength > 0.3)) {
            if (!share_heavy_frames(in, at->fps, chosen->fps))
                return true;
        } else if (at->sharp && at->strength > 0.9 && at->fps > chosen->fps &&
                   !is_of_sound(at->fps)) {
            return true;
        }
    }
    return strength < 0.6;
}

/* Another thread's work between the frames can make twice their rate look regular. */
static const candidate *more_regular_half(const search *in, const candidate *chosen) {
    for (const candidate *at = in->candidates; at < in->candidates + in->candidate_count; at++)
        if (is_near(2 * at->fps, chosen->fps, 0.01) && is_of_pictures(at->fps) &&
            at->regularity > chosen->regularity + 0.2)
            return at;
    return chosen;
}

static qo_rate choose(const search *in) {
    const candidate *const regular = fastest_regular(in);
    if (regular && is_of_sound(regular->fps)) {
        const candidate *const pictures = picture_line(in, regular->fps);
        return pictures ? (qo_rate){pictures->fps, "the program also works at a rate of sound"}
                        : (qo_rate){regular->fps, "packets of sound come at that rate too"};
    }
    if (regular && !has_rival(in, regular))
        return (qo_rate){regular->fps, NULL};
    /* Frames too close together for the readings are not seen to be regular, though every few of
     * them are. They still give the strongest line. */
    const candidate *line = picture_line(in, 0);
    line = line ? line : slowest_strong_line(in);
    if (regular && (!line || line->fps < regular->fps * (1 + NEAR)))
        return (qo_rate){more_regular_half(in, regular)->fps,
                         "the program also works at other rates"};
    return line ? (qo_rate){line->fps, "the work is not seen to start at regular times"}
                : (qo_rate){0};
}

static bool find_in_window(qo_usage usage, qosopt_time step, qosopt_time tick, qo_rate *rate) {
    search in = {.second = (double)QO_SECOND / (double)step,
                 .count = qo_fewer(usage.count, MOST_STEPS)};
    *rate = (qo_rate){0};
    if (in.count < BLOCK)
        return true;
    qo_workspace workspace = {0};
    qo_scratch scratch = qo_scratch_of(&workspace);
    in.sums = qo_scratch_take(&scratch, in.count + 1);
    if (in.sums)
        sum_work(&in, usage, qo_most((double)tick / (double)step, 1));
    const bool done =
        in.sums && add_candidates(&in, scratch, true) && add_candidates(&in, scratch, false);
    if (done)
        *rate = choose(&in);
    qo_workspace_clear(&workspace);
    return done;
}

/* A long recording is searched in a few windows, which bounds the memory and the time. */
bool qo_find_rate(qo_usage usage, qosopt_time step, qosopt_time tick, qo_rate *rate) {
    if (!find_in_window(usage, step, tick, rate))
        return false;
    const size_t others = qo_fewer(usage.count / (MOST_STEPS + 1), MOST_WINDOWS - 1);
    for (size_t i = 1; i <= others && rate->fps > 0 && !rate->doubt; i++) {
        const qo_usage window = {usage.used + (usage.count - MOST_STEPS) * i / others, MOST_STEPS};
        qo_rate later;
        if (!find_in_window(window, step, tick, &later))
            return false;
        if (!is_near(later.fps, rate->fps, NEAR))
            rate->doubt = "it does not hold for the whole recording";
    }
    return true;
}
