#include "input/data/trace.h"

#include "input/data/json_reader.h"
#include "input/data/loads/monitor_table.h"
#include "input/data/loads/series.h"
#include "input/data/meaning.h"
#include "input/data/names.h"

#include <stdlib.h>

extern const qo_data_format qo_bcc_format, qo_bpftrace_format, qo_chrome_trace_format,
    qo_cyclictest_format, qo_cyclictest_json_format, qo_cyclictest_verbose_format, qo_ffmpeg_format,
    qo_google_benchmark_format, qo_google_benchmark_json_format, qo_gstreamer_format,
    qo_hdr_histogram_format, qo_hyperfine_format, qo_json_format, qo_json_lines_format,
    qo_oslat_format, qo_perf_sched_format, qo_prometheus_format, qo_ranges_format, qo_rt_app_format,
    qo_rtla_format, qo_x265_format;

/* The first that matches is taken. */
static const qo_data_format *const FORMATS[] = {
    &qo_json_lines_format,
    &qo_ffmpeg_format,
    &qo_gstreamer_format,
    &qo_rt_app_format,
    &qo_x265_format,
    &qo_google_benchmark_format,
    &qo_perf_sched_format,
    &qo_cyclictest_format,
    &qo_cyclictest_verbose_format,
    &qo_rtla_format,
    &qo_oslat_format,
    &qo_hdr_histogram_format,
    &qo_prometheus_format,
    &qo_bpftrace_format,
    &qo_bcc_format,
    &qo_ranges_format,
    &qo_hyperfine_format,
    &qo_cyclictest_json_format,
    &qo_google_benchmark_json_format,
    &qo_chrome_trace_format,
    &qo_json_format,
};

static qosopt_status read_plain_table(qo_reading *in) {
    QO_TRY(qo_check_text_meaning(&in->table->sample, in->file, in->error));
    if (in->loads)
        return qo_read_monitor_table(in);
    QO_TRY(qo_refuse_monitor_table(in));
    return qo_read_table_jobs(in);
}

static const qo_data_format PLAIN_TABLE = {.name = "plain table", .read = read_plain_table};

static bool matches(const qo_data_format *format, const qo_first_lines *sample) {
    for (size_t i = 0; i < QO_COUNT_OF(format->signs) && format->signs[i]; i++)
        if (qo_sample_has(sample, format->signs[i]))
            return true;
    for (size_t i = 0; i < sample->count && format->matches_line; i++)
        if (format->matches_line(sample->lines[i].text))
            return true;
    return format->matches && format->matches(sample);
}

static const qo_data_format *find_format(const qo_first_lines *sample, const qo_json_reader *json) {
    for (size_t i = 0; i < sizeof FORMATS / sizeof(const qo_data_format *); i++)
        if (json ? FORMATS[i]->matches_json && FORMATS[i]->matches_json(json)
                 : matches(FORMATS[i], sample))
            return FORMATS[i];
    return &PLAIN_TABLE;
}

bool qo_has_format(const qo_first_lines *sample) {
    return qo_is_json_document(sample) || find_format(sample, NULL) != &PLAIN_TABLE;
}

static qosopt_status finish(qo_reading *in, qo_distribution *times) {
    const qo_data_file *const file = in->file;
    QO_TRY(qo_selection_check(&in->table->selection, file, in->error));
    QO_TRY(qo_selection_warn(&in->table->selection, file, in->warnings, in->error));
    if (in->is_histogram && file->skip)
        return qo_bad_input(in->error, qo_file_place(file, file->skip_at),
                            "a histogram has no first jobs to skip\n  Remove %s.",
                            qo_key(file, "skip"));
    if (in->is_histogram)
        return qo_finish_buckets(in, times);
    if (in->loads)
        QO_TRY(qo_finish_loads(in));
    else if (in->jobs.count + in->jobs.skipped == 0)
        return qo_refuse_line(in, "this %s holds no times\n  Record it again while the task runs.",
                              in->account.format);
    else
        QO_TRY(qo_check_order_of_jobs(file, &in->jobs, &in->account, in->warnings, in->error));
    if (file->start && qo_name_rank(qo_span_of(in->account.names[0].text), "cpu") < 0)
        QO_TRY(qo_warn_of_file(
            in,
            "the time from a start to an end is wall time, unless both were read from a CPU clock. "
            "Wall time includes waiting, and leaves out the work of other threads."));
    in->account.skipped = in->jobs.skipped;
    return qo_job_list_finish(&in->jobs, qo_file_place(file, file->skip_at), times, in->error);
}

static qosopt_status read_all(qo_reading *in, qo_distribution *times) {
    const qo_first_lines *const sample = &in->table->sample;
    const bool is_document = qo_is_json_document(sample);
    if (is_document)
        QO_TRY(qo_json_read_document(in));
    const qo_data_format *const format = !in->loads
                                             ? find_format(sample, is_document ? in->json : NULL)
                                         : is_document              ? &qo_json_format
                                         : qo_is_json_lines(sample) ? &qo_json_lines_format
                                                                    : &PLAIN_TABLE;
    in->account.format = format->name;
    QO_TRY(format->read(in));
    in->account.format = format->name;
    in->account.encoding = qo_lines_encoding(in->table->lines);
    QO_TRY(finish(in, times));
    return format->caution ? qo_warn_of_file(in, "%s", format->caution) : QOSOPT_OK;
}

qosopt_status qo_read_times(qo_data_table *table, qo_distribution *times, qo_data_account *account,
                            qo_notes *warnings, qo_error *error) {
    const qo_data_file file = table->request.file;
    qo_json_reader json = {0};
    qo_load_series loads = {0};
    qo_reading in = {.file = &file,
                     .table = table,
                     .json = &json,
                     .loads = file.is_load ? &loads : NULL,
                     .jobs = {.skip = file.skip},
                     .warnings = warnings,
                     .error = error};
    const qosopt_status status = read_all(&in, times);
    if (account)
        *account = in.account;
    qo_json_reader_clear(&json);
    free(in.jobs.times);
    free(in.buckets.points);
    return status;
}

static const qo_role TIME = {.name = "time", .is_time = true};

qosopt_status qo_read_times_file(const qo_data_file *file, qo_distribution *times,
                                 qo_data_account *account, qo_notes *warnings, qo_error *error) {
    const qo_request request = {.file = *file, .roles = &TIME, .count = 1};
    qo_data_table *table = NULL;
    qosopt_status status = qo_data_table_begin(&request, &table, error);
    if (status == QOSOPT_OK)
        status = qo_read_times(table, times, account, warnings, error);
    qo_data_table_close(table);
    return status;
}

qosopt_status qo_read_trace_file(const qo_data_file *file, qo_distribution *times,
                                 qo_data_account *account, qo_notes *warnings, qo_error *error) {
    qo_data_account own;
    account = account ? account : &own;
    QO_TRY(qo_read_times_file(file, times, account, warnings, error));
    if (times->shape == QO_TRACE)
        return QOSOPT_OK;
    return qo_bad_input(
        error, qo_file_place(file, file->named_at),
        "this %s counts jobs in buckets, and does not have their order\n  %s.", account->format,
        file->by_options ? "Remove `--kind trace`" : "Use `pmf` in place of `trace`");
}
