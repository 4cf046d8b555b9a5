/* A run from start to end: one copy alone, and then the trials that the search asks for. */
#include "base/array.h"
#include "base/context.h"
#include "base/text.h"
#include "base/units.h"
#include "host/cgroups.h"
#include "host/fill/search.h"
#include "host/machine.h"

#include <inttypes.h>
#include <math.h>
#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

struct qosopt_fill {
    qo_group group;
    qo_search search;
    qo_standard standard;
    double deadline, deadline_periods; /* as given, or 0 */
    qo_notes warnings;
};

qosopt_fill *qosopt_fill_new(const char *const *command) {
    qosopt_fill *const fill = calloc(1, sizeof *fill);
    if (fill)
        fill->group = (qo_group){.command = command, .duration = 300};
    return fill;
}

void qosopt_fill_free(qosopt_fill *fill) {
    if (!fill)
        return;
    for (size_t i = 0; i < fill->search.count; i++)
        free(fill->search.trials[i].jobs);
    free(fill->search.trials);
    qo_notes_clear(&fill->warnings);
    free(fill);
}

qosopt_status qosopt_fill_set(qosopt_context *context, qosopt_fill *fill,
                              qosopt_fill_setting setting, int64_t value) {
    const bool positive = value > 0;
    if (setting == QOSOPT_FILL_DURATION && positive && value <= QOSOPT_LONGEST_DURATION)
        fill->group.duration = (double)value / 1e9;
    else if (setting == QOSOPT_FILL_COPIES && positive && value <= QOSOPT_MOST_COPIES)
        fill->search.wanted = (size_t)value;
    else if (setting == QOSOPT_FILL_DEADLINE && positive && value <= QO_MAX_TIME)
        fill->deadline = (double)value / 1e9;
    else if (setting == QOSOPT_FILL_DEADLINE_PERIODS && positive)
        fill->deadline_periods = (double)value;
    else if (setting == QOSOPT_FILL_FLOOR && positive && value < 1000000)
        fill->standard.floor = (double)value / 1e6;
    else if (setting == QOSOPT_FILL_MEMORY && positive)
        fill->group.memory_allowed = value;
    else
        return qo_bad_input(&context->error, (qo_place){0}, "fill setting %d cannot be %" PRId64,
                            (int)setting, value);
    return QOSOPT_OK;
}

static bool watch_alone(void *user, qosopt_time elapsed, qosopt_time duration) {
    (void)elapsed;
    (void)duration;
    qo_group *const group = user;
    return qo_group_goes_on(group);
}

static qosopt_status explain_first_copy(qo_group *group, qosopt_status status, qo_error *error) {
    qo_keeper *const keeper = &group->copies[0].keeper;
    if (group->trouble == QOSOPT_TRIAL_MEMORY)
        return qo_failed(error, "memory is nearly full with one copy\n  Free some, and try again.");
    if (!qo_keeper_ended(keeper) || (keeper->status == 0 && status == QOSOPT_OK))
        return status;
    if (keeper->status == 0)
        return qo_failed(error, "the command ends too soon to be judged\n  Give it more to do, as "
                                "ffmpeg's -stream_loop -1 does.");
    QO_TRY(qo_keeper_check_start(keeper, group->command[0], error));
    return qo_failed(error, "the first copy ended with %s\n  Try the command by itself.",
                     qo_keeper_last_words(keeper).text);
}

static qosopt_status record_alone(qosopt_context *context, qo_group *group,
                                  qosopt_recording *alone) {
    const double period = (double)qosopt_recording_period(alone) / 1e9;
    const double length =
        qo_most(qo_most(group->duration / 15, qo_least(group->duration / 4, 5)), 12 * period);
    QO_TRY(qo_group_add(group, &context->error));
    QO_TRY(qosopt_recording_set(context, alone, QOSOPT_RECORDING_DURATION,
                                (qosopt_time)(1e9 * qo_least(length, group->duration))));
    QO_TRY(qosopt_recording_set(context, alone, QOSOPT_RECORDING_FRESH, 1));
    QO_TRY(qosopt_recording_set(context, alone, QOSOPT_RECORDING_RATE_ONLY, 1));
    QO_TRY(
        qosopt_recording_set(context, alone, QOSOPT_RECORDING_PROCESS, group->copies[0].keeper.id));
    const qosopt_status status = qosopt_recording_run(context, alone, watch_alone, group);
    return explain_first_copy(group, status, &context->error);
}

/* A quarter of the lightest job allows for a faster CPU, and for a job that is cut in two. */
static qosopt_status learn_jobs(qosopt_fill *fill, const qosopt_recording *alone, qo_error *error) {
    size_t count = 0;
    const double *const jobs = qosopt_recording_jobs(alone, &count);
    double *const sorted = malloc(count * sizeof *sorted);
    if (!sorted)
        return qo_no_memory(error);
    double mean = 0;
    for (size_t i = 0; i < count; i++) {
        sorted[i] = jobs[i] / 1e9;
        mean += sorted[i] / (double)count;
    }
    qo_sort_doubles(sorted, count);
    fill->standard.lone_job = mean;
    fill->group.pace.least_job = qo_most(sorted[count / 50] / 4, mean / 200);
    fill->group.pace.light = qo_least(sorted[count / 4] / mean, 1);
    fill->group.pace.peak = sorted[count - 1] / mean;
    free(sorted);
    return QOSOPT_OK;
}

/* Starts are a whole number of periods and a golden section apart, which spreads the phases evenly
 * at every count. */
static double choose_spacing(const qosopt_fill *fill) {
    const double period = fill->group.pace.period;
    const double expected = fill->search.wanted
                                ? (double)fill->search.wanted
                                : fill->standard.cpus * period / fill->standard.lone_job;
    const double gap = fill->group.duration * qo_least(1.0 / 300, 0.08 / expected);
    const double golden = (3 - sqrt(5)) / 2;
    return gap < golden * period ? qo_most(gap, period / expected)
                                 : period * (floor(gap / period) + golden);
}

static qosopt_status choose_floor(qosopt_fill *fill, qo_error *error) {
    if (fill->standard.floor > 0)
        return QOSOPT_OK;
    const double frames = fill->group.duration / fill->group.pace.period;
    fill->standard.floor = frames >= 750 ? 0.99 : 0.95;
    if (frames >= 750)
        return QOSOPT_OK;
    return qo_notes_add(&fill->warnings, error,
                        "The run is too short to judge a floor of 99%%, so the floor is 95%%. A "
                        "duration of %.0fs is enough.",
                        ceil(750 * fill->group.pace.period));
}

static qosopt_status prepare(qosopt_fill *fill, const qosopt_recording *alone, qo_error *error) {
    qo_pace *const pace = &fill->group.pace;
    pace->period = (double)qosopt_recording_period(alone) / 1e9;
    /* Three periods of a fast program would be mostly the scheduler's lag, and a burst has to be
     * done before the next. */
    const bool bursts = qosopt_recording_get(alone, QOSOPT_RECORDED_BURST) ==
                        (double)qosopt_recording_period(alone);
    pace->deadline = fill->deadline > 0           ? fill->deadline
                     : fill->deadline_periods > 0 ? fill->deadline_periods * pace->period
                     : pace->period < 0.012       ? 0.04
                                                  : (bursts ? 1 : 3) * pace->period;
    pace->step = qo_most(qo_least(qo_least(pace->period, pace->deadline / 2) / 4, 0.025), 0.002);
    pace->tick = (double)qo_host_survey().tick / 1e9;
    QO_TRY(learn_jobs(fill, alone, error));
    fill->search.cpus = fill->standard.cpus = qosopt_recording_get(alone, QOSOPT_RECORDED_CPUS);
    fill->search.duration = fill->group.duration;
    fill->search.shortest = qo_most(qo_least(fill->group.duration / 10, 3), 4 * pace->deadline);
    fill->search.shortest = qo_most(fill->search.shortest, qo_most(8 * pace->period, 1));
    if (fill->search.shortest > fill->group.duration / 8)
        return qo_bad_input(error, (qo_place){0},
                            "the duration is too short for trials at this rate and deadline\n  "
                            "Give at least %.0fs.",
                            ceil(8 * fill->search.shortest));
    fill->group.spacing = choose_spacing(fill);
    if (!qo_copy_read(&fill->group.copies[0], pace))
        return qo_no_memory(error);
    QO_TRY(qo_copy_scan(&fill->group.copies[0], error));
    fill->group.copy_memory = fill->group.copies[0].memory;
    /* It has been at work all this while, unread. */
    fill->group.copies[0].steady = true;
    return choose_floor(fill, error);
}

static qosopt_status add_trial(qosopt_fill *fill, qo_trial_plan plan, qo_error *error) {
    qo_search *const search = &fill->search;
    if (!qo_reserve((void *)&search->trials, &search->room, search->count + 1,
                    sizeof *search->trials))
        return qo_no_memory(error);
    qosopt_trial *const trial = &search->trials[search->count];
    const qosopt_status status = qo_run_trial(&fill->group, &fill->standard, plan, trial, error);
    if (status == QOSOPT_OK && trial->copies > 0)
        search->count++;
    else
        free(trial->jobs);
    qo_group_goes_on(&fill->group); /* so that the watcher sees the trial at once */
    return status;
}

/* One copy shows what keeping pace looks like. */
static qosopt_status try_alone(qosopt_fill *fill, qo_error *error) {
    const double length = fill->search.shortest;
    const qo_trial_plan plan = {1, length, length, length};
    QO_TRY(add_trial(fill, plan, error));
    if (fill->search.count == 0)
        return QOSOPT_OK;
    const qo_judgement found = fill->search.trials[0].worst;
    const bool never_idle = found.restless > found.frames / 2 ||
                            found.cpu > qo_most(found.frames, 1) * fill->group.pace.period;
    if (!never_idle || !fill->search.trials[0].outcome) {
        fill->standard.lone_bursts = qo_least(found.bursts / qo_most(found.frames, 1), 1);
        return QOSOPT_OK;
    }
    if (fill->search.trials[0].load < 1.05)
        return QOSOPT_OK; /* it is one thread that cannot keep up */
    fill->group.pace.never_idle = true;
    fill->search.count = 0;
    QO_TRY(qo_notes_add(&fill->warnings, error,
                        "The program is never idle, even alone, so a copy counts as on time only "
                        "while its threads hardly wait for a CPU. More copies may fit. Check that "
                        "it runs at its real pace (ffmpeg needs -re)."));
    return add_trial(fill, plan, error);
}

static qosopt_status run_trials(qosopt_fill *fill, qo_error *error) {
    qo_group *const group = &fill->group;
    QO_TRY(try_alone(fill, error));
    while (!group->over && fill->search.count > 0) {
        const qo_trial_plan plan = qo_search_next(&fill->search, qo_now() - group->start);
        if (plan.copies == 0)
            break;
        QO_TRY(add_trial(fill, plan, error));
    }
    return QOSOPT_OK;
}

/* Readings must be on time however full the machine is. Without the right to that, late readings
 * only make the judgement stricter. The copies do not inherit the priority. */
static qosopt_status run_ahead_of_copies(qosopt_fill *fill, qo_error *error) {
    const bool raised =
        sched_getscheduler(0) == SCHED_OTHER && nice(0) == 0 &&
        sched_setscheduler(0, SCHED_FIFO | SCHED_RESET_ON_FORK, &(struct sched_param){1}) == 0;
    const qosopt_status status = run_trials(fill, error);
    if (raised && sched_setscheduler(0, SCHED_OTHER, &(struct sched_param){0}) != 0)
        sched_setscheduler(0, SCHED_OTHER | SCHED_RESET_ON_FORK, &(struct sched_param){0});
    return status;
}

static qosopt_status add_warnings(qosopt_fill *fill, qo_error *error) {
    const qosopt_trial *const held = qosopt_fill_held(fill);
    if (fill->group.restarts > 0)
        QO_TRY(qo_notes_add(&fill->warnings, error,
                            "The command ended and was started again %zu times. Each start loads "
                            "the other copies, so more may fit of one that runs on.",
                            fill->group.restarts));
    const qosopt_trial *const telling = held                 ? held
                                        : fill->search.count ? fill->search.trials
                                                             : NULL;
    if (telling && telling->others > 0.1)
        QO_TRY(qo_notes_add(
            &fill->warnings, error,
            "Other work took %.0f%% of the CPUs, so more copies may fit on an idle machine.",
            100 * telling->others));
    if (held && held->unseen)
        QO_TRY(qo_notes_add(&fill->warnings, error,
                            "Much of the work is done by threads or processes that come and go too "
                            "fast to be judged, so a quarter of the CPUs is kept idle."));
    if (held && held->worst.frames * (1 - fill->standard.floor) < 1)
        QO_TRY(qo_notes_add(&fill->warnings, error,
                            "The count that held ran for only %.0f frames, too few to bear out the "
                            "floor. Run it for longer.",
                            held->worst.frames));
    return QOSOPT_OK;
}

qosopt_status qosopt_fill_run(qosopt_context *context, qosopt_fill *fill, qosopt_recording *alone,
                              qosopt_verify_watcher watcher, void *user) {
    qo_error *const error = &context->error;
    qo_group *const group = &fill->group;
    if (group->start > 0 || !group->command || !group->command[0])
        return qo_bad_input(error, (qo_place){0}, "a fill runs once, and needs a command");
    if (access("/proc/thread-self/schedstat", R_OK) != 0)
        return qo_failed(error, "this kernel does not show how long threads wait for a CPU\n  Use "
                                "one with CONFIG_SCHED_INFO, or record one copy alone.");
    const qo_cgroups memory = qo_find_controller("memory");
    group->memory_cgroup = qo_cgroup_of(&memory, getpid());
    group->watcher = watcher;
    group->user = user;
    group->start = qo_now();
    group->end = group->start + group->duration;
    qosopt_status status = record_alone(context, group, alone);
    if (status == QOSOPT_OK)
        status = prepare(fill, alone, error);
    if (status == QOSOPT_OK)
        status = run_ahead_of_copies(fill, error);
    qo_group_clear(group);
    return status == QOSOPT_OK ? add_warnings(fill, error) : status;
}

const qosopt_trial *qosopt_fill_trial(const qosopt_fill *fill, size_t index) {
    return index < fill->search.count ? &fill->search.trials[index] : NULL;
}

const qosopt_trial *qosopt_fill_held(const qosopt_fill *fill) {
    return qo_search_held(&fill->search);
}

const qosopt_trial *qosopt_fill_failed(const qosopt_fill *fill) {
    return qo_search_failed(&fill->search);
}

size_t qosopt_trial_copies(const qosopt_trial *trial) {
    return trial->copies;
}

qosopt_trial_outcome qosopt_trial_outcome_of(const qosopt_trial *trial) {
    return trial->outcome;
}

const char *qosopt_trial_account(const qosopt_trial *trial) {
    return trial->account.text;
}

double qosopt_fill_figure_of(const qosopt_fill *fill, qosopt_fill_figure figure) {
    const qosopt_trial *const held = qosopt_fill_held(fill);
    switch (figure) {
    case QOSOPT_FILL_RUNNING:
        return (double)fill->group.count;
    case QOSOPT_FILL_DEADLINE_USED:
        return round(1e9 * fill->group.pace.deadline);
    case QOSOPT_FILL_FLOOR_USED:
        return fill->standard.floor;
    case QOSOPT_FILL_COPY_MEMORY:
        return (double)fill->group.copy_memory;
    case QOSOPT_FILL_SHARED_SPELLS:
        return held ? held->shared_spells : NAN;
    case QOSOPT_FILL_SLOWEST:
        return held ? qo_search_slowest(&fill->search, held) : NAN;
    }
    return NAN;
}

const double *qosopt_fill_jobs(const qosopt_fill *fill, size_t *count) {
    const qosopt_trial *const held = qosopt_fill_held(fill);
    *count = held ? held->job_count : 0;
    return held ? held->jobs : NULL;
}

const char *qosopt_fill_warning(const qosopt_fill *fill, size_t index) {
    return index < fill->warnings.count ? fill->warnings.items[index] : NULL;
}
