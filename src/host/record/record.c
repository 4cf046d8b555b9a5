/* The public face of a recording: its settings, one run of the sampler, and the results. */
#include "base/context.h"
#include "base/units.h"
#include "host/cgroups.h"
#include "host/machine.h"
#include "host/record/interpret.h"
#include "host/record/keeper.h"
#include "host/record/resources.h"
#include "host/record/sampler.h"

#include <qosopt/record.h>

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SHORTEST_PERIOD (4 * QO_MS)

struct qosopt_recording {
    qosopt_time duration, period;
    pid_t process;
    qo_path cgroup;
    const char *const *command;
    bool fresh, rate_only;

    qo_recorded result;
    qo_resources resources;
    int64_t memory;
    int status; /* of the command */
};

qosopt_recording *qosopt_recording_new(void) {
    qosopt_recording *const recording = calloc(1, sizeof *recording);
    if (recording)
        recording->duration = 60 * QO_SECOND;
    return recording;
}

void qosopt_recording_free(qosopt_recording *recording) {
    if (!recording)
        return;
    qo_recorded_clear(&recording->result);
    free(recording);
}

/* Where the process has no cgroup apart from ours, its descendants stand in for one. */
static void aim_at_cgroup_of(qosopt_recording *recording, pid_t process) {
    const qo_cgroups cgroups = qo_find_cgroups();
    const qo_path folder = qo_cgroup_of(&cgroups, process);
    if (*folder.text && strcmp(folder.text, cgroups.mount.text) != 0 &&
        strcmp(folder.text, qo_cgroup_of(&cgroups, getpid()).text) != 0)
        recording->cgroup = folder;
    else
        recording->process = process;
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
    else if (setting == QOSOPT_RECORDING_CGROUP_OF && value > 0 && value <= INT32_MAX)
        aim_at_cgroup_of(recording, (pid_t)value);
    else if (setting == QOSOPT_RECORDING_FRESH)
        recording->fresh = value != 0;
    else if (setting == QOSOPT_RECORDING_RATE_ONLY)
        recording->rate_only = value != 0;
    else
        return qo_bad_input(error, (qo_place){0}, "recording setting %d cannot be %" PRId64,
                            (int)setting, value);
    return QOSOPT_OK;
}

void qosopt_recording_set_cgroup(qosopt_recording *recording, const char *folder) {
    recording->cgroup = qo_path_of("%s", folder);
}

void qosopt_recording_set_command(qosopt_recording *recording, const char *const *command) {
    recording->command = command && command[0] ? command : NULL;
}

static qosopt_status sample(const qosopt_recording *recording, pid_t process, qo_target *target,
                            qosopt_verify_watcher watcher, void *user, qo_error *error) {
    QO_TRY(qo_meter_open(&target->meter, process, process ? NULL : recording->cgroup.text, error));
    return qo_sample(target, 1, qo_sampling_step(recording->period), recording->duration, watcher,
                     user)
               ? QOSOPT_OK
               : qo_no_memory(error);
}

static qosopt_status sample_command(qosopt_recording *recording, qo_target *target,
                                    qosopt_verify_watcher watcher, void *user, qo_error *error) {
    qo_keeper keeper;
    QO_TRY(qo_keeper_start(&keeper, recording->command, 0, error));
    target->samples.fresh = true;
    target->keeper = keeper.id;
    const qosopt_status status = sample(recording, keeper.id, target, watcher, user, error);
    qo_keeper_wait(&keeper);
    const qosopt_status start = qo_keeper_check_start(&keeper, recording->command[0], error);
    recording->status = start == QOSOPT_OK ? keeper.status : 0;
    qo_keeper_close(&keeper);
    return start == QOSOPT_OK ? status : start;
}

qosopt_status qosopt_recording_run(qosopt_context *context, qosopt_recording *recording,
                                   qosopt_verify_watcher watcher, void *user) {
    qo_error *const error = &context->error;
    if (recording->result.cut.jobs ||
        !!recording->process + !!*recording->cgroup.text + !!recording->command != 1)
        return qo_bad_input(error, (qo_place){0},
                            "a recording runs once, on either a process, a cgroup or a command");
    const int cpus = qo_host_survey().cpus;
    qo_target target = {.meter = {.counter = -1},
                        .samples = {.fresh = recording->fresh,
                                    .rate_only = recording->rate_only,
                                    .resources = {.cpus = cpus, .cores = cpus}}};
    qosopt_status status =
        recording->command ? sample_command(recording, &target, watcher, user, error)
                           : sample(recording, recording->process, &target, watcher, user, error);
    if (status == QOSOPT_OK)
        status = qo_interpret(&target.samples, recording->period, &recording->result, error);
    recording->resources = target.samples.resources;
    recording->memory = target.samples.memory;
    qo_target_clear(&target);
    return status;
}

const double *qosopt_recording_jobs(const qosopt_recording *recording, size_t *count) {
    *count = recording->result.cut.count;
    return recording->result.cut.jobs;
}

qosopt_time qosopt_recording_period(const qosopt_recording *recording) {
    return recording->result.period ? recording->result.period : recording->period;
}

int qosopt_recording_threads(const qosopt_recording *recording) {
    return recording->result.threads;
}

double qosopt_recording_get(const qosopt_recording *recording, qosopt_recording_figure figure) {
    const qo_resources *const resources = &recording->resources;
    switch (figure) {
    case QOSOPT_RECORDED_OPENING:
        return (double)recording->result.opening;
    case QOSOPT_RECORDED_CLOSE:
        return (double)recording->result.close;
    case QOSOPT_RECORDED_BURST:
        return (double)recording->result.burst;
    case QOSOPT_RECORDED_FLOOR:
        return recording->result.floor;
    case QOSOPT_RECORDED_CPUS:
        return resources->quota > 0 ? qo_least(resources->quota, resources->cpus) : resources->cpus;
    case QOSOPT_RECORDED_SMT_SLOWDOWN:
        return qo_smt_slowdown(resources);
    case QOSOPT_RECORDED_MEMORY:
        return (double)recording->memory;
    case QOSOPT_RECORDED_STATUS:
        return recording->status;
    }
    return NAN;
}

const char *qosopt_recording_warning(const qosopt_recording *recording, size_t index) {
    const qo_notes *const warnings = &recording->result.warnings;
    return index < warnings->count ? warnings->items[index] : NULL;
}
