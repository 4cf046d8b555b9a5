/* The histograms of the BCC tools, such as funclatency. One of several has a title, as in
 * "pid = 812". */
#include "input/data/formats.h"
#include "input/data/range_lines.h"

static size_t title(qo_span line, qo_named_value *labels) {
    const char *const value = qo_span_after(line, " = ");
    if (!value || qo_has_prefix(line, "avg "))
        return 0;
    labels[0] = (qo_named_value){{line.start, value - 3}, {value, line.end}, true};
    return 1;
}

static bool matches(const qo_first_lines *sample) {
    return qo_sample_has(sample, ": count     distribution");
}

static qosopt_status read_histograms(qo_reading *in) {
    return qo_read_range_lines(in, &(qo_range_lines){.title = title, .step = 1});
}

const qo_data_format qo_bcc_format = {.name = "BCC histogram",
                                      .matches = matches,
                                      .read = read_histograms,
                                      .caution =
                                          "most BCC tools measure latency, which is wall time and "
                                          "not CPU time. Check what this one measured."};
