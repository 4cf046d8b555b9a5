/* The readers of each kind of `execution`. */
#ifndef QO_INPUT_SCENARIO_SOURCE_H
#define QO_INPUT_SCENARIO_SOURCE_H

#include "input/data/table.h"
#include "input/scenario/keys.h"
#include "model/distribution.h"

/* A value in the scenario, with the keys beside it that say how to read it. */
typedef struct qo_source {
    qo_field value;
    qo_field unit, columns, column, decimal, skip, where, start, end, max, cpus;
    double *interval; /* for loads alone: set to that between a file's samples, or 0 */
    const char *directory;
    bool *in_buckets; /* unless NULL, set when each time is the upper edge of a bucket */
    qo_notes *warnings;
    qo_error *error;
} qo_source;

/* Reads the keys into `file`, whose path is kept in `path` for the caller to clear. It is NULL when
 * the value is a list, of which `example` shows the form. */
qosopt_status qo_source_settle(const qo_source *source, const char *example, qo_text *path,
                               qo_data_file *file);
qosopt_status qo_read_listed_number(const qo_node *item, qo_cell *cell, qo_error *error);

/* Whether the value of `load` is one figure, and not the name of a file. */
bool qo_is_load_figure(const qo_node *node);

/* As qo_read_trace_file, for a PMF that no scenario names. `times` becomes QO_POINTS. */
qosopt_status qo_read_pmf_file(const qo_data_file *file, qo_distribution *times,
                               qo_data_account *account, qo_notes *warnings, qo_error *error);

/* The caller clears `times`, whether or not these succeed. */
qosopt_status qo_read_pmf(const qo_source *source, qo_distribution *times);
qosopt_status qo_read_trace(const qo_source *source, qo_distribution *times);
qosopt_status qo_read_loads(const qo_source *source, qo_distribution *times); /* of one second */
qosopt_status qo_read_beta(const qo_source *source, qo_distribution *times);
qosopt_status qo_read_uniform(const qo_source *source, qo_distribution *times);
qosopt_status qo_read_normal(const qo_source *source, qo_distribution *times);
qosopt_status qo_read_lognormal(const qo_source *source, qo_distribution *times);
qosopt_status qo_read_constant(const qo_source *source, qo_distribution *times);

#endif
