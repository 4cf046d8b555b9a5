/* What a caller wants of a table. */
#ifndef QO_INPUT_DATA_REQUEST_H
#define QO_INPUT_DATA_REQUEST_H

#include "input/data/file.h"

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

#endif
