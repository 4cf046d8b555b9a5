/* A task's `execution`: one kind of source, then its scale and overhead. */
#include "base/units.h"
#include "input/scenario/modes.h"
#include "input/scenario/source.h"

#include <math.h>
#include <stdlib.h>

/* The keys before SCALE identify the source in the cache. */
enum {
    PMF,
    TRACE,
    BETA,
    UNIFORM,
    NORMAL,
    LOGNORMAL,
    CONSTANT,
    MARKOV,
    GOP,
    MODEL,
    LOAD,
    UNIT,
    COLUMNS,
    COLUMN,
    DECIMAL,
    SKIP,
    WHERE,
    START,
    END,
    MAX,
    CPUS,
    SCALE,
    OVERHEAD,
    ORDER,
    INTERVAL,
    KEY_COUNT
};

enum {
    KIND = 1,
    MOST_HELD = 20000000, /* jobs from a series of loads */
    SERIES = 1U << TRACE | 1U << LOAD
};

/* An `execution` whose keys have been read, but none of its data. */
typedef struct execution {
    const qo_node *node;
    qo_field fields[KEY_COUNT];
    size_t kind;
    double scale, overhead;
    qo_order order;
    qosopt_time interval;
    size_t periods; /* for which each load of a series holds, when that is more than one */
} execution;

static const qo_key TABLE[] = {
    [PMF] = {.name = "pmf", .group = KIND, .names_file = true},
    [TRACE] = {.name = "trace", .group = KIND, .names_file = true},
    [BETA] = {.name = "beta", .group = KIND, .inner = &qo_beta_keys},
    [UNIFORM] = {.name = "uniform", .group = KIND, .inner = &qo_uniform_keys},
    [NORMAL] = {.name = "normal", .group = KIND, .inner = &qo_normal_keys},
    [LOGNORMAL] = {.name = "lognormal", .group = KIND, .inner = &qo_normal_keys},
    [CONSTANT] = {.name = "constant", .group = KIND},
    [MARKOV] = {.name = "markov", .group = KIND, .inner = &qo_markov_keys},
    [GOP] = {.name = "gop", .group = KIND, .inner = &qo_gop_keys},
    [MODEL] = {.name = "model", .group = KIND, .names_file = true},
    [LOAD] = {.name = "load", .group = KIND, .names_file = true},
    [UNIT] = {.name = "unit", .only_with = 1U << PMF | SERIES},
    [COLUMNS] = {.name = "columns", .only_with = 1U << PMF},
    [COLUMN] = {.name = "column", .only_with = SERIES},
    [DECIMAL] = {.name = "decimal", .only_with = 1U << PMF | SERIES},
    [SKIP] = {.name = "skip", .only_with = SERIES},
    [WHERE] = {.name = "where", .only_with = 1U << PMF | SERIES},
    [START] = {.name = "start", .only_with = 1U << TRACE},
    [END] = {.name = "end", .only_with = 1U << TRACE},
    [MAX] = {.name = "max", .only_with = 1U << PMF},
    [CPUS] = {.name = "cpus", .only_with = 1U << LOAD},
    [SCALE] = {"scale", QO_NUMBER_IN(execution, scale, 1e-6, 1e6)},
    [OVERHEAD] = {"overhead", QO_DURATION_IN(execution, overhead, 0)},
    [ORDER] = {"order", QO_CHOICE_IN(execution, order, qo_order_names), .only_with = SERIES},
    [INTERVAL] = {"interval", QO_TIME_IN(execution, interval), .only_with = 1U << LOAD},
};

const qo_keys qo_execution_keys = {
    "`execution`", "`execution: {pmf: times.csv, unit: us}` or `execution: {constant: 5ms}`",
    QO_KEYS(TABLE)};

static qosopt_status (*const READERS[])(const qo_source *, qo_distribution *) = {
    [PMF] = qo_read_pmf,           [TRACE] = qo_read_trace,   [BETA] = qo_read_beta,
    [UNIFORM] = qo_read_uniform,   [NORMAL] = qo_read_normal, [LOGNORMAL] = qo_read_lognormal,
    [CONSTANT] = qo_read_constant, [LOAD] = qo_read_loads,
};

static qosopt_status read_keys(const qo_node *node, execution *in, qo_error *error) {
    *in = (execution){.node = node, .scale = 1, .order = QO_BOTH};
    QO_TRY(qo_keys_choose(&qo_execution_keys, node, KIND, in->fields, &in->kind, error));
    return qo_store_fields(&qo_execution_keys, in->fields, in, error);
}

/* For the times of `whose`, which have no order. */
static qosopt_status make_independent(execution *in, const char *whose, qo_error *error) {
    const qo_field kind = in->fields[in->kind];
    if (in->kind == LOAD)
        return qo_bad_input(error, kind.node->place,
                            "a `load` is of a whole task, and cannot be the times of %s\n"
                            "  Use a distribution of times.",
                            whose);
    if (in->kind == MARKOV || in->kind == GOP || in->kind == MODEL)
        return qo_bad_input(error, kind.node->place,
                            "the times of %s are independent, so they cannot be `%s`\n"
                            "  Use a distribution, or a `trace`, which is taken as a histogram.",
                            whose, kind.name);
    if (in->fields[ORDER].node && in->order != QO_INDEPENDENT)
        return qo_bad_input(error, in->fields[ORDER].node->place,
                            "the times of %s are independent, so their trace is not replayed\n"
                            "  Use `order: independent`.",
                            whose);
    in->order = in->kind == TRACE ? QO_INDEPENDENT : in->order;
    return QOSOPT_OK;
}

static qosopt_status read_source(qo_build *build, const execution *in, qo_cached *entry) {
    const qo_source source = {.value = in->fields[in->kind],
                              .unit = in->fields[UNIT],
                              .columns = in->fields[COLUMNS],
                              .column = in->fields[COLUMN],
                              .decimal = in->fields[DECIMAL],
                              .skip = in->fields[SKIP],
                              .where = in->fields[WHERE],
                              .start = in->fields[START],
                              .end = in->fields[END],
                              .max = in->fields[MAX],
                              .cpus = in->fields[CPUS],
                              .interval = in->kind == LOAD ? &entry->interval : NULL,
                              .directory = build->directory,
                              .in_buckets = &entry->in_buckets,
                              .warnings = &entry->warnings,
                              .error = build->error};
    qo_notes_clear(&entry->warnings);
    if (in->kind == MODEL)
        return qo_read_model(build, source.value, entry);
    if (in->kind == MARKOV || in->kind == GOP)
        return (in->kind == GOP ? qo_read_gop : qo_read_markov)(build, source.value.node, entry);
    qo_distribution times = qo_distribution_new(QO_POINTS);
    const qosopt_status status = READERS[in->kind](&source, &times);
    if (status != QOSOPT_OK) {
        qo_distribution_clear(&times);
        return status;
    }
    entry->workload = qo_workload_new(&times);
    return entry->workload ? QOSOPT_OK : qo_no_memory(build->error);
}

static qosopt_status find_source(qo_build *build, const execution *in, const qo_cached **source) {
    qo_cached *const entry = qo_cache_source(build->cache, build->directory, in->fields, SCALE);
    if (!entry)
        return qo_no_memory(build->error);
    if (!entry->workload) {
        QO_TRY(read_source(build, in, entry));
        QO_TRY(qo_build_account(build, entry, in->node->place));
    }
    *source = entry;
    return QOSOPT_OK;
}

/* The source's series with each load repeated, which the cache holds too. */
static qosopt_status hold_loads(qo_build *build, const execution *in, const qo_cached **source) {
    const qo_label periods = qo_label_of("%p %zu", (const void *)*source, in->periods);
    const qo_field key = {.name = "held", .node = &(qo_node){QO_SCALAR, .text = periods.text}};
    const qo_distribution *const loads = &(*source)->workload->times;
    qo_cached *const entry = qo_cache_source(build->cache, "", &key, 1);
    *source = entry;
    if (!entry || entry->workload)
        return entry ? QOSOPT_OK : qo_no_memory(build->error);
    const size_t count = loads->count * in->periods;
    double *const held = malloc(count * sizeof *held);
    if (!held)
        return qo_no_memory(build->error);
    for (size_t i = 0; i < count; i++)
        held[i] = loads->trace[i / in->periods];
    qo_distribution times = qo_distribution_new(QO_TRACE);
    qo_distribution_set_trace(&times, held, count);
    entry->workload = qo_workload_new(&times);
    return entry->workload ? qo_build_account(build, entry, in->node->place)
                           : qo_no_memory(build->error);
}

/* The cache holds both results. */
static qosopt_status load(qo_build *build, const execution *in, const qo_cached **source,
                          qo_workload **workload) {
    const qo_field *const fields = in->fields;
    QO_TRY(find_source(build, in, source));
    const qo_cached *entry = *source;
    if (in->periods > 1)
        QO_TRY(hold_loads(build, in, &entry));
    *workload = qo_cache_scaled(build->cache, entry->workload, in->scale, in->overhead, in->order);
    if (!*workload)
        return qo_no_memory(build->error);
    const double longest = qo_workload_longest(*workload);
    if (longest <= (double)QO_MAX_TIME)
        return QOSOPT_OK;
    const qo_node *const cause = fields[fields[SCALE].node ? SCALE : OVERHEAD].node;
    return qo_bad_input(build->error,
                        qo_node_blame(cause ? cause : in->node, fields[OVERHEAD].node),
                        "the longest job would take %.6gs, and the limit is %s\n"
                        "  Check `scale`, `overhead` and the unit.",
                        longest / (double)QO_SECOND, qo_show_time(QO_MAX_TIME).text);
}

static qosopt_status load_for_task(qo_build *build, const execution *in, const qo_cached **source,
                                   qo_workload **workload) {
    qo_workload *loaded = NULL;
    QO_TRY(load(build, in, source, &loaded));
    *workload = qo_workload_share(loaded);
    return qo_build_warn(build, &(*source)->warnings);
}

qosopt_status qo_read_mode(qo_build *build, const qo_node *node, qo_notes *warnings,
                           qo_workload **workload) {
    execution in;
    const qo_cached *source = NULL;
    QO_TRY(read_keys(node, &in, build->error));
    QO_TRY(make_independent(&in, "one mode", build->error));
    QO_TRY(load(build, &in, &source, workload));
    for (size_t i = 0; i < source->warnings.count; i++)
        QO_TRY(qo_notes_add(warnings, build->error, "%s", source->warnings.items[i]));
    return QOSOPT_OK;
}

/* A deadline of several periods lets a busy period borrow from the next. Were a long sample to last
 * one period, a busy minute would borrow from the next minute; so it holds for all that it covers.
 */
static qosopt_status count_periods(const execution *in, qo_task *task, qo_error *error) {
    qo_load *const given = &task->load;
    const bool borrows = given->samples > 0 && task->deadline > task->period;
    const double periods = borrows ? round((double)given->interval / (double)task->period) : 1;
    const bool too_many = periods * (double)given->samples > MOST_HELD;
    given->periods = (size_t)fmax(periods, 1);
    if (periods <= 1 || (task->confidence == 0 && !too_many))
        return QOSOPT_OK;
    return qo_bad_input(error, in->fields[LOAD].node->place,
                        "each of these loads holds for %.0f periods, which %s\n  Give the task "
                        "`period: %s`, as the samples have, and no `deadline`.",
                        periods,
                        too_many ? "makes too many jobs" : "`confidence` would count as samples",
                        qo_show_time(given->interval).text);
}

bool qo_gives_load(const qo_node *node) {
    return qo_node_given(qo_node_find(node, TABLE[LOAD].name));
}

qosopt_status qo_read_task_load(qo_build *build, const qo_node *node, qo_task *task) {
    execution in;
    const qo_cached *source = NULL;
    QO_TRY(read_keys(node, &in, build->error));
    if (task->period == 0)
        return qo_bad_input(build->error, in.fields[LOAD].node->place,
                            "a `load` needs a period, and this task has random `arrivals`\n"
                            "  Remove them, or give the time of each job.");
    QO_TRY(find_source(build, &in, &source));
    const qo_distribution *const loads = &source->workload->times;
    task->load = (qo_load){.given = true,
                           .samples = loads->shape == QO_TRACE ? loads->count : 0,
                           .interval = in.interval ? in.interval : llround(source->interval)};
    QO_TRY(count_periods(&in, task, build->error));
    in.periods = task->load.periods;
    in.scale *= (double)task->period / (double)QO_SECOND;
    return load_for_task(build, &in, &source, &task->execution);
}

qosopt_status qo_read_execution(qo_build *build, const qo_node *node, bool has_arrivals,
                                qo_workload **workload) {
    execution in;
    QO_TRY(read_keys(node, &in, build->error));
    if (has_arrivals && in.kind == TRACE && in.order != QO_INDEPENDENT)
        return qo_bad_input(build->error,
                            in.fields[in.fields[ORDER].node ? ORDER : TRACE].node->place,
                            "a trace cannot be replayed in order under random `arrivals`\n"
                            "  Set `order: independent` to take it as a histogram, or give the "
                            "task a period.");
    const qo_cached *source = NULL;
    return workload ? load_for_task(build, &in, &source, workload) : QOSOPT_OK;
}

qosopt_status qo_read_arrivals(qo_build *build, const qo_node *node, qo_workload **workload) {
    execution in;
    QO_TRY(read_keys(node, &in, build->error));
    if (in.fields[OVERHEAD].node)
        return qo_bad_input(build->error, in.fields[OVERHEAD].node->place,
                            "`overhead` would make the arrivals rarer\n"
                            "  Move it to `execution`.");
    if (in.kind == TRACE && !in.fields[ORDER].node)
        return qo_bad_input(
            build->error, in.fields[TRACE].node->place,
            "arrivals are taken as independent, which hides any bursts in this trace\n"
            "  Add `order: independent` to accept that, or give the shortest gap as "
            "the `period`.");
    QO_TRY(make_independent(&in, "`arrivals`", build->error));
    if (!workload)
        return QOSOPT_OK;
    const qo_cached *source = NULL;
    QO_TRY(load_for_task(build, &in, &source, workload));
    if (source->in_buckets)
        return qo_bad_input(build->error, in.fields[PMF].node->place,
                            "this histogram counts each gap at its bucket's upper edge, which "
                            "would make the arrivals rarer than they are\n"
                            "  Write each bucket's lower edge and its count as two columns, headed "
                            "as in `gap_us,count`.");
    if (qo_distribution_rough_mean(&(*workload)->times) < 1)
        return qo_bad_input(build->error, node->place,
                            "no time passes between these arrivals\n"
                            "  Give the times from one release to the next.");
    return QOSOPT_OK;
}
