/* From a document to a scenario. */
#ifndef QO_INPUT_SCENARIO_BUILD_H
#define QO_INPUT_SCENARIO_BUILD_H

#include "input/scenario/cache.h"
#include "input/scenario/schema.h"
#include "input/yaml/document.h"

/* The largest size of a quality, so that weighted sums stay finite. */
#define QO_MAX_QUALITY 1e15

/* As qosopt_scenario_build, with a cache that the caller keeps for further builds. */
qosopt_status qo_scenario_build(const qosopt_document *document, qo_cache *cache,
                                qosopt_scenario **scenario, qo_error *error);

/* One build in progress, for the files that read its parts. */
typedef struct qo_build {
    const qo_platform *const *platforms; /* to choose from */
    const qo_platform *usual;            /* when the scenario names none */
    bool met_foreign_key;                /* set when a key of another platform is refused */
    const qo_schema *schema;
    qosopt_scenario *scenario;
    const char *directory;
    qo_cache *cache;
    qo_index copies;          /* from an address to the scenario's copy of what is there */
    size_t table_bytes, jobs; /* of the data that this build has read or sampled */
    qo_error *error;
} qo_build;

/* Copies into the scenario, once for each address. NULL when out of memory. */
const void *qo_build_keep(qo_build *build, const void *bytes, size_t size);
qosopt_status qo_build_keep_text(qo_build *build, const char *text, const char **kept);
qosopt_status qo_build_keep_place(qo_build *build, qo_place place, qo_place *kept);

/* Keeps the texts that qo_store_fields gave `target`, which still belong to the document. */
qosopt_status qo_build_keep_texts(qo_build *build, const qo_keys *keys, const qo_field *fields,
                                  void *target);

/* Refuses the keys that only other platforms take, unless they ask for nothing. */
qosopt_status qo_refuse_foreign_keys(qo_build *build, qo_scope scope, const qo_field *fields,
                                     const void *target);

/* Gives the scenario the warnings that came with a cached entry. */
qosopt_status qo_build_warn(qo_build *build, const qo_notes *warnings);

/* Counts an entry that has just been made against the limits on a scenario's data. */
qosopt_status qo_build_account(qo_build *build, const qo_cached *entry, qo_place place);

/* From the fields of the top level. */
qosopt_status qo_read_tasks(qo_build *build, const qo_field *top);

/* Whether an `execution`, which may be NULL or wrong, is a load. The second reads one, once the
 * task has its other values. */
bool qo_gives_load(const qo_node *node);
qosopt_status qo_read_task_load(qo_build *build, const qo_node *node, qo_task *task);

/* One task from its fields, with the defaults in them: without `choices`, and with. */
qosopt_status qo_read_task(qo_build *build, const qo_field *fields, qo_place place, qo_task *task);
qosopt_status qo_read_choices(qo_build *build, const qo_field *fields, qo_place place,
                              qo_task *task);

/* Choices are picked by comparing qualities, so with any of them all must be in one unit. */
qosopt_status qo_check_units(const qosopt_scenario *scenario, qo_error *error);

/* With a NULL result, these check the keys and read nothing. */
qosopt_status qo_read_execution(qo_build *build, const qo_node *node, bool has_arrivals,
                                qo_workload **workload);
qosopt_status qo_read_arrivals(qo_build *build, const qo_node *node, qo_workload **workload);
qosopt_status qo_read_quality(qo_build *build, const qo_node *node, qo_quality *quality);

/* The list may be NULL. It comes after the platform, and before the tasks. */
qosopt_status qo_read_machines(qo_build *build, const qo_node *list);

/* A `uses` or a `has`, in units that agree with every `has` that was read before. */
qosopt_status qo_read_amounts(qo_build *build, qo_field field, qo_amounts *amounts);

#endif
