/* A result in each format, in pieces that a larger document can hold. */
#ifndef QO_OUTPUT_RESULT_H
#define QO_OUTPUT_RESULT_H

#include "model/fields.h"
#include "output/csv.h"
#include "output/json.h"

#include <qosopt/output.h>

/* The formats that every renderer takes. */
qosopt_status qo_check_format(qosopt_format format, qo_error *error);

/* For programs. The caller begins and ends the result's object. */
void qo_write_result_members(qo_json *json, const qosopt_result *result);
void qo_write_verification_member(qo_json *json, const qosopt_result *result);

/* A row of headings, then a row for each copy of each task, or for each row of its details. */
void qo_write_result_rows(qo_csv *csv, const qosopt_result *result);
void qo_write_verification_rows(qo_csv *csv, const qosopt_result *result);
void qo_write_cell(qo_csv *csv, const qo_result_field *field);

/* For people: the verdict, the tables of tasks, and the totals. */
void qo_write_result_summary(qo_text *text, const qosopt_result *result, bool verbose);
void qo_write_task_tables(qo_text *text, const qosopt_result *result, bool verbose);
void qo_write_verification_summary(qo_text *text, const qosopt_result *result);

/* A table for each detail, shown once for copies that share it. */
void qo_write_detail_tables(qo_text *text, const qosopt_result *result);

/* Why it is infeasible, one reason to a line. */
void qo_write_reasons(qo_text *text, const qosopt_result *result);

#endif
