/* The inside of a sweep. */
#ifndef QO_SWEEP_SWEEP_H
#define QO_SWEEP_SWEEP_H

#include "base/context.h"
#include "input/scenario/cache.h"
#include "input/scenario/files.h"
#include "input/scenario/sweep_axes.h"
#include "model/fields.h"

#include <qosopt/sweep.h>

#include <pthread.h>

/* A task that some point has, with the most copies that any gives it. */
typedef struct qo_swept_task {
    const char *name;
    bool numbered;
    size_t copies;
    bool needs[QO_MOST_FIELDS]; /* which fields CSV would have, by what was known before solving */
} qo_swept_task;

/* Turns points into scenarios, for any thread. */
typedef struct qo_builder {
    pthread_mutex_t lock;
    qo_cache cache;
    const qo_cached *weighed; /* the newest source that `weight` counts */
    size_t weight;
    size_t first_weight; /* after one build: what no point can do without */
} qo_builder;

struct qosopt_sweep {
    qosopt_document *document; /* without its `sweep` block */
    qo_axes axes;
    qo_builder builder;
    size_t shard, shards; /* 0 for the whole */

    /* From the points that were checked. */
    const char *name;
    qo_result_fields overall, columns; /* for their keys alone */
    qo_swept_task *tasks;
    size_t task_count, task_capacity;
    bool wants_freezes, has_choices; /* some task does */
    bool is_fleet;                   /* and its rows then say nothing of the tasks */
    qosopt_files files;
    qo_notes warnings;
    const char *widest[QO_MAX_AXES]; /* as long as any value of the axis */

    char checksum[QOSOPT_CHECKSUM_SIZE]; /* of the inputs; empty until asked for */
};

/* Lists the point's data files in `files` unless that is NULL. */
qosopt_status qo_sweep_build(qosopt_sweep *sweep, size_t point, qosopt_files *files,
                             qosopt_scenario **scenario, qo_error *error);

/* The first reservation of the task in this result, or NULL. `*cursor` starts at 0, and makes the
 * search quick when tasks are asked for in order. */
const qo_reservation *qo_swept_copies(const qosopt_result *result, const qo_swept_task *task,
                                      size_t *cursor);

/* Adds the point and its values to the message. */
void qo_sweep_blame(const qosopt_sweep *sweep, size_t point, qo_error *error);

/* Looks for bad input, and fills in what is known of the points. */
qosopt_status qo_sweep_survey(qosopt_context *context, qosopt_sweep *sweep);

/* Needs the checksum. */
void qo_sweep_fingerprint(const qosopt_sweep *sweep, qosopt_format format,
                          char fingerprint[QOSOPT_CHECKSUM_SIZE]);
qosopt_status qo_sweep_checksum(qosopt_context *context, qosopt_sweep *sweep);

/* As qosopt_sweep_run, but only as precise as a row in this format and its warnings need. */
qosopt_status qo_sweep_run_for(qosopt_context *context, qosopt_sweep *sweep, qosopt_format format,
                               size_t first, size_t end, qosopt_sweep_visitor visit, void *data);

/* The table for people. Neither ends its line, and a row with a NULL result stops after the
 * point's values. */
void qo_write_sweep_headings(qo_text *text, const qosopt_sweep *sweep);
void qo_write_sweep_line(qo_text *text, const qosopt_sweep *sweep, size_t point,
                         const qosopt_result *result);

#endif
