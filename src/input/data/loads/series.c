#include "input/data/loads/series.h"

#include "input/data/loads/load.h"
#include "input/data/names.h"

#include <stdlib.h>

/* Fewer loads than these may rise throughout by chance. */
enum {
    FEWEST_RISING = 6
};

static const char SERIES_MEND[] =
    "Save a series, as from `pidstat -p PID 1` or Prometheus's `query_range`. A single figure goes "
    "in the scenario itself, as in `load: 175%`.";
static const char COUNTER_MEND[] =
    "Export its rate, as `rate(container_cpu_usage_seconds_total[1m])` does, which is in cores.";

static bool is_missing(qo_span text) {
    return text.start == text.end || qo_word_index(text, "-- undefined nan% null none nan") >= 0;
}

static bool is_stamp(const qo_named_value *field) {
    if (qo_word_index(field->name, "time+ elapsed start started") >= 0 ||
        qo_name_is_load(field->name))
        return false;
    return qo_stamp_of(field->value).cycle != 0 &&
           (qo_name_rank(field->name, "time timestamp ts date datetime epoch") >= 0 ||
            qo_name_rank(field->name, "1 2") >= 0 || qo_stamp_of(field->name).cycle != 0);
}

/* vmstat calls it `id`. */
static const qo_named_value *idle_field(const qo_named_value *fields, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (qo_name_is_idle(fields[i].name))
            return &fields[i];
    return qo_find_field(fields, count, "sy") ? qo_find_field(fields, count, "id") : NULL;
}

/* Where a machine's time is split into busy and idle, `cpu` says whose row it is. */
static const qo_named_value *cpu_field(const qo_named_value *fields, size_t count) {
    return idle_field(fields, count) ? qo_find_path(fields, count, "cpu") : NULL;
}

/* How likely the field is to be the load; 0 when it cannot be. */
static int likelihood(const qo_named_value *field) {
    const qo_span name = field->name;
    if (field->identifies || is_stamp(field) || qo_name_is_index(name) ||
        !(qo_is_load(field->value) || is_missing(field->value)) ||
        qo_name_rank(name, "time timestamp mem memory disk net gpu") >= 0)
        return qo_name_is_load(name) && !field->identifies ? 3 : 0;
    return qo_name_is_load(name) ? 3 : qo_name_rank(name, "cpu load") >= 0 ? 2 : 1;
}

static qosopt_status ask_for_column(const qo_reading *in, const char *fault,
                                    const qo_named_value *fields, size_t count) {
    char names[400] = "none";
    size_t used = 0;
    for (size_t i = 0; i < count && used + sizeof(qo_excerpt) + 4 < sizeof names; i++)
        if (likelihood(&fields[i]) > 0)
            used += qo_format(names + used, sizeof names - used, "%s`%s`", used ? ", " : "",
                              qo_quote(fields[i].name).text);
    return qo_refuse_line(in,
                          "%s\n  Name the column of one program's CPU with %s. These could be "
                          "loads: %s.",
                          fault, qo_key(in->file, "column"), names);
}

static qosopt_status check_name(qo_reading *in, qo_span name) {
    const qo_excerpt quoted = qo_quote(name);
    if (qo_name_rank(name, "rate irate") >= 0)
        return QOSOPT_OK;
    if (qo_name_rank(name, "total") >= 0 && qo_name_rank(name, "seconds") >= 0)
        return qo_refuse_line(in, "by its name, `%s` is a running total of CPU time\n  %s",
                              quoted.text, COUNTER_MEND);
    if (qo_name_rank(name, "ldavg loadavg load1 load5 load15") >= 0 ||
        qo_same_name(name, "load average"))
        return qo_refuse_line(in,
                              "`%s` is a load average, which counts waiting threads and not CPU "
                              "time\n  Measure the program with `pidstat -p PID 1`.",
                              quoted.text);
    if (qo_name_unit(name) != 0)
        return qo_refuse_line(in,
                              "by its name, `%s` holds times and not loads\n  If each is a job's, "
                              "read it as a `trace`. If it is a running total, export its rate.",
                              quoted.text);
    if (qo_word_index(name, "%usr %user %system %sys %nice us sy") < 0)
        return QOSOPT_OK;
    return qo_warn_of_file(in, "`%s` is only a part of the load. Without %s the whole is read.",
                           quoted.text, qo_key(in->file, "column"));
}

static qosopt_status choose(qo_reading *in, const qo_named_value *fields, size_t count) {
    const char *const given = in->file->columns[0];
    const qo_named_value *const idle = idle_field(fields, count);
    const qo_named_value *chosen = given ? qo_find_path(fields, count, given) : idle;
    if (given && !chosen) {
        const unsigned long number = strtoul(given, NULL, 10);
        if (given[strspn(given, "0123456789")] || number < 1 || number > count)
            return ask_for_column(in, "there is no such column", fields, count);
        chosen = &fields[number - 1];
    }
    int best = 0;
    for (size_t i = 0; !given && !idle && i < count; i++) {
        const int rank = likelihood(&fields[i]);
        chosen = rank > best ? &fields[i] : rank == best ? NULL : chosen;
        best = rank > best ? rank : best;
    }
    if (best == 0 && !chosen)
        return qo_refuse_line(
            in, "no value here is a load\n  Correct this line if it is damaged. %s", SERIES_MEND);
    if (!chosen)
        return ask_for_column(in, "it is not clear which column is the load", fields, count);
    for (const qo_named_value *other = fields; other < fields + count; other++)
        if (other != chosen && qo_same_name(other->name, qo_quote(chosen->name).text))
            return qo_refuse_line(in, "two columns are called `%s`\n  Rename one of them.",
                                  qo_quote(chosen->name).text);
    in->loads->is_idle = chosen == idle;
    qo_format(in->loads->chosen, sizeof in->loads->chosen, "%.*s",
              (int)qo_span_length(chosen->name), chosen->name.start);
    in->account.names[0] = qo_quote(chosen->name);
    const qo_named_value *const metric = qo_find_path(fields, count, "metric.__name__");
    if (qo_find_field(fields, count, "stat") || qo_find_field(fields, count, "tty"))
        QO_TRY(qo_warn_of_file(in, "ps gives the mean load since a program started, which hides "
                                   "its busy spells. Measure with `pidstat -p PID 1`."));
    return check_name(in, metric ? metric->value : chosen->name);
}

static qosopt_status find_unit(qo_reading *in, qo_span name, bool of_machine, double *unit) {
    const qo_data_file *const file = in->file;
    const double named = of_machine ? QO_PERCENT_LOAD : qo_name_load_unit(name);
    if (named != 0 && file->unit != 0 && named != file->unit)
        return qo_refuse_line(in, "by its name, `%s` is in %s\n  Remove %s.", qo_quote(name).text,
                              qo_load_unit_name(named), qo_key(file, "unit"));
    if (named == 0 && file->unit == 0)
        return qo_refuse_line(
            in,
            "this load has no unit\n  Add %s to %s if one busy CPU shows as 1, as in Prometheus; "
            "`percent` if as 100; or `millicores` if as 1000.",
            qo_file_setting(file, "unit", "cores").text, qo_file_settler(file));
    *unit = named != 0 ? named : file->unit;
    in->account.unit_origin = file->unit != 0 ? QO_UNIT_GIVEN : QO_UNIT_OF_HEADER;
    return QOSOPT_OK;
}

/* The CPUs that 100% stands for. */
static qosopt_status count_cpus(qo_reading *in, const qo_named_value *fields, size_t count,
                                double *cpus) {
    const qo_named_value *const cpu = cpu_field(fields, count);
    const qo_named_value *const stated = qo_find_path(fields, count, "number-of-cpus");
    *cpus = in->file->cpus;
    if (*cpus == 0 &&
        (!idle_field(fields, count) || (cpu && qo_word_index(cpu->value, "all -1 cpu-total") < 0)))
        *cpus = 1;
    if (*cpus == 0 &&
        !(stated && qo_take_number(&(qo_span){stated->value.start, stated->value.end}, cpus)))
        *cpus = in->loads->cpus;
    if (*cpus >= 1)
        return QOSOPT_OK;
    return qo_refuse_line(in,
                          "these are shares of a whole machine, whose size the file does not state"
                          "\n  Add %s to %s, with the number of CPUs that it has.",
                          qo_file_setting(in->file, "cpus", "N").text, qo_file_settler(in->file));
}

/* The sum of the fields whose names have one of the words. */
static double sum_of(const qo_reading *in, const qo_named_value *fields, size_t count,
                     const char *words) {
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        double number = 0;
        double unit = 0;
        if (qo_name_rank(fields[i].name, words) >= 0 &&
            (in->loads->is_idle || qo_name_is_percent(fields[i].name)))
            (void)qo_load_read(fields[i].value, in->file->mark, &number, &unit);
        sum += number;
    }
    return sum;
}

/* The busy percentage, from the chosen field's and those beside it. */
static double busy_percent(qo_reading *in, double number, const qo_named_value *fields,
                           size_t count) {
    qo_load_series *const series = in->loads;
    if (series->is_idle) {
        /* A CPU that waits for a disk is idle too. */
        const double idle = number + sum_of(in, fields, count, "iowait wa wai");
        series->starved += idle < 2;
        return number < 0 || number > 101 ? -1 : fmax(100 - idle, 0);
    }
    series->starved += sum_of(in, fields, count, "wait") > fmax(number, 40) / 4;
    /* `pidstat -I` divides the whole by the number of CPUs, and leaves its parts alone. */
    const double parts = sum_of(in, fields, count, "usr system");
    const bool is_divided = qo_same_name(qo_span_of(series->chosen), "%cpu") && !in->file->cpus;
    return is_divided && parts > 1.5 * number ? parts : number;
}

static qosopt_status add_load(qo_reading *in, const qo_named_value *field,
                              const qo_named_value *fields, size_t count) {
    const qo_data_file *const file = in->file;
    const qo_excerpt text = qo_quote(field->value);
    double number = 0;
    double unit = 0;
    double cpus = 1;
    const qo_cell_kind kind = qo_load_read(field->value, file->mark, &number, &unit);
    if (kind == QO_CELL_TEXT)
        return qo_refuse_line(in,
                              "expected a load in `%s`, not `%s`\n  Correct it, or start the line "
                              "with `#` if it is not data.",
                              in->account.names[0].text, text.text);
    in->account.unit_origin = QO_UNIT_OF_NUMBERS;
    if (unit == 0)
        QO_TRY(find_unit(in, field->name, idle_field(fields, count) != NULL, &unit));
    if (kind == QO_CELL_AMBIGUOUS && unit != QO_CORE_LOAD &&
        (strchr(text.text, ',') || unit != QO_PERCENT_LOAD))
        return qo_refuse_line(in,
                              "`%s` may have decimals or a separator between thousands\n  Add %s "
                              "or %s to %s, to say which mark comes before decimals.",
                              text.text, qo_file_setting(file, "decimal", "point").text,
                              qo_file_setting(file, "decimal", "comma").text,
                              qo_file_settler(file));
    /* Nothing uses thousands of cores. */
    if (kind == QO_CELL_AMBIGUOUS && strchr(text.text, ','))
        (void)qo_load_read(field->value, ',', &number, &unit);
    QO_TRY(count_cpus(in, fields, count, &cpus));
    if (unit == QO_PERCENT_LOAD)
        number = busy_percent(in, number, fields, count);
    in->account.unit = unit;
    in->account.cpus = cpus;
    if (number >= 0 && number * unit * cpus <= QO_MAX_CPUS * QO_CORE_LOAD)
        return qo_add_job(in, number * unit * cpus);
    return qo_refuse_line(in,
                          "a load must be from 0 to %d CPUs, and `%s` is %g\n  Check the column "
                          "and the unit.",
                          QO_MAX_CPUS, text.text, number * unit * cpus / QO_CORE_LOAD);
}

qosopt_status qo_read_load(qo_reading *in, qo_named_value *fields, size_t count) {
    qo_load_series *const series = in->loads;
    const qo_named_value *const cpu = cpu_field(fields, count);
    qo_stamp stamp = series->stamp;
    bool has_stamp = false;
    for (size_t i = 0; i < count; i++) {
        const qo_span name = fields[i].name;
        fields[i].identifies =
            (fields[i].identifies || &fields[i] == cpu || qo_name_is_identity(name) ||
             qo_name_may_be_identity(name) || qo_span_after(name, "metric.") ||
             qo_word_index(name, "instance host hostname") >= 0) &&
            !qo_same_name(name, series->chosen) &&
            !(in->file->columns[0] && qo_same_name(name, in->file->columns[0]));
        /* The first column counts, or in JSON the innermost field. */
        if (is_stamp(&fields[i]) && (!has_stamp || qo_span_after(name, "."))) {
            stamp = qo_stamp_of(fields[i].value);
            has_stamp = true;
        }
    }
    if (!qo_reading_keeps(in, fields, count))
        return QOSOPT_OK;
    if (!series->chosen[0])
        QO_TRY(choose(in, fields, count));
    if (idle_field(fields, count) && in->account.rows == 0)
        QO_TRY(qo_warn_of_file(in, "this is the load of a whole machine, with all that ran on it. "
                                   "If that was N streams, add `scale` with the value of 1/N."));
    qo_stamps_add(&series->stamps, stamp);
    const qo_named_value *const field = qo_find_field(fields, count, series->chosen);
    if (field && !is_missing(field->value))
        return add_load(in, field, fields, count);
    series->missing++;
    return QOSOPT_OK;
}

/* A total stands still while the program idles, and falls only when it restarts. */
static bool is_running_total(const qo_reading *in) {
    size_t rises = 0;
    size_t falls = 0;
    for (size_t i = 1; i < in->jobs.count; i++) {
        rises += in->jobs.times[i] > in->jobs.times[i - 1];
        falls += in->jobs.times[i] < in->jobs.times[i - 1];
    }
    return in->jobs.count >= FEWEST_RISING && rises >= 2 + 20 * falls &&
           in->account.unit_origin == QO_UNIT_GIVEN && in->account.unit != QO_PERCENT_LOAD &&
           qo_name_load_unit(qo_span_of(in->loads->chosen)) == 0;
}

qosopt_status qo_finish_loads(qo_reading *in) {
    const qo_data_file *const file = in->file;
    qo_load_series *const series = in->loads;
    const qo_place place = {file->path, 1, 1};
    if (in->jobs.count + in->jobs.skipped == 0)
        return qo_bad_input(in->error, place, "the file holds no loads\n  %s", SERIES_MEND);
    if (is_running_total(in))
        return qo_bad_input(in->error, place,
                            "`%s` keeps rising, so it is a running total and not a load\n  %s If "
                            "it is a load after all, put `%s` in the column's name.",
                            in->account.names[0].text, COUNTER_MEND,
                            qo_load_unit_name(in->account.unit));
    bool pooled = series->stamps.repeats > series->stamps.count / 2;
    for (size_t i = 0; i < file->conditions; i++)
        pooled |= in->table->selection.asked[i].count > 1 && strchr(file->where[i].value, '*');
    if (pooled)
        QO_TRY(qo_warn_of_file(in, "several rows may be of one instant, and each was read as the "
                                   "whole load. If they are parts of one program, add them up "
                                   "first."));
    if (10 * series->starved > in->account.rows)
        QO_TRY(qo_warn_of_file(in,
                               "the machine was short of CPU in %zu of the samples, so the work "
                               "may need more than it got. Measure it again with CPU to spare.",
                               series->starved));
    in->account.interval = qo_stamps_interval(&series->stamps);
    if (series->missing == 0)
        return QOSOPT_OK;
    return qo_warn_of_file(in, "%zu of the samples ha%s no load, and w%s left out.",
                           series->missing, series->missing == 1 ? "s" : "ve",
                           series->missing == 1 ? "as" : "ere");
}
