/* What builds of similar documents share: data files, each read once, and workloads. Equal
 * `execution` values give the same qo_workload for as long as the cache lives. Use a cache from
 * one thread at a time. Scenarios do not refer to it. */
#ifndef QO_INPUT_SCENARIO_CACHE_H
#define QO_INPUT_SCENARIO_CACHE_H

#include "base/index.h"
#include "input/scenario/keys.h"
#include "model/quality.h"
#include "model/workload.h"

/* What was made from some fields; all zero until then. The cache owns what it points to. */
typedef struct qo_cached {
    qo_workload *workload;
    bool in_buckets; /* each of the workload's times is the upper edge of a bucket */
    double interval; /* between the loads of a file, or 0 */
    qo_quality_row *rows;
    size_t row_count;
    qo_notes warnings;
    struct qo_cached *older;
} qo_cached;

typedef struct qo_cache_table {
    qo_index index;
    qo_cached *newest;
} qo_cache_table;

/* Start from {0}. */
typedef struct qo_cache {
    qo_cache_table sources;
    qo_cache_table scaled;
    size_t scaled_count;
    qo_index contents;  /* one slot for each distinct long list or map */
    qo_index addresses; /* from the nodes of the present document to those slots */
} qo_cache;

/* Call before each document. Scaled workloads are forgotten here once there are very many. */
void qo_cache_begin(qo_cache *cache);
void qo_cache_clear(qo_cache *cache);

/* The entry for fields with these values in a scenario in `directory`. NULL when out of memory. */
qo_cached *qo_cache_source(qo_cache *cache, const char *directory, const qo_field *fields,
                           size_t count);

/* A cached workload with another scale, overhead and order. The cache holds the reference. NULL
 * when out of memory. */
qo_workload *qo_cache_scaled(qo_cache *cache, qo_workload *source, double scale, double overhead,
                             qo_order order);

#endif
