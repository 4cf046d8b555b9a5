/* Refusing numbers that parse well but are not the times of jobs: buckets, running totals,
 * instants and summaries. */
#ifndef QO_INPUT_DATA_MEANING_H
#define QO_INPUT_DATA_MEANING_H

#include "input/data/reading.h"

/* Before the columns are chosen: the table as a whole. */
qosopt_status qo_check_table_meaning(const qo_request *request, const qo_first_lines *sample,
                                     const qo_layout *layout, qo_error *error);

/* After they are, for a table that is to be a trace. */
qosopt_status qo_check_job_column(qo_reading *in);

/* What the name of a trace's column says. It may add a warning. */
qosopt_status qo_check_time_name(const qo_reading *in, qo_span name, qo_place place);

/* After the last job. */
qosopt_status qo_check_order_of_jobs(const qo_reading *in);

/* For a PMF whose header names both edges of each bucket, the upper one's column; else
 * QO_MAX_COLUMNS. */
size_t qo_upper_edge_column(const qo_layout *layout);

/* Whether the header calls the chosen column of times the upper edges of buckets. */
bool qo_has_upper_edges(const qo_layout *layout);

/* After the columns are chosen, for a table that is to be a PMF. */
qosopt_status qo_check_pmf_columns(const qo_data_table *table, qo_error *error);

#endif
