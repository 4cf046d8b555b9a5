/* Named values that JSON and CSV both show, so that the two cannot drift apart. */
#ifndef QO_OUTPUT_RECORD_H
#define QO_OUTPUT_RECORD_H

#include "output/csv.h"
#include "output/json.h"

typedef enum qo_record_field_kind {
    QO_STRING,
    QO_NUMBER,
    QO_TIME,
    QO_OPTIONAL_TIME, /* 0 does not apply */
    QO_FLAG
} qo_record_field_kind;

/* What does not apply, as NULL and NaN do not, is left out of JSON and is an empty cell in CSV. */
typedef struct qo_record_field {
    const char *name;
    qo_record_field_kind kind;
    union {
        const char *string;
        double number;
        qosopt_time time;
        bool flag;
    };
} qo_record_field;

void qo_write_members(qo_json *json, const qo_record_field *fields, size_t count);
void qo_write_headings(qo_csv *csv, const qo_record_field *fields, size_t count);
void qo_write_cells(qo_csv *csv, const qo_record_field *fields, size_t count);

#endif
