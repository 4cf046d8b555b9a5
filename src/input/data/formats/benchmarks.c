/* The results of benchmarking tools, in which a run is a job. */
#include "input/data/json_reader.h"

#include <string.h>

/* Google Benchmark, as CSV or JSON. A row is one repetition, and is the mean of its iterations. */

static const char HEADER[] = "name,iterations,real_time,cpu_time,time_unit";

static bool is_aggregate(const qo_named_value *fields, size_t count) {
    const qo_named_value *const type = qo_find_field(fields, count, "run_type");
    if (type)
        return qo_same_name(type->value, "aggregate");
    const qo_span name = fields[0].value;
    const char *const last = memrchr(name.start, '_', qo_span_length(name));
    return last &&
           qo_word_index((qo_span){last + 1, name.end}, "mean median stddev cv bigo rms") >= 0;
}

static bool is_set(const qo_named_value *fields, size_t count, const char *name) {
    const qo_named_value *const field = qo_find_field(fields, count, name);
    return field && qo_same_name(field->value, "true");
}

static double number_in(const qo_named_value *fields, size_t count, const char *name) {
    const qo_named_value *const field = qo_find_field(fields, count, name);
    qo_cell cell;
    return field && qo_cell_read(field->value, '.', &cell) ? cell.number.value : NAN;
}

static qosopt_status read_repetition(qo_reading *in, qo_records *records, qo_named_value *fields,
                                     size_t count) {
    if (count == 0 || is_aggregate(fields, count))
        return QOSOPT_OK;
    if (is_set(fields, count, "error_occurred") || is_set(fields, count, "skipped"))
        return qo_warn_of_file(in, "some repetitions failed or were skipped, and were left out.");
    const size_t before = in->account.rows;
    QO_TRY(qo_read_record(in, records, fields, count));
    if (in->account.rows > before && qo_same_name(qo_span_of(records->chosen), "cpu_time") &&
        number_in(fields, count, "cpu_time") < number_in(fields, count, "real_time") / 2)
        QO_TRY(qo_warn_of_file(
            in, "`cpu_time` is under half of `real_time`, and counts only the main thread. If "
                "other threads did the work, give the benchmark `MeasureProcessCPUTime()`."));
    const qo_named_value *const iterations = qo_find_field(fields, count, "iterations");
    if (in->account.rows == before || !iterations || qo_same_name(iterations->value, "1"))
        return QOSOPT_OK;
    return qo_refuse_line(in,
                          "this time is the mean of %s iterations, which hides the slow ones\n"
                          "  Run with `--benchmark_min_time=1x --benchmark_repetitions=1000`, or "
                          "give the benchmark `Iterations(1)`.",
                          qo_quote(iterations->value).text);
}

typedef struct csv {
    qo_records records;
    qo_row names;
    bool started;
} csv;

static qosopt_status read_line(qo_reading *in, qo_span line, void *state) {
    csv *const table = state;
    qo_row row;
    qo_row_split(line, ',', &row);
    table->started |= qo_has_prefix(line, HEADER);
    if (!table->started || qo_has_prefix(line, HEADER) || row.count < 3)
        return QOSOPT_OK;
    qo_named_value fields[QO_MAX_COLUMNS];
    for (size_t i = 0; i < table->names.count; i++)
        fields[i] = (qo_named_value){table->names.cells[i], qo_row_cell(&row, i), i == 0};
    return read_repetition(in, &table->records, fields, table->names.count);
}

static qosopt_status read_csv(qo_reading *in) {
    csv table = {.records = {.column = "cpu_time"}};
    const qo_first_lines *const sample = &in->table->sample;
    for (size_t i = sample->count; i-- > 0;)
        if (qo_span_after(sample->lines[i].text, HEADER))
            qo_row_split(sample->lines[i].text, ',', &table.names);
    return qo_read_each_line(in, read_line, &table);
}

static bool matches_json(const qo_json_reader *json) {
    return json->member(json->item(json->member(json->root, "benchmarks"), 0), "cpu_time") != NULL;
}

static qosopt_status read_json(qo_reading *in) {
    const json_t *const rows = in->json->member(in->json->root, "benchmarks");
    qo_records records = {.column = "cpu_time"};
    qo_json_fields fields;
    for (size_t i = 0; i < in->json->length(rows); i++) {
        fields.count = 0;
        qo_json_flatten(in->json, "", in->json->item(rows, i), &fields);
        QO_TRY(read_repetition(in, &records, fields.at, fields.count));
    }
    return QOSOPT_OK;
}

const qo_data_format qo_google_benchmark_format = {
    .name = "Google Benchmark table", .signs = {HEADER}, .read = read_csv};
const qo_data_format qo_google_benchmark_json_format = {
    .name = "Google Benchmark JSON file", .matches_json = matches_json, .read = read_json};

/* hyperfine --export-json: for each command, the seconds that each run took. */

static bool matches_hyperfine(const qo_json_reader *json) {
    const json_t *const first = json->item(json->member(json->root, "results"), 0);
    return json->member(first, "command") && json->member(first, "mean");
}

static qosopt_status read_runs(qo_reading *in, json_t *result) {
    const qo_json_reader *const json = in->json;
    qo_json_fields fields;
    fields.count = 0;
    qo_json_flatten(json, "command", json->member(result, "command"), &fields);
    qo_json_flatten(json, "", json->member(result, "parameters"), &fields);
    if (!qo_reading_keeps(in, fields.at, fields.count))
        return QOSOPT_OK;
    const json_t *const times = json->member(result, "times");
    for (size_t run = 0; run < json->length(times); run++) {
        const json_t *const time = json->item(times, run);
        const json_t *const code = json->item(json->member(result, "exit_codes"), run);
        if (!json_is_number(time))
            return qo_refuse_line(in, "run %zu has no time\n  Keep the file as hyperfine wrote it.",
                                  run + 1);
        if (code && (!json_is_integer(code) || json->integer(code) != 0))
            QO_TRY(qo_warn_of_file(
                in, "some runs failed, and may have ended early. They were read as jobs."));
        QO_TRY(qo_add_job(in, json->number(time) * (double)QO_SECOND));
    }
    return QOSOPT_OK;
}

static qosopt_status read_results(qo_reading *in) {
    const json_t *const results = in->json->member(in->json->root, "results");
    if (!in->file->columns[0] || !qo_same_name(qo_span_of(in->file->columns[0]), "times"))
        QO_TRY(qo_refuse_columns(in));
    QO_TRY(qo_settle_unit(in, (double)QO_SECOND, QO_UNIT_OF_TOOL, ""));
    for (size_t i = 0; i < in->json->length(results); i++)
        QO_TRY(read_runs(in, in->json->item(results, i)));
    return QOSOPT_OK;
}

const qo_data_format qo_hyperfine_format = {
    .name = "hyperfine export",
    .matches_json = matches_hyperfine,
    .read = read_results,
    .caution = "hyperfine measures each run's wall time, not its CPU time. That includes waiting, "
               "and is too short for a program of several threads."};
