/* A sweep in each format. A row with a NULL result stops after the point's values. */
#ifndef QO_SWEEP_RENDER_H
#define QO_SWEEP_RENDER_H

#include "model/result.h"
#include "sweep/sweep.h"

/* The first reservation of the task in this result, or NULL. `*cursor` starts at 0, and makes the
 * search quick when tasks are asked for in order. */
const qo_reservation *qo_swept_copies(const qosopt_result *result, const qo_swept_task *task,
                                      size_t *cursor);

/* Neither ends its line. */
void qo_write_sweep_headings(qo_text *text, const qosopt_sweep *sweep);
void qo_write_sweep_line(qo_text *text, const qosopt_sweep *sweep, size_t point,
                         const qosopt_result *result);

#endif
