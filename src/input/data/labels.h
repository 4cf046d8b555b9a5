/* The fields that say whose a row is, and in which unit: keeping the rows that `where` asks for,
 * and noticing when those kept are of several tasks. */
#ifndef QO_INPUT_DATA_LABELS_H
#define QO_INPUT_DATA_LABELS_H

#include "input/data/file.h"

enum {
    QO_MOST_WATCHED = 16,
    QO_MOST_LISTED_VALUES = 6
};

typedef struct qo_named_value {
    qo_span name, value;
    bool identifies; /* a task, thread or program */
} qo_named_value;

/* The first few different values of one column. */
typedef struct qo_seen_values {
    qo_excerpt name;
    qo_excerpt texts[QO_MOST_LISTED_VALUES];
    uint64_t hashes[QO_MOST_LISTED_VALUES];
    size_t count;
    size_t second_line;
    bool identifies;
} qo_seen_values;

/* Start from {0}. */
typedef struct qo_selection {
    size_t kept;
    qo_seen_values asked[QO_MAX_CONDITIONS];
    qo_seen_values watched[QO_MOST_WATCHED];
    size_t watched_count;
} qo_selection;

/* The first of that name, or NULL. */
const qo_named_value *qo_find_field(const qo_named_value *fields, size_t count, const char *name);

/* A path such as "jobs.cpu_ns" may be shortened from the left. */
bool qo_path_ends_with(qo_span path, const char *name);

/* The field of that name, or else the only one whose path ends with it, or NULL. */
const qo_named_value *qo_find_path(const qo_named_value *fields, size_t count, const char *name);

bool qo_selection_keeps(qo_selection *selection, const qo_data_file *file,
                        const qo_named_value *values, size_t count, size_t line);

/* After the last row. It is an error that `where` kept nothing, or that several tasks remain. */
qosopt_status qo_selection_check(const qo_selection *selection, const qo_data_file *file,
                                 qo_error *error);

/* Warns when the rows kept differ in a field whose name only hints at several tasks. */
qosopt_status qo_selection_warn(const qo_selection *selection, const qo_data_file *file,
                                qo_notes *warnings, qo_error *error);

/* Says that the file lacks the column of that entry of `where`. */
qosopt_status qo_refuse_condition(const qo_data_file *file, size_t index, qo_error *error);

/* Whether the field called `name` holds the unit of the one called `time`. */
bool qo_is_unit_of(qo_span time, qo_span name, const qo_named_value *fields, size_t count);

/* The unit that a row states for the time called `name`, in nanoseconds. It is an error that `text`
 * is no unit, or that the name gives another. */
qosopt_status qo_read_row_unit(const qo_data_file *file, qo_span text, qo_span name, qo_place place,
                               double *unit, qo_error *error);

#endif
