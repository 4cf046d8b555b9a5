/* Histograms with a range and a count on each line: "[1K, 2K) 310", "4 -> 7 : 12", "1-2 ms,5",
 * ">100 3". */
#ifndef QO_INPUT_DATA_RANGE_LINES_H
#define QO_INPUT_DATA_RANGE_LINES_H

#include "input/data/reading.h"

typedef struct qo_range_lines {
    /* Gives the labels, at most two, that a line of text sets for the buckets below it. It returns
     * 0 for a line that is no title. */
    size_t (*title)(qo_span line, qo_named_value *labels);

    /* The step to which the times were rounded down, or 0. With 1, "2 -> 3" holds those from 2 to
     * just under 4. */
    double step;

    /* Zero at first. */
    double unit; /* from the latest title or header */
    bool dropped, labelled, ms_is_binary;
    bool has_whole_count, has_dotted_count; /* as in "70" and "1.250" */
    size_t bucket_line;                     /* of the latest bucket */
    char pending[200];                      /* the latest title, until a bucket follows it */
} qo_range_lines;

/* How many of the sample's lines are buckets with two edges. */
size_t qo_count_range_lines(const qo_first_lines *sample);

/* The step that the sample's buckets show by not meeting, as "0-9" and "10-19" do; else 0. */
double qo_step_between_ranges(const qo_first_lines *sample);

qosopt_status qo_read_range_lines(qo_reading *in, qo_range_lines *how);

#endif
