/* The CPU time used so far by a process and its descendants, or by a cgroup. Any user may read a
 * process's CPU clock, which sums its threads, ended ones too. */
#ifndef QO_HOST_RECORD_METER_H
#define QO_HOST_RECORD_METER_H

#include "host/record/samples.h"
#include "host/system_files.h"

#include <sys/types.h>
#include <time.h>

typedef struct qo_metered {
    pid_t id;
    clockid_t clock;
    qosopt_time used;   /* at the last reading */
    qosopt_time before; /* when the meter was opened */
    qosopt_time reaped; /* by the children that it has waited for */
} qo_metered;

typedef struct qo_meter {
    pid_t root; /* 0 for a cgroup */
    const char *cgroup;
    int counter; /* the cgroup's own file of usage, or -1 */
    qosopt_time counter_unit;

    qo_metered *processes;
    size_t count, capacity;
    bool started; /* a process that appears from now on is new, so all of its time counts */
    qosopt_time total;
    qosopt_time unreaped; /* counted of ended processes, and not yet seen in a parent's account */
    qosopt_time found;    /* by the search that is going on */
    const struct qo_client *client; /* the first that was seen */
    bool ended, out_of_memory;
} qo_meter;

/* `cgroup` is NULL for a process. Close the meter even if this fails. */
qosopt_status qo_meter_open(qo_meter *meter, pid_t process, const char *cgroup, qo_error *error);
void qo_meter_close(qo_meter *meter);

/* In nanoseconds, from an arbitrary start. */
qosopt_time qo_meter_read(qo_meter *meter);

/* Looks for new processes, and for the end. That costs more than a reading. Returns the time used
 * since the last search that the readings missed, and will never show. */
qosopt_time qo_meter_search(qo_meter *meter);

/* Those of the processes that do the work. It costs more than a search. */
qo_resources qo_meter_resources(const qo_meter *meter);

/* The bytes that no file backs, of all the processes but one, which may be 0. */
int64_t qo_meter_memory(const qo_meter *meter, pid_t except);

/* How often a quota has stopped the program, in its cgroup or one above. */
int64_t qo_meter_throttlings(const qo_meter *meter);

#endif
