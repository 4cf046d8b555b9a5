/* Working out from a data file's first lines how it is written. */
#ifndef QO_INPUT_DATA_LAYOUT_H
#define QO_INPUT_DATA_LAYOUT_H

#include "input/data/cell.h"
#include "input/data/request.h"
#include "input/data/row.h"
#include "input/text/lines.h"

/* The first lines that are not blank. */
typedef struct qo_first_lines {
    qo_line *lines;
    size_t count;
} qo_first_lines;

typedef struct qo_layout {
    char separator;
    size_t width;                 /* the cells in a typical row */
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
    bool has_hundreds[QO_MAX_ROLES]; /* as "980", beside which "1.250" may be 1250 */
} qo_layout;

/* Sets the separator, the width, the numeric columns, the first line and the header. */
qosopt_status qo_layout_find(const qo_request *request, const qo_first_lines *sample,
                             qo_layout *layout, qo_error *error);

/* Then sets the rest. */
qosopt_status qo_layout_choose(const qo_request *request, const qo_first_lines *sample,
                               qo_layout *layout, qo_error *error);

/* By its name, or its number from 1. QO_MAX_COLUMNS when there is none. */
size_t qo_layout_column(const qo_layout *layout, const char *given);

/* Whether a column counts at least three rows, from 0 or 1. */
bool qo_layout_counts_rows(const qo_layout *layout, const qo_first_lines *sample, size_t column);

/* Splits a line of the sample, and says whether it has numbers where a typical row has. */
bool qo_layout_is_typical(const qo_layout *layout, const qo_line *line, qo_row *row);

#endif
