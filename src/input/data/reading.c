#include "input/data/reading.h"

enum {
    MOST_BUCKETS = 1 << 22
};

qo_place qo_reading_place(const qo_reading *in) {
    const qo_line *const line = &in->table->line;
    return (qo_place){in->file->path, line->text.start ? line->number : 1, 1};
}

qosopt_status qo_read_each_line(qo_reading *in, qo_line_reader read, void *state) {
    for (;;) {
        QO_TRY(qo_data_table_next_line(in->table, in->error));
        if (!in->table->line.text.start)
            return QOSOPT_OK;
        const qo_span line = qo_trim(in->table->line.text);
        if (line.start < line.end)
            QO_TRY(read(in, line, state));
    }
}

bool qo_reading_keeps(qo_reading *in, const qo_named_value *labels, size_t count) {
    return qo_selection_keeps(&in->table->selection, in->file, labels, count,
                              qo_reading_place(in).line);
}

qosopt_status qo_settle_unit(qo_reading *in, double stated, qo_unit_origin origin,
                             const char *hint) {
    const qo_data_file *const file = in->file;
    if (origin == QO_UNIT_OF_TOOL && file->unit != 0 && file->unit != stated)
        return qo_bad_input(in->error, qo_file_place(file, file->unit_at),
                            "the unit of this %s is always %s\n  Remove %s.", in->account.format,
                            qo_show_time((qosopt_time)stated).text + 1, qo_key(file, "unit"));
    if (file->unit == 0 && stated == 0)
        return qo_refuse_line(in,
                              "this %s does not state its unit\n  Add %s (or ns, ms, s) to %s.%s",
                              in->account.format, qo_file_setting(file, "unit", "us").text,
                              qo_file_settler(file), hint);
    in->account.unit = file->unit != 0 ? file->unit : stated;
    in->account.unit_origin = file->unit != 0 ? QO_UNIT_GIVEN : origin;
    return qo_warn_of_other_unit(file, stated, in->warnings, in->error);
}

static qosopt_status check_time(const qo_reading *in, double *time) {
    const qo_cell cell = {.number = {.value = *time, .negative = *time < 0}, .unit = 1};
    if (!isnan(*time) && qo_cell_time(&cell, time))
        return QOSOPT_OK;
    return qo_refuse_time(&cell, in->file, in->is_histogram, qo_reading_place(in), in->error);
}

qosopt_status qo_add_job(qo_reading *in, double time) {
    QO_TRY(check_time(in, &time));
    in->account.rows++;
    return qo_job_list_add(&in->jobs, time, in->file->path, in->error);
}

static qosopt_status check_count(qo_reading *in, double count) {
    in->is_histogram = true;
    in->account.rows++;
    return count >= 0 && count <= 1e18
               ? QOSOPT_OK
               : qo_refuse_line(
                     in, "a bucket cannot hold %g jobs\n  Keep the histogram as the tool wrote it.",
                     count);
}

qosopt_status qo_add_bucket(qo_reading *in, double upper_edge, double count) {
    qo_buckets *const buckets = &in->buckets;
    QO_TRY(check_count(in, count));
    if (count == 0)
        return QOSOPT_OK;
    QO_TRY(check_time(in, &upper_edge));
    if (buckets->count == MOST_BUCKETS)
        return qo_refuse_line(in, "there are more than %d buckets\n  Record with wider ones.",
                              MOST_BUCKETS);
    if (!qo_reserve(&buckets->points, &buckets->capacity, buckets->count + 1, sizeof(qo_point)))
        return qo_no_memory(in->error);
    buckets->points[buckets->count++] = (qo_point){upper_edge, count};
    return QOSOPT_OK;
}

qosopt_status qo_add_overflow(qo_reading *in, double count) {
    QO_TRY(check_count(in, count));
    in->buckets.overflow += count;
    in->buckets.overflow_line = count > 0 ? qo_reading_place(in).line : in->buckets.overflow_line;
    return QOSOPT_OK;
}

qosopt_status qo_refuse_columns(const qo_reading *in) {
    const qo_data_file *const file = in->file;
    if (!file->columns[0] && !file->start)
        return QOSOPT_OK;
    return qo_bad_input(in->error, qo_file_place(file, file->columns_at),
                        "this %s has no columns to choose from\n  Remove %s.", in->account.format,
                        qo_key(file, file->start        ? "start"
                                     : file->columns[1] ? "columns"
                                                        : "column"));
}

static qosopt_status place_overflow(qo_reading *in) {
    const qo_data_file *const file = in->file;
    const qo_buckets *const buckets = &in->buckets;
    const double longest = fmax(file->max, buckets->longest);
    const qo_place place = {file->path, buckets->overflow_line, 1};
    if (longest == 0)
        return qo_bad_input(
            in->error, place,
            "%g jobs are past the histogram's last bucket, and it does not say how long they took\n"
            "  Add %s to %s, with the longest that a job can take, or record with more buckets.",
            buckets->overflow, qo_file_setting(file, "max", "TIME").text, qo_file_settler(file));
    for (size_t i = 0; i < buckets->count; i++)
        if (buckets->points[i].time > longest)
            return qo_bad_input(in->error,
                                file->max != 0 ? qo_file_place(file, file->max_at) : place,
                                "the longest time, %s, is inside the histogram's buckets, but %g "
                                "jobs are past them\n  Give %s a longer time.",
                                qo_show_time((qosopt_time)fmax(longest, 0)).text, buckets->overflow,
                                qo_key(file, "max"));
    QO_TRY(qo_add_bucket(in, longest, buckets->overflow));
    in->account.rows--;
    return qo_warn_at(
        in->warnings, in->error, place,
        "%g jobs are past the histogram's last bucket. Each was counted at the longest time, %s.",
        buckets->overflow, qo_show_time((qosopt_time)ceil(longest)).text);
}

qosopt_status qo_finish_buckets(qo_reading *in, qo_distribution *times) {
    qo_buckets *const buckets = &in->buckets;
    if (buckets->overflow > 0)
        QO_TRY(place_overflow(in));
    if (buckets->count == 0)
        return qo_refuse_line(in, "this %s counts no jobs\n  Record it again while the task runs.",
                              in->account.format);
    for (size_t i = 0; i < buckets->count; i++)
        in->account.jobs += buckets->points[i].mass;
    qo_distribution_set_points(times, buckets->points, buckets->count);
    buckets->points = NULL;
    return QOSOPT_OK;
}
