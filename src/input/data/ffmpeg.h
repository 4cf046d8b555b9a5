/* What `ffmpeg -benchmark_all` prints. */
#ifndef QO_INPUT_DATA_FFMPEG_H
#define QO_INPUT_DATA_FFMPEG_H

#include "input/data/jobs.h"
#include "input/data/table.h"

/* Both take a table that has only been begun. */
bool qo_is_ffmpeg_log(const qo_data_table *table);
qosopt_status qo_read_ffmpeg_log(qo_data_table *table, qo_job_list *jobs, qo_data_account *account,
                                 qo_notes *warnings, qo_error *error);

#endif
