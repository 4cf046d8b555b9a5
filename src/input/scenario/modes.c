#include "input/scenario/modes.h"

#include "input/scenario/transitions.h"

#include <stdlib.h>
#include <string.h>

enum {
    TRANSITIONS,
    MODES,
    DECIMAL,
    MARKOV_KEYS
};

static const qo_key MARKOV_TABLE[] = {
    [TRANSITIONS] = {.name = "transitions", .required = true, .names_file = true},
    [MODES] = {.name = "modes", .required = true, .inner = &qo_execution_keys, .is_list = true},
    [DECIMAL] = {.name = "decimal"},
};

const qo_keys qo_markov_keys = {"`markov`",
                                "`markov: {transitions: [[0.9, 0.1], [0.5, 0.5]], modes: "
                                "[{constant: 2ms}, {constant: 9ms}]}`",
                                QO_KEYS(MARKOV_TABLE)};

/* The frame types come first, in the order of TYPES. */
static const char TYPES[] = "IPB";

enum {
    PATTERN = sizeof TYPES - 1,
    GOP_KEYS
};

static const qo_key GOP_TABLE[] = {
    {.name = "I", .inner = &qo_execution_keys},
    {.name = "P", .inner = &qo_execution_keys},
    {.name = "B", .inner = &qo_execution_keys},
    [PATTERN] = {.name = "pattern", .required = true},
};

const qo_keys qo_gop_keys = {
    "`gop`", "`gop: {pattern: IPPP, I: {constant: 9ms}, P: {constant: 2ms}}`", QO_KEYS(GOP_TABLE)};

/* A copy that owns its points, with a trace turned into a histogram. False when out of memory. */
static bool copy_times(const qo_distribution *from, qo_distribution *to) {
    *to = *from;
    to->trace = NULL;
    to->points = NULL;
    if (from->count == 0)
        return true;
    qo_point *const points = malloc(from->count * sizeof *points);
    if (!points)
        return false;
    for (size_t i = 0; i < from->count; i++)
        points[i] = from->trace ? (qo_point){from->trace[i], 1} : from->points[i];
    if (from->trace)
        qo_distribution_set_points(to, points, from->count);
    else
        to->points = points;
    return true;
}

static size_t first_use(qo_workload *const *parts, size_t mode) {
    size_t first = 0;
    while (parts[first] != parts[mode])
        first++;
    return first;
}

/* Takes over `transitions`. A part that serves several modes is stored once, and a view repeats it.
 * NULL when out of memory. */
static qo_workload *combine(qo_workload *const *parts, size_t count, double *transitions) {
    qo_distribution *const times = calloc(count, sizeof *times);
    bool copied = times != NULL;
    for (size_t i = 0; i < count && copied; i++)
        copied = first_use(parts, i) < i || copy_times(&parts[i]->times, &times[i]);
    if (!copied || count == 1) {
        qo_workload *const plain = copied ? qo_workload_new(times) : NULL;
        for (size_t i = 0; i < count && times; i++)
            qo_distribution_clear(&times[i]);
        free(times);
        free(transitions);
        return plain;
    }
    qo_workload *const owner = qo_workload_with_modes(
        (qo_modes){.count = count, .times = times, .transitions = transitions});
    qo_workload *const view = owner ? qo_workload_scaled(owner, 1, 0) : NULL;
    qo_workload_release(owner);
    for (size_t i = 0; i < count && view; i++)
        view->modes.times[i] = view->modes.times[first_use(parts, i)];
    return view;
}

qosopt_status qo_read_markov(qo_build *build, const qo_node *node, qo_cached *entry) {
    qo_field fields[MARKOV_KEYS];
    QO_TRY(qo_keys_read(&qo_markov_keys, node, fields, build->error));
    const qo_node *const list = fields[MODES].node;
    if (list->kind != QO_LIST || list->count == 0)
        return qo_refuse(fields[MODES], "a list of at least one execution",
                         "For example: `modes: [{constant: 2ms}, {pmf: slow.csv}]`", build->error);
    if (list->count > QO_MAX_MODES)
        return qo_bad_input(build->error, list->place,
                            "a chain may have at most %d modes, and this has %zu\n"
                            "  Merge modes that are alike.",
                            QO_MAX_MODES, list->count);
    qo_workload *parts[QO_MAX_MODES];
    for (size_t i = 0; i < list->count; i++)
        QO_TRY(qo_read_mode(build, list->entries[i].value, &entry->warnings, &parts[i]));
    const qo_source source = {.value = fields[TRANSITIONS],
                              .decimal = fields[DECIMAL],
                              .directory = build->directory,
                              .warnings = &entry->warnings,
                              .error = build->error};
    double *const transitions = malloc(list->count * list->count * sizeof *transitions);
    const qosopt_status status =
        transitions ? qo_read_transitions(&source, list, transitions) : qo_no_memory(build->error);
    if (status != QOSOPT_OK) {
        free(transitions);
        return status;
    }
    entry->workload = combine(parts, list->count, transitions);
    return entry->workload ? QOSOPT_OK : qo_no_memory(build->error);
}

/* Appends the letters in capitals, without the spaces and dashes that may group them. */
static qosopt_status read_letters(qo_field field, qo_text *letters, qo_error *error) {
    static const char *const expected = "the letters I, P and B";
    static const char *const mend = "Give the frames in decoding order, as in `pattern: IPBBPBB`.";
    for (const char *at = field.node->text; *at; at++) {
        if (strchr(" -_,", *at))
            continue;
        if (!strchr("IPBipb", *at))
            return qo_refuse(field, expected, mend, error);
        const char capital = (char)(*at & ~('a' - 'A'));
        qo_text_append(letters, &capital, 1);
    }
    if (letters->failed)
        return qo_no_memory(error);
    return letters->length > 0 ? QOSOPT_OK : qo_refuse(field, expected, mend, error);
}

static size_t shortest_cycle(const char *letters, size_t length) {
    size_t cycle = 1;
    while (length % cycle != 0 || memcmp(letters, letters + cycle, length - cycle) != 0)
        cycle++;
    return cycle;
}

static qosopt_status read_cycle(qo_build *build, const qo_field *fields, const qo_text *letters,
                                qo_cached *entry) {
    const qo_place place = fields[PATTERN].node->place;
    const size_t count = shortest_cycle(qo_text_string(letters), letters->length);
    if (count > QO_MAX_CYCLE)
        return qo_bad_input(build->error, place,
                            "a pattern may have at most %d frames, and this has %zu\n"
                            "  Shorten it, or give the frames' times as a `trace`.",
                            QO_MAX_CYCLE, count);
    qo_workload *types[PATTERN] = {0};
    qo_workload *parts[QO_MAX_CYCLE];
    for (size_t type = 0; type < PATTERN; type++)
        if (fields[type].node)
            QO_TRY(qo_read_mode(build, fields[type].node, &entry->warnings, &types[type]));
    for (size_t i = 0; i < count; i++) {
        const char letter = qo_text_string(letters)[i];
        parts[i] = types[strchr(TYPES, letter) - TYPES];
        if (!parts[i])
            return qo_bad_input(build->error, place,
                                "the pattern has %c frames, but `gop` has no `%c`\n"
                                "  Give their times, as in `%c: {constant: 2ms}`.",
                                letter, letter, letter);
    }
    double *const transitions = calloc(count * count, sizeof *transitions);
    if (!transitions)
        return qo_no_memory(build->error);
    for (size_t i = 0; i < count; i++)
        transitions[i * count + (i + 1) % count] = 1;
    entry->workload = combine(parts, count, transitions);
    return entry->workload ? QOSOPT_OK : qo_no_memory(build->error);
}

qosopt_status qo_read_gop(qo_build *build, const qo_node *node, qo_cached *entry) {
    qo_field fields[GOP_KEYS];
    qo_text letters = {0};
    QO_TRY(qo_keys_read(&qo_gop_keys, node, fields, build->error));
    qosopt_status status = read_letters(fields[PATTERN], &letters, build->error);
    if (status == QOSOPT_OK)
        status = read_cycle(build, fields, &letters, entry);
    qo_text_clear(&letters);
    return status;
}

/* `model`: one of those two, kept in a file of its own. */
enum {
    KIND = 1
};

enum {
    MARKOV,
    GOP,
    MODEL_KEY_COUNT
};

static const qo_key MODEL_TABLE[] = {
    [MARKOV] = {.name = "markov", .group = KIND, .inner = &qo_markov_keys},
    [GOP] = {.name = "gop", .group = KIND, .inner = &qo_gop_keys},
};

static const qo_keys MODEL_KEYS = {
    "a model's file",
    "`markov: {transitions: ..., modes: ...}`, as `qosopt inspect --fit` "
    "writes it",
    QO_KEYS(MODEL_TABLE)};

static qosopt_status read_root(qo_build *build, const qosopt_document *file, qo_cached *entry) {
    qo_field fields[MODEL_KEY_COUNT];
    size_t kind = 0;
    QO_TRY(qo_keys_choose(&MODEL_KEYS, file->root, KIND, fields, &kind, build->error));
    const char *const directory = build->directory;
    build->directory = file->directory;
    const qosopt_status status =
        (kind == GOP ? qo_read_gop : qo_read_markov)(build, fields[kind].node, entry);
    build->directory = directory;
    /* The file's nodes are about to be freed, and others may come to have their addresses. */
    qo_index_clear(&build->cache->addresses);
    return status;
}

qosopt_status qo_read_model(qo_build *build, qo_field field, qo_cached *entry) {
    const char *name = "";
    QO_TRY(qo_read_text(field, &name, build->error));
    qo_text path = {0};
    qosopt_document *file = NULL;
    qo_text_printf(&path, "%s%s", name[0] == '/' ? "" : build->directory, name);
    qosopt_status status = path.failed ? qo_no_memory(build->error)
                                       : qo_document_read(qo_text_string(&path), field.node->place,
                                                          &file, build->error);
    if (status == QOSOPT_OK)
        status = read_root(build, file, entry);
    qosopt_document_free(file);
    qo_text_clear(&path);
    return status;
}
