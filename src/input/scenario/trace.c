/* `trace`: the time of each job, from a file or a list. */
#include "input/data/trace.h"
#include "base/units.h"
#include "input/data/jobs.h"
#include "input/scenario/source.h"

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

static qosopt_status read_array(const qo_source *source, const qo_data_file *settings,
                                qo_job_list *jobs, qo_distribution *times) {
    const qo_node *const array = source->value.node;
    for (size_t i = 0; i < array->time_count; i++) {
        if (array->times[i] < 0 || array->times[i] > QO_MAX_TIME)
            return qo_bad_input(
                source->error, array->place,
                "the time of job %zu is not from 0 to %s\n  Times are in nanoseconds.", i + 1,
                qo_show_time(QO_MAX_TIME).text);
        QO_TRY(qo_job_list_add(jobs, (double)array->times[i], array->place.file, source->error));
    }
    return qo_job_list_finish(jobs, settings->skip_at, times, source->error);
}

qosopt_status qo_read_trace(const qo_source *source, qo_distribution *times) {
    qo_text path = {0};
    qo_data_file file;
    qosopt_status status = qo_source_settle(source, "[4ms, 9ms, ...]", &path, &file);
    qo_job_list jobs = {.skip = file.skip};
    if (status == QOSOPT_OK && source->value.node->times)
        status = read_array(source, &file, &jobs, times);
    else if (status == QOSOPT_OK)
        status = file.path ? qo_read_trace_file(&file, times, NULL, source->warnings, source->error)
                           : read_list(source, &file, &jobs, times);
    free(jobs.times);
    qo_text_clear(&path);
    return status;
}
