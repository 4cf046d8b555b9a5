/* Each row is the worse of two ways to miss that share of the frames: independently, as noise makes
 * them late, and in the runs that the backlog makes when the clip's own times meet a budget. */
#include "base/cleanup.h"
#include "base/random.h"
#include "solver/replay.h"
#include "video/losses.h"
#include "video/profile.h"

#include <inttypes.h>
#include <math.h>

enum {
    CERTAIN = 1000000
};

/* Miss probabilities in millionths. Between 70% and 100% long freezes would hold many pictures,
 * for a part of the curve at which nobody watches. */
static const int32_t MISSES[] = {0,      1000,   2000,   5000,   10000,  20000,
                                 30000,  50000,  75000,  100000, 150000, 200000,
                                 300000, 400000, 500000, 600000, 700000, CERTAIN};

/* In periods. A longer buffer makes the same share of misses come in longer runs. */
static const int64_t DEADLINES[] = {1, 2, 4, 8};

enum {
    LEVELS = sizeof MISSES / sizeof *MISSES,
    DEADLINE_COUNT = sizeof DEADLINES / sizeof *DEADLINES
};

typedef struct table {
    const qo_profile *profile;
    const qo_settings *settings;
    qo_losses *losses;
    qo_screen *screens; /* [level][pattern] */
    double *times;      /* the profile's, as a replay takes them */
    int32_t *draws; /* a frame is late in a pattern when its draw is below the miss probability */
    double independent[LEVELS], in_runs[LEVELS]; /* the dB lost */
} table;

/* One draw from each of `count` equal strata, shuffled. Within a pattern frames are late
 * independently, yet each frame is late in its exact share of the patterns, so that even a short
 * clip shows what a rare miss costs. A player waits for its first frame. */
static void draw(qo_random *random, bool first, int32_t *draws, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const size_t within = qo_random_bits(random) % CERTAIN;
        const size_t place = qo_random_bits(random) % (i + 1);
        draws[i] = draws[place];
        draws[place] = first ? CERTAIN : (int32_t)((i * CERTAIN + within) / count);
    }
}

static void write_draws(const int32_t *draws, size_t count, size_t frame, FILE *drops) {
    if (frame == 0) {
        fputs("# One frame to a row, in display order. In each pattern, the frame is late when the "
              "miss\n# probability is above the number given.\nframe",
              drops);
        for (size_t i = 0; i < count; i++)
            fprintf(drops, ",pattern_%zu", i + 1);
        fputc('\n', drops);
    }
    fprintf(drops, "%zu", frame);
    for (size_t i = 0; i < count; i++)
        fprintf(drops, ",%.6f", (double)draws[i] / CERTAIN);
    fputc('\n', drops);
}

static void drop_independently(table *work, FILE *drops) {
    const size_t patterns = (size_t)work->settings->patterns;
    qo_random random = {work->settings->seed};
    for (size_t i = 0; i < LEVELS * patterns; i++)
        work->screens[i] = qo_screen_before(work->losses, 0);
    for (size_t frame = 0; frame < work->profile->sequence.pictures; frame++) {
        draw(&random, frame == 0, work->draws, patterns);
        if (drops)
            write_draws(work->draws, patterns, frame, drops);
        for (size_t level = 0; level < LEVELS; level++)
            for (size_t i = 0; i < patterns; i++)
                qo_screen_next(&work->screens[level * patterns + i], work->losses,
                               work->draws[i] < MISSES[level]);
    }
    for (size_t level = 0; level < LEVELS; level++) {
        double sum = 0;
        for (size_t i = 0; i < patterns; i++)
            sum += qo_screen_finish(&work->screens[level * patterns + i], work->losses);
        work->independent[level] = sum / (double)patterns;
    }
}

/* Returns the share of late jobs. The screen may be NULL. */
static double play_budget(table *work, const qo_sequence *jobs, int64_t budget, qo_screen *screen) {
    const qo_video_sequence *const sequence = &work->profile->sequence;
    qo_replay replay;
    const bool keeps_up = qo_replay_start(&replay, jobs, budget, 0);
    size_t missed = 0;
    for (size_t job = 0; job < jobs->count; job++) {
        const bool late = !keeps_up || qo_replay_serve(&replay, job);
        missed += late;
        for (size_t i = 0; screen && i < sequence->jobs[job % sequence->count].pictures; i++)
            qo_screen_next(screen, work->losses, late);
    }
    return (double)missed / (double)jobs->count;
}

/* At the largest budget that misses at least this share, in proportion to what it really misses. */
static double loss_in_runs(table *work, const qo_sequence *jobs, double miss) {
    int64_t low = 0;
    for (int64_t high = INT32_MAX; high - low > 1;) {
        const int64_t middle = low + (high - low) / 2;
        *(play_budget(work, jobs, middle, NULL) >= miss ? &low : &high) = middle;
    }
    qo_screen screen = qo_screen_before(work->losses, 0);
    const double missed = play_budget(work, jobs, low, &screen);
    return missed < 1 ? qo_screen_finish(&screen, work->losses) * miss / missed : 0;
}

static void drop_in_runs(table *work) {
    const qo_profile *const profile = work->profile;
    qo_sequence jobs = {.times = work->times,
                        .rule = {.factor = 1},
                        .count = profile->jobs,
                        .total_periods = (int64_t)profile->jobs};
    for (size_t i = 0; i < jobs.count; i++) {
        work->times[i] = profile->times[i];
        jobs.total_time += profile->times[i];
    }
    for (size_t level = 1; level + 1 < LEVELS; level++) {
        work->in_runs[level] = 0;
        for (size_t i = 0; i < DEADLINE_COUNT; i++) {
            jobs.deadline_periods = DEADLINES[i];
            work->in_runs[level] = fmax(work->in_runs[level],
                                        loss_in_runs(work, &jobs, (double)MISSES[level] / CERTAIN));
        }
    }
}

static double thousandths_below(double psnr) {
    return floor(psnr * 1e3 + 1e-7) / 1e3;
}

static double write_table(const table *work, FILE *file) {
    const qo_video *const video = &work->profile->video;
    fprintf(file,
            "# Mean PSNR against %s, at most %g dB for a frame, by the probability\n"
            "# that a frame is on time. It is the worse of the backlog's runs and of independent "
            "drops,\n"
            "# whose figure is in the last column. Drop patterns: %d, from seed %" PRIu64 ".\n"
            "probability,psnr_db,if_independent\n",
            video->reference ? "the reference" : "the clip's own decode", video->ceiling,
            work->settings->patterns, work->settings->seed);
    /* A row is lowered, never raised, to keep the table from decreasing. */
    double worse[LEVELS] = {0};
    double independent[LEVELS] = {0};
    for (size_t level = 1; level < LEVELS; level++) {
        independent[level] = fmax(independent[level - 1], work->independent[level]);
        worse[level] = fmax(fmax(worse[level - 1], independent[level]), work->in_runs[level]);
    }
    const double top = work->losses->on_time;
    for (size_t level = LEVELS; level-- > 0;)
        fprintf(file, "%.3f,%.3f,%.3f\n", (double)(CERTAIN - MISSES[level]) / CERTAIN,
                thousandths_below(top - worse[level]), thousandths_below(top - independent[level]));
    return thousandths_below(top);
}

qosopt_status qo_measure_quality(qo_profile *profile, const qo_settings *settings,
                                 qo_staged_files *staged, qo_error *error) {
    const size_t patterns = (size_t)settings->patterns;
    QO_CLEARED_BY(qo_arena_clear) qo_arena arena = {0};
    QO_CLEARED_BY(qo_losses_clear) qo_losses losses = {0};
    table work = {.profile = profile,
                  .settings = settings,
                  .losses = &losses,
                  .screens = qo_arena_alloc(&arena, LEVELS * patterns, sizeof(qo_screen)),
                  .times = qo_arena_alloc(&arena, profile->jobs, sizeof(double)),
                  .draws = qo_arena_alloc(&arena, patterns, sizeof(int32_t))};
    if (!work.screens || !work.times || !work.draws)
        return qo_no_memory(error);
    QO_TRY(qo_losses_init(&losses, &profile->sequence, error));
    if (settings->show_drops)
        QO_TRY(qo_staged_files_begin(staged, profile->name, QO_DROPS_SUFFIX, error));
    drop_independently(&work, settings->show_drops ? staged->stream : NULL);
    drop_in_runs(&work);
    QO_TRY(qo_losses_measure(&losses, profile->video.ceiling, error));
    drop_independently(&work, NULL);
    drop_in_runs(&work);
    QO_TRY(qo_staged_files_begin(staged, profile->name, QO_QUALITY_SUFFIX, error));
    profile->best_quality = write_table(&work, staged->stream);
    return QOSOPT_OK;
}
