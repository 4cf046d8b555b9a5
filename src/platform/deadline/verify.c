/* A run under reservations. */
#include "platform/deadline/deadline.h"

#include <errno.h>

enum {
    NEAR_TICKS = 4
};

static qosopt_status reserve_all(qo_run *run, qo_error *error) {
    qosopt_time waited = 0;
    for (size_t i = 0;
         run->reserved && !run->abandoned && i < run->thread_count && run->threads[i].schedule;) {
        const qo_reservation *const reservation = run->threads[i].schedule->reservation;
        const int refusal = qo_set_deadline(run->threads[i].id, reservation->budget,
                                            reservation->task->server_period,
                                            run->result->scenario->reclaim ? QO_RECLAIM : 0);
        if (refusal == 0) {
            i++;
        } else if (refusal != EBUSY || waited >= QO_BUSY_PATIENCE) {
            return qo_explain_refusal(run->host, run->result, reservation, refusal, error);
        } else if (qo_run_may_go_on(run)) {
            qo_sleep_until(qo_read_clock(CLOCK_MONOTONIC) + QO_WATCH_STEP);
            waited += QO_WATCH_STEP;
        } else {
            run->abandoned = true;
        }
    }
    return QOSOPT_OK;
}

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

static qosopt_status note(qo_notes *notes, const qosopt_result *result, const qo_host *host,
                          qo_error *error) {
    QO_TRY(note_placement(notes, result, host, error));
    const qosopt_time shortest = qo_shortest_server_period(result);
    if (shortest >= NEAR_TICKS * host->tick)
        return QOSOPT_OK;
    return qo_notes_add(notes, error,
                        "The kernel's tick of %s is coarse for a server period of %s. Without "
                        "HRTICK_DL a real program can overrun its budget by a tick and delay the "
                        "others. Threads that spin do not, as they keep reading their CPU clock.",
                        qo_show_time(host->tick).text, qo_show_time(shortest).text);
}

const qo_verify_operations qo_deadline_verify = {.enter = reserve_all, .note = note};
