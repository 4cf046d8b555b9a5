/* Working out from a data file's first lines how it is written. */
#ifndef QO_INPUT_DATA_LAYOUT_H
#define QO_INPUT_DATA_LAYOUT_H

#include "input/data/cell.h"
#include "input/data/file.h"
#include "input/text/lines.h"

enum {
    QO_NO_COLUMN = QO_MAX_COLUMNS
};

/* A column that the caller wants. Word lists are lower case, separated by spaces. */
typedef struct qo_role {
    const char *name;
    const char *words;   /* that a header may call it; a lone role needs none */
    const char *refused; /* that mark a similar column with another meaning; may be NULL */
    bool ranked;         /* a column that matches an earlier word is preferred */
    bool is_time;
    bool is_share; /* a `%` in the header applies to its numbers */
} qo_role;

/* What it points to must outlive the table. */
typedef struct qo_request {
    qo_data_file file;
    const qo_role *roles;
    size_t count;
    bool whole_rows; /* every numeric column is wanted, and the one role takes the first */
} qo_request;

/* The first lines that are not blank. */
typedef struct qo_first_lines {
    qo_line *lines;
    size_t count;
} qo_first_lines;

/* Whether any line holds the text. */
bool qo_sample_has(const qo_first_lines *sample, const char *text);

typedef struct qo_layout {
    const qo_request *request;
    const qo_first_lines *sample;

    char separator;
    qo_row typical;               /* a row of the commonest shape */
    size_t width;                 /* its cells */
    bool numeric[QO_MAX_COLUMNS]; /* which of them hold numbers */
    size_t first;                 /* the sample's first line of data */

    /* Without a header, `names` is empty and `header` is NULL. */
    qo_row names;
    const qo_line *header;
    bool commented; /* the header is a comment, so it may be mere prose */
    qo_row units;   /* a line of units under the names, or empty */

    size_t columns[QO_MAX_ROLES];
    bool named; /* names or the request chose the columns, and not just their order */
    char mark;  /* 0 while no number has shown it */
    bool is_label[QO_MAX_COLUMNS];   /* it chooses rows, or tells tasks apart */
    bool has_hundreds[QO_MAX_ROLES]; /* as "980", beside which "1.250" may be 1250 */
} qo_layout;

/* From the request and the sample, sets all down to the line of units. */
qosopt_status qo_layout_find(qo_layout *layout, qo_error *error);

/* By its name, or its number from 1. QO_NO_COLUMN when there is none. */
size_t qo_layout_column(const qo_layout *layout, const char *given);

/* The first whose name has one of the words, likewise. */
size_t qo_layout_column_with(const qo_layout *layout, const char *words);

/* For a PMF whose header names both edges of each bucket, the upper one's column; likewise. */
size_t qo_upper_edge_column(const qo_layout *layout);

/* Whether the header calls the chosen column of times the upper edges of buckets. */
bool qo_has_upper_edges(const qo_layout *layout);

/* Whether a line above the data has one of the words. */
bool qo_layout_is_titled(const qo_layout *layout, const char *words);

/* Moves `*line` on through the sample, to the first from there that has numbers where a typical row
 * has, and splits it. False when there is none. */
bool qo_next_typical(const qo_layout *layout, size_t *line, qo_row *row);

/* Of a column's numbers in the sample's typical rows. */
typedef struct qo_column_shape {
    size_t rows, zeros, rises, falls;
    bool counts; /* each row has its own number, from 0 or 1 */
    bool evenly_rising, whole;
} qo_column_shape;

qo_column_shape qo_shape_of(const qo_layout *layout, size_t column);

/* Whether a column counts at least three rows. */
bool qo_layout_counts_rows(const qo_layout *layout, size_t column);

/* The name that the header gives a column; empty without one. */
static inline qo_span qo_layout_name(const qo_layout *layout, size_t column) {
    return qo_row_cell(&layout->names, column);
}

/* After qo_layout_find, chooses the columns and the decimal mark. */
qosopt_status qo_layout_choose(qo_layout *layout, qo_error *error);

#endif
