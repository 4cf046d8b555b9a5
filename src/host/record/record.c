/* A recording from start to end. Its memory is four bytes for each reading. */
#include "base/array.h"
#include "base/clock.h"
#include "base/context.h"
#include "base/text.h"
#include "base/units.h"
#include "host/machine.h"
#include "host/record/meter.h"
#include "host/record/periods.h"

#include <qosopt/record.h>

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#define SEARCH_STEP (50 * QO_MS)
#define SHORTEST_PERIOD (4 * QO_MS)
#define PLAIN_PERIOD (100 * QO_MS) /* for a program that shows none */

enum {
    FEWEST_JOBS = 4
};

struct qosopt_recording {
    qosopt_time duration, period;
    pid_t process;
    qo_path cgroup;
    bool fresh;

    qo_periods periods;
    int threads;
    qo_notes warnings;
};

typedef struct readings {
    qosopt_time step;
    float *used;
    size_t count, room;
    size_t late; /* steps that had no reading of their own */
    int64_t throttlings;
    bool ended;
} readings;

qosopt_recording *qosopt_recording_new(void) {
    qosopt_recording *const recording = calloc(1, sizeof *recording);
    if (recording)
        recording->duration = 60 * QO_SECOND;
    return recording;
}

void qosopt_recording_free(qosopt_recording *recording) {
    if (!recording)
        return;
    free(recording->periods.jobs);
    qo_notes_clear(&recording->warnings);
    free(recording);
}

qosopt_status qosopt_recording_set(qosopt_context *context, qosopt_recording *recording,
                                   qosopt_recording_setting setting, int64_t value) {
    qo_error *const error = &context->error;
    if (setting == QOSOPT_RECORDING_DURATION && value > 0 && value <= QOSOPT_LONGEST_DURATION)
        recording->duration = value;
    else if (setting == QOSOPT_RECORDING_PERIOD && value >= SHORTEST_PERIOD && value <= QO_MAX_TIME)
        recording->period = value;
    else if (setting == QOSOPT_RECORDING_PERIOD)
        return qo_bad_input(error, (qo_place){0},
                            "a period must be at least %s to be recorded from outside\n  Give a "
                            "lower rate, so that each job is several frames.",
                            qo_show_time(SHORTEST_PERIOD).text);
    else if (setting == QOSOPT_RECORDING_PROCESS && value > 0 && value <= INT32_MAX)
        recording->process = (pid_t)value;
    else if (setting == QOSOPT_RECORDING_FRESH)
        recording->fresh = value != 0;
    else
        return qo_bad_input(error, (qo_place){0}, "recording setting %d cannot be %" PRId64,
                            (int)setting, value);
    return QOSOPT_OK;
}

void qosopt_recording_set_cgroup(qosopt_recording *recording, const char *folder) {
    recording->cgroup = qo_path_of("%s", folder);
}

/* The count is lost when the program ends or its cgroup goes, so the highest that was seen stays.
 */
static void count_throttlings(const qo_meter *meter, int64_t at_start, readings *taken) {
    const int64_t since = qo_meter_throttlings(meter) - at_start;
    taken->throttlings = since > taken->throttlings ? since : taken->throttlings;
}

static void take_readings(qo_meter *meter, readings *taken, qosopt_verify_watcher watcher,
                          void *user) {
    const int64_t throttlings = qo_meter_throttlings(meter);
    const qosopt_time start = qo_read_clock(CLOCK_MONOTONIC);
    qosopt_time before = qo_meter_read(meter);
    qosopt_time searched = 0;
    while (taken->count < taken->room && !meter->ended) {
        qo_sleep_until(start + (qosopt_time)(taken->count + 1) * taken->step);
        const qosopt_time elapsed = qo_read_clock(CLOCK_MONOTONIC) - start;
        const size_t reached = qo_fewer((size_t)(elapsed / taken->step), taken->room);
        if (reached > taken->count) {
            const qosopt_time used = qo_meter_read(meter);
            const double each =
                (double)(used - before) / (double)taken->step / (double)(reached - taken->count);
            taken->late += reached - taken->count - 1;
            while (taken->count < reached)
                taken->used[taken->count++] = (float)qo_most(each, 0);
            before = used;
        }
        if (elapsed - searched < SEARCH_STEP)
            continue;
        if (elapsed / QO_SECOND > searched / QO_SECOND)
            count_throttlings(meter, throttlings, taken);
        searched = elapsed;
        qo_meter_search(meter);
        if (watcher && !watcher(user, elapsed, (qosopt_time)taken->room * taken->step))
            break;
    }
    taken->ended = meter->ended;
    count_throttlings(meter, throttlings, taken);
}

/* A rate within the measurement's error of a whole number, or of 1000/1001 times one, is that. */
static qosopt_time standard_period(double period, size_t jobs) {
    const double whole = (double)QO_SECOND / fmax(round((double)QO_SECOND / period), 1);
    const double error = qo_most(0.2 / (double)jobs, 1e-4);
    if (fabs(period / whole - 1) < error)
        return qo_round_down(whole);
    return qo_round_down(fabs(period / (1.001 * whole) - 1) < error ? 1.001 * whole : period);
}

static qosopt_status add_warnings(qosopt_recording *recording, const readings *taken,
                                  qo_error *error) {
    const qo_periods *const cut = &recording->periods;
    qo_notes *const warnings = &recording->warnings;
    if (taken->throttlings > 0)
        QO_TRY(qo_notes_add(warnings, error,
                            "The program was throttled by a CPU quota %" PRId64
                            " times, so the trace shows what it was given, and it may need more. "
                            "Record it again without the limit.",
                            taken->throttlings));
    if (cut->overruns * 10 > cut->count)
        QO_TRY(qo_notes_add(warnings, error,
                            "The program could not keep up: it was still busy at the end of %zu of "
                            "its %zu periods, so the trace shows what it was given, and it may "
                            "need more. Record it alone, and at its real pace (ffmpeg needs -re).",
                            cut->overruns, cut->count));
    if (taken->late * 5 > taken->count)
        QO_TRY(qo_notes_add(warnings, error,
                            "The machine was so busy that %zu of %zu readings came late, which "
                            "blurs neighbouring periods. Record on a quieter one.",
                            taken->late, taken->count));
    return QOSOPT_OK;
}

static qosopt_status choose_period(qosopt_recording *recording, qo_usage usage, double step,
                                   double *period, qo_error *error) {
    double found = 0;
    if (!qo_find_period(usage, &found))
        return qo_no_memory(error);
    const double given = (double)recording->period / step;
    /* A given period that is a little off would lose the phase, so the true one is followed. */
    *period = given > 0 && fabs(found / given - 1) > 0.03 ? given : found;
    const double ratio = qo_most(found / given, given / found);
    if (given > 0 && found > 0 && fabs(ratio - round(ratio)) > 0.03 * ratio)
        return qo_notes_add(&recording->warnings, error,
                            "The program seems to run at %.4gfps, not at the rate given. Leave the "
                            "rate out to use that.",
                            (double)QO_SECOND / (found * step));
    if (*period > 0)
        return QOSOPT_OK;
    recording->period = PLAIN_PERIOD;
    *period = (double)PLAIN_PERIOD / step;
    return qo_notes_add(
        &recording->warnings, error,
        "The program shows no period, so its time is cut every %s. Give its rate if it has one.",
        qo_show_time(PLAIN_PERIOD).text);
}

static qosopt_status analyse(qosopt_recording *recording, const readings *taken, qo_error *error) {
    const double step = (double)taken->step;
    const size_t second = (size_t)(QO_SECOND / taken->step);
    /* A program that ends flushes its queues first. */
    qo_usage usage = {taken->used,
                      taken->count - (taken->ended ? qo_fewer(second / 2, taken->count / 4) : 0)};
    const size_t start =
        recording->fresh && usage.count > 0 ? qo_end_of_start_up(usage, second) : 0;
    usage = (qo_usage){usage.used + start, usage.count - start};

    double period = 0;
    if (usage.count > 0)
        QO_TRY(choose_period(recording, usage, step, &period, error));
    qo_periods *const cut = &recording->periods;
    if (period > 0 && !qo_cut_periods(usage, period, cut))
        return qo_no_memory(error);
    if (!cut->jobs || cut->count < FEWEST_JOBS)
        return qo_failed(error,
                         "the %s after %s, too soon to show its periods\n  Record for longer, with "
                         "the program running all the while.",
                         taken->ended ? "program ended" : "recording stopped",
                         qo_show_time((qosopt_time)taken->count * taken->step).text);
    /* A running thread's clock can be a tick behind, which a long span makes up for. */
    const double cpus = qo_most_cpus(usage, (size_t)(16 * QO_MS / taken->step));
    if (cpus == 0)
        return qo_failed(error, "the program used no CPU time\n  Record it while it is at work.");
    recording->threads = (int)qo_most(qo_least(floor(cpus + 0.4), qo_host_survey().online_cpus), 1);
    for (size_t i = 0; i < cut->count; i++)
        cut->jobs[i] *= step;
    const double measured = cut->period * step;
    if (!recording->period ||
        measured * (1 + qo_most(0.5 / (double)cut->count, 2e-3)) < (double)recording->period)
        recording->period = standard_period(measured, cut->count);
    return add_warnings(recording, taken, error);
}

qosopt_status qosopt_recording_run(qosopt_context *context, qosopt_recording *recording,
                                   qosopt_verify_watcher watcher, void *user) {
    qo_error *const error = &context->error;
    if (recording->periods.jobs || !recording->process == !*recording->cgroup.text)
        return qo_bad_input(error, (qo_place){0},
                            "a recording runs once, on either a process or a cgroup");
    /* Each reading costs a wake-up, so there are only about ten to a period. */
    const double step =
        recording->period ? qo_least(qo_most((double)recording->period / 10, 1e6), 4e6) : 2.5e6;
    readings taken = {.step = (qosopt_time)step};
    taken.room = (size_t)(recording->duration / taken.step);
    taken.used = malloc((taken.room + 1) * sizeof *taken.used);
    if (!taken.used)
        return qo_no_memory(error);
    qo_meter meter;
    qosopt_status status = qo_meter_open(&meter, recording->process,
                                         recording->process ? NULL : recording->cgroup.text, error);
    if (status == QOSOPT_OK) {
        take_readings(&meter, &taken, watcher, user);
        status = meter.out_of_memory ? qo_no_memory(error) : analyse(recording, &taken, error);
    }
    qo_meter_close(&meter);
    free(taken.used);
    return status;
}

const double *qosopt_recording_jobs(const qosopt_recording *recording, size_t *count) {
    *count = recording->periods.count;
    return recording->periods.jobs;
}

qosopt_time qosopt_recording_period(const qosopt_recording *recording) {
    return recording->period;
}

int qosopt_recording_threads(const qosopt_recording *recording) {
    return recording->threads;
}

const char *qosopt_recording_warning(const qosopt_recording *recording, size_t index) {
    return index < recording->warnings.count ? recording->warnings.items[index] : NULL;
}
