/* Tables as monitors print them: under a title, with the header repeated for each sample, and with
 * other text and other tables in between. A plain table is the simplest of them. */
#ifndef QO_INPUT_DATA_LOADS_MONITOR_TABLE_H
#define QO_INPUT_DATA_LOADS_MONITOR_TABLE_H

#include "input/data/reading.h"

qosopt_status qo_read_monitor_table(qo_reading *in);

/* Refuses a table that is to be read as jobs, if it holds loads. */
qosopt_status qo_refuse_monitor_table(const qo_reading *in);

#endif
