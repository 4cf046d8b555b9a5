#include "host/record/interpret.h"

#include "base/units.h"
#include "host/record/clients.h"
#include "host/record/rate.h"
#include "host/record/span.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#define PLAIN_PERIOD (100 * QO_MS) /* for a program that shows none */
#define SHORTEST_BURST (450 * QO_MS)

enum {
    FEWEST_JOBS = 4,
    JOBS_FOR_90 = 70, /* the fewest that can establish each floor */
    JOBS_FOR_95 = 150,
    JOBS_FOR_99 = 1000
};

/* In CPUs. A client that only passes on output stays below the second. */
static const double NEARLY_IDLE = 0.01, CLIENT_LOAD = 0.05;

static const char ELSEWHERE[] =
    "If the work is elsewhere, as in a server or a container, record that: `qosopt record -o DIR "
    "--pid PID`, or `--container NAME`.";

typedef struct reading {
    const qo_samples *samples;
    qo_span span;
    qo_usage usage; /* within the span */
    double load;
    qosopt_time given;
    qo_rate rate;
    qo_recorded *result;
    qo_error *error;
} reading;

#define WARN(of, ...) QO_TRY(qo_notes_add(&(of)->result->warnings, (of)->error, __VA_ARGS__))

static double seconds(const reading *of, size_t steps) {
    return (double)steps * (double)of->samples->step / (double)QO_SECOND;
}

/* A period within the measurement's error of that of a whole rate, of 1000/1001 times one, or of
 * whole half seconds, is that. */
static qosopt_time standard_period(double period, double jobs) {
    const double second = (double)QO_SECOND;
    const double whole =
        period > second ? round(2 * period / second) * second / 2 : second / round(second / period);
    const double error = qo_least(qo_most(0.2 / jobs, 1e-4), 8e-3);
    if (fabs(period / whole - 1) < error)
        return qo_round_down(whole);
    return qo_round_down(fabs(period / (1.001 * whole) - 1) < error ? 1.001 * whole : period);
}

/* On average, in seconds. */
static double time_between_readings(const reading *of) {
    const qo_samples *const samples = of->samples;
    return seconds(of, samples->count) /
           qo_most((double)(samples->count - samples->late - samples->skipped), 1);
}

/* Readings at the rate r show a frame rate f above r/2 as r - f. */
static void doubt_aliases(reading *of) {
    if (!of->given && of->rate.fps > 0 && !of->rate.doubt &&
        1 / time_between_readings(of) - of->rate.fps < QO_FASTEST_RATE)
        of->rate.doubt = "the readings were too few to rule out a faster one";
}

static qosopt_status cut_jobs(const reading *of) {
    qo_recorded *const result = of->result;
    qo_periods *const cut = &result->cut;
    const double step = (double)of->samples->step;
    const double given = (double)of->given;
    const double found = of->rate.fps > 0 ? (double)QO_SECOND / of->rate.fps : 0;
    /* A given period that is a little off would lose the phase, so the true one is followed. */
    const bool follows = found > 0 && (given == 0 || fabs(found / given - 1) < 0.03);
    result->period = of->given ? of->given : PLAIN_PERIOD;
    if (!qo_cut_periods(of->usage, (follows ? found : (double)result->period) / step,
                        (double)of->samples->tick / step, cut))
        return qo_no_memory(of->error);
    if (cut->count == 0)
        return QOSOPT_OK;
    for (size_t i = 0; i < cut->count; i++)
        cut->jobs[i] *= step;
    const double jobs = (double)cut->count;
    const double measured = cut->period * step;
    if (follows && (given == 0 || measured * (1 + qo_most(0.5 / jobs, 2e-3)) < given))
        result->period = standard_period(measured, jobs);
    result->opening = (qosopt_time)(((double)of->span.from + cut->start) * step);
    result->close = (qosopt_time)qo_most(
        (double)of->samples->count * step - (double)result->opening - jobs * measured, 0);
    return QOSOPT_OK;
}

static qosopt_status refuse_if_useless(const reading *of) {
    const qo_samples *const samples = of->samples;
    const bool too_short = of->result->cut.count < FEWEST_JOBS;
    if (samples->client && (too_short || of->load < CLIENT_LOAD))
        return qo_failed(of->error, "%s is only a client, and the work is elsewhere\n  %s",
                         samples->client->name, samples->client->advice);
    if (too_short)
        return qo_failed(of->error,
                         "the %s after %.3g s, too soon to show its periods\n  Record for longer, "
                         "with the program running all the while.",
                         samples->ended ? "program ended" : "recording stopped",
                         seconds(of, samples->count));
    if (of->load == 0)
        return qo_failed(of->error,
                         "the program used no CPU time\n  Record it while it is at work. %s",
                         ELSEWHERE);
    return QOSOPT_OK;
}

static double share_of_empty_periods(const reading *of) {
    const qo_periods *const cut = &of->result->cut;
    size_t empty = 0;
    for (size_t i = 0; i < cut->count; i++)
        empty += cut->jobs[i] < of->load * (double)of->result->period / 20;
    return (double)empty / (double)cut->count;
}

static qosopt_status judge_given_rate(const reading *of) {
    const double found = (double)QO_SECOND / of->rate.fps;
    const double ratio = found / (double)of->given;
    const bool gaps = ratio > 1.5 && share_of_empty_periods(of) > 0.2;
    if (gaps && found > SHORTEST_BURST) {
        of->result->burst = standard_period(found, seconds(of, of->usage.count) * of->rate.fps);
        const double burst = (double)of->result->burst / (double)QO_SECOND;
        WARN(of,
             "The input comes in bursts of %.3g s, as segments do. A deadline of a few frames "
             "sizes the program for the peak of each burst. If the player buffers a whole one, "
             "set `deadline: %.3gs`.",
             burst, burst);
    } else if (gaps || (!of->rate.doubt && fabs(1 / ratio - round(1 / ratio)) > 0.03 / ratio)) {
        WARN(of,
             "The program seems to run at %.4gfps, not at the rate given. Leave --rate out to use "
             "that.",
             of->rate.fps);
    }
    return QOSOPT_OK;
}

static qosopt_status judge_rate(const reading *of) {
    const double period = (double)of->result->period / (double)QO_SECOND;
    if (of->given)
        return of->rate.fps > 0 ? judge_given_rate(of) : QOSOPT_OK;
    if (of->rate.fps == 0) {
        WARN(of,
             "The program shows no period, so its time is cut every %s. Give --rate if it has one.",
             qo_show_time(PLAIN_PERIOD).text);
    } else if (of->result->period > SHORTEST_BURST) {
        of->result->burst = of->result->period;
        WARN(of,
             "The work comes in bursts of %.3g s, and each is taken as one job. If they are "
             "segments of a stream, each must be done before the next, which needs `deadline: "
             "%.3gs`. Give --rate if single frames have deadlines.",
             period, period);
    } else if (of->rate.doubt) {
        WARN(of, "The rate of %.4gfps is in doubt, since %s. Give the frame rate with --rate.",
             1 / period, of->rate.doubt);
    }
    return QOSOPT_OK;
}

static qosopt_status judge_owner(const reading *of) {
    const qo_samples *const samples = of->samples;
    if (samples->client)
        WARN(of, "%s is a client, and work that it has done elsewhere is not counted. %s",
             samples->client->name, samples->client->advice);
    else if (of->load < NEARLY_IDLE)
        WARN(of, "The program is nearly idle, at %.2g millicores. %s", 1e3 * of->load, ELSEWHERE);
    if (*samples->resources.device && !samples->rate_only)
        WARN(of,
             "The program holds %s open, which is a GPU or a hardware codec. Its limit is not "
             "counted, so fewer copies may fit than the CPUs allow.",
             samples->resources.device);
    return QOSOPT_OK;
}

static qosopt_status judge_span(const reading *of) {
    const qo_recorded *const result = of->result;
    const double pace = (double)(result->burst ? result->burst : result->period) / 1e9;
    if (of->span.began_late)
        WARN(of, "The work began only after %.3g s, and the idle time before is left out.",
             seconds(of, of->span.from));
    if (of->span.stopped_early)
        WARN(of, "The work stopped after %.3g s, and the idle %.3g s that followed are left out.",
             seconds(of, of->span.to), seconds(of, of->samples->count - of->span.to));
    if (seconds(of, of->span.pause) > 1 + 2 * pace)
        WARN(of,
             "The work paused for %.3g s, and those periods count as jobs that are on time. "
             "Record it with steady input.",
             seconds(of, of->span.pause));
    if (of->samples->ended)
        WARN(of, "The program ended after %.3g s, before the recording was over.",
             seconds(of, of->samples->count));
    if (result->cut.count < JOBS_FOR_90)
        WARN(of,
             "The recording is too short: %zu periods may not establish even a floor of 90%%, and "
             "then no copy fits. Record %.0f s of work for a floor of 95%%.",
             result->cut.count, ceil(JOBS_FOR_95 * (double)result->period / 1e9) + 4);
    return QOSOPT_OK;
}

static qosopt_status judge_times(const reading *of) {
    const qo_samples *const samples = of->samples;
    const qo_periods *const cut = &of->result->cut;
    if (samples->throttlings > 0)
        WARN(of,
             "The program was throttled by a CPU quota %" PRId64
             " times, so the trace shows what it was given, and it may need more. Record it again "
             "without the limit.",
             samples->throttlings);
    if (cut->overruns * 10 > cut->count && !(of->given && of->result->burst))
        WARN(of,
             "The program could not keep up: it was still busy at the end of %zu of its %zu "
             "periods, so the trace shows what it was given, and it may need more. Record it "
             "alone, and at its real pace (ffmpeg needs -re).",
             cut->overruns, cut->count);
    const double spacing = 1e9 * time_between_readings(of);
    if (samples->crowded * 20 > samples->count)
        WARN(of,
             "Other work filled the machine for %.0f s. A program that waits for a CPU shows heavy "
             "jobs as lighter, and catching up as a peak. Record on a quieter one.",
             seconds(of, samples->crowded));
    else if (samples->late * 5 > samples->count)
        WARN(of,
             "The machine was so busy that %zu of %zu readings came late, which blurs neighbouring "
             "periods. Record on a quieter one.",
             samples->late, samples->count);
    else if (2 * spacing > (double)of->result->period)
        WARN(of,
             "To keep recording cheap, readings were %.2g ms apart, which blurs neighbouring "
             "periods. If the program has many threads or processes, --cgroup costs less.",
             spacing / 1e6);
    if (samples->unseen * 5 > of->load * (double)of->usage.count)
        WARN(of, "Much of the time went to short-lived processes, which blurs neighbouring "
                 "periods. Record with --cgroup, and give --rate.");
    return QOSOPT_OK;
}

/* A running thread's clock can be a tick behind, which a long span makes up for. */
static int count_threads(const reading *of) {
    const double seen = qo_most_cpus(of->usage, (size_t)(16 * QO_MS / of->samples->step));
    return (int)qo_most(qo_least(floor(seen + 0.4), of->samples->resources.cpus), 1);
}

qosopt_status qo_interpret(const qo_samples *samples, qosopt_time period, qo_recorded *recorded,
                           qo_error *error) {
    reading of = {.samples = samples,
                  .span = qo_working_span(samples),
                  .given = period,
                  .result = recorded,
                  .error = error};
    of.usage = (qo_usage){samples->used + of.span.from, of.span.to - of.span.from};
    of.load = qo_mean_load(samples->used, of.span.from, of.span.to);
    if (!qo_find_rate(of.usage, samples->step, samples->tick, &of.rate))
        return qo_no_memory(error);
    doubt_aliases(&of);
    QO_TRY(cut_jobs(&of));
    QO_TRY(refuse_if_useless(&of));
    const size_t jobs = recorded->cut.count;
    recorded->floor = jobs >= JOBS_FOR_99 ? 0.99 : jobs >= JOBS_FOR_95 ? 0.95 : 0.9;
    recorded->threads = count_threads(&of);
    QO_TRY(judge_owner(&of));
    QO_TRY(judge_rate(&of));
    if (samples->rate_only)
        return QOSOPT_OK;
    QO_TRY(judge_span(&of));
    return judge_times(&of);
}

void qo_recorded_clear(qo_recorded *recorded) {
    free(recorded->cut.jobs);
    qo_notes_clear(&recorded->warnings);
    *recorded = (qo_recorded){0};
}
