#include "model/verification.h"

#include "base/array.h"
#include "base/sha256.h"

#include <math.h>
#include <string.h>
#include <strings.h>

const char *const qo_finding_names[QO_FINDINGS] = {[QOSOPT_NOT_VERIFIED] = "not-verified",
                                                   [QOSOPT_AS_PREDICTED] = "as-predicted",
                                                   [QOSOPT_WORSE_THAN_PREDICTED] =
                                                       "worse-than-predicted",
                                                   [QOSOPT_TOO_FEW_JOBS] = "too-few-jobs"};

/* A percentage point alone would pass a task that should never miss and does so once a second. */
static size_t allowance(size_t expected, size_t jobs) {
    const size_t margin = qo_fewer(jobs / 100, expected / 10);
    return expected + (margin > 2 ? margin : 2);
}

size_t qo_trial_allowance(const qo_trial *trial) {
    return allowance(trial->is_decoded ? trial->decoded.promised : trial->predicted, trial->jobs);
}

bool qo_promises_psnr(const qo_task *task) {
    const qo_quality *const quality = &task->quality;
    const double top = qo_quality_at(quality, 1);
    return quality->kind == QO_TABLE &&
           (quality->unit ? strcasecmp(quality->unit, "dB") == 0 : top >= 20 && top <= 200);
}

void qo_trial_set_promise(qo_trial *trial, const qo_reservation *reservation) {
    const double jobs = (double)trial->jobs;
    trial->decoded.promised = (size_t)qo_round_up(reservation->miss * jobs);
    trial->decoded.promised_psnr = qo_promises_psnr(reservation->task) ? reservation->quality : NAN;
    trial->decoded.promised_long_freezes =
        (size_t)qo_round_up(reservation->task->freeze_tail * jobs);
}

static bool looks_worse(const qo_trial *trial) {
    const qo_decoded_trial *const decoded = &trial->decoded;
    return trial->is_decoded && trial->jobs >= QO_FEWEST_JOBS &&
           (decoded->psnr < decoded->promised_psnr - QO_PSNR_ALLOWANCE ||
            decoded->long_freezes > allowance(decoded->promised_long_freezes, trial->jobs));
}

qo_cause qo_trial_cause(const qo_trial *trial) {
    const size_t allowed = qo_trial_allowance(trial);
    if (trial->missed <= allowed)
        return looks_worse(trial) ? QO_COSTLY_MISSES : QO_NO_CAUSE;
    const bool slow = trial->predicted > allowed;
    const bool scheduler = trial->missed > allowance(trial->predicted, trial->jobs);
    if (slow || scheduler)
        return (slow ? QO_SLOW_JOBS : 0) | (scheduler ? QO_SCHEDULER : 0);
    return QO_SLOW_JOBS_AND_SCHEDULER;
}

qosopt_finding qo_trial_finding(const qo_trial *trial) {
    if (qo_trial_cause(trial) != QO_NO_CAUSE)
        return QOSOPT_WORSE_THAN_PREDICTED;
    return trial->jobs < QO_FEWEST_JOBS ? QOSOPT_TOO_FEW_JOBS : QOSOPT_AS_PREDICTED;
}

qosopt_finding qo_overall_finding(const qo_trial *trials, size_t count) {
    qosopt_finding finding = QOSOPT_AS_PREDICTED;
    for (size_t i = 0; i < count && finding != QOSOPT_WORSE_THAN_PREDICTED; i++)
        if (trials[i].finding != QOSOPT_AS_PREDICTED)
            finding = trials[i].finding;
    return finding;
}

size_t qo_decoded_trials(const qosopt_result *result) {
    size_t count = 0;
    for (size_t i = 0; i < result->count; i++)
        count += result->verification->trials[i].is_decoded;
    return count;
}

/* Byte by byte, since a run may be read on another kind of machine. */
static void add_whole(qo_sha256 *hash, int64_t value) {
    unsigned char bytes[8];
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (unsigned char)((uint64_t)value >> (8 * i));
    qo_sha256_add(hash, bytes, sizeof bytes);
}

/* The last bits of a computed mass depend on the maths library, so they are left out. */
static void add_real(qo_sha256 *hash, double value) {
    int exponent = 0;
    add_whole(hash, isfinite(value) ? llround(ldexp(frexp(value, &exponent), 30)) : INT64_MAX);
    add_whole(hash, exponent);
}

static void add_distribution(qo_sha256 *hash, const qo_distribution *times) {
    const double values[] = {times->min,  times->max,    times->a,     times->b,
                             times->mean, times->stddev, times->scale, times->overhead};
    add_whole(hash, times->shape);
    add_whole(hash, (int64_t)times->count);
    for (size_t i = 0; i < QO_COUNT_OF(values); i++)
        add_real(hash, values[i]);
    for (size_t i = 0; times->shape == QO_TRACE && i < times->count; i++)
        add_real(hash, times->trace[i]);
    for (size_t i = 0; times->shape == QO_POINTS && i < times->count; i++) {
        add_real(hash, times->points[i].time);
        add_real(hash, times->points[i].mass);
    }
}

static void add_workload(qo_sha256 *hash, const qo_workload *workload) {
    const qo_modes *const modes = &workload->modes;
    add_whole(hash, workload->order == QO_INDEPENDENT);
    add_whole(hash, (int64_t)modes->count);
    if (modes->count == 0)
        add_distribution(hash, &workload->times);
    for (size_t i = 0; i < modes->count; i++)
        add_distribution(hash, &modes->times[i]);
    for (size_t i = 0; i < modes->count * modes->count; i++)
        add_real(hash, modes->transitions[i]);
}

static void fingerprint_task(const qo_task *task, bool reclaim, char digits[QOSOPT_CHECKSUM_SIZE]) {
    qo_sha256 hash;
    qo_sha256_start(&hash);
    add_whole(&hash, task->period);
    add_whole(&hash, task->deadline);
    add_workload(&hash, task->execution);
    if (task->arrivals)
        add_workload(&hash, task->arrivals);
    /* These add nothing unless they are set, so that earlier runs still match. */
    if (reclaim)
        add_whole(&hash, 1);
    if (task->max_freeze != QO_UNBOUNDED)
        add_whole(&hash, task->max_freeze);
    qo_sha256_finish(&hash, digits);
}

void qo_fingerprint_trials(const qosopt_result *result, qo_trial *trials) {
    for (size_t i = 0; i < result->count; i++) {
        const qo_task *const task = result->reservations[i].task;
        if (i > 0 && task == result->reservations[i - 1].task)
            memcpy(trials[i].fingerprint, trials[i - 1].fingerprint, QOSOPT_CHECKSUM_SIZE);
        else
            fingerprint_task(task, result->scenario->reclaim, trials[i].fingerprint);
    }
}

bool qo_placement_holds(const qosopt_result *result, int host_cpus) {
    return result->count <= 1 || (result->cpus_used <= 1 && host_cpus == 1);
}

qosopt_finding qosopt_result_finding(const qosopt_result *result) {
    return result->verification ? result->verification->finding : QOSOPT_NOT_VERIFIED;
}

qosopt_finding qosopt_result_task_finding(const qosopt_result *result, size_t task) {
    return result->verification && task < result->count ? result->verification->trials[task].finding
                                                        : QOSOPT_NOT_VERIFIED;
}

const char *qosopt_result_verification_note(const qosopt_result *result, size_t index) {
    const qo_verification *const run = result->verification;
    return run && index < run->note_count ? run->notes[index] : NULL;
}

const char *qosopt_result_trial_cause(const qosopt_result *result, size_t task) {
    static const char *const causes[] = {[QO_SLOW_JOBS] = "jobs",
                                         [QO_SCHEDULER] = "scheduler",
                                         [QO_SLOW_JOBS_AND_SCHEDULER] = "jobs-and-scheduler",
                                         [QO_COSTLY_MISSES] = "costly-misses"};
    return result->verification && task < result->count
               ? causes[qo_trial_cause(&result->verification->trials[task])]
               : NULL;
}

const char *qosopt_result_run_kernel(const qosopt_result *result) {
    return result->verification ? result->verification->kernel : NULL;
}

const char *qosopt_result_run_machine(const qosopt_result *result) {
    return result->verification ? result->verification->machine : NULL;
}
