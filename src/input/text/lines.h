/* Text in any common encoding and with any line ends, delivered as lines of UTF-8. */
#ifndef QO_INPUT_TEXT_LINES_H
#define QO_INPUT_TEXT_LINES_H

#include "input/text/words.h"

enum {
    QO_LONGEST_LINE = 32 << 20
};

typedef struct qo_line {
    qo_span text; /* text.start is NULL after the last line */
    size_t number;
    bool garbled; /* it was read as Windows-1252, but looks like another code page */
} qo_line;

typedef struct qo_lines qo_lines;

/* A file that cannot be opened is reported at `named_at`. The strings must outlive the reader. */
qosopt_status qo_lines_open(const char *path, qo_place named_at, qo_lines **lines, qo_error *error);
qosopt_status qo_lines_from_memory(qo_span bytes, const char *name, qo_lines **lines,
                                   qo_error *error);

/* The line is valid until the next call, and holds no NUL. A line end or a NUL follows it. */
qosopt_status qo_lines_next(qo_lines *lines, qo_line *line, qo_error *error);

/* For a reader that finds the line ends itself: the bytes that are in memory and not yet delivered,
 * which a NUL follows. It may then pass over whole lines of UTF-8, each with its LF or CRLF. */
qo_span qo_lines_ahead(qo_lines *lines);
void qo_lines_pass(qo_lines *lines, const char *to, size_t count);

/* Of the lines so far: "UTF-8", "UTF-16LE", "Windows-1252". */
const char *qo_lines_encoding(const qo_lines *lines);
void qo_lines_close(qo_lines *lines);

/* The place of `at`, which points into the line. Columns count characters. */
qo_place qo_line_place(const char *file, const qo_line *line, const char *at);

#endif
