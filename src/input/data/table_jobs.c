/* Reading a trace from a table, and noticing what tools and spreadsheets do to one. */
#include "input/data/meaning.h"
#include "input/data/names.h"
#include "input/data/reading.h"

/* Fewer jobs than these may add up to the last by chance. */
enum {
    FEWEST_SUMMED = 8
};

static const qo_role ROLE = {.name = "time",
                             .refused = "probability prob pmf count counts frequency occurrences "
                                        "cumulative timestamp",
                             .is_time = true};

static const qo_role INSTANTS[] = {{.name = "starting time", .is_time = true},
                                   {.name = "finishing time", .is_time = true}};

/* Rows that follow a blank line, and the line of the first. */
typedef struct blank_lines {
    size_t count, first;
} blank_lines;

static void read_like_rows(qo_reading *in, double *sum) {
    qo_job_list *const jobs = &in->jobs;
    if (jobs->count == 0)
        return;
    double *const times = jobs->times + jobs->count;
    const size_t count = qo_data_table_more_times(in->table, times, jobs->capacity - jobs->count);
    double part = 0;
#pragma omp simd reduction(+ : part)
    for (size_t i = 0; i < count; i++)
        part += times[i];
    *sum += part;
    jobs->count += count;
}

/* Lines that are neither rows nor notes. */
static size_t blanks_so_far(const qo_data_table *table) {
    return table->line.number - table->rows - table->notes;
}

static qosopt_status read_rows(qo_reading *in, double *sum, blank_lines *gaps) {
    qo_data_table *const table = in->table;
    for (size_t blanks = 0;;) {
        qo_cell cells[QO_MAX_ROLES];
        double time = 0;
        bool more = true;
        QO_TRY(qo_data_table_next(table, cells, &more, in->error));
        if (!more)
            return QOSOPT_OK;
        if (in->file->start)
            qo_cell_subtract(&cells[0], &cells[1]);
        if (!qo_cell_time(&cells[0], &time))
            return qo_refuse_time(&cells[0], in->file, false, qo_data_table_place(table, 0),
                                  in->error);
        if (table->rows > 1 && blanks_so_far(table) > blanks && gaps->count++ == 0)
            gaps->first = table->line.number;
        blanks = blanks_so_far(table);
        QO_TRY(qo_job_list_add(&in->jobs, time, in->file->path, in->error));
        *sum += time;
        read_like_rows(in, sum);
    }
}

/* In a single column an empty cell is a blank line. A file may also be double-spaced. */
static qosopt_status warn_of_gaps(const qo_reading *in, const blank_lines *gaps) {
    if (gaps->count == 0 || in->account.width > 1 || gaps->count + 1 >= in->table->rows)
        return QOSOPT_OK;
    return qo_warn_at(in->warnings, in->error, (qo_place){in->file->path, gaps->first, 1},
                      "a blank line comes before this job, and was passed over. If a time is "
                      "missing there, fill it in.");
}

/* A spreadsheet's sum, with no label. One that is only near the sum stays, which is the safe
 * side. */
static qosopt_status warn_of_last(qo_reading *in, double sum) {
    qo_job_list *const jobs = &in->jobs;
    if (jobs->count < 2 || jobs->count + jobs->skipped < 4 || sum == 0)
        return QOSOPT_OK;
    const double gap = fabs(2 * jobs->times[jobs->count - 1] / sum - 1);
    if (gap > (jobs->count > FEWEST_SUMMED ? 1e-4 : 1e-12))
        return QOSOPT_OK;
    const bool is_total = gap <= 1e-12 && jobs->count > FEWEST_SUMMED;
    jobs->count -= is_total;
    in->account.rows -= is_total;
    in->account.ignored += is_total;
    return qo_warn_of_file(in, "%s",
                           is_total
                               ? "the last row is the sum of the others, and was left out."
                               : "the last row is about the sum of the others, and was read as a "
                                 "job. If it is a total, remove it.");
}

/* pandas heads a series that has no name with `0`. */
static qosopt_status warn_of_first(const qo_reading *in) {
    const qo_job_list *const jobs = &in->jobs;
    if (in->account.header_line || in->account.width > 1 || jobs->skipped || jobs->count < 2 ||
        jobs->times[0] != 0)
        return QOSOPT_OK;
    for (size_t i = 1; i < jobs->count; i++)
        if (jobs->times[i] == 0)
            return QOSOPT_OK;
    return qo_warn_of_file(
        in,
        "the first row is the only 0, and was read as a job. If it is a column's "
        "name, as pandas writes it, add %s.",
        qo_file_setting(in->file, "skip", "1").text);
}

qosopt_status qo_lay_out_jobs(qo_reading *in) {
    qo_request *const request = &in->table->request;
    request->roles = in->file->start ? INSTANTS : &ROLE;
    request->count = in->file->start ? 2 : 1;
    if (in->file->start) {
        request->file.columns[0] = in->file->start;
        request->file.columns[1] = in->file->end;
    }
    QO_TRY(qo_data_table_lay_out(in->table, in->error));
    return in->file->start ? QOSOPT_OK
                           : qo_check_job_column(&in->table->layout, in->warnings, in->error);
}

qosopt_status qo_read_laid_out_jobs(qo_reading *in) {
    double sum = 0;
    blank_lines gaps = {0};
    QO_TRY(qo_data_table_check_unit(in->table, in->warnings, in->error));
    QO_TRY(read_rows(in, &sum, &gaps));
    in->account = qo_data_table_account(in->table);
    in->account.is_difference = in->file->start != NULL;
    const qo_layout *const layout = &in->table->layout;
    for (size_t i = 0; i < layout->names.count && !in->file->start; i++)
        in->account.has_counts |=
            qo_name_is_count(layout->names.cells[i]) && !qo_layout_counts_rows(layout, i);
    QO_TRY(warn_of_last(in, sum));
    QO_TRY(warn_of_first(in));
    return warn_of_gaps(in, &gaps);
}

qosopt_status qo_read_table_jobs(qo_reading *in) {
    QO_TRY(qo_lay_out_jobs(in));
    return qo_read_laid_out_jobs(in);
}
