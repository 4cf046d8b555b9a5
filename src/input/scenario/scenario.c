/* The top level of a scenario. */
#include "base/context.h"
#include "base/units.h"
#include "input/scenario/build.h"
#include "input/scenario/platform.h"
#include "input/scenario/schema.h"
#include "input/scenario/sweep_axes.h"
#include "input/scenario/values.h"

enum {
    VERSION,
    NAME,
    PLATFORM,
    OBJECTIVE,
    SOLVER,
    RESOLUTION,
    DEFAULTS,
    TASKS,
    SWEEP,
    KEY_COUNT
};

static const qo_key TABLE[] = {
    [VERSION] = {.name = "version"},
    [NAME] = {.name = "name"},
    [PLATFORM] = {.name = "platform", .inner = &qo_platform_keys},
    [OBJECTIVE] = {.name = "objective"},
    [SOLVER] = {.name = "solver"},
    [RESOLUTION] = {.name = "resolution"},
    [DEFAULTS] = {.name = "defaults", .inner = &qo_task_keys},
    [TASKS] = {.name = "tasks", .inner = &qo_task_keys, .required = true},
    [SWEEP] = {.name = "sweep"},
};

const qo_keys qo_scenario_keys = {
    "the scenario", "`tasks: [{name: video, period: 40ms, execution: {constant: 5ms}}]`",
    QO_KEYS(TABLE), .holds_anchors = true};

/* Comes before the other keys, which a later version may have changed. */
static qosopt_status check_version(const qo_node *root, qo_error *error) {
    const qo_field field = {.name = "version", .node = qo_node_find(root, "version")};
    int version = 1;
    if (!qo_node_given(field.node) || qo_read_whole(field, 1, 1, &version, error) == QOSOPT_OK)
        return QOSOPT_OK;
    return qo_refuse(field, "1", "This release of qosopt reads no other version of the format.",
                     error);
}

static qosopt_status read_objective(qo_build *build, qo_field field) {
    const char *const names[] = {qo_objective_name(QO_MAX_MIN), qo_objective_name(QO_WEIGHTED_SUM),
                                 qo_objective_name(QO_MIN_BANDWIDTH)};
    size_t objective = QO_MAX_MIN;
    QO_TRY(qo_read_choice(field, names, QO_COUNT_OF(names), &objective, build->error));
    build->scenario->objective = (qo_objective)objective;
    return QOSOPT_OK;
}

static qosopt_status read_scenario(qo_build *build, const qosopt_document *document) {
    const qo_node *const root = document->root;
    if (document->garbled_line)
        QO_TRY(qo_notes_add(&build->scenario->warnings, build->error,
                            "%s:%zu:1: this line is not UTF-8 and was read as Windows-1252, so its "
                            "letters may be wrong. Save the file as UTF-8.",
                            root->place.file, document->garbled_line));
    qo_field fields[KEY_COUNT];
    QO_TRY(check_version(root, build->error));
    QO_TRY(qo_keys_read(&qo_scenario_keys, root, fields, build->error));
    const char *name = "";
    if (qo_node_given(fields[NAME].node))
        QO_TRY(qo_read_text(fields[NAME], &name, build->error));
    QO_TRY(qo_build_keep_text(build, name, &build->scenario->name));
    QO_TRY(qo_read_platform(build, fields[PLATFORM].node));
    QO_TRY(read_objective(build, fields[OBJECTIVE]));
    if (fields[SWEEP].node)
        QO_TRY(qo_check_sweep_block(document, build->error));
    return qo_read_tasks(build, fields[TASKS].node, fields[DEFAULTS].node, fields[SOLVER],
                         fields[RESOLUTION]);
}

qosopt_status qo_scenario_build(const qo_platform *const *platforms,
                                const qosopt_document *document, qo_cache *cache,
                                qosopt_scenario **scenario, qo_error *error) {
    *scenario = NULL;
    qo_build build = {.scenario = qo_scenario_new(platforms[0]),
                      .platforms = platforms,
                      .directory = document->directory,
                      .cache = cache,
                      .error = error};
    if (!build.scenario)
        return qo_no_memory(error);
    qo_cache_begin(cache);
    const qosopt_status status = read_scenario(&build, document);
    qo_index_clear(&build.copies);
    if (status == QOSOPT_OK)
        *scenario = build.scenario;
    else
        qosopt_scenario_free(build.scenario);
    return status;
}

qosopt_status qosopt_scenario_build(qosopt_context *context, const qosopt_document *document,
                                    qosopt_scenario **scenario) {
    qo_cache cache = {0};
    const qosopt_status status =
        qo_scenario_build(context->platforms, document, &cache, scenario, &context->error);
    qo_cache_clear(&cache);
    return status;
}

qosopt_status qosopt_scenario_load(qosopt_context *context, const char *path,
                                   qosopt_scenario **scenario) {
    *scenario = NULL;
    qosopt_document *document = NULL;
    QO_TRY(qosopt_document_read(context, path, &document));
    const qosopt_status status = qosopt_scenario_build(context, document, scenario);
    qosopt_document_free(document);
    return status;
}
