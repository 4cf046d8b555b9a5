/* Deciding what to keep of the rows that a file already holds. */
#ifndef QO_CLI_SWEEP_RESUME_H
#define QO_CLI_SWEEP_RESUME_H

#include "sweep_file.h"

typedef struct qo_sweep_job {
    const qo_call *call;
    qosopt_sweep *sweep;
    qosopt_format format;
    size_t shard, shards;
    qo_sweep_file file;

    off_t kept;  /* bytes of the file: none, or the header and whole rows */
    size_t next; /* the first point that has no row */
} qo_sweep_job;

/* Sets `kept` and `next`, or refuses the file. */
qo_exit qo_resume(qo_sweep_job *job);

/* Refuses to start again over an unfinished sweep. */
qo_exit qo_protect_unfinished(const qo_sweep_job *job);

#endif
