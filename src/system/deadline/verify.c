/* A run from start to end, and what its reader should know about it. */
#include "base/context.h"
#include "base/units.h"
#include "system/deadline/host.h"
#include "system/deadline/run.h"

enum {
    NEAR_TICKS = 4
};

static qosopt_status note_placement(qo_notes *notes, const qosopt_result *result,
                                    const qo_host *host, qo_error *error) {
    if (result->cpus_used > host->cpus)
        return qo_notes_add(
            notes, error,
            "This host is too small: the tasks are placed on %d CPUs and it offers "
            "%d. The placement was not enforced, and the tasks shared what there is.",
            result->cpus_used, host->cpus);
    if (result->cpus_used > 1)
        return qo_notes_add(notes, error,
                            "The placement was not enforced: that takes cpuset partitions. The "
                            "kernel moved the threads among %d CPUs (global EDF), which does not "
                            "give the model's guarantee.",
                            host->cpus);
    if (!qo_placement_holds(result, host->cpus))
        return qo_notes_add(notes, error,
                            "The threads were not pinned, and had %d CPUs where the scenario gives "
                            "them one. Their budgets held, but they delayed each other less.",
                            host->cpus);
    return QOSOPT_OK;
}

static qosopt_status note_tick(qo_notes *notes, const qosopt_result *result, const qo_host *host,
                               qo_error *error) {
    qosopt_time shortest = QO_MAX_TIME;
    for (size_t i = 0; i < result->count; i++)
        if (result->reservations[i].task->server_period < shortest)
            shortest = result->reservations[i].task->server_period;
    if (shortest >= NEAR_TICKS * host->tick)
        return QOSOPT_OK;
    return qo_notes_add(notes, error,
                        "The kernel's tick of %s is coarse for a server period of %s. Without "
                        "HRTICK_DL a real program can overrun its budget by a tick and delay the "
                        "others. These threads do not, as they keep reading their CPU clock.",
                        qo_show_time(host->tick).text, qo_show_time(shortest).text);
}

static qosopt_status note_theft(qo_notes *notes, const qo_host *host, qosopt_time stolen,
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

static qosopt_status record(qosopt_result *result, const qo_scripts *scripts, const qo_run *run,
                            const qo_host *host, const qo_notes *notes, qo_error *error) {
    qo_arena *const arena = &result->arena;
    qo_verification *const made = qo_arena_alloc(arena, 1, sizeof *made);
    if (!made)
        return qo_no_memory(error);
    *made = (qo_verification){.trials = qo_arena_alloc(arena, result->count, sizeof(qo_trial)),
                              .duration = run->elapsed,
                              .interrupted = run->elapsed < run->duration,
                              .placement_enforced = qo_placement_holds(result, host->cpus),
                              .kernel = qo_arena_copy(arena, host->kernel),
                              .machine = qo_arena_copy(arena, host->machine),
                              .host_cpus = host->cpus};
    if (!made->trials || !made->kernel || !made->machine)
        return qo_no_memory(error);
    if (made->interrupted)
        made->duration -= made->duration % QO_MS;
    for (size_t i = 0; i < result->count; i++)
        made->trials[i] = qo_script_judge(&scripts->at[i], made->duration);
    qo_fingerprint_trials(result, made->trials);
    made->finding = qo_overall_finding(made->trials, result->count);
    QO_TRY(keep_notes(made, notes, arena, error));
    result->verification = made;
    return QOSOPT_OK;
}

static qosopt_status verify(qosopt_result *result, qo_run *run, qo_scripts *scripts,
                            qo_notes *notes, qo_error *error) {
    const qo_host host = qo_host_survey();
    QO_TRY(qo_check_host_size(&host, result, error));
    QO_TRY(qo_scripts_init(scripts, result, run->duration, error));
    const qosopt_time stolen_before = qo_host_stolen_time();
    QO_TRY(qo_run_scripts(run, scripts, error));
    if (run->refusal)
        return qo_explain_refusal(&host, result, run->refused, run->refusal, error);
    QO_TRY(note_theft(notes, &host, qo_host_stolen_time() - stolen_before, run->elapsed, error));
    QO_TRY(note_placement(notes, result, &host, error));
    QO_TRY(note_tick(notes, result, &host, error));
    return record(result, scripts, run, &host, notes, error);
}

qosopt_status qosopt_result_verify(qosopt_context *context, qosopt_result *result,
                                   qosopt_time duration, qosopt_verify_watcher watcher,
                                   void *user) {
    if (duration <= 0 || duration > QOSOPT_LONGEST_DURATION)
        return qo_bad_input(&context->error, (qo_place){0}, "a run must last from 1ns to %s",
                            qo_show_time(QOSOPT_LONGEST_DURATION).text);
    if (qo_lacks_budgets(result))
        return qo_bad_input(&context->error, (qo_place){0},
                            "the scenario is infeasible, so there are no budgets to verify");
    qo_run run = {.duration = duration, .watcher = watcher, .user = user};
    qo_scripts scripts = {0};
    qo_notes notes = {0};
    const qosopt_status status = verify(result, &run, &scripts, &notes, &context->error);
    qo_notes_clear(&notes);
    qo_scripts_clear(&scripts);
    return status;
}
