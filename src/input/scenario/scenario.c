/* The top level of a scenario, and its `platform`. */
#include "base/context.h"
#include "input/scenario/build.h"
#include "input/scenario/sweep_axes.h"

#include <string.h>

static qosopt_status read_cap(qo_field field, void *target, qo_error *error) {
    _Static_assert(QO_WHOLE_CPU == 1000000000000, "a CPU has 10^12 parts");
    qosopt_scenario *const scenario = target;
    qo_decimal share;
    bool exact = false;
    QO_TRY(qo_read_share(field, &share, error));
    scenario->cap = qo_decimal_floor(&share, 12, &exact);
    if (scenario->cap == 0)
        return qo_refuse(field, "above zero",
                         "Give the share of each CPU that the tasks may use, as in `90%`.", error);
    return QOSOPT_OK;
}

/* A `name` with nothing after it is no error. */
static qosopt_status read_name(qo_field field, void *target, qo_error *error) {
    qosopt_scenario *const scenario = target;
    return qo_node_given(field.node) ? qo_read_text(field, &scenario->name, error) : QOSOPT_OK;
}

static const qo_key PLATFORM_TABLE[] = {
    {"cpus", QO_WHOLE_IN(qosopt_scenario, cpus, 1, QO_MAX_CPUS)},
    {"bandwidth", .type = QO_KEY_PROBABILITY, .read = read_cap},
    {.name = "scheduler"},
    {"has", .has_any_keys = true},
};

static const qo_keys PLATFORM_KEYS = {"`platform`", "`platform: {cpus: 2, bandwidth: 95%}`",
                                      QO_KEYS(PLATFORM_TABLE)};

static const qo_key TABLE[] = {
    {.name = "version"},
    {"name", QO_TEXT_IN(qosopt_scenario, name), .read = read_name},
    {"platform", .inner = &PLATFORM_KEYS},
    {"objective", QO_CHOICE_IN(qosopt_scenario, objective, qo_objective_names)},
    {.name = "solver"}, /* these two are defaults for the tasks */
    {.name = "resolution"},
    {"defaults", .inner = &qo_task_keys},
    {"tasks", .inner = &qo_task_keys, .required = true},
    {.name = "sweep"},
    {"machines", .inner = &qo_machine_keys, .is_list = true},
    {"spare", QO_WHOLE_IN(qosopt_scenario, spare, 0, 1000)},
};

static const qo_keys KEYS = {"the scenario",
                             "`tasks: [{name: video, period: 40ms, execution: {constant: 5ms}}]`",
                             QO_KEYS(TABLE), .holds_anchors = true};

static const qo_keys *const COMMON[QO_SCOPES] = {&PLATFORM_KEYS, &qo_task_keys};

/* The last place stays free, so that a list of fields can end with an empty one. */
static void add_keys(qo_schema *schema, qo_keys *keys, qo_key *table, const qo_keys *more) {
    for (size_t i = 0; i < more->count && keys->count < QO_MAX_KEYS - 1; i++) {
        qo_key key = more->keys[i];
        for (size_t scope = 0; scope < QO_SCOPES; scope++)
            key.inner = key.inner == COMMON[scope] ? &schema->in[scope] : key.inner;
        size_t at = 0;
        while (at < keys->count && strcmp(table[at].name, key.name) != 0)
            at++;
        table[at] = key;
        keys->count += at == keys->count;
    }
}

void qo_schema_init(qo_schema *schema, const qo_platform *const *platforms) {
    for (size_t scope = 0; scope <= QO_SCOPES; scope++) {
        const bool is_top = scope == QO_SCOPES;
        const qo_keys *const common = is_top ? &KEYS : COMMON[scope];
        qo_keys *const keys = is_top ? &schema->scenario : &schema->in[scope];
        *keys = *common;
        keys->keys = schema->tables[scope];
        keys->count = 0;
        add_keys(schema, keys, schema->tables[scope], common);
        for (size_t i = 0; !is_top && platforms[i]; i++)
            add_keys(schema, keys, schema->tables[scope], &platforms[i]->input->keys[scope]);
    }
}

/* Comes before the other keys, which a later version may have changed. */
static qosopt_status check_version(const qo_node *root, qo_error *error) {
    const qo_field field = {.name = "version", .node = qo_node_find(root, "version")};
    int version = 1;
    if (!qo_node_given(field.node) || qo_read_whole(field, 1, 1, &version, error) == QOSOPT_OK)
        return QOSOPT_OK;
    return qo_refuse(field, "1", "This release of qosopt reads no other version of the format.",
                     error);
}

static qosopt_status choose_platform(qo_build *build, const qo_node *node) {
    const char *names[QO_MAX_KEYS] = {0};
    size_t count = 0;
    for (; count < QO_COUNT_OF(names) && build->platforms[count]; count++)
        names[count] = build->platforms[count]->name;
    size_t chosen = 0;
    QO_TRY(qo_read_choice((qo_field){.name = "scheduler", .node = node}, names, count, &chosen,
                          build->error));
    build->scenario->platform = node ? build->platforms[chosen] : build->usual;
    return QOSOPT_OK;
}

static qosopt_status read_platform(qo_build *build, const qo_node *node) {
    qosopt_scenario *const scenario = build->scenario;
    const qo_keys *const keys = &build->schema->in[QO_IN_PLATFORM];
    qo_field fields[QO_MAX_KEYS] = {0};
    QO_TRY(qo_read_map(keys, node, fields, scenario, build->error));
    QO_TRY(qo_build_keep_texts(build, keys, fields, scenario));
    QO_TRY(choose_platform(build, qo_given(fields, "scheduler")));
    QO_TRY(qo_refuse_foreign_keys(build, QO_IN_PLATFORM, fields, scenario));
    const qo_input_operations *const input = scenario->platform->input;
    QO_TRY(
        qo_read_amounts(build, (qo_field){"has", qo_given(fields, "has"), true}, &scenario->has));
    return input->settle_platform ? input->settle_platform(scenario, fields, build->error)
                                  : QOSOPT_OK;
}

static qosopt_status read_scenario(qo_build *build, const qosopt_document *document) {
    const qo_node *const root = document->root;
    if (document->garbled_line)
        QO_TRY(qo_notes_add(&build->scenario->warnings, build->error,
                            "%s:%zu:1: this line is not UTF-8 and was read as Windows-1252, so its "
                            "letters may be wrong. Save the file as UTF-8.",
                            root->place.file, document->garbled_line));
    qo_field fields[QO_MAX_KEYS] = {0};
    QO_TRY(check_version(root, build->error));
    QO_TRY(qo_read_map(&build->schema->scenario, root, fields, build->scenario, build->error));
    QO_TRY(qo_build_keep_texts(build, &build->schema->scenario, fields, build->scenario));
    QO_TRY(read_platform(build, qo_given(fields, "platform")));
    QO_TRY(qo_read_machines(build, qo_given(fields, "machines")));
    if (build->scenario->spare > 0 && build->scenario->type_count == 0)
        return qo_bad_input(build->error, qo_given(fields, "spare")->place,
                            "`spare` counts machines that may fail, and there are no `machines`\n"
                            "  List their types, or remove it.");
    if (qo_given(fields, "sweep"))
        QO_TRY(qo_check_sweep_block(document, build->error));
    return qo_read_tasks(build, fields);
}

/* `*foreign` says whether it failed on a key of another platform. */
static qosopt_status build_for(const qo_platform *usual, const qosopt_document *document,
                               qo_cache *cache, qosopt_scenario **scenario, bool *foreign,
                               qo_error *error) {
    *scenario = NULL;
    qo_schema schema;
    qo_schema_init(&schema, document->platforms);
    qo_build build = {.scenario = qo_scenario_new(document->platforms[0]),
                      .platforms = document->platforms,
                      .usual = usual,
                      .schema = &schema,
                      .directory = document->directory,
                      .cache = cache,
                      .error = error};
    if (!build.scenario)
        return qo_no_memory(error);
    qo_cache_begin(cache);
    const qosopt_status status = read_scenario(&build, document);
    qo_index_clear(&build.copies);
    *foreign = build.met_foreign_key;
    if (status == QOSOPT_OK)
        *scenario = build.scenario;
    else
        qosopt_scenario_free(build.scenario);
    return status;
}

static bool has_load_beyond_one_cpu(const qosopt_scenario *scenario) {
    for (const qo_task *task = scenario->tasks; task < scenario->tasks + scenario->task_count;
         task++)
        if (task->load.given &&
            qo_task_peak_load(task) * (double)QO_WHOLE_CPU > (double)scenario->cap)
            return true;
    return false;
}

/* In a task, its choices or the defaults. */
static bool gives_load(const qo_node *keys) {
    const qo_node *const choices = qo_node_find(keys, "choices");
    bool found = qo_gives_load(qo_node_find(keys, "execution"));
    for (size_t i = 0; choices && i < choices->count; i++)
        found |= qo_gives_load(qo_node_find(choices->entries[i].value, "execution"));
    return found;
}

static bool mentions_load(const qo_node *root) {
    const qo_node *const tasks = qo_node_find(root, "tasks");
    bool found = gives_load(qo_node_find(root, "defaults"));
    for (size_t i = 0; tasks && i < tasks->count; i++)
        found |= gives_load(tasks->entries[i].value);
    return found;
}

/* A scenario with a load need not name its scheduler. It gets a pool if no one CPU can hold the
 * load, or if it uses a pool's keys. */
qosopt_status qo_scenario_build(const qosopt_document *document, qo_cache *cache,
                                qosopt_scenario **scenario, qo_error *error) {
    bool foreign = false;
    qosopt_status status =
        build_for(document->platforms[0], document, cache, scenario, &foreign, error);
    const qo_platform *const *pool = document->platforms;
    while (*pool && !(*pool)->is_fluid)
        pool++;
    if (!*pool ||
        qo_node_given(qo_node_find(qo_node_find(document->root, "platform"), "scheduler")) ||
        !(*scenario ? has_load_beyond_one_cpu(*scenario)
                    : foreign && mentions_load(document->root)))
        return status;
    qosopt_scenario *pooled = NULL;
    status = build_for(*pool, document, cache, &pooled, &foreign, error);
    /* It uses the keys of the first, such as `budget`. */
    if (*scenario && status == QOSOPT_BAD_INPUT)
        return QOSOPT_OK;
    qosopt_scenario_free(*scenario);
    *scenario = pooled;
    return status;
}

qosopt_status qosopt_scenario_build(qosopt_context *context, const qosopt_document *document,
                                    qosopt_scenario **scenario) {
    qo_cache cache = {0};
    const qosopt_status status = qo_scenario_build(document, &cache, scenario, &context->error);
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
