/* Any other histogram of ranges, as from pandas, a spreadsheet or perf ftrace latency. */
#include "input/data/formats.h"
#include "input/data/range_lines.h"

static size_t title(qo_span line, qo_named_value *labels) {
    labels[0] = (qo_named_value){qo_span_of("title"), line, true};
    return *line.start != '#';
}

/* Most of the lines with numbers must be ranges. */
static bool matches(const qo_first_lines *sample) {
    size_t numbers = 0;
    for (size_t i = 0; i < sample->count; i++)
        numbers += qo_begins_like_number(sample->lines[i].text);
    const size_t ranges = qo_count_range_lines(sample);
    return ranges > 0 && 2 * ranges >= numbers;
}

static qosopt_status read_histogram(qo_reading *in) {
    qo_range_lines how = {.title = title, .step = qo_step_between_ranges(&in->table->sample)};
    QO_TRY(qo_read_range_lines(in, &how));
    return how.ms_is_binary
               ? qo_warn_at(in->warnings, in->error, (qo_place){.file = in->file->path},
                            "perf ftrace measures latency, which is wall time and not CPU time.")
               : QOSOPT_OK;
}

const qo_data_format qo_ranges_format = {
    .name = "histogram of ranges", .matches = matches, .read = read_histogram};
