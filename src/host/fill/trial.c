#include "host/fill/trial.h"

#include "base/text.h"
#include "base/units.h"
#include "host/fill/loads.h"
#include "host/fill/memory.h"

#include <math.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* With more of the CPUs idle than this, they are not what a copy lacks. */
static const double SPARE = 0.25;

enum {
    SWAPPING = 256 /* pages a second */
};

typedef struct counters {
    double at;
    double idle, total; /* seconds of the CPUs that this thread may use */
    int64_t swapped;
} counters;

static counters read_counters(void) {
    counters now = {.at = qo_now(), .swapped = qo_swapped_in()};
    cpu_set_t ours;
    const bool confined = sched_getaffinity(0, sizeof ours, &ours) == 0;
    FILE *const file = fopen("/proc/stat", "re");
    char line[256];
    while (file && fgets(line, sizeof line, file) && strncmp(line, "cpu", 3) == 0) {
        char *rest = NULL;
        const size_t cpu = strtoul(line + 3, &rest, 10);
        if (line[3] == ' ' || (confined && !CPU_ISSET(cpu, &ours)))
            continue;
        const qo_cpu_times times = qo_parse_cpu_times(rest);
        now.total += times.all;
        now.idle += times.idle;
    }
    if (file)
        fclose(file);
    return now;
}

static size_t count_settled(const qo_group *group, double since) {
    size_t settled = 0;
    for (size_t i = 0; i < group->count; i++)
        settled += group->copies[i].steady && group->copies[i].caught_up > since;
    return settled;
}

/* Starting a copy, or running too many, leaves a backlog that is not this count's doing. The wait
 * for it to clear goes on while more and more copies catch up. */
static qosopt_status settle(qo_group *group, qo_error *error) {
    const double since = qo_now();
    const double patience = qo_most(group->duration / 25, 3) + 3 * group->pace.period;
    double until = since + patience;
    for (size_t settled = 0; settled < group->count && qo_now() < until;) {
        QO_TRY(qo_group_watch(group, qo_now() + 0.1, error));
        if (group->over || group->trouble)
            return QOSOPT_OK;
        const size_t before = settled;
        settled = count_settled(group, since);
        if (settled > before)
            until = qo_most(until, qo_least(qo_now() + patience / 2, since + 2 * patience));
    }
    for (size_t i = 0; i < group->count; i++) {
        group->copies[i].steady |= group->copies[i].started < since;
        qo_copy_forget(&group->copies[i]);
    }
    return QOSOPT_OK;
}

/* A copy that waits its turn at a lock is never behind on its CPU time. It shows in frames that are
 * missing: too few bursts of work, or far less work than it did alone. */
static qo_judgement judge_copy(const qo_group *group, const qo_standard *standard,
                               const qo_copy *copy) {
    qo_judgement found =
        qo_judge_pace(&group->pace, copy->readings, qo_copy_complete(copy, &group->pace));
    const double slack = 2 + group->pace.deadline / group->pace.period;
    const double judged = found.frames - slack;
    const bool too_seldom = found.bursts < 0.95 * standard->lone_bursts * judged;
    const bool too_little = found.cpu < 0.3 * standard->lone_job * judged;
    if ((too_seldom || too_little) && found.late - found.asleep < found.frames / 10)
        found.late = found.asleep = found.frames;
    return found;
}

/* A copy that never got past its start has not held. */
static double late_share(const qo_judgement *judgement) {
    return judgement->frames > 0 ? judgement->late / judgement->frames : 1;
}

static void judge(const qo_group *group, const qo_standard *standard, const counters *start,
                  qosopt_trial *trial) {
    const counters now = read_counters();
    double followed = 0;
    trial->length = now.at - start->at;
    trial->load = 0;
    for (size_t i = 0; i < group->count; i++) {
        const qo_judgement found = judge_copy(group, standard, &group->copies[i]);
        trial->load += found.frames > 0 ? found.cpu / (found.frames * group->pace.period) : 0;
        followed += found.cpu > 0 ? qo_least(group->copies[i].followed / found.cpu, 1) : 1;
        if (i == 0 || late_share(&found) > late_share(&trial->worst)) {
            trial->worst = found;
            trial->culprit = i + 1;
        }
    }
    /* Under a quota, a CPU that is idle is not always to be had. */
    trial->idle = qo_least((now.idle - start->idle) / qo_most(now.total - start->total, 0.01),
                           qo_most(1 - trial->load / standard->cpus, 0));
    trial->others = 1 - trial->idle - trial->load / standard->cpus;
    trial->unseen = followed < 0.75 * (double)group->count;
    if (late_share(&trial->worst) <= 1 - standard->floor)
        trial->outcome =
            trial->unseen && trial->idle < SPARE ? QOSOPT_TRIAL_LATE : QOSOPT_TRIAL_HELD;
    else if ((double)(now.swapped - start->swapped) > SWAPPING * trial->length)
        trial->outcome = QOSOPT_TRIAL_MEMORY;
    else if (trial->worst.asleep > trial->worst.late / 2 &&
             (trial->idle > SPARE || trial->load < SPARE * standard->cpus))
        trial->outcome = QOSOPT_TRIAL_BLOCKED;
    else
        trial->outcome = QOSOPT_TRIAL_LATE;
}

static qosopt_status measure(qo_group *group, const qo_standard *standard, qo_trial_plan plan,
                             qosopt_trial *trial, qo_error *error) {
    const counters start = read_counters();
    const double most = qo_most(qo_least(plan.most, group->end - start.at), plan.shortest);
    const double least = qo_least(plan.least, most);
    const double allowed = (1 - standard->floor) * most / group->pace.period;
    while (!group->over && !group->trouble && trial->length < most) {
        const double next = trial->length + qo_most(trial->length / 8, 1);
        QO_TRY(qo_group_watch(
            group, start.at + qo_least(next, trial->length < least ? least : most), error));
        judge(group, standard, &start, trial);
        if (trial->outcome == QOSOPT_TRIAL_HELD
                ? trial->length >= least
                : trial->length >= plan.shortest && trial->worst.late > allowed)
            break;
    }
    return QOSOPT_OK;
}

static void describe_lateness(const qo_group *group, const qo_standard *standard,
                              const qosopt_trial *trial, qo_text *text) {
    const qo_label on_time =
        qo_show_percent(floor(1000 * (1 - late_share(&trial->worst))) / 1000, 1);
    if (group->trouble == QOSOPT_TRIAL_DIED)
        qo_text_printf(text, "copy %zu ended with %s", group->culprit, group->last_words.text);
    else if (group->trouble == QOSOPT_TRIAL_MEMORY)
        qo_text_printf(text, "memory would run out, at %.0f MB a copy",
                       ceil((double)group->copy_memory / 1e6));
    else if (trial->outcome == QOSOPT_TRIAL_MEMORY)
        qo_text_printf(text, "the machine was swapping, and copy %zu had %s of its frames on time",
                       trial->culprit, on_time.text);
    else if (trial->outcome == QOSOPT_TRIAL_BLOCKED)
        qo_text_printf(text, "copy %zu lost its pace while it was not waiting for a CPU",
                       trial->culprit);
    else if (trial->outcome && late_share(&trial->worst) <= 1 - standard->floor)
        qo_text_puts(text, "threads that come and go need a quarter of the CPUs idle");
    else
        qo_text_printf(text, "the worst copy had %s of its frames on time", on_time.text);
}

static qosopt_status describe(const qo_group *group, const qo_standard *standard,
                              qosopt_trial *trial, qo_error *error) {
    qo_text text = {0};
    describe_lateness(group, standard, trial, &text);
    if (!isnan(trial->idle))
        qo_text_printf(&text, ", and the CPUs were %.0f%% idle over %.1f s", 100 * trial->idle,
                       trial->length);
    qo_format(trial->account.text, sizeof trial->account.text, "%s", qo_text_string(&text));
    const bool failed = text.failed;
    qo_text_clear(&text);
    return failed ? qo_no_memory(error) : QOSOPT_OK;
}

/* Copies that start close together may be refused together, and one more than are left is then too
 * many. */
static size_t count_in_trouble(qo_group *group) {
    if (group->trouble != QOSOPT_TRIAL_DIED)
        return group->culprit;
    size_t left = 0;
    for (size_t i = 0; i < group->count; i++)
        left += !qo_keeper_ended(&group->copies[i].keeper);
    return left + 1;
}

qosopt_status qo_run_trial(qo_group *group, const qo_standard *standard, qo_trial_plan plan,
                           qosopt_trial *trial, qo_error *error) {
    *trial = (qosopt_trial){.copies = plan.copies, .idle = NAN};
    for (size_t i = 0; i < group->count; i++)
        qo_copy_forget(&group->copies[i]);
    QO_TRY(qo_group_resize(group, plan.copies, error));
    QO_TRY(settle(group, error));
    QO_TRY(measure(group, standard, plan, trial, error));
    if (group->trouble) {
        trial->outcome = group->trouble;
        trial->culprit = group->culprit;
        trial->copies = count_in_trouble(group);
    } else if (group->over && trial->length < plan.shortest) {
        trial->copies = 0;
    } else if (trial->worst.frames == 0 && plan.copies == 1) {
        return qo_failed(error, "the command ends too soon to be judged\n  Give it more to do, as "
                                "ffmpeg's -stream_loop -1 does.");
    } else if (trial->outcome == QOSOPT_TRIAL_HELD) {
        if (!qo_join_jobs(group->copies, group->count, &group->pace, &trial->jobs,
                          &trial->job_count) ||
            !qo_shared_spells(group->copies, group->count, &group->pace, &trial->shared_spells))
            return qo_no_memory(error);
    }
    return describe(group, standard, trial, error);
}
