/* An inspection in each format. */
#ifndef QO_OUTPUT_INSPECTION_H
#define QO_OUTPUT_INSPECTION_H

#include "output/json.h"
#include "statistics/inspection.h"

/* `execution` is the advised value of that key. */
void qo_write_inspection_tables(qo_text *text, const qosopt_inspection *inspection,
                                const char *execution);

#endif
