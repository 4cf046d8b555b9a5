/* Playing schedules, under their reservations or without. */
#ifndef QO_HOST_VERIFY_RUN_H
#define QO_HOST_VERIFY_RUN_H

#include "base/clock.h"
#include "host/machine.h"
#include "host/verify/schedule.h"
#include "model/platform.h"

#include <pthread.h>
#include <semaphore.h>

/* How often the watcher is asked. */
#define QO_WATCH_STEP (100 * QO_MS)

struct qosopt_run {
    qosopt_time duration;
    int busy_threads;
    bool unreserved;
    qosopt_verify_watcher watcher; /* or NULL */
    void *user;
};

/* The thread that plays a part of a schedule, or with no schedule is just busy. */
typedef struct qo_job_thread {
    struct qo_run_control *control;
    const qo_schedule *schedule;
    size_t part;
    pthread_t thread;
    pid_t id; /* set before the platform sees it */
    bool out_of_memory;
} qo_job_thread;

/* One of the two parts of a run. */
typedef struct qo_run {
    const qosopt_run *settings;
    bool reserved; /* the part without reservations comes second */
    const qosopt_result *result;
    const qo_host *host;

    qo_job_thread *threads; /* those of each task in turn, and then the busy ones */
    size_t thread_count;
    void *held;          /* by the platform, from `enter` to `leave` */
    bool abandoned;      /* the watcher ended it during `enter` */
    qosopt_time elapsed; /* less than the duration when the watcher ended the run */
} qo_run;

typedef struct qo_verify_operations {
    size_t neighbours; /* busy threads that compete with the tasks, for each CPU */

    /* Readies the waiting threads, and if the run is `reserved` gives them their allocations. */
    qosopt_status (*enter)(qo_run *run, qo_error *error);

    /* If that set `held`, even in failing: as the threads are told to end, and once they have. */
    void (*release)(const qo_run *run);
    void (*leave)(const qo_run *run);

    /* Adds what limits the run's meaning. */
    qosopt_status (*note)(qo_notes *notes, const qosopt_result *result, const qo_host *host,
                          qo_error *error);
} qo_verify_operations;

/* Every thread has ended when this returns. */
qosopt_status qo_run_schedules(qo_run *run, const qo_schedules *schedules, qo_error *error);

/* Asks the watcher. */
bool qo_run_may_go_on(const qo_run *run);

void qo_await(sem_t *semaphore);

#endif
