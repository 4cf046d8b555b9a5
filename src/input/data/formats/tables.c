/* Tools' logs that are tables of jobs. */
#include "input/data/reading.h"

/* rt-app's log: a table whose times are all in microseconds, though it does not say so. */

static bool matches(const qo_first_lines *sample) {
    qo_row row;
    qo_span text;
    for (size_t i = 0; i < sample->count && qo_is_comment(sample->lines[i].text, &text); i++) {
        qo_row_split(text, QO_BLANKS, &row);
        if (row.count > 3 && qo_same_name(row.cells[0], "idx") &&
            qo_same_name(row.cells[1], "perf") && qo_same_name(row.cells[2], "run"))
            return true;
    }
    return false;
}

static qosopt_status read_log(qo_reading *in) {
    qo_data_table *const table = in->table;
    if (!in->file->columns[0])
        table->request.file.columns[0] = "run";
    QO_TRY(qo_lay_out_jobs(in));
    table->units[0] = table->units[1] = (double)QO_US;
    if (qo_same_name(qo_layout_name(&table->layout, table->layout.columns[0]), "run"))
        QO_TRY(qo_warn_of_file(
            in, "rt-app's `run` is wall time, not CPU time: it includes any time for "
                "which the thread was preempted or throttled."));
    QO_TRY(qo_read_laid_out_jobs(in));
    if (in->account.unit_origin == QO_UNIT_OF_HEADER)
        in->account.unit_origin = QO_UNIT_OF_TOOL;
    return QOSOPT_OK;
}

const qo_data_format qo_rt_app_format = {
    .name = "rt-app log", .matches = matches, .read = read_log};

/* x265 --csv: a table of frames, with a summary below it. */

static bool matches_x265(const qo_first_lines *sample) {
    return sample->count > 0 && qo_has_prefix(qo_trim(sample->lines[0].text), "Encode Order");
}

const qo_data_format qo_x265_format = {
    .name = "x265 log",
    .matches = matches_x265,
    .read = qo_read_table_jobs,
    .caution = "x265's times are wall time, not CPU time, and leave out its lookahead. `qosopt "
               "record` measures all of its work."};
