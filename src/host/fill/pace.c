/* A program that sleeps has caught up, so its frames can be late only within a busy period: a
 * stretch with no step in which it provably slept. One that begins at r and holds K releases and W
 * of CPU time has frame j released at r + jT, and done when the CPU time reaches
 *
 *     W - (K - 1 - j) c,    c = max(min(W / K, light m), (W - peak m) / (K - 1)),
 *
 * with m the mean job. Work beyond that of light jobs is thus given to the first frame, as far as
 * one frame can take it, which delays all the others the most. But a slow spell of the machine
 * makes several jobs in a row heavy, and the later ones then catch up. So frame j also waits for
 *
 *     min(W - (K - 1 - j) m, SLOWEST (peak + j) m). */
#include "host/fill/pace.h"

#include "base/units.h"

#include <math.h>

static const double SLOWEST = 2; /* times as long as usual, that jobs take in a spell */

static double length_of(const qo_reading *reading) {
    return reading->at - reading[-1].at;
}

/* A wait is booked only when it ends, which may be at the very start of the step or at its end. So
 * it counts both in this step and before it. */
void qo_book_thread(const qo_pace *pace, qo_reading *readings, size_t since, size_t now, double run,
                    double wait) {
    readings[now].active += (float)(run + wait);
    readings[now].waiting += (float)wait;
    double earlier = wait + qo_least(run, pace->tick);
    for (size_t i = now - 1; i > 0 && i >= since && earlier > 0; i--) {
        const double length = length_of(&readings[i]);
        readings[i].active += (float)qo_least(earlier, length);
        readings[i].waiting += (float)qo_most(qo_least(wait, length), 0);
        earlier -= length;
        wait -= length;
    }
}

/* A step that came very late may hide a stall of the whole machine, which looks like sleep. A
 * program that is never idle counts as caught up where it runs as freely as it does alone. */
bool qo_caught_up(const qo_pace *pace, const qo_reading *reading) {
    const double length = length_of(reading);
    if (length > pace->step + pace->deadline / 3)
        return false;
    return qo_most(reading->active, reading->cpu) < 0.9 * length ||
           (pace->never_idle && reading->waiting < 0.25 * reading->cpu);
}

typedef struct busy_period {
    const qo_reading *first, *last; /* its steps */
    double start;                   /* the earliest that it can have woken */
    double release;                 /* of its first frame */
    double cpu;
    bool open; /* it had not caught up by the last step */
} busy_period;

/* The frames that are late when the first was released at `release`. */
static double count_late(const qo_pace *pace, const busy_period *busy, double release,
                         double mean) {
    const double end = busy->last[-1].at;
    const double frames = qo_most(ceil((end - release) / pace->period), 1);
    const double total = busy->open ? qo_most(busy->cpu, (frames - 1) * mean) : busy->cpu;
    const double each = qo_most(qo_least(total / frames, pace->light * mean),
                                (total - pace->peak * mean) / qo_most(frames - 1, 1));
    const qo_reading *step = busy->first;
    double done = 0;
    double late = 0;
    for (long j = 0; j < (long)frames; j++) {
        const double later = frames - 1 - (double)j;
        const double in_spell =
            qo_least(total - later * mean, SLOWEST * (pace->peak + (double)j) * mean);
        const double needed = qo_most(total - later * each, in_spell);
        while (step < busy->last && done + step->cpu < needed - 1e-9)
            done += (step++)->cpu;
        const double part = step->cpu > 0 ? qo_least((needed - done) / step->cpu, 1) : 1;
        const double finish = step->at - (1 - part) * length_of(step);
        late += finish > release + (double)j * pace->period + pace->deadline;
    }
    return late;
}

/* CPU time cannot show how far behind a program is that never catches up: its mean job is then
 * only what it was given. */
static void judge_busy_period(const qo_pace *pace, const busy_period *busy, double mean,
                              qo_judgement *sum) {
    const double length = busy->last->at - busy->start;
    if (length >
        qo_least(12 * qo_most(pace->deadline, pace->period), 0.75 * sum->frames * pace->period)) {
        sum->late += length / pace->period;
        sum->restless += length / pace->period;
        return;
    }
    const double late = count_late(pace, busy, busy->release, mean);
    sum->late += late;
    if (late > 0)
        sum->asleep += qo_most(late - count_late(pace, busy, busy->start, mean), 0);
}

/* A frame is released within a period of the last work, even if the program sleeps on. */
static void judge_steps(const qo_pace *pace, const qo_reading *first, const qo_reading *last,
                        double mean, qo_judgement *sum) {
    double worked = first[-1].at;
    busy_period busy = {.first = first, .start = worked};
    for (const qo_reading *step = first; step <= last; step++) {
        busy.cpu += step->cpu;
        busy.open = !qo_caught_up(pace, step);
        if (busy.open && step < last)
            continue;
        if (busy.cpu >= pace->least_job || step == last) {
            busy.last = step;
            busy.release = qo_least(busy.start, worked + pace->period);
            judge_busy_period(pace, &busy, mean, sum);
            worked = step->at;
        }
        busy = (busy_period){.first = step + 1,
                             .start = step->at - qo_least(step->active, length_of(step))};
    }
}

static double count_bursts(const qo_pace *pace, const qo_reading *first, const qo_reading *last) {
    double bursts = 0;
    double length = 0;
    for (const qo_reading *step = first; step <= last; step++) {
        const bool at_work = step->cpu >= pace->least_job || !qo_caught_up(pace, step);
        length += at_work ? length_of(step) : 0;
        if (!at_work || step == last) {
            bursts += ceil(length / pace->period);
            length = 0;
        }
    }
    return bursts;
}

qo_judgement qo_judge_pace(const qo_pace *pace, const qo_reading *readings, size_t count) {
    qo_judgement sum = {0};
    for (size_t i = 1; i < count; i++) {
        sum.frames += readings[i].steady ? length_of(&readings[i]) / pace->period : 0;
        sum.cpu += readings[i].steady ? readings[i].cpu : 0;
    }
    for (size_t first = 1, end = 1; first < count; first = ++end) {
        while (end < count && readings[end].steady)
            end++;
        if (end == first)
            continue;
        judge_steps(pace, &readings[first], &readings[end - 1], sum.cpu / sum.frames, &sum);
        sum.bursts += count_bursts(pace, &readings[first], &readings[end - 1]);
    }
    sum.late = qo_least(sum.late, sum.frames);
    return sum;
}
