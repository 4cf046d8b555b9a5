/* The cells of a line, as a spreadsheet or a person writes them: where each ends, and the number
 * in one such as "1 250,5", "12.5%" or "3 ms". */
#ifndef QO_INPUT_DATA_CELL_H
#define QO_INPUT_DATA_CELL_H

#include "input/text/decimal.h"

enum {
    QO_MAX_COLUMNS = 256
};

/* Separators that are more than one character. */
enum {
    QO_BLANKS = ' ',   /* any run of spaces and tabs */
    QO_WORDS = 'w',    /* the same, where a word such as `S` is no unit of time */
    QO_WIDE_GAPS = '_' /* any such run but a single space */
};

/* Cells are trimmed and unquoted. Empty ones at the end, and a trailing comment, are left out.
 * Whatever is past the last column stays in it. */
typedef struct qo_row {
    size_t count;
    qo_span cells[QO_MAX_COLUMNS];
} qo_row;

void qo_row_split(qo_span line, char separator, qo_row *row);

/* An empty span for a cell past the last. */
qo_span qo_row_cell(const qo_row *row, size_t column);

/* Whether the line is a comment, and its text without the marker. */
bool qo_is_comment(qo_span line, qo_span *text);

typedef struct qo_cell {
    qo_decimal number; /* a percentage is already divided by 100 */
    double unit;       /* in nanoseconds; 0 when it is not known to be a time */
    bool percent;
} qo_cell;

/* Whether `text` is a number when `mark` is the decimal mark. The other mark, a space or an
 * apostrophe may then separate thousands. */
bool qo_cell_read(qo_span text, char mark, qo_cell *cell);

typedef enum qo_cell_kind {
    QO_CELL_TEXT,
    QO_CELL_PLAIN, /* the same number with either decimal mark */
    QO_CELL_POINT,
    QO_CELL_COMMA,
    QO_CELL_AMBIGUOUS /* "1,250" */
} qo_cell_kind;

/* Fills `cell` unless the text is no number; an ambiguous one is read with a decimal point. */
qo_cell_kind qo_cell_classify(qo_span text, qo_cell *cell);
bool qo_cell_is_number(qo_span text);

/* Whether a digit comes first, after any quotes, signs and separators. */
bool qo_begins_like_number(qo_span text);

/* What programs write for a number that they lack: "NaN", "#DIV/0!", ">5000". */
bool qo_cell_is_missing(qo_span text);

#endif
