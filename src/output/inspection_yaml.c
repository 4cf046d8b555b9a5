/* What an inspection writes for a scenario. */
#include "base/number.h"
#include "output/inspection.h"
#include "yaml/writer.h"

#include <inttypes.h>

static void write_source(qo_yaml *yaml, const qosopt_inspection *inspection) {
    const qosopt_sample *const sample = inspection->sample;
    const bool trace = sample->workload->times.shape == QO_TRACE;
    const size_t skip = sample->skipped + inspection->patterns.warm_up;
    qo_yaml_text(yaml, trace ? "trace" : "pmf", sample->path);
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
    if (*sample->where) {
        qo_yaml_map(yaml, "where");
        for (const char **at = sample->where; *at; at += 2)
            qo_yaml_text(yaml, at[0], at[1]);
        qo_yaml_end(yaml, 1);
    }
    if (skip > 0)
        qo_yaml_value(yaml, "skip", "%zu", skip);
}

qo_text qo_execution_yaml(const qosopt_inspection *inspection, const char *model_path) {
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

qo_text qo_model_yaml(const qosopt_inspection *inspection) {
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
