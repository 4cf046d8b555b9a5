/* The logs of tracers, which have a record for each event. */
#include "input/data/json_reader.h"

#include <string.h>

/* The Trace Event Format of Chrome, Perfetto and clang -ftime-trace. A complete event has its wall
 * time in `dur` and may have its thread's CPU time in `tdur`, both in microseconds. */

static const json_t *events_of(const qo_json_reader *json) {
    return json_is_array(json->root) ? json->root : json->member(json->root, "traceEvents");
}

static bool matches(const qo_json_reader *json) {
    return json->member(json->item(events_of(json), 0), "ph") != NULL;
}

static qosopt_status read_event(qo_reading *in, qo_records *records, json_t *event) {
    static const char *const names[] = {"name", "cat", "pid", "tid", "dur", "tdur"};
    const qo_json_reader *const json = in->json;
    const char *const phase = json->string(json->member(event, "ph"));
    if (!phase || (strcmp(phase, "X") != 0 && strcmp(phase, "B") != 0))
        return QOSOPT_OK;
    qo_json_fields fields;
    fields.count = 0;
    for (size_t i = 0; i < QO_COUNT_OF(names); i++)
        qo_json_flatten(json, names[i], json->member(event, names[i]), &fields);
    if (*phase == 'B')
        return qo_reading_keeps(in, fields.at, fields.count)
                   ? qo_refuse_line(in,
                                    "this trace has separate begin and end events, which are not "
                                    "joined\n  Record complete events, or choose some with %s.",
                                    qo_key(in->file, "where"))
                   : QOSOPT_OK;
    records->column = json->member(event, "tdur") ? "tdur" : "dur";
    return qo_read_record(in, records, fields.at, fields.count);
}

static qosopt_status read_events(qo_reading *in) {
    const json_t *const events = events_of(in->json);
    qo_records records = {.unit = (double)QO_US};
    for (size_t i = 0; i < in->json->length(events); i++)
        QO_TRY(read_event(in, &records, in->json->item(events, i)));
    if (strcmp(records.chosen, "dur") != 0)
        return QOSOPT_OK;
    return qo_warn_of_file(in,
                           "an event's `dur` is wall time, not CPU time. It includes waiting, and "
                           "leaves out the work of other threads.");
}

const qo_data_format qo_chrome_trace_format = {
    .name = "Chrome trace", .matches_json = matches, .read = read_events};

/* GStreamer's debug log with the `latency` tracer, or GstShark's `proctime`. A record ends the
 * line:
 *
 *   element-latency, element=(string)dec0, src=(string)src, time=(guint64)5679000, ts=...; */

enum {
    MOST_FIELDS = 16
};

static qo_span take_until(qo_span *rest, char stop) {
    const char *const found = memchr(rest->start, stop, qo_span_length(*rest));
    const qo_span taken = qo_trim((qo_span){rest->start, found ? found : rest->end});
    rest->start = found ? found + 1 : rest->end;
    return taken;
}

/* GstShark writes "0:00:00.005679000", which some versions escape and quote. */
static qo_span in_nanoseconds(qo_span time, char *room, size_t size) {
    double total = 0;
    double part = 0;
    qo_span rest = time;
    (void)qo_take(&rest, "\"");
    while (qo_take_number(&rest, &part) && (qo_take(&rest, ":") || qo_take(&rest, "\\:")))
        total = 60 * (total + part);
    if (!memchr(time.start, ':', qo_span_length(time)))
        return time;
    qo_format(room, size, "%.0f", (total + part) * (double)QO_SECOND);
    return qo_span_of(room);
}

static qosopt_status read_line(qo_reading *in, qo_span line, void *records) {
    qo_span rest = {qo_span_after(line, " :0::"), line.end};
    if (!rest.start || !qo_span_after(line, "GST_TRACER"))
        return QOSOPT_OK;
    (void)qo_take(&rest, "\033[00m");
    const qo_span record = take_until(&rest, ',');
    if (qo_word_index(record, "element-latency latency proctime") < 0)
        return QOSOPT_OK;
    if (line.end[-1] != ';')
        return qo_refuse_line(in, "this record is cut short\n  Remove the line.");
    rest.end -= rest.start < rest.end;
    qo_named_value fields[MOST_FIELDS + 1];
    char time[32];
    size_t count = 0;
    while (rest.start < rest.end && count < MOST_FIELDS) {
        qo_span value = take_until(&rest, ',');
        const qo_span name = take_until(&value, '=');
        (void)take_until(&value, ')');
        fields[count++] = (qo_named_value){
            name, qo_same_name(name, "time") ? in_nanoseconds(value, time, sizeof time) : value,
            qo_word_index(name, "element src-element sink-element src") >= 0};
    }
    fields[count++] = (qo_named_value){qo_span_of("record"), record, true};
    return qo_read_record(in, records, fields, count);
}

static qosopt_status read_log(qo_reading *in) {
    QO_TRY(qo_read_each_line(in, read_line, &(qo_records){.column = "time", .unit = 1}));
    if (in->account.rows > 0 || in->table->selection.asked[0].count > 0)
        return QOSOPT_OK;
    return qo_refuse_line(in, "this GStreamer log has no latency records to use\n"
                              "  Run with `GST_TRACERS='latency(flags=element)' "
                              "GST_DEBUG=GST_TRACER:7`, or use `qosopt record`.");
}

static bool is_gstreamer_line(qo_span line) {
    return qo_span_after(line, " GST_TRACER ") ||
           (qo_take(&line, "0:00:0") && qo_span_after(line, " GST_") && qo_span_after(line, " 0x"));
}

const qo_data_format qo_gstreamer_format = {
    .name = "GStreamer tracer log",
    .matches_line = is_gstreamer_line,
    .read = read_log,
    .caution = "GStreamer's tracer measures latency, which is wall time and not CPU time. It "
               "includes waiting, and leaves out the work of other threads."};

/* The scheduler's events, from perf sched timehist, perf script or ftrace. They are known only so
 * that they can be refused. */

static bool matches_timehist(const qo_first_lines *sample) {
    return qo_sample_has(sample, "sch delay") && qo_sample_has(sample, "run time");
}

static qosopt_status refuse(qo_reading *in) {
    return qo_refuse_line(
        in, "the rows of this scheduler trace are stretches on a CPU, not jobs: a job that is "
            "preempted is cut into several short ones\n"
            "  Use `qosopt record`, which adds up a program's CPU time for each period.");
}

const qo_data_format qo_perf_sched_format = {.name = "scheduler trace",
                                             .signs = {"sched_switch:", "sched_stat_runtime:"},
                                             .matches = matches_timehist,
                                             .read = refuse};
