/* Refusing numbers that parse well but are not the times of jobs: buckets, running totals,
 * instants and summaries. */
#ifndef QO_INPUT_DATA_MEANING_H
#define QO_INPUT_DATA_MEANING_H

#include "input/data/jobs.h"
#include "input/data/layout.h"

/* Before the columns are chosen: the table as a whole. */
qosopt_status qo_check_table_meaning(const qo_layout *layout, qo_error *error);

/* After they are, for a table that is to be a trace. */
qosopt_status qo_check_job_column(const qo_layout *layout, qo_notes *warnings, qo_error *error);

/* What the name of a trace's column says. It may add a warning. */
qosopt_status qo_check_time_name(const qo_data_file *file, qo_span name, qo_place place,
                                 qo_notes *warnings, qo_error *error);

/* Says that the column of that name holds loads, and how to read it as such. */
qosopt_status qo_refuse_as_load(const qo_data_file *file, qo_span name, qo_place place,
                                qo_error *error);

/* What the names of all the columns say of the rows. Start from {0}. */
typedef struct qo_row_signs {
    bool are_named;    /* after functions or tasks, as in a profiler's summary */
    bool are_numbered; /* or timed, as jobs are */
} qo_row_signs;

void qo_note_column(qo_row_signs *signs, qo_span name);

/* What a field beside a trace's says of it: that each row is a total or a batch. It is an error
 * where that is sure, and otherwise a warning. */
qosopt_status qo_check_time_beside(const qo_data_file *file, qo_span name, qo_span other,
                                   qo_span value, qo_row_signs signs, qo_place place,
                                   qo_notes *warnings, qo_error *error);

/* Before the layout is worked out: text that tells of progress or of means, or is JSON. */
qosopt_status qo_check_text_meaning(const qo_first_lines *sample, const qo_data_file *file,
                                    qo_error *error);

/* After the last job. */
qosopt_status qo_check_order_of_jobs(const qo_data_file *file, const qo_job_list *jobs,
                                     const qo_data_account *account, qo_notes *warnings,
                                     qo_error *error);

/* After the columns are chosen, for a table that is to be a PMF. */
qosopt_status qo_check_pmf_columns(const qo_layout *layout, qo_error *error);

#endif
