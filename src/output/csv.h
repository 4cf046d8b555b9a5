/* Writes CSV as it goes: commas, double quotes, and a line feed after each row. */
#ifndef QO_OUTPUT_CSV_H
#define QO_OUTPUT_CSV_H

#include "base/text.h"

/* Start from {.text = ...}. */
typedef struct qo_csv {
    qo_text *text;
    bool in_row;
} qo_csv;

/* Control characters are escaped, and an apostrophe goes before what a spreadsheet would run as a
 * formula. */
void qo_csv_string(qo_csv *csv, const char *value);

/* A value that is not finite leaves the cell empty. */
void qo_csv_number(qo_csv *csv, double value);
void qo_csv_microseconds(qo_csv *csv, qosopt_time value);
void qo_csv_end_row(qo_csv *csv);

#endif
