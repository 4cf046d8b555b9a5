#include "host/record/synthetic.h"

#include "base/array.h"
#include "host/record/sampler.h"

#include <criterion/criterion.h>
#include <math.h>

static const double TICK = 0.004, SEARCH = 0.05;

qo_samples blank_samples(double seconds, qosopt_time period) {
    qo_samples samples = {.step = qo_sampling_step(period),
                          .tick = (qosopt_time)(TICK * 1e9),
                          .fresh = true,
                          .resources = {.cpus = 4, .cores = 4}};
    samples.count = (size_t)(seconds * 1e9 / (double)samples.step);
    samples.used = calloc(samples.count + 1, sizeof *samples.used);
    cr_assert(samples.used);
    return samples;
}

static void show(qo_samples *samples, double at, double time) {
    const double step = (double)samples->step / 1e9;
    if (at / step < (double)samples->count)
        samples->used[(size_t)(at / step)] += (float)(time / step);
}

/* Returns when the job ends. */
static double run_job(qo_samples *samples, const paced *thread, double now, double left,
                      rng *from) {
    while (left > 0) {
        if (random_unit(from) < thread->preemption)
            now += TICK * random_unit(from);
        const double slice = fmin(left, (floor(now / TICK + 1e-6) + 1) * TICK - now);
        now += slice;
        left -= slice;
        show(samples, now + 1e-4, slice);
    }
    return now;
}

/* The parent works to start the child, and to wait for it. */
static double run_child(qo_samples *samples, const paced *thread, double now, double cost,
                        rng *from) {
    const double step = (double)samples->step / 1e9;
    const double end = run_job(samples, thread, now, 5e-4, from) + cost;
    show(samples, end, 1e-4);
    const int steps = (int)(SEARCH / step);
    for (int i = 0; i < steps; i++)
        show(samples, floor(end / SEARCH) * SEARCH + (i + 0.5) * step, cost / steps);
    samples->unseen += cost / step;
    return end;
}

void add_thread(qo_samples *samples, paced thread, rng *from) {
    const double until =
        thread.until > 0 ? thread.until : (double)samples->count * (double)samples->step / 1e9;
    double now = 0;
    for (int i = 0; thread.from + i / thread.fps < until; i++) {
        const double cost = (thread.group && i % thread.group == 0 ? thread.heavy : thread.cost) *
                            (1 + thread.spread * (2 * random_unit(from) - 1));
        now = fmax(now, thread.from + i / thread.fps + thread.jitter * random_unit(from));
        now = (thread.forks ? run_child : run_job)(samples, &thread, now, cost, from);
    }
}

static void join_steps(float *used, size_t steps) {
    float sum = 0;
    for (size_t k = 0; k < steps; k++)
        sum += used[k];
    for (size_t k = 0; k < steps; k++)
        used[k] = sum / (float)steps;
}

void skip_readings(qo_samples *samples, size_t stride) {
    for (size_t i = 0; i + stride <= samples->count; i += stride) {
        join_steps(samples->used + i, stride);
        samples->skipped += stride - 1;
    }
}

void miss_readings(qo_samples *samples, double chance, rng *from) {
    for (size_t i = 0; i < samples->count; i++) {
        if (random_unit(from) >= chance)
            continue;
        const size_t steps = qo_fewer((size_t)random_int(from, 2, 4), samples->count - i);
        join_steps(samples->used + i, steps);
        samples->late += steps - 1;
        i += steps - 1;
    }
}

qo_recorded interpreted(qo_samples samples, qosopt_time period) {
    qo_recorded recorded = {0};
    qo_error error;
    cr_assert_eq(qo_interpret(&samples, period, &recorded, &error), QOSOPT_OK, "%s", error.message);
    free(samples.used);
    return recorded;
}

bool warns(const qo_recorded *recorded, const char *text) {
    for (size_t i = 0; i < recorded->warnings.count; i++)
        if (strstr(recorded->warnings.items[i], text))
            return true;
    return false;
}

double fps_of(const qo_recorded *recorded) {
    return 1e9 / (double)recorded->period;
}

double millicores_of(const qo_recorded *recorded) {
    double total = 0;
    for (size_t i = 0; i < recorded->cut.count; i++)
        total += recorded->cut.jobs[i];
    return 1e3 * total / (double)recorded->cut.count / (double)recorded->period;
}
