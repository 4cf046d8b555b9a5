/* The copies that are running, and the clock that reads them all. Times are in seconds. */
#ifndef QO_HOST_FILL_GROUP_H
#define QO_HOST_FILL_GROUP_H

#include "host/fill/copy.h"

#include <qosopt/fill.h>

typedef struct qo_group {
    const char *const *command;
    qo_pace pace;
    double start, end, duration; /* of the whole run */
    double spacing;              /* between the starts of two copies */
    qo_path memory_cgroup;
    int64_t memory_allowed; /* for all the copies, or 0 */
    qosopt_verify_watcher watcher;
    void *user;

    qo_copy *copies;
    size_t count, room;
    double next_step, next_round;
    size_t next_scan;
    int64_t copy_memory; /* the most that one has had */
    size_t restarts;

    bool over; /* the time is up, or the watcher has said to stop */
    /* What has cut this trial short, if anything: a death or a want of memory. */
    qosopt_trial_outcome trouble;
    size_t culprit; /* the number of the copy that died, or that had no room */
    qo_line last_words;
} qo_group;

qosopt_status qo_group_add(qo_group *group, qo_error *error);

/* Starts copies one by one, or stops the newest. It ends early on trouble. */
qosopt_status qo_group_resize(qo_group *group, size_t count, qo_error *error);

/* Reads the copies until then, or until there is trouble or the run is over. A copy that ends well
 * is started again. */
qosopt_status qo_group_watch(qo_group *group, double until, qo_error *error);

/* Tells the watcher, and checks the memory. False when the run or the trial must stop. */
bool qo_group_goes_on(qo_group *group);

/* Stops every copy. */
void qo_group_clear(qo_group *group);

#endif
