/* A result in each format, in pieces that a larger document can hold. */
#ifndef QO_OUTPUT_RESULT_H
#define QO_OUTPUT_RESULT_H

#include "model/result.h"
#include "output/csv.h"
#include "output/json.h"

/* "optimal", "feasible" or "infeasible". */
const char *qo_verdict_name(qosopt_verdict verdict);

/* " by the solver's bound" or " by estimate" where the verdict is only as good as that; else "". */
const char *qo_verdict_proviso(const qosopt_result *result);

/* The members of the result's object, which the caller begins and ends. */
void qo_write_result_members(qo_json *json, const qosopt_result *result);

/* A row of headings, then a row for each copy of each task. */
void qo_write_result_rows(qo_csv *csv, const qosopt_result *result);

/* For people: the verdict, the table of tasks, and the totals. */
void qo_write_result_summary(qo_text *text, const qosopt_result *result);
void qo_write_task_table(qo_text *text, const qosopt_result *result);

/* Why it is infeasible, one reason to a line. */
void qo_write_reasons(qo_text *text, const qosopt_result *result);

/* Whether every task's quality is just its probability of meeting the deadline. */
bool qo_qualities_are_probabilities(const qosopt_result *result);

/* The unit that every task's quality has; NULL when they differ or have none. */
const char *qo_quality_unit(const qosopt_result *result);

/* Whether some task asks for its freeze, or has a trace that is replayed. */
bool qo_shows_freezes(const qosopt_result *result);

/* Its `freeze_us`, as a field of JSON or CSV: NaN unless it is known and bounded. */
double qo_freeze_microseconds(qosopt_time freeze);

/* Whether all tasks have the same solver, and the same grid step. */
bool qo_has_one_solver(const qosopt_result *result);
bool qo_has_one_resolution(const qosopt_result *result);

/* A blank line and a table of the tasks that have trace evidence; nothing when there are none. */
void qo_write_trace_table(qo_text *text, const qosopt_result *result);

#endif
