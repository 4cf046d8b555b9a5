#include "host/record/sampler.h"

#include "base/array.h"
#include "base/clock.h"
#include "base/units.h"
#include "host/machine.h"
#include "host/record/resources.h"
#include "host/record/span.h"

#include <stdlib.h>
#include <string.h>

#define WATCH_STEP (50 * QO_MS)
#define LONGEST_STRIDE 40

/* The parts of one CPU that may go on each target in all, and on searches for its processes. Where
 * waking up is costly, or a program has very many threads, readings are skipped to keep to them. */
static const double WHOLE_COST = 0.014, SEARCH_COST = 0.002;

/* Each reading costs a wake-up, so there are only about ten to a period, and three at 240fps. */
qosopt_time qo_sampling_step(qosopt_time period) {
    return (qosopt_time)qo_least(qo_most((double)period / 10, 1.25e6), 4e6);
}

static void read_target(qo_target *target, size_t reached, size_t stride) {
    qo_samples *const taken = &target->samples;
    if (taken->ended || reached <= taken->count)
        return;
    const qosopt_time used = qo_meter_read(&target->meter);
    const double each = (double)(used - target->last_reading) / (double)taken->step /
                        (double)(reached - taken->count);
    const size_t planned = qo_fewer(stride, reached - taken->count);
    taken->skipped += planned - 1;
    taken->late += reached - taken->count - planned;
    while (taken->count < reached)
        taken->used[taken->count++] = (float)qo_most(each, 0);
    target->last_reading = used;
}

/* The time that a search finds was used at some moment since the one before. */
static void search_target(qo_target *target) {
    qo_samples *const taken = &target->samples;
    if (taken->ended || taken->count == target->searched)
        return;
    const double found = (double)qo_meter_search(&target->meter) / (double)taken->step;
    for (size_t i = target->searched; i < taken->count; i++)
        taken->used[i] += (float)(found / (double)(taken->count - target->searched));
    if ((qosopt_time)target->searched * taken->step > QO_SECOND)
        taken->unseen += found;
    target->searched = taken->count;
    taken->ended = target->meter.ended;
}

/* The count is lost when the program ends or its cgroup goes, so the highest seen stays. */
static void count_throttlings(qo_target *target) {
    const int64_t since = qo_meter_throttlings(&target->meter) - target->throttlings_before;
    if (since > target->samples.throttlings)
        target->samples.throttlings = since;
}

/* The same goes for the memory and the resources. */
static void weigh_target(qo_target *target) {
    const int64_t memory = qo_meter_memory(&target->meter, target->keeper);
    target->samples.memory = memory > target->samples.memory ? memory : target->samples.memory;
}

static void survey_target(qo_target *target) {
    qo_resources *const known = &target->samples.resources;
    qo_resources found = qo_meter_resources(&target->meter);
    if (*known->device)
        memcpy(found.device, known->device, sizeof found.device);
    if (found.cpus > 0)
        *known = found;
    weigh_target(target);
}

/* `passed` is the machine's time since the last count. */
static void count_crowding(qo_target *target, qo_machine_time passed) {
    qo_samples *const taken = &target->samples;
    const size_t steps = taken->count - target->counted;
    const double own = qo_mean_load(taken->used, target->counted, taken->count) * (double)steps *
                       (double)taken->step / (double)QO_SECOND;
    if (passed.spare < passed.all / 10 && own < passed.all / 2)
        taken->crowded += steps;
    target->counted = taken->count;
}

typedef struct schedule {
    qo_machine_time machine;                  /* at the last count */
    qosopt_time watch, search, count, survey; /* when each is next due */
    size_t stride;                            /* steps between readings */
    qosopt_time first_cost;                   /* our CPU time at the start */
    qosopt_time cost, costed;                 /* our CPU time, and the time, at the last count */
} schedule;

static qosopt_time own_time(void) {
    return qo_read_clock(CLOCK_THREAD_CPUTIME_ID);
}

/* The stride that would cost just the allowance is rounded up only while we are over it. */
static void adjust_stride(schedule *due, size_t targets, qosopt_time elapsed) {
    const qosopt_time cost = own_time();
    const double allowance = WHOLE_COST * (double)targets;
    const double excess = (double)(cost - due->cost) / (double)(elapsed - due->costed) / allowance;
    const bool over = (double)(cost - due->first_cost) > allowance * (double)elapsed;
    due->stride = (size_t)qo_most(qo_least((double)due->stride * excess + over, LONGEST_STRIDE), 1);
    due->cost = cost;
    due->costed = elapsed;
}

static void count_hindrances(qo_target *targets, size_t count, schedule *due) {
    const qo_machine_time now = qo_read_machine_time("");
    const qo_machine_time passed = {now.all - due->machine.all, now.spare - due->machine.spare};
    due->machine = now;
    for (size_t i = 0; i < count; i++) {
        if (targets[i].samples.ended)
            continue;
        count_throttlings(&targets[i]);
        weigh_target(&targets[i]);
        count_crowding(&targets[i], passed);
    }
}

/* All that is done less often than a reading. False when every target has ended. */
static bool look_around(qo_target *targets, size_t count, schedule *due, qosopt_time elapsed) {
    const qosopt_time before = own_time();
    bool running = false;
    for (size_t i = 0; i < count && elapsed >= due->search; i++)
        search_target(&targets[i]);
    if (elapsed >= due->search)
        due->search =
            elapsed + (qosopt_time)((double)(own_time() - before) / SEARCH_COST / (double)count);
    for (size_t i = 0; i < count; i++) {
        if (targets[i].samples.ended)
            continue;
        running = true;
        if (elapsed >= due->survey)
            survey_target(&targets[i]);
    }
    if (elapsed >= due->survey)
        due->survey = 2 * elapsed;
    if (elapsed >= due->count) {
        count_hindrances(targets, count, due);
        adjust_stride(due, count, elapsed);
        due->count = elapsed + QO_SECOND;
    }
    return running;
}

static bool begin(qo_target *target, qosopt_time step, size_t room) {
    target->samples.step = step;
    target->samples.tick = qo_host_survey().tick;
    target->samples.used = malloc((room + 1) * sizeof *target->samples.used);
    target->throttlings_before = qo_meter_throttlings(&target->meter);
    survey_target(target);
    return target->samples.used != NULL;
}

static bool finish(qo_target *target) {
    search_target(target);
    count_throttlings(target);
    target->samples.client = target->meter.client;
    return !target->meter.out_of_memory;
}

bool qo_sample(qo_target *targets, size_t count, qosopt_time step, qosopt_time duration,
               qosopt_verify_watcher watcher, void *user) {
    const size_t room = (size_t)(duration / step);
    for (size_t i = 0; i < count; i++)
        if (!begin(&targets[i], step, room))
            return false;
    for (size_t i = 0; i < count; i++)
        targets[i].last_reading = qo_meter_read(&targets[i].meter);
    schedule due = {.count = QO_SECOND, .survey = QO_SECOND / 4, .stride = 1, .cost = own_time()};
    due.first_cost = due.cost;
    due.machine = qo_read_machine_time("");
    const qosopt_time start = qo_read_clock(CLOCK_MONOTONIC);
    for (size_t reached = 0; reached < room;) {
        qo_sleep_until(start + (qosopt_time)qo_fewer(reached + due.stride, room) * step);
        const qosopt_time elapsed = qo_read_clock(CLOCK_MONOTONIC) - start;
        reached = qo_fewer((size_t)(elapsed / step), room);
        for (size_t i = 0; i < count; i++)
            read_target(&targets[i], reached, due.stride);
        if (elapsed < due.watch)
            continue;
        due.watch = elapsed + WATCH_STEP;
        if (!look_around(targets, count, &due, elapsed) ||
            (watcher && !watcher(user, elapsed, (qosopt_time)room * step)))
            break;
    }
    bool whole = true;
    for (size_t i = 0; i < count; i++)
        whole = finish(&targets[i]) && whole;
    return whole;
}

void qo_target_clear(qo_target *target) {
    qo_meter_close(&target->meter);
    free(target->samples.used);
}
