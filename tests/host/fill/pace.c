/* The judgement from outside, against a simulated scheduler that knows when each frame was done. */
#include "host/fill/pace.h"

#include "support/random.h"

#include <criterion/criterion.h>
#include <math.h>

/* The simulation counts in units of 0.25 ms. */
#define UNIT 0.00025

enum {
    PERIOD = 160,
    DEADLINE = 3 * PERIOD,
    STEP = PERIOD / 4,
    TICK = 16,
    FRAMES = 500,
    READINGS = FRAMES * PERIOD / STEP,
    MOST = 12
};

typedef struct program {
    int phase, work[FRAMES];
    int frame, done; /* the first that is not finished, and its work so far */
    int late;
    long served;
    int run, wait;               /* that the kernel has not booked yet */
    int booked_run, booked_wait; /* since the last reading */
    size_t last_booking;
    qo_reading readings[READINGS];
} program;

static bool is_ready(const program *each, int now) {
    return each->frame < FRAMES && each->phase + each->frame * PERIOD <= now;
}

static void take_reading(program *each, int now) {
    const size_t index = (size_t)(now / STEP);
    each->readings[index] =
        (qo_reading){.at = now * UNIT, .cpu = (float)(each->booked_run * UNIT), .steady = true};
    if (each->booked_run + each->booked_wait > 0) {
        qo_book_thread(&(qo_pace){.tick = TICK * UNIT}, each->readings, each->last_booking, index,
                       each->booked_run * UNIT, each->booked_wait * UNIT);
        each->last_booking = index;
    }
    each->booked_run = each->booked_wait = 0;
}

/* The least served goes next. A sleeper saves up at most a tick. */
static program *pick(program *all, int count, int now, long *level) {
    program *next = NULL;
    for (program *each = all; each < all + count; each++) {
        each->served = each->served > *level - TICK ? each->served : *level - TICK;
        if (is_ready(each, now) && (!next || each->served < next->served))
            next = each;
    }
    if (next) {
        *level = next->served > *level ? next->served : *level;
        next->booked_wait += next->wait;
        next->wait = 0;
    }
    return next;
}

/* As in Linux, running is booked at a tick or a switch, and a wait when it ends. For the last
 * `spell` units of every five seconds, the machine works at half its speed. */
static void simulate(program *all, int count, int spell) {
    program *running = NULL;
    long level = 0;
    for (int now = 0; now < FRAMES * PERIOD; now++) {
        if (!running || now % TICK == 0 || !is_ready(running, now)) {
            if (running) {
                running->booked_run += running->run;
                running->run = 0;
            }
            running = pick(all, count, now, &level);
        }
        for (program *each = all; each < all + count; each++) {
            if (now % STEP == 0)
                take_reading(each, now);
            each->wait += each != running && is_ready(each, now);
        }
        if (!running)
            continue;
        running->run++;
        running->served++;
        running->done += now % 20000 < 20000 - spell || now % 2;
        if (running->done < running->work[running->frame])
            continue;
        running->late += now + 1 > running->phase + running->frame * PERIOD + DEADLINE;
        running->frame++;
        running->done = 0;
    }
    for (program *each = all; each < all + count; each++)
        each->late += (int)fmax(FRAMES - 4 - each->frame, 0);
}

typedef struct shares {
    double real, judged; /* of the worst copy's frames, those that are late */
} shares;

/* Every 25th frame is a key frame, `key` times as heavy as the rest. */
static shares try_load(rng *from, int count, double load, double key, int spell) {
    program *const all = calloc(MOST, sizeof *all);
    cr_assert(all);
    const double mean = load * PERIOD / count;
    for (program *each = all; each < all + count; each++) {
        each->phase = random_int(from, 1, PERIOD);
        const int first_key = random_int(from, 0, 24);
        for (int i = 0; i < FRAMES; i++)
            each->work[i] = (int)round(mean * 25 / (24 + key) * (i % 25 == first_key ? key : 1) *
                                       (0.6 + 0.8 * random_unit(from)));
    }
    simulate(all, count, spell);
    const qo_pace pace = {.period = PERIOD * UNIT,
                          .deadline = DEADLINE * UNIT,
                          .step = STEP * UNIT,
                          .least_job = mean * UNIT / 8,
                          .light = 0.8 * 25 / (24 + key),
                          .peak = 1.4 * key,
                          .tick = TICK * UNIT};
    shares worst = {0};
    for (const program *each = all; each < all + count; each++) {
        const qo_judgement found = qo_judge_pace(&pace, each->readings, READINGS - 15);
        worst.real = fmax(worst.real, (double)each->late / FRAMES);
        worst.judged = fmax(worst.judged, found.late / found.frames);
    }
    free(all);
    return worst;
}

Test(fill_pace, what_holds_does_so_in_truth_and_is_near_the_true_limit) {
    rng from = {21};
    for (int round = 0; round < 24; round++) {
        const int count = random_int(&from, 3, MOST);
        const double key = random_int(&from, 1, 6);
        const int spell = round % 2 ? random_int(&from, 400, 1600) : 0;
        int real_limit = 0;
        int judged_limit = 0;
        for (int percent = 45; percent <= 108; percent += 3) {
            const shares late = try_load(&from, count, percent / 100.0, key, spell);
            cr_expect(late.judged > 0.01 || late.real <= 0.01, "%d copies at %d%%: %g for %g",
                      count, percent, late.judged, late.real);
            real_limit = late.real <= 0.01 ? percent : real_limit;
            judged_limit = late.judged <= 0.01 ? percent : judged_limit;
        }
        cr_expect_lt(real_limit, 105);
        cr_expect_geq(judged_limit, (spell ? 0.8 : 0.85) * real_limit,
                      "%d copies, key %g: %d%% for %d%%", count, key, judged_limit, real_limit);
    }
}

Test(fill_pace, frames_slept_through_are_late_and_not_for_want_of_cpu) {
    qo_reading readings[1001];
    for (int i = 0; i <= 1000; i++) {
        const float cpu = i % 4 == 1 && (i < 400 || i >= 500) ? 0.003F : 0;
        readings[i] = (qo_reading){.at = i * 0.01, .cpu = cpu, .active = cpu, .steady = true};
    }
    const qo_judgement found =
        qo_judge_pace(&(qo_pace){0.04, 0.12, 0.01, 0.001, 1, 1, 0.004, false}, readings, 1001);
    /* Of the 25 frames in that second, the last three are still within the deadline. */
    cr_expect_float_eq(found.late, 22, 1);
    cr_expect_eq(found.asleep, found.late);
}

Test(fill_pace, steady_progress_without_rest_is_late_however_short_the_trial) {
    qo_reading readings[200];
    for (int i = 0; i < 200; i++)
        readings[i] = (qo_reading){.at = i * 0.01, .cpu = 0.0003F, .active = 0.01F, .steady = true};
    for (size_t count = 40; count <= 200; count += 40) {
        const qo_judgement found =
            qo_judge_pace(&(qo_pace){0.04, 0.12, 0.01, 0.001, 1, 1, 0.004, false}, readings, count);
        cr_expect_float_eq(found.late, found.frames, 1e-6, "%zu readings", count);
    }
}
