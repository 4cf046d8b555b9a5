/* How far a trace supports a reservation's figures. */
#ifndef QO_ANALYSIS_TRACE_FINDINGS_H
#define QO_ANALYSIS_TRACE_FINDINGS_H

#include "curve/curve.h"

/* Fills in the reservation's `trace`, if the task has one. With `rough`, a costly reading as
 * independent jobs may be an upper bound. */
qosopt_status qo_find_trace_findings(const qo_worker *worker, qo_curve *curve, bool rough,
                                     qo_reservation *reservation);

/* Warns when the order of the jobs matters much, and when they do not establish a floor. */
qosopt_status qo_warn_of_trace(qosopt_result *result, const qo_reservation *reservation,
                               qo_error *error);

/* Whether no budget could establish the floors on probability and quality, and a note that says how
 * long a trace is needed. */
bool qo_trace_is_too_short(const qo_task *task);
qosopt_status qo_note_short_trace(qo_notes *notes, const qo_task *task, qo_error *error);

#endif
