/* The whole language of a scenario. Each key table is defined beside the code that reads it. */
#ifndef QO_INPUT_SCENARIO_SCHEMA_H
#define QO_INPUT_SCENARIO_SCHEMA_H

#include "input/data/loads/load.h"
#include "input/scenario/values.h"
#include "model/platform.h"

#include <qosopt/builder.h>

/* The mappings to which a platform may add keys. Their targets are the scenario and the task. */
typedef enum qo_scope {
    QO_IN_PLATFORM,
    QO_IN_TASK,
    QO_SCOPES
} qo_scope;

/* A platform's part in reading a scenario. */
typedef struct qo_input_operations {
    /* The keys that not every platform takes. Platforms that share one declare it alike. */
    qo_keys keys[QO_SCOPES];

    /* What to do about another platform's key: its name and the mend. The list ends with NULL. */
    const char *const (*mends)[2];

    /* Once the values are stored, each checks them together and derives the rest. `fields` is for
     * qo_given. The first may be NULL, and the second sets the server period. */
    qosopt_status (*settle_platform)(qosopt_scenario *scenario, const qo_field *fields,
                                     qo_error *error);
    qosopt_status (*settle_task)(const qosopt_scenario *scenario, qo_task *task,
                                 const qo_field *fields, qo_error *error);
} qo_input_operations;

/* The common keys joined with those of every platform. It points into itself: do not copy it. */
typedef struct qo_schema {
    qo_keys scenario, in[QO_SCOPES];
    qo_key tables[1 + QO_SCOPES][QO_MAX_KEYS];
} qo_schema;

void qo_schema_init(qo_schema *schema, const qo_platform *const *platforms);

/* A copy of `map`, a task or a scenario that may be NULL, with `value` at the dotted path. */
qosopt_status qo_node_with(qo_arena *arena, const qo_schema *schema, bool is_task,
                           const qo_node *map, const char *path, const qo_node *value,
                           const qo_node **result, qo_error *error);

/* As qosopt_document_set. Messages call the change "OPTION path=value". */
qosopt_status qo_document_set(qosopt_document *document, const char *option, const char *path,
                              const char *value, qo_error *error);

/* As qosopt_builder_new. */
qosopt_builder *qo_new_builder(const qo_platform *const *platforms);

extern const qo_keys qo_task_keys; /* the common ones alone */
extern const qo_keys qo_machine_keys;
extern const qo_keys qo_execution_keys;
extern const qo_keys qo_markov_keys;
extern const qo_keys qo_gop_keys;
extern const qo_keys qo_beta_keys;
extern const qo_keys qo_uniform_keys;
extern const qo_keys qo_normal_keys;
extern const qo_keys qo_quality_keys;

#endif
