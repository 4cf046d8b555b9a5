/* A task's `execution`: one kind of source, then its scale and overhead. */
#include "base/units.h"
#include "input/build.h"
#include "input/schema.h"
#include "input/source.h"
#include "input/values.h"

/* The keys before SCALE identify the source in the cache. */
enum {
    PMF,
    BETA,
    UNIFORM,
    NORMAL,
    LOGNORMAL,
    CONSTANT,
    UNIT,
    COLUMNS,
    DECIMAL,
    SCALE,
    OVERHEAD,
    KEY_COUNT
};

enum {
    KIND = 1
};

static const qo_key TABLE[] = {
    [PMF] = {.name = "pmf", .group = KIND},
    [BETA] = {.name = "beta", .group = KIND, .inner = &qo_beta_keys},
    [UNIFORM] = {.name = "uniform", .group = KIND, .inner = &qo_uniform_keys},
    [NORMAL] = {.name = "normal", .group = KIND, .inner = &qo_normal_keys},
    [LOGNORMAL] = {.name = "lognormal", .group = KIND, .inner = &qo_normal_keys},
    [CONSTANT] = {.name = "constant", .group = KIND},
    [UNIT] = {.name = "unit", .only_with = 1U << PMF},
    [COLUMNS] = {.name = "columns", .only_with = 1U << PMF},
    [DECIMAL] = {.name = "decimal", .only_with = 1U << PMF},
    [SCALE] = {.name = "scale"},
    [OVERHEAD] = {.name = "overhead"},
};

const qo_keys qo_execution_keys = {
    "`execution`", "`execution: {pmf: times.csv, unit: us}` or `execution: {constant: 5ms}`",
    QO_KEYS(TABLE)};

static qosopt_status (*const READERS[])(const qo_source *, qo_distribution *) = {
    [PMF] = qo_read_pmf,       [BETA] = qo_read_beta,           [UNIFORM] = qo_read_uniform,
    [NORMAL] = qo_read_normal, [LOGNORMAL] = qo_read_lognormal, [CONSTANT] = qo_read_constant,
};

static qosopt_status read_source(const qo_build *build, const qo_field *fields, size_t kind,
                                 qo_cached *entry) {
    const qo_source source = {.value = fields[kind],
                              .unit = fields[UNIT],
                              .columns = fields[COLUMNS],
                              .decimal = fields[DECIMAL],
                              .directory = build->directory,
                              .warnings = &entry->warnings,
                              .error = build->error};
    qo_distribution times = qo_distribution_new(QO_POINTS);
    qo_notes_clear(&entry->warnings);
    const qosopt_status status = READERS[kind](&source, &times);
    if (status != QOSOPT_OK) {
        qo_distribution_clear(&times);
        return status;
    }
    entry->workload = qo_workload_new(&times);
    return entry->workload ? QOSOPT_OK : qo_no_memory(build->error);
}

qosopt_status qo_read_execution(qo_build *build, const qo_node *node, qo_workload **workload) {
    qo_field fields[KEY_COUNT];
    size_t kind = 0;
    double scale = 1;
    double overhead = 0;
    QO_TRY(qo_keys_choose(&qo_execution_keys, node, KIND, fields, &kind, build->error));
    QO_TRY(qo_read_number(fields[SCALE], 1e-6, 1e6, &scale, build->error));
    QO_TRY(qo_read_duration(fields[OVERHEAD], 0, &overhead, build->error));
    if (!workload)
        return QOSOPT_OK;

    qo_cached *const entry = qo_cache_source(build->cache, build->directory, fields, SCALE);
    if (!entry)
        return qo_no_memory(build->error);
    if (!entry->workload)
        QO_TRY(read_source(build, fields, kind, entry));
    QO_TRY(qo_build_warn(build, &entry->warnings));
    qo_workload *const scaled = qo_cache_scaled(build->cache, entry->workload, scale, overhead);
    if (!scaled)
        return qo_no_memory(build->error);
    const double longest = qo_workload_longest(scaled);
    if (longest > (double)QO_MAX_TIME) {
        const qo_node *const cause = fields[fields[SCALE].node ? SCALE : OVERHEAD].node;
        return qo_bad_input(build->error,
                            qo_node_blame(cause ? cause : node, fields[OVERHEAD].node),
                            "the longest job would take %.6gs, and the limit is %s\n"
                            "  Check `scale`, `overhead` and the unit.",
                            longest / (double)QO_SECOND, qo_show_time(QO_MAX_TIME).text);
    }
    *workload = qo_workload_share(scaled);
    return QOSOPT_OK;
}

qosopt_status qo_read_arrivals(qo_build *build, const qo_node *node, qo_workload **workload) {
    const qo_node *const overhead = qo_node_find(node, "overhead");
    if (qo_node_given(overhead))
        return qo_bad_input(build->error, overhead->place,
                            "`overhead` would make the arrivals rarer\n"
                            "  Move it to `execution`.");
    QO_TRY(qo_read_execution(build, node, workload));
    if (workload && qo_distribution_rough_mean(&(*workload)->times) < 1)
        return qo_bad_input(build->error, node->place,
                            "no time passes between these arrivals\n"
                            "  Give the times from one release to the next.");
    return QOSOPT_OK;
}
