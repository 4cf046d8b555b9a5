/* The rates of random programs. */
#include "base/array.h"
#include "host/record/synthetic.h"

#include <criterion/criterion.h>
#include <math.h>

typedef enum kind {
    PLAIN,
    HEAVY_FRAMES,
    BURSTS, /* whose right rate is that of the bursts */
    PHASES,
    FORKS,
    WORKERS,
    SOUND,
    POLLING,
    KINDS
} kind;

static double between(rng *from, double low, double high) {
    return low * pow(high / low, random_unit(from));
}

static double random_rate(rng *from, kind of) {
    static const double USUAL[] = {5, 10, 15, 24, 25, 30 / 1.001, 30, 50, 60, 90, 120, 144, 240};
    if (of == BURSTS)
        return 1.0 / random_int(from, 1, 6);
    if (of == SOUND)
        return USUAL[random_int(from, 2, 8)];
    if (random_unit(from) < 0.5)
        return between(from, 0.1, of == FORKS ? 60 : 240);
    return USUAL[random_int(from, 0, of == FORKS ? 8 : (int)QO_COUNT_OF(USUAL) - 1)];
}

static void add_others(qo_samples *samples, kind of, paced main, rng *from) {
    static const double PACKETS[] = {44100 / 1024.0, 48000 / 1024.0, 50, 44100 / 1152.0};
    paced other = main;
    if (of == PHASES) {
        other.from += ceil(main.until * main.fps) / main.fps;
        other.until = 0;
        other.cost *= between(from, 0.25, 1.5);
    } else if (of == WORKERS) {
        other.from += main.cost * random_unit(from);
    } else if (of == SOUND) {
        other.fps = PACKETS[random_int(from, 0, 3)];
        other.cost = between(from, 2e-4, 2e-3);
    } else if (of == POLLING) {
        other = (paced){.fps = between(from, 10, 100), .cost = 3e-5};
    } else {
        return;
    }
    add_thread(samples, other, from);
}

static qo_samples random_program(rng *from, kind of, double fps) {
    const double seconds = fmin(fmax(10, 12 / fps), 60);
    qo_samples samples = blank_samples(seconds, 0);
    const double noise = random_unit(from) < 0.5 ? 0 : random_unit(from);
    paced main = {.fps = fps * (1 + 2e-4 * (random_unit(from) - 0.5)),
                  .cost = fmax(between(from, 0.02, 0.5) / fps, 5e-4),
                  .from = random_unit(from) * fmin(1 / fps, 1),
                  .until = of == PHASES ? seconds * between(from, 0.25, 0.7) : 0,
                  .spread = 0.5 * random_unit(from),
                  .jitter = (of == BURSTS ? 0.1 : 0.08) * random_unit(from) / fps,
                  .preemption = 0.2 * noise,
                  .forks = of == FORKS};
    if (of == HEAVY_FRAMES) {
        /* Every other frame cannot run over: that is the same as half the rate. */
        main.group = random_int(from, 2, 30);
        main.heavy = between(from, 0.5, main.group > 3 ? 1.8 : 0.6) / fps;
        main.cost = fmax(main.heavy / between(from, 3, 30), 5e-4);
    }
    add_thread(&samples, main, from);
    add_others(&samples, of, main, from);
    if (noise > 0.8)
        skip_readings(&samples, 2);
    else
        miss_readings(&samples, 0.05 * noise, from);
    return samples;
}

Test(record_rate, is_right_or_in_doubt_for_random_programs) {
    const int programs = 240;
    int right = 0;
    int doubted = 0;
    for (int seed = 0; seed < programs; seed++) {
        rng from = {(uint64_t)seed};
        const kind of = (kind)(seed % KINDS);
        const double fps = seed == 0 ? 0.1 : seed == KINDS ? 240 : random_rate(&from, of);
        qo_recorded recorded = interpreted(random_program(&from, of, fps), 0);
        const bool is_right = fabs(fps_of(&recorded) / fps - 1) < 0.01;
        cr_expect(is_right || warns(&recorded, "--rate"), "seed %d: %gfps, not %g", seed,
                  fps_of(&recorded), fps);
        right += is_right;
        doubted += warns(&recorded, "in doubt") || warns(&recorded, "no period");
        qo_recorded_clear(&recorded);
    }
    cr_log_info("%d of %d are right, and %d in doubt", right, programs, doubted);
    cr_expect_geq(right * 10, programs * 9, "%d are right", right);
    /* A warning on everything would say nothing. */
    cr_expect_leq(doubted * 4, programs, "%d are in doubt", doubted);
}
