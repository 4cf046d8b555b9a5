/* The scenario at one point. */
#include "input/scenario/build.h"
#include "sweep/sweep.h"

#include <string.h>

/* Roughly in bytes. */
enum {
    ENTRY_WEIGHT = 1024,
    NUMBER_WEIGHT = 16,
    SPARE_WEIGHT = 32 << 20
};

static size_t weight_of(const qo_cached *entry) {
    size_t numbers = entry->row_count;
    if (entry->workload) {
        numbers += entry->workload->times.count;
        for (size_t i = 0; i < entry->workload->modes.count; i++)
            numbers += entry->workload->modes.times[i].count;
    }
    return ENTRY_WEIGHT + numbers * NUMBER_WEIGHT;
}

/* Starts the cache afresh when points keep bringing new workloads. */
static void bound_cache(qo_builder *builder) {
    const qo_cached *const newest = builder->cache.sources.newest;
    for (const qo_cached *entry = newest; entry != builder->weighed; entry = entry->older)
        builder->weight += weight_of(entry);
    builder->weighed = newest;
    const size_t weight = builder->weight + builder->cache.scaled_count * ENTRY_WEIGHT;
    if (builder->first_weight == 0)
        builder->first_weight = weight;
    if (weight > 4 * builder->first_weight + SPARE_WEIGHT) {
        qo_cache_clear(&builder->cache);
        builder->weighed = NULL;
        builder->weight = builder->first_weight = 0;
    }
}

qosopt_status qo_sweep_build(qosopt_sweep *sweep, size_t point, qosopt_files *files,
                             qosopt_scenario **scenario, qo_error *error) {
    qo_builder *const builder = &sweep->builder;
    qosopt_document *document = NULL;
    *scenario = NULL;
    QO_TRY(qo_axes_apply(&sweep->axes, point, sweep->document, &document, error));
    qosopt_status status = files ? qo_files_add(files, document, error) : QOSOPT_OK;
    if (status == QOSOPT_OK) {
        pthread_mutex_lock(&builder->lock);
        status = qo_scenario_build(document, &builder->cache, scenario, error);
        bound_cache(builder);
        pthread_mutex_unlock(&builder->lock);
    }
    qosopt_document_free(document);
    return status;
}

void qo_sweep_blame(const qosopt_sweep *sweep, size_t point, qo_error *error) {
    const qo_axes *const axes = &sweep->axes;
    const size_t size = sizeof error->message;
    size_t used = strlen(error->message);
    used += qo_format(error->message + used, size - used,
                      "\n  This is point %zu of %zu:", point + 1, axes->points);
    for (size_t i = 0; i < axes->count && used < size; i++) {
        qo_label room;
        used += qo_format(error->message + used, size - used, " %s=%s", axes->at[i].path,
                          qo_quote(qo_span_of(qo_axes_value(axes, point, i, &room))).text);
    }
}
