/* An inspection for programs and for scenarios: JSON, CSV and YAML. */
#include "output/inspection.h"

#include "base/array.h"
#include "base/context.h"
#include "base/units.h"
#include "output/result.h"
#include "yaml/writer.h"

#include <inttypes.h>

/* What an inspection writes for a scenario. */

static const char *kind_of(const qosopt_sample *sample) {
    return sample->is_load ? "load" : sample->workload->times.shape == QO_TRACE ? "trace" : "pmf";
}

static void write_source(qo_yaml *yaml, const qosopt_inspection *inspection) {
    const qosopt_sample *const sample = inspection->sample;
    const bool trace = sample->workload->times.shape == QO_TRACE;
    const size_t skip = sample->skipped + inspection->patterns.warm_up;
    qo_yaml_text(yaml, kind_of(sample), sample->path);
    if (trace) {
        qo_yaml_text(yaml, "column", sample->columns[0]);
    } else if (sample->columns[0]) {
        qo_yaml_list(yaml, "columns");
        qo_yaml_text(yaml, NULL, sample->columns[0]);
        qo_yaml_text(yaml, NULL, sample->columns[1]);
        qo_yaml_end(yaml, 1);
    }
    qo_yaml_text(yaml, "unit", sample->unit);
    qo_yaml_text(yaml, "decimal", sample->decimal);
    qo_yaml_text(yaml, "start", sample->start);
    qo_yaml_text(yaml, "end", sample->end);
    qo_yaml_text(yaml, "max", sample->max);
    qo_yaml_text(yaml, "cpus", sample->cpus);
    if (*sample->where) {
        qo_yaml_map(yaml, "where");
        for (const char **at = sample->where; *at; at += 2)
            qo_yaml_text(yaml, at[0], at[1]);
        qo_yaml_end(yaml, 1);
    }
    if (skip > 0)
        qo_yaml_value(yaml, "skip", "%zu", skip);
}

/* On one line. Empty for a fitted model that has no file. */
static qo_text execution_yaml(const qosopt_inspection *inspection, const char *model_path) {
    qo_yaml yaml = {0};
    if (inspection->fit.model && !model_path)
        return yaml.text;
    qo_yaml_map(&yaml, NULL);
    if (inspection->fit.model)
        qo_yaml_text(&yaml, "model", model_path);
    else
        write_source(&yaml, inspection);
    qo_yaml_end(&yaml, 1);
    if (!yaml.text.failed)
        yaml.text.data[--yaml.text.length] = '\0'; /* the line's end */
    return yaml.text;
}

static void write_mode(qo_yaml *yaml, const qo_distribution *times, double share) {
    qo_yaml_comment(yaml, "%.3g%% of jobs, with a mean of %.6gus", 100 * share,
                    qo_distribution_rough_mean(times) / (double)QO_US);
    qo_yaml_item(yaml);
    qo_yaml_value(yaml, "unit", "us");
    qo_yaml_block(yaml, "pmf");
    for (size_t i = 0; i < times->count; i++) {
        qo_yaml_item(yaml);
        qo_yaml_list(yaml, NULL);
        qo_yaml_value(yaml, NULL, "%s",
                      qo_show_microseconds((qosopt_time)times->points[i].time).text);
        qo_yaml_value(yaml, NULL, "%.9g", times->points[i].mass);
        qo_yaml_end(yaml, 2);
    }
    qo_yaml_end(yaml, 2);
}

static qo_text model_yaml(const qosopt_inspection *inspection) {
    const qo_modes *const modes = &inspection->fit.model->modes;
    qo_yaml yaml = {0};
    qo_yaml_comment(&yaml, "Fitted by `qosopt inspect` with seed %" PRIu64 " to %zu jobs of %s",
                    inspection->fit.seed, inspection->sample->workload->times.count,
                    inspection->sample->path);
    qo_yaml_comment(
        &yaml, "Name this file in `execution: {model: FILE}`, or paste it under `execution:`.");
    qo_yaml_block(&yaml, "markov");
    qo_yaml_block(&yaml, "transitions");
    for (size_t from = 0; from < modes->count; from++) {
        qo_yaml_item(&yaml);
        qo_yaml_list(&yaml, NULL);
        for (size_t to = 0; to < modes->count; to++)
            qo_yaml_value(&yaml, NULL, "%.9g", modes->transitions[from * modes->count + to]);
        qo_yaml_end(&yaml, 2);
    }
    qo_yaml_end(&yaml, 1);
    qo_yaml_block(&yaml, "modes");
    for (size_t mode = 0; mode < modes->count; mode++)
        write_mode(&yaml, &modes->times[mode], modes->shares[mode]);
    return yaml.text;
}

/* JSON and CSV, and the choice of a format. */

typedef struct number {
    const char *key;
    double value;
} number;

static const char *const BIN_KEYS[] = {"from_us", "to_us", "share"};

static double microseconds(double time) {
    return time / (double)QO_US;
}

static void write_object(qo_json *json, const char *key, const number *members) {
    qo_json_begin_object(json, key);
    for (; members->key; members++)
        qo_json_number(json, members->key, members->value);
    qo_json_end_object(json);
}

#define NUMBER(name, value) ((number){name, (double)(value)})
#define WRITE_OBJECT(json, key, ...) write_object(json, key, (const number[]){__VA_ARGS__, {0}})

/* In the order of BIN_KEYS. */
static double bin_figure(const qosopt_inspection *inspection, size_t index, size_t key) {
    const qo_distribution *const times = &inspection->sample->workload->times;
    const qo_bin *const bin = &inspection->summary.bins[index];
    const double figures[] = {microseconds(bin->low), microseconds(bin->high),
                              bin->mass / (times->shape == QO_TRACE ? (double)times->count : 1)};
    return figures[key];
}

static void write_histogram(qo_csv *csv, const qosopt_inspection *inspection) {
    for (size_t key = 0; key < QO_COUNT_OF(BIN_KEYS); key++)
        qo_csv_string(csv, BIN_KEYS[key]);
    qo_csv_end_row(csv);
    for (size_t i = 0; i < inspection->summary.bin_count; i++) {
        for (size_t key = 0; key < QO_COUNT_OF(BIN_KEYS); key++)
            qo_csv_number(csv, bin_figure(inspection, i, key));
        qo_csv_end_row(csv);
    }
}

static void write_summary(qo_json *json, const qosopt_inspection *inspection) {
    const qo_distribution *const times = &inspection->sample->workload->times;
    const qo_summary *const summary = &inspection->summary;
    qo_json_integer(json, "count", (int64_t)times->count);
    qo_json_string(json, "format", inspection->sample->format);
    if (inspection->sample->jobs > 0)
        qo_json_number(json, "jobs", inspection->sample->jobs);
    if (inspection->sample->is_load) {
        qo_json_number(json, "mean_cpus", summary->mean / (double)QO_SECOND);
        qo_json_number(json, "max_cpus", times->max / (double)QO_SECOND);
    }
    if (inspection->sample->interval > 0)
        qo_json_number(json, "interval_us", microseconds(inspection->sample->interval));
    qo_json_number(json, "mean_us", microseconds(summary->mean));
    qo_json_number(json, "stddev_us", microseconds(summary->stddev));
    qo_json_number(json, "min_us", microseconds(times->min));
    qo_json_number(json, "max_us", microseconds(times->max));
    qo_json_begin_array(json, "percentiles");
    for (size_t i = 0; i < summary->percentile_count; i++)
        WRITE_OBJECT(json, NULL, NUMBER("percentile", summary->percentiles[i].percent),
                     NUMBER("time_us", microseconds(summary->percentiles[i].time)));
    qo_json_end_array(json);
    qo_json_begin_array(json, "histogram");
    for (size_t i = 0; i < summary->bin_count; i++) {
        qo_json_begin_object(json, NULL);
        for (size_t key = 0; key < QO_COUNT_OF(BIN_KEYS); key++)
            qo_json_number(json, BIN_KEYS[key], bin_figure(inspection, i, key));
        qo_json_end_object(json);
    }
    qo_json_end_array(json);
}

static void write_patterns(qo_json *json, const qo_patterns *found) {
    qo_json_begin_array(json, "autocorrelation");
    for (size_t i = 0; i < found->lag_count; i++)
        WRITE_OBJECT(json, NULL, NUMBER("lag", found->lags[i].jobs),
                     NUMBER("value", found->lags[i].correlation));
    qo_json_end_array(json);
    qo_json_bool(json, "correlated", found->correlated);
    if (found->period)
        qo_json_integer(json, "period", (int64_t)found->period);
    if (found->warm_up)
        WRITE_OBJECT(json, "warm_up", NUMBER("jobs", found->warm_up),
                     NUMBER("mean_us", microseconds(found->warm_up_mean)),
                     NUMBER("later_mean_us", microseconds(found->later_mean)));
    if (found->drifts)
        WRITE_OBJECT(json, "drift", NUMBER("early_us", microseconds(found->early)),
                     NUMBER("late_us", microseconds(found->late)));
}

static void write_checks(qo_json *json, const qo_checks *checks) {
    qo_json_begin_array(json, "miss_rates");
    for (size_t i = 0; i < checks->count; i++) {
        const qo_check_row *const row = &checks->rows[i];
        WRITE_OBJECT(json, NULL, NUMBER("budget_us", microseconds((double)row->supply)),
                     NUMBER("deadline_periods", row->deadline_periods),
                     NUMBER("recorded", row->recorded), NUMBER("independent", row->independent),
                     NUMBER("model", row->model));
    }
    qo_json_end_array(json);
}

static void write_numbers(qo_json *json, const double *numbers, size_t count) {
    qo_json_begin_array(json, NULL);
    for (size_t i = 0; i < count; i++)
        qo_json_number(json, NULL, numbers[i]);
    qo_json_end_array(json);
}

static void write_model(qo_json *json, const qo_modes *modes) {
    qo_json_begin_object(json, "markov");
    qo_json_begin_array(json, "transitions");
    for (size_t from = 0; from < modes->count; from++)
        write_numbers(json, &modes->transitions[from * modes->count], modes->count);
    qo_json_end_array(json);
    qo_json_begin_array(json, "modes");
    for (const qo_distribution *mode = modes->times; mode < modes->times + modes->count; mode++) {
        qo_json_begin_object(json, NULL);
        qo_json_string(json, "unit", "us");
        qo_json_begin_array(json, "pmf");
        for (const qo_point *point = mode->points; point < mode->points + mode->count; point++)
            write_numbers(json, (const double[]){microseconds(point->time), point->mass}, 2);
        qo_json_end_array(json);
        qo_json_end_object(json);
    }
    qo_json_end_array(json);
    qo_json_end_object(json);
}

static void write_fit(qo_json *json, const qo_fitted_model *fit, bool with_model) {
    const qo_modes *const modes = &fit->model->modes;
    qo_json_begin_object(json, "fit");
    qo_json_integer(json, "seed", (int64_t)fit->seed);
    qo_json_number(json, "factor", fit->factor);
    qo_json_begin_array(json, "modes");
    for (size_t i = 0; i < modes->count; i++)
        WRITE_OBJECT(json, NULL, NUMBER("share", modes->shares[i]),
                     NUMBER("mean_us", microseconds(qo_distribution_rough_mean(&modes->times[i]))),
                     NUMBER("stay", modes->transitions[i * modes->count + i]));
    qo_json_end_array(json);
    if (with_model)
        write_model(json, modes);
    qo_json_end_object(json);
}

static void write_members(qo_json *json, const qosopt_inspection *inspection, const char *execution,
                          bool with_model) {
    const qosopt_sample *const sample = inspection->sample;
    qo_json_integer(json, "version", 1);
    qo_json_string(json, "file", sample->path);
    qo_json_string(json, "kind", kind_of(sample));
    qo_json_string(json, "reading", qo_text_string(&sample->reading));
    if (sample->skipped)
        qo_json_integer(json, "skipped", (int64_t)sample->skipped);
    write_summary(json, inspection);
    if (inspection->patterns.tested) {
        write_patterns(json, &inspection->patterns);
        write_checks(json, &inspection->checks);
    }
    qo_json_number(json, "rarest_miss", inspection->rarest_miss);
    if (inspection->fit.model)
        write_fit(json, &inspection->fit, with_model);
    if (execution[0])
        qo_json_string(json, "execution", execution);
    qo_json_notes(json, "advice", &inspection->advice);
    qo_json_notes(json, "warnings", &sample->warnings);
}

qosopt_status qosopt_inspection_render(qosopt_context *context, const qosopt_inspection *inspection,
                                       qosopt_format format, const char *model_path, char **text) {
    *text = NULL;
    QO_TRY(qo_check_format(format, &context->error));
    qo_text execution = execution_yaml(inspection, model_path);
    qo_text output = {.failed = execution.failed};
    if (format == QOSOPT_FORMAT_TABLE) {
        qo_write_inspection_tables(&output, inspection, qo_text_string(&execution));
    } else if (format == QOSOPT_FORMAT_JSON) {
        qo_json json = {.text = &output};
        qo_json_begin_object(&json, NULL);
        write_members(&json, inspection, qo_text_string(&execution), !model_path);
        qo_json_end_object(&json);
    } else {
        write_histogram(&(qo_csv){.text = &output}, inspection);
    }
    qo_text_clear(&execution);
    return qo_text_finish(&output, text, &context->error);
}

qosopt_status qosopt_inspection_render_model(qosopt_context *context,
                                             const qosopt_inspection *inspection,
                                             qosopt_format format, char **text) {
    qo_text output = {0};
    *text = NULL;
    if (!inspection->fit.model)
        return qo_bad_call(&context->error,
                           "no model has been fitted\n  Call qosopt_inspection_fit first.");
    if (format == QOSOPT_FORMAT_JSON) {
        qo_json json = {.text = &output};
        qo_json_begin_object(&json, NULL);
        write_model(&json, &inspection->fit.model->modes);
        qo_json_end_object(&json);
    } else {
        output = model_yaml(inspection);
    }
    return qo_text_finish(&output, text, &context->error);
}
