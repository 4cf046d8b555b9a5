/* A result in each format, in pieces that a larger document can hold. */
#ifndef QO_OUTPUT_RESULT_H
#define QO_OUTPUT_RESULT_H

#include "model/result.h"
#include "output/csv.h"
#include "output/json.h"

/* "optimal", "feasible" or "infeasible". */
const char *qo_verdict_name(qosopt_verdict verdict);

/* The members of the result's object, which the caller begins and ends. */
void qo_write_result_members(qo_json *json, const qosopt_result *result);

/* A row of headings, then a row for each copy of each task. */
void qo_write_result_rows(qo_csv *csv, const qosopt_result *result);

/* For people: the verdict, the table of tasks, and the totals. */
void qo_write_result_summary(qo_text *text, const qosopt_result *result);
void qo_write_task_table(qo_text *text, const qosopt_result *result);

/* Whether every task's quality is just its probability of meeting the deadline. */
bool qo_qualities_are_probabilities(const qosopt_result *result);

/* Whether all tasks have the same solver, and the same grid step. */
bool qo_has_one_solver(const qosopt_result *result);
bool qo_has_one_resolution(const qosopt_result *result);

/* A blank line and a table of the tasks that have trace evidence; nothing when there are none. */
void qo_write_trace_table(qo_text *text, const qosopt_result *result);

#endif
