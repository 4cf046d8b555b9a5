#include "screens.h"

#include "base/array.h"
#include "base/random.h"
#include "psnr.h"

#include <inttypes.h>
#include <stdlib.h>

enum {
    CERTAIN = 1000000
};

/* Miss probabilities in millionths. Between 70% and 100% long freezes would hold many pictures,
 * for a part of the curve at which nobody watches. */
static const int32_t MISSES[] = {0,      1000,   2000,   5000,   10000,  20000,
                                 30000,  50000,  75000,  100000, 150000, 200000,
                                 300000, 400000, 500000, 600000, 700000, CERTAIN};

enum {
    LEVELS = sizeof MISSES / sizeof *MISSES
};

typedef struct held_picture {
    AVFrame *picture;
    size_t viewers; /* the place is free when there are none */
    double psnr;    /* against the current original */
} held_picture;

struct qo_screens {
    size_t patterns;
    double ceiling;
    FILE *drops;
    qo_random random;
    int32_t *draws;  /* a frame is late in a pattern when its draw is below the miss probability */
    size_t *showing; /* [level][pattern], an index into `held` */
    held_picture *held;
    size_t held_count, held_capacity;
    int64_t frames;
    double totals[LEVELS];
};

static void write_drops_header(const qo_screens *screens) {
    fputs("# One frame to a row, in display order. In each pattern, the frame is late when the "
          "miss\n# probability is above the number given.\nframe",
          screens->drops);
    for (size_t i = 0; i < screens->patterns; i++)
        fprintf(screens->drops, ",pattern_%zu", i + 1);
    fputc('\n', screens->drops);
}

static void write_drops(const qo_screens *screens) {
    fprintf(screens->drops, "%" PRId64, screens->frames);
    for (size_t i = 0; i < screens->patterns; i++)
        fprintf(screens->drops, ",%.6f", (double)screens->draws[i] / CERTAIN);
    fputc('\n', screens->drops);
}

qo_screens *qo_screens_new(const qo_settings *settings, FILE *drops) {
    qo_screens *const screens = malloc(sizeof *screens);
    if (!screens)
        return NULL;
    const size_t patterns = (size_t)settings->patterns;
    *screens = (qo_screens){.patterns = patterns,
                            .ceiling = settings->ceiling,
                            .drops = drops,
                            .random = {settings->seed},
                            .draws = calloc(patterns, sizeof *screens->draws),
                            .showing = calloc(patterns * LEVELS, sizeof *screens->showing)};
    if (!screens->draws || !screens->showing) {
        qo_screens_free(screens);
        return NULL;
    }
    if (drops)
        write_drops_header(screens);
    return screens;
}

void qo_screens_free(qo_screens *screens) {
    if (!screens)
        return;
    for (size_t i = 0; i < screens->held_count; i++)
        av_frame_free(&screens->held[i].picture);
    free(screens->held);
    free(screens->showing);
    free(screens->draws);
    free(screens);
}

/* One draw from each of `patterns` equal strata, shuffled. Within a pattern frames are late
 * independently, yet each frame is late in its exact share of the patterns, so that even a short
 * clip shows what a rare miss costs. A player waits for its first frame. */
static void draw(qo_screens *screens) {
    const size_t count = screens->patterns;
    for (size_t i = 0; i < count; i++) {
        const size_t within = qo_random_bits(&screens->random) % CERTAIN;
        const size_t place = qo_random_bits(&screens->random) % (i + 1);
        screens->draws[i] = screens->draws[place];
        screens->draws[place] =
            screens->frames == 0 ? CERTAIN : (int32_t)((i * CERTAIN + within) / count);
    }
}

static qosopt_status hold(qo_screens *screens, const AVFrame *picture, size_t *place,
                          qo_error *error) {
    for (*place = 0; *place < screens->held_count && screens->held[*place].viewers > 0;)
        ++*place;
    if (*place == screens->held_count) {
        if (!qo_reserve(&screens->held, &screens->held_capacity, *place + 1, sizeof *screens->held))
            return qo_no_memory(error);
        screens->held_count++;
    }
    screens->held[*place] = (held_picture){.picture = av_frame_clone(picture)};
    return screens->held[*place].picture ? QOSOPT_OK : qo_no_memory(error);
}

static void show(qo_screens *screens, size_t newest) {
    for (size_t i = 0; i < screens->held_count; i++)
        screens->held[i].viewers = 0;
    size_t *showing = screens->showing;
    for (size_t level = 0; level < LEVELS; level++) {
        for (size_t i = 0; i < screens->patterns; i++, showing++) {
            *showing = screens->draws[i] < MISSES[level] ? *showing : newest;
            screens->held[*showing].viewers++;
        }
    }
}

static void score(qo_screens *screens, const AVFrame *original) {
    for (size_t i = 0; i < screens->held_count; i++) {
        held_picture *const held = &screens->held[i];
        if (held->viewers > 0)
            held->psnr = fmin(qo_psnr(held->picture, original), screens->ceiling);
        else
            av_frame_free(&held->picture);
    }
    const size_t *showing = screens->showing;
    for (size_t level = 0; level < LEVELS; level++) {
        double sum = 0;
        for (size_t i = 0; i < screens->patterns; i++)
            sum += screens->held[*showing++].psnr;
        screens->totals[level] += sum / (double)screens->patterns;
    }
}

qosopt_status qo_screens_play(qo_screens *screens, const AVFrame *picture, const AVFrame *original,
                              qo_error *error) {
    size_t newest = 0;
    QO_TRY(hold(screens, picture, &newest, error));
    draw(screens);
    if (screens->drops)
        write_drops(screens);
    show(screens, newest);
    score(screens, original);
    screens->frames++;
    return QOSOPT_OK;
}

double qo_screens_write(const qo_screens *screens, FILE *table) {
    /* A row is lowered, never raised, to keep the table from decreasing. */
    double quality[LEVELS];
    for (size_t level = 0; level < LEVELS; level++) {
        const double mean = floor(screens->totals[level] / (double)screens->frames * 1e3) / 1e3;
        quality[level] = level > 0 ? fmin(mean, quality[level - 1]) : mean;
    }
    fputs("probability,psnr_db\n", table);
    for (size_t level = LEVELS; level-- > 0;)
        fprintf(table, "%.3f,%.3f\n", (double)(CERTAIN - MISSES[level]) / CERTAIN, quality[level]);
    return quality[0];
}
