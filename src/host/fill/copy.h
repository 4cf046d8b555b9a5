/* One running copy of the command, and the readings of its threads. Times are in seconds. */
#ifndef QO_HOST_FILL_COPY_H
#define QO_HOST_FILL_COPY_H

#include "host/fill/pace.h"
#include "host/record/keeper.h"
#include "host/record/meter.h"

#define QO_WARM_UP 1.5 /* the least that a copy works before it is judged */

typedef struct qo_copy_thread {
    pid_t id;
    int file;                /* its schedstat */
    qosopt_time run, wait;   /* at the last reading */
    qosopt_time run_at_scan; /* at the last search for threads */
    size_t booked;           /* the last step in which either grew */
    bool hot;                /* it does enough of the work to be read in every step */
} qo_copy_thread;

typedef struct qo_copy {
    qo_keeper keeper;
    qo_meter meter;
    qo_copy_thread *threads;
    size_t thread_count, thread_room;
    qosopt_time used, used_at_scan;
    int64_t memory;

    double started, scanned;
    double worked;        /* when it last did */
    double working_since; /* its last long pause */
    double caught_up;     /* when it was last known to have */
    bool steady;

    qo_reading *readings;
    size_t count, room;
    double followed; /* the CPU time in the readings that its hot threads account for */
} qo_copy;

double qo_now(void);

/* Start from {0}, or from a copy that was stopped, which keeps its readings. Stop it even if this
 * fails. */
qosopt_status qo_copy_start(qo_copy *copy, const char *const *command, size_t number,
                            qo_error *error);

/* Waits for its processes to end. */
void qo_copy_stop(qo_copy *copy);

/* Adds a reading. False when out of memory. */
bool qo_copy_read(qo_copy *copy, const qo_pace *pace);

/* Looks for its processes and threads, and weighs its memory. That costs many readings. */
qosopt_status qo_copy_scan(qo_copy *copy, qo_error *error);

/* Drops the readings so far. */
void qo_copy_forget(qo_copy *copy);

/* The readings but for the last few, to which a wait that has not ended may yet be added. */
size_t qo_copy_complete(const qo_copy *copy, const qo_pace *pace);

#endif
