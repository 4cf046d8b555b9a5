/* A run from start to end, and what its reader should know about it. */
#include "base/cleanup.h"
#include "base/context.h"
#include "base/number.h"
#include "host/verify/run.h"

#include <math.h>
#include <stdlib.h>

/* All that a run holds until it ends. */
typedef struct verifier {
    qosopt_result *result;
    qo_host host;
    qo_streams streams;
    qo_notes notes;
    qosopt_time stolen;
    qo_error *error;
} verifier;

static qosopt_status note_stolen_time(qo_notes *notes, const qo_host *host, qosopt_time stolen,
                                      qosopt_time elapsed, qo_error *error) {
    if (elapsed == 0 || stolen * 1000 < elapsed * host->online_cpus)
        return QOSOPT_OK;
    const double share = (double)stolen / (double)(elapsed * host->online_cpus);
    return qo_notes_add(
        notes, error,
        "This is a virtual machine, and its hypervisor kept %s of the CPUs' time "
        "during the run. No reservation protects against that, and idle virtual CPUs suffer most.",
        qo_show_percent(share < 1 ? share : 1, 1).text);
}

static void explain_cause(qo_text *text, const qo_trial *trial) {
    const qo_cause cause = qo_trial_cause(trial);
    if (cause == QO_COSTLY_MISSES) {
        qo_text_puts(text, "It missed no more deadlines than promised, but the misses came in "
                           "longer runs, or on frames whose loss is more visible.");
        return;
    }
    if (cause & QO_SLOW_JOBS)
        qo_text_printf(
            text,
            "Its jobs were slower than the scenario says: on average they took %.2f times as long, "
            "and with those times the model itself misses %zu deadlines where %zu were promised.%s",
            trial->decoded.slowdown, trial->predicted, trial->decoded.promised,
            cause & QO_SCHEDULER ? " " : "");
    if (cause & QO_SCHEDULER)
        qo_text_printf(text,
                       "The scheduler fell short: with the times that its jobs really took, the "
                       "model misses %zu deadlines, and the run missed %zu.",
                       trial->predicted, trial->missed);
}

static qosopt_status note_failure(qo_notes *notes, const qo_reservation *reservation,
                                  const qo_trial *trial, qo_error *error) {
    qo_text text = {0};
    qo_text_printf(&text, "Task '%s' did worse. ", reservation->name);
    explain_cause(&text, trial);
    if (trial->is_decoded && trial->decoded.scale > 0)
        qo_text_printf(&text,
                       " With `scale: %.2f` in its `execution` the promise would have held%s.",
                       trial->decoded.scale,
                       qo_trial_cause(trial) & QO_SCHEDULER ? ", but for the scheduler" : "");
    else if (qo_trial_cause(trial) == QO_SLOW_JOBS && isnan(reservation->isolated_miss))
        qo_text_puts(&text, " No `scale` would have held: even a whole CPU is too slow.");
    else
        qo_text_puts(&text, " A larger `scale` may not help. A longer `deadline` gives a thread "
                            "that is woken late the time to catch up.");
    return qo_notes_take(notes, &text, error);
}

/* Of each task, the copy that needs the largest scale or else missed the most. */
static qosopt_status note_failures(qo_notes *notes, const qosopt_result *result,
                                   const qo_trial *trials, qo_error *error) {
    for (size_t first = 0; first < result->count;
         first += result->reservations[first].task->count) {
        const qo_trial *worst = NULL;
        for (size_t i = first; i < first + result->reservations[first].task->count; i++) {
            const double scale = fmax(trials[i].decoded.scale, 0);
            const double most = worst ? fmax(worst->decoded.scale, 0) : -1;
            if (trials[i].finding == QOSOPT_WORSE_THAN_PREDICTED &&
                (!worst || scale > most || (scale == most && trials[i].missed > worst->missed)))
                worst = &trials[i];
        }
        if (worst)
            QO_TRY(note_failure(notes, &result->reservations[worst - trials], worst, error));
    }
    return QOSOPT_OK;
}

static qosopt_status check_host_size(const qo_host *host, const qosopt_result *result,
                                     qo_error *error) {
    /* Each is rounded down as the kernel does it, so that an exact fit passes. */
    double used = 0;
    for (size_t i = 0; i < result->count; i++)
        used += floor(result->reservations[i].bandwidth * 0x1p20) / 0x1p20;
    if (used <= host->online_cpus)
        return QOSOPT_OK;
    return qo_failed(error,
                     "this host is too small: the reservations add up to %s of a CPU, and it has "
                     "%d CPU%s\n"
                     "  Use a larger host, or verify a part: lower platform.cpus and the counts.",
                     qo_show_percent_up(used, 2).text, host->online_cpus,
                     qo_plural((size_t)host->online_cpus));
}

static qosopt_status keep_notes(qo_verification *made, const qo_notes *notes, qo_arena *arena,
                                qo_error *error) {
    const char **const kept = qo_arena_alloc(arena, notes->count, sizeof *kept);
    if (!kept)
        return qo_no_memory(error);
    made->notes = kept;
    for (; made->note_count < notes->count; made->note_count++) {
        kept[made->note_count] = qo_arena_copy(arena, notes->items[made->note_count]);
        if (!kept[made->note_count])
            return qo_no_memory(error);
    }
    return QOSOPT_OK;
}

static qosopt_status play(verifier *work, qo_run *run, qo_trial *trials) {
    QO_CLEARED_BY(qo_schedules_clear) qo_schedules schedules = {0};
    const qosopt_result *const result = work->result;
    QO_TRY(qo_schedules_init(&schedules, result, run->settings->duration, work->error));
    QO_TRY(qo_streams_attach(&work->streams, result->scenario, &schedules, work->error));
    const qosopt_time stolen_before = qo_host_stolen_time();
    QO_TRY(qo_run_schedules(run, &schedules, work->error));
    if (run->reserved)
        work->stolen = qo_host_stolen_time() - stolen_before;
    if (run->elapsed < run->settings->duration)
        run->elapsed -= run->elapsed % QO_MS;
    for (size_t i = 0; i < result->count; i++)
        trials[i] = qo_assess_schedule(&schedules.at[i], run->elapsed);
    if (result->scenario->pooled)
        QO_TRY(qo_predict_pool(result, &schedules, run->elapsed, trials, work->error));
    return qo_streams_score(&work->streams, result->scenario, &schedules, trials, work->error);
}

static qosopt_status play_unreserved(verifier *work, const qosopt_run *settings,
                                     qo_verification *made) {
    qo_run run = {.settings = settings, .result = work->result, .host = &work->host};
    QO_CLEARED_BY(qo_arena_clear) qo_arena arena = {0};
    qo_trial *const trials = qo_arena_alloc(&arena, work->result->count, sizeof *trials);
    if (!trials)
        return qo_no_memory(work->error);
    QO_TRY(play(work, &run, trials));
    made->has_unreserved = true;
    for (size_t i = 0; i < work->result->count; i++)
        made->trials[i].unreserved = (qo_unreserved_trial){
            trials[i].jobs, trials[i].missed, trials[i].longest_freeze, trials[i].decoded.psnr};
    return QOSOPT_OK;
}

static qosopt_status verify(verifier *work, const qosopt_run *settings) {
    qosopt_result *const result = work->result;
    qo_arena *const arena = &result->arena;
    qo_verification *const made = qo_arena_alloc(arena, 1, sizeof *made);
    if (!made)
        return qo_no_memory(work->error);
    *made = (qo_verification){.trials = qo_arena_alloc(arena, result->count, sizeof(qo_trial)),
                              .placement_enforced = qo_placement_holds(result, work->host.cpus),
                              .kernel = qo_arena_copy(arena, work->host.kernel),
                              .machine = qo_arena_copy(arena, work->host.machine),
                              .host_cpus = work->host.cpus,
                              .busy_threads = settings->busy_threads};
    if (!made->trials || !made->kernel || !made->machine)
        return qo_no_memory(work->error);
    QO_TRY(check_host_size(&work->host, result, work->error));
    QO_TRY(qo_streams_load(&work->streams, result->scenario, settings->duration, work->error));

    qo_run run = {.settings = settings, .reserved = true, .result = result, .host = &work->host};
    QO_TRY(play(work, &run, made->trials));
    made->duration = run.elapsed;
    made->interrupted = run.elapsed < settings->duration;
    if (settings->unreserved && !made->interrupted)
        QO_TRY(play_unreserved(work, settings, made));

    for (size_t i = 0; i < result->count; i++)
        made->trials[i].finding = qo_trial_finding(&made->trials[i]);
    made->finding = qo_overall_finding(made->trials, result->count);
    qo_fingerprint_trials(result, made->trials);
    QO_TRY(note_failures(&work->notes, result, made->trials, work->error));
    QO_TRY(note_stolen_time(&work->notes, &work->host, work->stolen, made->duration, work->error));
    QO_TRY(
        result->scenario->platform->verify->note(&work->notes, result, &work->host, work->error));
    QO_TRY(keep_notes(made, &work->notes, arena, work->error));
    result->verification = made;
    return QOSOPT_OK;
}

qosopt_status qosopt_result_run(qosopt_context *context, qosopt_result *result,
                                const qosopt_run *run) {
    QO_TRY(qo_check_one_machine(result, &context->error));
    if (qo_lacks_budgets(result))
        return qo_bad_call(&context->error,
                           "the scenario is infeasible, so there are no budgets to verify");
    verifier work = {.result = result, .host = qo_host_survey(), .error = &context->error};
    const qosopt_status status = verify(&work, run);
    qo_notes_clear(&work.notes);
    qo_streams_clear(&work.streams);
    return status;
}

qosopt_status qosopt_result_verify(qosopt_context *context, qosopt_result *result,
                                   qosopt_time duration, qosopt_verify_watcher watcher,
                                   void *user) {
    qosopt_run run = {.watcher = watcher, .user = user};
    QO_TRY(qosopt_run_set(context, &run, QOSOPT_RUN_DURATION, duration));
    return qosopt_result_run(context, result, &run);
}

enum {
    MOST_BUSY_THREADS = 4096
};

qosopt_run *qosopt_run_new(void) {
    qosopt_run *const run = malloc(sizeof *run);
    if (run)
        *run = (qosopt_run){.duration = QOSOPT_DEFAULT_DURATION};
    return run;
}

void qosopt_run_free(qosopt_run *run) {
    free(run);
}

qosopt_status qosopt_run_set(qosopt_context *context, qosopt_run *run, qosopt_run_setting setting,
                             int64_t value) {
    switch (setting) {
    case QOSOPT_RUN_DURATION:
        if (value <= 0 || value > QOSOPT_LONGEST_DURATION)
            return qo_bad_call(&context->error, "a run must last from 1ns to %s",
                               qo_show_time(QOSOPT_LONGEST_DURATION).text);
        run->duration = value;
        return QOSOPT_OK;
    case QOSOPT_RUN_BUSY_THREADS:
        if (value < 0 || value > MOST_BUSY_THREADS)
            return qo_bad_call(&context->error, "a run may have from 0 to %d busy threads",
                               MOST_BUSY_THREADS);
        run->busy_threads = (int)value;
        return QOSOPT_OK;
    case QOSOPT_RUN_UNRESERVED:
        run->unreserved = value != 0;
        return QOSOPT_OK;
    default:
        return qo_bad_call(&context->error, "there is no run setting %d", (int)setting);
    }
}

void qosopt_run_set_watcher(qosopt_run *run, qosopt_verify_watcher watcher, void *user) {
    run->watcher = watcher;
    run->user = user;
}
