/* The readers of each kind of `execution`. */
#ifndef QO_INPUT_SOURCE_H
#define QO_INPUT_SOURCE_H

#include "input/keys.h"
#include "model/distribution.h"

/* A value in the scenario, with the keys beside it that say how to read it. */
typedef struct qo_source {
    qo_field value;
    qo_field unit, columns, decimal;
    const char *directory;
    qo_notes *warnings;
    qo_error *error;
} qo_source;

/* Adds "file:line:column: " and the text to the source's warnings. */
qosopt_status qo_source_warn(const qo_source *source, qo_place place, const char *format, ...)
    QO_PRINTF(3, 4);

/* The caller clears `times`, whether or not these succeed. */
qosopt_status qo_read_pmf(const qo_source *source, qo_distribution *times);
qosopt_status qo_read_beta(const qo_source *source, qo_distribution *times);
qosopt_status qo_read_uniform(const qo_source *source, qo_distribution *times);
qosopt_status qo_read_normal(const qo_source *source, qo_distribution *times);
qosopt_status qo_read_lognormal(const qo_source *source, qo_distribution *times);
qosopt_status qo_read_constant(const qo_source *source, qo_distribution *times);

#endif
