/* An inspection for people. */
#include "base/number.h"
#include "base/unicode.h"
#include "output/inspection.h"
#include "output/table.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum {
    BAR = 40
};

typedef struct unit {
    const char *name;
    double length;
} unit;

static unit unit_for(double time) {
    return time >= 1e10  ? (unit){"s", 1e9}
           : time >= 1e7 ? (unit){"ms", 1e6}
           : time >= 1e3 ? (unit){"us", 1e3}
                         : (unit){"ns", 1};
}

/* To four digits, rounded up. */
static qo_label show_time(double time) {
    const unit in = unit_for(time);
    return qo_label_of(
        "%s%s", qo_show_digits(time / in.length, time >= 1e13 ? 6 : 4, QO_UPWARD).text, in.name);
}

/* A load is the CPU time in one second. */
static const unit PERCENT = {"%", 1e7};

static qo_label show_load(double load) {
    return qo_label_of("%s%%",
                       qo_show_digits(load / PERCENT.length, load >= 1e11 ? 6 : 4, QO_UPWARD).text);
}

static void write_heading(qo_text *text, const qosopt_sample *sample, qo_label mean) {
    const qo_distribution *const times = &sample->workload->times;
    qo_text_printable(text, sample->path, false);
    qo_text_printf(text,
                   sample->is_load            ? ": a series of %zu load%s, in percent of one CPU"
                   : times->shape == QO_TRACE ? ": a trace of %zu job%s"
                                              : ": a PMF of %zu time%s",
                   times->count, qo_plural(times->count));
    if (times->shape != QO_TRACE && sample->jobs > 1)
        qo_text_printf(text, ", counting %.15g jobs", sample->jobs);
    if (sample->skipped)
        qo_text_printf(text, ", after skipping %zu", sample->skipped);
    qo_text_printf(text, ", with a mean of %s.\n", mean.text);
}

static void write_advice(qo_text *text, const qosopt_inspection *inspection,
                         const char *execution) {
    for (size_t i = 0; i < inspection->advice.count; i++)
        qo_text_wrapped(text, "  - ", 4, inspection->advice.items[i]);
    if (execution[0])
        qo_text_printf(
            text,
            "Next: put this in a scenario, where paths start from the scenario's folder:\n"
            "  execution: %s\n",
            execution);
    qo_text_puts(text, "\n");
    qo_text_wrapped(text, "Read as: ", 9, qo_text_string(&inspection->sample->reading));
}

static void write_figures(qo_text *text, const qo_distribution *times, const qo_summary *summary,
                          qo_label (*show)(double)) {
    qo_text_printf(text, "\nMean %s, standard deviation %s\n", show(summary->mean).text,
                   show(summary->stddev).text);
    qo_table table = {0};
    qo_table_row(&table);
    qo_table_cell(&table, "Min", show(times->min).text);
    for (size_t i = 0; i < summary->percentile_count; i++)
        qo_table_cell(&table, qo_show_percent(summary->percentiles[i].percent / 100, 2).text,
                      show(summary->percentiles[i].time).text);
    qo_table_cell(&table, "Max", show(times->max).text);
    qo_table_finish(&table, text);
}

static void write_histogram(qo_text *text, const qo_distribution *times, const qo_summary *summary,
                            bool is_load) {
    const bool trace = times->shape == QO_TRACE;
    const unit in = is_load ? PERCENT : unit_for(summary->mean);
    double most = 0;
    for (size_t i = 0; i < summary->bin_count; i++)
        most = fmax(most, summary->bins[i].mass);
    qo_table table = {0};
    for (const qo_bin *bin = summary->bins; bin < summary->bins + summary->bin_count; bin++) {
        char bar[BAR + 1] = {bin->mass > 0 ? '.' : '\0'};
        memset(bar, '#', (size_t)lround(BAR * bin->mass / most));
        qo_table_row(&table);
        qo_table_printf(&table, "From", "%.12g%s", bin->low / in.length, in.name);
        qo_table_printf(&table, "To", "%.12g%s", bin->high / in.length, in.name);
        if (trace)
            qo_table_printf(&table, is_load ? "Samples" : "Jobs", "%.0f", bin->mass);
        const double percent = 100 * bin->mass / (trace ? (double)times->count : 1);
        qo_table_printf(&table, "Share", percent > 0 && percent < 0.01 ? "%.1g%%" : "%.2f%%",
                        percent);
        qo_table_words(&table, "", "%s", bar);
    }
    qo_text_puts(text, "\n");
    qo_table_finish(&table, text);
    if (summary->bins[summary->bin_count - 1].wide)
        qo_text_puts(text, "The last bins widen to take in the tail.\n");
}

static void write_patterns(qo_text *text, const qo_patterns *found) {
    qo_text_puts(text, "\nLag (jobs)     ");
    for (size_t i = 0; i < found->lag_count; i++)
        qo_text_printf(text, "%7zu", found->lags[i].jobs);
    qo_text_puts(text, "\nAutocorrelation");
    for (size_t i = 0; i < found->lag_count; i++)
        qo_text_printf(text, "%7.2f", round(100 * found->lags[i].correlation) / 100 + 0.0);
    qo_text_printf(text, "\n\nCorrelation  %s\nPeriod       ",
                   found->correlated ? "more than chance explains" : "none found");
    if (found->period)
        qo_text_printf(text, "%zu jobs", found->period);
    qo_text_printf(text, "%s\nWarm-up      ", found->period ? "" : "none found");
    if (found->warm_up)
        qo_text_printf(text, "%zu job%s with a mean of %s, and %s afterwards", found->warm_up,
                       qo_plural(found->warm_up), show_time(found->warm_up_mean).text,
                       show_time(found->later_mean).text);
    qo_text_printf(text, "%s\nDrift        ", found->warm_up ? "" : "none found");
    if (found->drifts)
        qo_text_printf(text, "from %s in the first tenth of the jobs to %s in the last",
                       show_time(found->early).text, show_time(found->late).text);
    qo_text_printf(text, "%s\n", found->drifts ? "" : "none found");
}

static void write_modes(qo_text *text, const qo_fitted_model *fit) {
    const qo_modes *const modes = &fit->model->modes;
    qo_text_printf(text, "\nMarkov model of %zu mode%s%s, from seed %" PRIu64 "\n", modes->count,
                   qo_plural(modes->count),
                   fit->chosen ? " (chosen by the Bayesian information criterion)" : "", fit->seed);
    qo_table table = {0};
    for (size_t i = 0; i < modes->count; i++) {
        const double leave = 1 - modes->transitions[i * modes->count + i];
        qo_table_row(&table);
        qo_table_printf(&table, "Mode", "%zu", i + 1);
        qo_table_printf(&table, "Share", "%.3g%%", 100 * modes->shares[i]);
        qo_table_cell(&table, "Mean time",
                      show_time(qo_distribution_rough_mean(&modes->times[i])).text);
        qo_table_cell(&table, "Jobs in a row",
                      leave > 0 ? qo_label_of("%.1f", 1 / leave).text : "");
    }
    qo_table_finish(&table, text);
}

static void add_miss(qo_table *table, const char *heading, double miss) {
    const bool tiny = miss > 0 && miss < 1e-12;
    qo_table_cell(table, heading, isnan(miss) ? "" : tiny ? "<1e-12" : qo_show_miss(miss).text);
}

static void write_checks(qo_text *text, const qo_checks *checks) {
    qo_text_puts(text, "\nMiss rates\n");
    qo_table table = {0};
    for (const qo_check_row *row = checks->rows; row < checks->rows + checks->count; row++) {
        qo_table_row(&table);
        qo_table_cell(&table, "Budget per period", qo_show_time(row->supply).text);
        qo_table_words(&table, "Deadline", "%" PRId64 " period%s", row->deadline_periods,
                       qo_plural((size_t)row->deadline_periods));
        add_miss(&table, "Recorded", row->recorded);
        add_miss(&table, "Model", row->model);
        add_miss(&table, "Independent", row->independent);
    }
    qo_table_finish(&table, text);
}

void qo_write_inspection_tables(qo_text *text, const qosopt_inspection *inspection,
                                const char *execution) {
    const qo_distribution *const times = &inspection->sample->workload->times;
    qo_label (*const show)(double) = inspection->sample->is_load ? show_load : show_time;
    write_heading(text, inspection->sample, show(inspection->summary.mean));
    write_advice(text, inspection, execution);
    write_figures(text, times, &inspection->summary, show);
    if (inspection->summary.bin_count > 0)
        write_histogram(text, times, &inspection->summary, inspection->sample->is_load);
    if (inspection->patterns.tested)
        write_patterns(text, &inspection->patterns);
    if (inspection->fit.model)
        write_modes(text, &inspection->fit);
    if (inspection->checks.count > 0)
        write_checks(text, &inspection->checks);
}
