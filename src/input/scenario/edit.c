/* Setting one value. Every node on the way to it is copied, so that aliases, defaults and copies
 * of the document keep what they had. */
#include "base/context.h"
#include "base/spelling.h"
#include "input/scenario/schema.h"
#include "input/yaml/document.h"

#include <stdlib.h>
#include <string.h>

typedef struct edit {
    qo_arena *arena;
    qo_place place;
    const qo_node *value;
    const qo_node *defaults;
    const qo_node *task; /* whose keys are being set, or NULL */
    const qo_keys *task_keys;
    qo_error *error;
} edit;

static qo_span first_step(const char *path) {
    return (qo_span){path, path + strcspn(path, ".")};
}

static qo_node *new_node(const edit *change, qo_node model, size_t room, qo_entry **entries) {
    qo_node *const node = qo_arena_alloc(change->arena, 1, sizeof *node);
    *entries = qo_arena_alloc(change->arena, room, sizeof **entries);
    if (!node || !*entries)
        return NULL;
    *node = model;
    node->entries = *entries;
    return node;
}

/* A key takes the place of its rivals, and of the keys that only went with them. */
static bool gives_way(const qo_keys *keys, const qo_entry *entry, const qo_key *key,
                      const qo_node *value) {
    const qo_key *const old = qo_keys_find(keys, qo_span_of(entry->key->text));
    if (!old || !key->group || value->kind == QO_NULL)
        return old == key;
    return old->group == key->group ||
           (old->only_with && !(old->only_with >> (key - keys->keys) & 1));
}

static qosopt_status put(const edit *change, const qo_keys *keys, const qo_node *map,
                         const qo_key *key, const qo_node *value, const qo_node **result) {
    const size_t count = map ? map->count : 0;
    const qo_node model = {.kind = QO_MAP, .place = map ? map->place : change->place, .text = ""};
    qo_entry *entries = NULL;
    qo_node *const copy = new_node(change, model, count + 1, &entries);
    qo_node *const name = qo_arena_alloc(change->arena, 1, sizeof *name);
    if (!copy || !name)
        return qo_no_memory(change->error);
    *name = (qo_node){.kind = QO_SCALAR, .place = change->place, .text = key->name};
    for (size_t i = 0; i < count; i++)
        if (!gives_way(keys, &map->entries[i], key, value))
            entries[copy->count++] = map->entries[i];
    entries[copy->count++] = (qo_entry){.key = name, .value = value};
    *result = copy;
    return QOSOPT_OK;
}

static qosopt_status set_any_key(const edit *change, const qo_key *owner, const qo_node *map,
                                 const char *name, const qo_node **result) {
    const qo_key key = {.name = qo_arena_copy(change->arena, name)};
    if (!key.name)
        return qo_no_memory(change->error);
    const qo_keys keys = {owner->name, "`{memory: 600MB}`", &key, 1, false};
    map = qo_node_given(map) ? map : NULL;
    QO_TRY(qo_keys_check_map(&keys, map, change->error));
    return put(change, &keys, map, &key, change->value, result);
}

static qosopt_status set_in_tasks(const edit *change, const qo_node *tasks, const char *path,
                                  const qo_node **result);

static qosopt_status set_in_list(const edit *change, const qo_key *key, const qo_node *list,
                                 const char *path, const qo_node **result);

/* A key that `map` lacks starts from its value in `inherited`. Either may be NULL. */
static qosopt_status set_in_map(const edit *change, const qo_keys *keys, const qo_node *map,
                                const qo_node *inherited, const char *path,
                                const qo_node **result) {
    map = qo_node_given(map) ? map : NULL;
    QO_TRY(qo_keys_check_map(keys, map, change->error));
    const qo_span step = first_step(path);
    const qo_key *const key = qo_keys_find(keys, qo_trim(step));
    if (!key)
        return qo_keys_unknown(keys, step, change->place, change->error);
    const qo_node *value = change->value;
    if (*step.end) {
        const qo_node *const own = qo_node_find(map, key->name);
        const qo_node *const old = own ? own : qo_node_find(inherited, key->name);
        if (!key->inner && !key->has_any_keys)
            return qo_bad_input(change->error, change->place,
                                "`%s` has no keys inside it\n  End the path at `%s`.", key->name,
                                key->name);
        if (key->has_any_keys)
            QO_TRY(set_any_key(change, key, old, step.end + 1, &value));
        else if (strcmp(key->name, "tasks") == 0)
            QO_TRY(set_in_tasks(change, old, step.end + 1, &value));
        else if (key->is_list)
            QO_TRY(set_in_list(change, key, old, step.end + 1, &value));
        else
            QO_TRY(set_in_map(change, key->inner, old, NULL, step.end + 1, &value));
    }
    return put(change, keys, map, key, value, result);
}

/* From 1, or 0. The path starts with the item's name or its number, which `*step` is set to. */
static size_t find_item(const qo_node *list, const char *path, qo_span *step) {
    *step = first_step(path);
    size_t number = path + strspn(path, "0123456789") == step->end ? strtoul(path, NULL, 10) : 0;
    for (size_t i = 0; i < list->count; i++) {
        const qo_node *const name = qo_node_find(list->entries[i].value, "name");
        const char *const end = name ? path + strlen(name->text) : path;
        if (end >= step->end && end > path &&
            strncmp(path, name->text, (size_t)(end - path)) == 0 && (!*end || *end == '.')) {
            step->end = end;
            number = i + 1;
        }
    }
    return number;
}

/* Where a choice gets the key that the path starts with, if it lacks it. */
static const qo_node *parent_of_choice(const edit *change, const char *path) {
    const qo_key *const key = qo_keys_find(change->task_keys, qo_trim(first_step(path)));
    return key && qo_node_find(change->task, key->name) ? change->task : change->defaults;
}

static qosopt_status set_in_list(const edit *change, const qo_key *key, const qo_node *list,
                                 const char *path, const qo_node **result) {
    if (!list || list->kind != QO_LIST || list->count == 0)
        return qo_bad_input(change->error, change->place,
                            "there is no list of `%s` here\n  Set the whole list.", key->name);
    qo_span step;
    const size_t number = find_item(list, path, &step);
    const bool every = qo_word_index(step, "*") == 0;
    if (!every && (number < 1 || number > list->count))
        return qo_bad_input(
            change->error, change->place,
            "`%s` has no item `%s`\n  Use %sa number from 1 to %zu, or `*` for all.", key->name,
            qo_quote(step).text, qo_keys_find(key->inner, qo_span_of("name")) ? "a name, " : "",
            list->count);
    qo_entry *entries = NULL;
    *result = new_node(change, *list, list->count, &entries);
    if (!*result)
        return qo_no_memory(change->error);
    for (size_t i = 0; i < list->count; i++) {
        entries[i] = list->entries[i];
        if (!every && i + 1 != number)
            continue;
        if (*step.end)
            QO_TRY(set_in_map(
                change, key->inner, entries[i].value,
                strcmp(key->name, "choices") == 0 ? parent_of_choice(change, step.end + 1) : NULL,
                step.end + 1, &entries[i].value));
        else
            entries[i].value = change->value;
    }
    return QOSOPT_OK;
}

static const char *name_of(const edit *change, const qo_node *task) {
    const qo_node *const own = qo_node_find(task, "name");
    const qo_node *const name = own ? own : qo_node_find(change->defaults, "name");
    return name ? name->text : "";
}

/* Names may hold dots, so the path means the longest name that a task key follows, or failing
 * that the longest name. Returns the name's length, or 0. */
static size_t match_name(const edit *change, const qo_node *tasks, const char *path) {
    size_t longest = 0;
    size_t longest_with_key = 0;
    for (size_t i = 0; i < tasks->count; i++) {
        const char *const name = name_of(change, tasks->entries[i].value);
        const size_t length = strlen(name);
        if (strncmp(path, name, length) != 0 || (path[length] && path[length] != '.'))
            continue;
        longest = length > longest ? length : longest;
        if (length > longest_with_key && path[length] &&
            qo_keys_find(change->task_keys, first_step(path + length + 1)))
            longest_with_key = length;
    }
    return longest_with_key ? longest_with_key : longest;
}

/* A choice's own value hides the task's, so a change to the task reaches those too. */
static qosopt_status set_in_task(const edit *change, const char *path, const qo_node **task) {
    const qo_keys *const keys = change->task_keys;
    const qo_key *const key = qo_keys_find(keys, qo_trim(first_step(path)));
    const qo_node *const own = qo_node_find(*task, "choices");
    const qo_node *const list = own ? own : qo_node_find(change->defaults, "choices");
    size_t hiding = 0;
    if (key && strcmp(key->name, "name") != 0 && list && list->kind == QO_LIST && list->count > 0) {
        qo_entry *entries = NULL;
        const qo_node *const changed = new_node(change, *list, list->count, &entries);
        if (!changed)
            return qo_no_memory(change->error);
        for (size_t i = 0; i < list->count; i++) {
            entries[i] = list->entries[i];
            if (qo_keys_gives(keys, entries[i].value, key) && ++hiding)
                QO_TRY(set_in_map(change, keys, entries[i].value, NULL, path, &entries[i].value));
        }
        QO_TRY(put(change, keys, *task, qo_keys_find(keys, qo_span_of("choices")), changed, task));
    }
    edit within = *change;
    within.task = *task;
    return hiding > 0 && hiding == list->count
               ? QOSOPT_OK
               : set_in_map(&within, keys, *task, change->defaults, path, task);
}

static qosopt_status no_such_task(const edit *change, const qo_node *tasks, const char *path) {
    qo_span name = first_step(path);
    while (*name.end && strchr(name.end + 1, '.') &&
           !qo_keys_find(change->task_keys, first_step(name.end + 1)))
        name.end = first_step(name.end + 1).end;
    const qo_excerpt word = qo_quote(name);
    const char *nearest = name_of(change, tasks->entries[0].value);
    for (size_t i = 1; i < tasks->count; i++) {
        const char *const pair[] = {nearest, name_of(change, tasks->entries[i].value)};
        nearest = qo_nearest_name(word.text, pair, 2);
    }
    return qo_bad_input(change->error, change->place,
                        "no task is called `%s`\n  The nearest is `%s`; `*` means every task.",
                        word.text, qo_quote(qo_span_of(nearest)).text);
}

static qosopt_status set_in_tasks(const edit *change, const qo_node *tasks, const char *path,
                                  const qo_node **result) {
    if (!tasks || tasks->kind != QO_LIST || tasks->count == 0)
        return qo_bad_input(change->error, change->place,
                            "the scenario has no list of tasks\n  Add `tasks` to it first.");
    const bool every = path[0] == '*' && (!path[1] || path[1] == '.');
    const size_t length = every ? 1 : match_name(change, tasks, path);
    if (length == 0)
        return no_such_task(change, tasks, path);
    const qo_excerpt task = qo_quote((qo_span){path, path + length});
    if (!path[length])
        return qo_bad_input(change->error, change->place,
                            "the path names no key of the task\n"
                            "  Add one, as in `tasks.%s.deadline`.",
                            task.text);
    if (qo_is_digit(path[length + 1]))
        return qo_bad_input(change->error, change->place,
                            "the copies of `%s` cannot be set one by one\n"
                            "  Leave out the number, or list that copy as a task of its own.",
                            task.text);
    qo_entry *entries = NULL;
    *result = new_node(change, *tasks, tasks->count, &entries);
    if (!*result)
        return qo_no_memory(change->error);
    for (size_t i = 0; i < tasks->count; i++) {
        entries[i] = tasks->entries[i];
        const char *const name = name_of(change, entries[i].value);
        if (every || (strncmp(name, path, length) == 0 && !name[length]))
            QO_TRY(set_in_task(change, path + length + 1, &entries[i].value));
    }
    return QOSOPT_OK;
}

qosopt_status qo_document_set(qosopt_document *document, const char *option, const char *path,
                              const char *value, qo_error *error) {
    char label[400];
    qo_format(label, sizeof label, "%s %.300s=%s", option, path, qo_quote(qo_span_of(value)).text);
    label[qo_valid_utf8(qo_span_of(label))] = '\0';
    qo_schema schema;
    qo_schema_init(&schema, document->platforms);
    edit change = {.arena = &document->arena,
                   .task_keys = &schema.in[QO_IN_TASK],
                   .place = {.file = qo_arena_copy(&document->arena, label)},
                   .defaults = qo_node_find(document->root, "defaults"),
                   .error = error};
    if (!change.place.file)
        return qo_no_memory(error);
    QO_TRY(qo_node_parse(qo_span_of(value), change.place.file, true, change.arena, &change.value,
                         error));
    if (change.value->kind == QO_EMPTY)
        return qo_bad_input(error, change.place,
                            "there is no value\n  Give one, or `null` to remove the key.");
    const qo_node *root = NULL;
    QO_TRY(set_in_map(&change, &schema.scenario, document->root, NULL, path, &root));
    document->root = root;
    return QOSOPT_OK;
}

qosopt_status qosopt_document_set(qosopt_context *context, qosopt_document *document,
                                  const char *path, const char *value) {
    return qo_document_set(document, "--set", path, value, &context->error);
}

qosopt_status qo_node_with(qo_arena *arena, const qo_schema *schema, bool is_task,
                           const qo_node *map, const char *path, const qo_node *value,
                           const qo_node **result, qo_error *error) {
    const edit change = {.arena = arena,
                         .place = value->place,
                         .value = value,
                         .task_keys = &schema->in[QO_IN_TASK],
                         .error = error};
    return set_in_map(&change, is_task ? change.task_keys : &schema->scenario, map, NULL, path,
                      result);
}
