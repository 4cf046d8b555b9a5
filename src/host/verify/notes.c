#include "host/verify/notes.h"

#include "base/units.h"
#include "model/cgroup.h"
#include "model/platform.h"

#include <inttypes.h>
#include <math.h>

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

static qosopt_status note_pool(qo_notes *notes, const qosopt_result *result, const qo_host *host,
                               qo_error *error) {
    if (result->scenario->width > host->cpus)
        QO_TRY(qo_notes_add(notes, error,
                            "This host is too small: the scenario has %d CPUs and it offers %d, so "
                            "every task got less than its share.",
                            result->scenario->width, host->cpus));
    return qo_notes_add(notes, error,
                        "Each task ran in a cgroup of its own, beside neighbours that were always "
                        "busy and had the weight of the other %" PRId64 " millicores.",
                        qo_millicores_left(result));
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
                        "others. Threads that spin do not, as they keep reading their CPU clock.",
                        qo_show_time(host->tick).text, qo_show_time(shortest).text);
}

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
    else if (qo_trial_cause(trial) == QO_SLOW_JOBS)
        qo_text_puts(&text, " No `scale` would have held: even a whole CPU is too slow.");
    else
        qo_text_puts(&text, " A larger `scale` may not help. A longer `deadline` gives a thread "
                            "that is woken late the time to catch up.");
    const qosopt_status status =
        text.failed ? qo_no_memory(error) : qo_notes_add(notes, error, "%s", text.data);
    qo_text_clear(&text);
    return status;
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

qosopt_status qo_note_run(qo_notes *notes, const qosopt_result *result, const qo_verification *run,
                          const qo_host *host, qosopt_time stolen, qo_error *error) {
    QO_TRY(note_failures(notes, result, run->trials, error));
    QO_TRY(note_stolen_time(notes, host, stolen, run->duration, error));
    if (qo_platform_of(result->scenario)->pools_cpus)
        return note_pool(notes, result, host, error);
    QO_TRY(note_placement(notes, result, host, error));
    return note_tick(notes, result, host, error);
}
