/* Reading a file of execution times, in whichever format it is. */
#ifndef QO_INPUT_DATA_TRACE_H
#define QO_INPUT_DATA_TRACE_H

#include "input/data/jobs.h"
#include "input/data/table.h"

/* `times` starts from qo_distribution_new and becomes QO_TRACE, in nanoseconds. The
 * caller clears it and `warnings`, whether or not this succeeds. `account` may be NULL. */
qosopt_status qo_read_trace_file(const qo_data_file *file, qo_distribution *times,
                                 qo_data_account *account, qo_notes *warnings, qo_error *error);

/* The same, but a tool's histogram is read too, as QO_POINTS. */
qosopt_status qo_read_times_file(const qo_data_file *file, qo_distribution *times,
                                 qo_data_account *account, qo_notes *warnings, qo_error *error);

/* Whether the settings, the header, a title or the sum of a column shows the file to be a PMF.
 * Anything else is best tried as a trace, whose reader says what is wrong with it. A pipe, which
 * cannot be read twice, is judged by the settings alone. */
qosopt_status qo_is_plainly_pmf(const qo_data_file *file, bool *is_pmf, qo_error *error);

/* Whether the file is something other than a plain table. */
bool qo_has_format(const qo_first_lines *sample);

/* Reads a table that has only been begun, in its format or else as a plain table of jobs. `times`
 * starts from qo_distribution_new and becomes QO_TRACE or QO_POINTS. `account` may be NULL. */
qosopt_status qo_read_times(qo_data_table *table, qo_distribution *times, qo_data_account *account,
                            qo_notes *warnings, qo_error *error);

/* The two columns of a PMF. */
extern const qo_role qo_pmf_roles[2];

#endif
