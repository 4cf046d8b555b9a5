#include "input/data/jobs.h"

#include <stdlib.h>

void qo_cell_subtract(qo_cell *start, const qo_cell *end) {
    const qo_decimal *const from = &start->number;
    const qo_decimal *const to = &end->number;
    const int exponent = from->exponent < to->exponent ? from->exponent : to->exponent;
    double difference = start->unit != 0 ? to->value * (end->unit / start->unit) - from->value : 0;
    /* A long double holds 19 digits wherever the program runs. */
    if (start->unit == end->unit && abs(from->exponent - to->exponent) < 19 && abs(exponent) < 99) {
        const long double later = (long double)to->digits * powl(10, to->exponent - exponent);
        const long double earlier = (long double)from->digits * powl(10, from->exponent - exponent);
        difference =
            (double)(((to->negative ? -later : later) - (from->negative ? -earlier : earlier)) *
                     powl(10, exponent));
    }
    start->percent |= end->percent;
    start->unit = end->unit != 0 ? start->unit : 0;
    start->number = (qo_decimal){.value = difference, .negative = difference < 0};
}

qosopt_status qo_refuse_time(const qo_cell *cell, const qo_data_file *file, bool in_pmf,
                             qo_place place, qo_error *error) {
    const qo_data_file *const settings = file ? file : &(const qo_data_file){0};
    const char *const beside = in_pmf ? "beside `pmf`" : "beside `trace`";
    const char *const hint = file && !in_pmf ? qo_load_hint(file) : "";
    if (cell->percent)
        return qo_bad_input(error, place, "a time cannot be a percentage\n  %s with %s.%s",
                            in_pmf ? "Put the time first, or name a file's columns"
                                   : "Correct it, or name another column",
                            qo_file_setting(settings, in_pmf ? "columns" : "column", NULL).text,
                            hint);
    if (cell->unit == 0)
        return qo_bad_input(error, place,
                            "this time has no unit\n  Add %s (or ns, ms, s, 10us) %s%s.%s",
                            qo_file_setting(settings, "unit", "us").text,
                            settings->by_options ? "to the command" : beside,
                            file ? ", or start the file with `# unit: us`" : "", hint);
    return qo_bad_input(error, place, "a time must be from 0 to %s, and this is %.6gs\n  %s",
                        qo_show_time(QO_MAX_TIME).text,
                        cell->number.value * cell->unit / (double)QO_SECOND,
                        cell->number.negative && !in_pmf
                            ? "A negative time may mark a failed measurement: correct it, or "
                              "remove the row."
                            : "Check the number and the unit.");
}

qosopt_status qo_job_list_make_room(qo_job_list *jobs, const char *path, qo_error *error) {
    if (jobs->count == QO_MAX_JOBS)
        return qo_bad_input(error, (qo_place){.file = path},
                            "the trace has more than %d jobs\n  Keep a part of it.", QO_MAX_JOBS);
    if (!qo_reserve(&jobs->times, &jobs->capacity, jobs->count + 1, sizeof *jobs->times))
        return qo_no_memory(error);
    jobs->capacity = jobs->capacity < QO_MAX_JOBS ? jobs->capacity : QO_MAX_JOBS;
    return QOSOPT_OK;
}

qosopt_status qo_job_list_finish(qo_job_list *jobs, qo_place skip_at, qo_distribution *times,
                                 qo_error *error) {
    if (jobs->count == 0)
        return qo_bad_input(error, skip_at,
                            "skipping %zu jobs leaves none, as the trace has %zu\n  Skip fewer.",
                            jobs->skip, jobs->skipped);
    double *const fitted = realloc(jobs->times, jobs->count * sizeof *fitted);
    qo_distribution_set_trace(times, fitted ? fitted : jobs->times, jobs->count);
    jobs->times = NULL;
    return QOSOPT_OK;
}
