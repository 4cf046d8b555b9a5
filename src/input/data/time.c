#include "input/data/time.h"

#include "input/data/names.h"
#include "input/text/unit.h"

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

qosopt_status qo_read_row_unit(const qo_data_file *file, qo_span text, qo_span name, qo_place place,
                               double *unit, qo_error *error) {
    *unit = qo_unit_length(text);
    if (*unit == 0)
        return qo_bad_input(
            error, place,
            "`%s` is not a unit of time\n  Keep only the rows that are times, with %s.",
            qo_quote(text).text, qo_file_setting(file, "where", NULL).text);
    const double named = qo_name_unit(name);
    if (named == 0 || named == *unit)
        return QOSOPT_OK;
    return qo_bad_input(
        error, place,
        "this row gives the unit `%s`, and the name `%s` gives another\n"
        "  Take the unit out of that name or, if the name is right, remove the rows' units.",
        qo_quote(text).text, qo_quote(name).text);
}

qosopt_status qo_refuse_time(const qo_cell *cell, const qo_data_file *file, bool in_pmf,
                             qo_place place, qo_error *error) {
    const qo_data_file *const settings = file ? file : &(const qo_data_file){0};
    const char *const beside = in_pmf ? "beside `pmf`" : "beside `trace`";
    if (cell->percent)
        return qo_bad_input(error, place, "a time cannot be a percentage\n  %s with %s.",
                            in_pmf ? "Put the time first, or name a file's columns"
                                   : "Correct it, or name another column",
                            qo_file_setting(settings, in_pmf ? "columns" : "column", NULL).text);
    if (cell->unit == 0)
        return qo_bad_input(error, place,
                            "this time has no unit\n  Add %s (or ns, ms, s, 10us) %s%s.",
                            qo_file_setting(settings, "unit", "us").text,
                            settings->by_options ? "to the command" : beside,
                            file ? ", or start the file with `# unit: us`" : "");
    return qo_bad_input(error, place, "a time must be from 0 to %s, and this is %.6gs\n  %s",
                        qo_show_time(QO_MAX_TIME).text,
                        cell->number.value * cell->unit / (double)QO_SECOND,
                        cell->number.negative && !in_pmf
                            ? "A negative time may mark a failed measurement: correct it, or "
                              "remove the row."
                            : "Check the number and the unit.");
}
