/* `trace`: the time of each job, from a file or a list. */
#include "input/data/jobs.h"
#include "input/data/time.h"
#include "input/source.h"

#include <stdlib.h>

static qosopt_status read_list(const qo_source *source, const qo_data_file *settings,
                               qo_job_list *jobs, qo_distribution *times) {
    const qo_node *const list = source->value.node;
    for (size_t i = 0; i < list->count; i++) {
        const qo_node *const item = list->entries[i].value;
        qo_cell cell;
        double time = 0;
        QO_TRY(qo_read_listed_number(item, &cell, source->error));
        cell.unit = cell.unit != 0 ? cell.unit : settings->unit;
        if (!qo_cell_time(&cell, &time))
            return qo_refuse_time(&cell, NULL, false, item->place, source->error);
        QO_TRY(qo_job_list_add(jobs, time, list->place.file, source->error));
    }
    return qo_job_list_finish(jobs, settings->skip_at, times, source->error);
}

qosopt_status qo_read_trace(const qo_source *source, qo_distribution *times) {
    qo_text path = {0};
    qo_data_file file;
    qosopt_status status = qo_source_settle(source, "[4ms, 9ms, ...]", &path, &file);
    qo_job_list jobs = {.skip = file.skip};
    if (status == QOSOPT_OK)
        status = file.path ? qo_read_trace_file(&file, times, NULL, source->warnings, source->error)
                           : read_list(source, &file, &jobs, times);
    free(jobs.times);
    qo_text_clear(&path);
    return status;
}
