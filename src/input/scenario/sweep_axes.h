/* The paths that a sweep varies, from options or from a scenario's `sweep` block, and their
 * values: `a,b,c`, `first..last:step`, or both. */
#ifndef QO_INPUT_SCENARIO_SWEEP_AXES_H
#define QO_INPUT_SCENARIO_SWEEP_AXES_H

#include "base/units.h"
#include "input/yaml/document.h"

/* One value as it was written, or a range. */
typedef struct qo_stretch {
    size_t start, count; /* among the path's values */
    const char *text;    /* the value, or the range's unit */
    int64_t first, step; /* in units of the last decimal; the step is 0 unless this is a range */
    int decimals;
} qo_stretch;

typedef struct qo_varied {
    const char *path;
    const char *option; /* what messages call the change: "--vary", or the block's place */
    qo_stretch *stretches;
    size_t stretch_count;
    size_t count;
} qo_varied;

/* As YAML. A range's value is written into `room`. */
const char *qo_varied_value(const qo_varied *varied, size_t index, qo_label *room);

/* Nanoseconds, a fraction or a plain number; NaN when the text is not a number with its unit. */
double qo_value_number(const char *text);

enum {
    QO_MAX_AXES = 32
};

/* Start from {0}, and clear the arena whether or not reading succeeds. */
typedef struct qo_axes {
    qo_arena arena;
    qo_varied at[QO_MAX_AXES];
    size_t count;
    size_t points;
} qo_axes;

/* `options` holds "PATH=VALUES" strings and ends with NULL. */
qosopt_status qo_read_axes(const char *const *options, qo_axes *axes, qo_error *error);

/* Leaves no axes when the document has no block. */
qosopt_status qo_read_sweep_block(const qosopt_document *document, qo_axes *axes, qo_error *error);

/* For the commands that do not sweep: the block's form, its ranges and its paths. */
qosopt_status qo_check_sweep_block(const qosopt_document *document, qo_error *error);

size_t qo_axes_index(const qo_axes *axes, size_t point, size_t axis);
const char *qo_axes_value(const qo_axes *axes, size_t point, size_t axis, qo_label *room);

/* A copy of the document with the point's values set. */
qosopt_status qo_axes_apply(const qo_axes *axes, size_t point, const qosopt_document *document,
                            qosopt_document **copy, qo_error *error);

#endif
