#include "input/scenario/keys.h"

#include "base/spelling.h"

#include <string.h>

typedef struct name_list {
    char text[400];
} name_list;

/* Group 0 lists every key. */
static name_list list_names(const qo_keys *keys, unsigned group) {
    name_list list = {{0}};
    size_t used = 0;
    for (size_t i = 0; i < keys->count && used < sizeof list.text; i++)
        if (group == 0 || keys->keys[i].group == group)
            used += qo_format(list.text + used, sizeof list.text - used, "%s%s", used ? ", " : "",
                              keys->keys[i].name);
    return list;
}

bool qo_keys_gives(const qo_keys *keys, const qo_node *map, const qo_key *key) {
    for (const qo_key *at = keys->keys; at < keys->keys + keys->count; at++)
        if ((at == key || (key->group && at->group == key->group)) && qo_node_find(map, at->name))
            return true;
    return false;
}

const qo_key *qo_keys_find(const qo_keys *keys, qo_span name) {
    for (size_t i = 0; i < keys->count; i++)
        if (qo_same_name(name, keys->keys[i].name))
            return &keys->keys[i];
    return NULL;
}

static const qo_key *holder_of(const qo_keys *keys, qo_span name) {
    for (size_t i = 0; i < keys->count; i++)
        if (keys->keys[i].inner && qo_keys_find(keys->keys[i].inner, name))
            return &keys->keys[i];
    return NULL;
}

qosopt_status qo_keys_unknown(const qo_keys *keys, qo_span name, qo_place place, qo_error *error) {
    const qo_excerpt word = qo_quote(name);
    const char *names[QO_MAX_KEYS] = {0};
    for (size_t i = 0; i < keys->count; i++)
        names[i] = keys->keys[i].name;
    const char *const nearest = qo_nearest_name(word.text, names, keys->count);
    const qo_key *const holder = holder_of(keys, name);
    char mend[600];
    if (holder)
        qo_format(mend, sizeof mend, "It belongs under `%s`.", holder->name);
    else if (qo_is_digit(word.text[0]))
        qo_format(mend, sizeof mend, "A comma ends a value: write decimals with a point.");
    else if (strchr(word.text, ':') || strchr(word.text, '='))
        qo_format(mend, sizeof mend, "Write `key: value`, with a space after the colon.");
    else if (qo_edit_distance(word.text, nearest) <= 1 + strlen(nearest) / 4)
        qo_format(mend, sizeof mend, "Did you mean `%s`?", nearest);
    else
        qo_format(mend, sizeof mend, "The nearest is `%s`. The keys are: %s.", nearest,
                  list_names(keys, 0).text);
    return qo_bad_input(error, place, "unknown key `%s` in %s\n  %s", word.text, keys->owner, mend);
}

/* Of two keys that exclude each other, one that came through `<<` gives way. */
static qosopt_status drop_rivals(const qo_keys *keys, const qo_entry **found, qo_error *error) {
    for (size_t i = 0; i < keys->count; i++) {
        for (size_t j = 0; j < i && found[i] && keys->keys[i].group; j++) {
            if (!found[j] || keys->keys[j].group != keys->keys[i].group ||
                found[i]->value->kind == QO_NULL || found[j]->value->kind == QO_NULL)
                continue;
            const qo_entry *const later = found[i] > found[j] ? found[i] : found[j];
            if (found[i]->distance == found[j]->distance)
                return qo_bad_input(error, later->key->place,
                                    "`%s` and `%s` exclude each other\n  Keep one of them.",
                                    keys->keys[j].name, keys->keys[i].name);
            found[found[i]->distance > found[j]->distance ? i : j] = NULL;
        }
    }
    return QOSOPT_OK;
}

qosopt_status qo_keys_check_map(const qo_keys *keys, const qo_node *map, qo_error *error) {
    if (!qo_node_given(map) || map->kind == QO_MAP)
        return QOSOPT_OK;
    return qo_bad_input(error, map->place,
                        "%s needs keys and values, and this is %s\n  For example: %s", keys->owner,
                        qo_node_describe(map).text, keys->example);
}

static qosopt_status match(const qo_keys *keys, const qo_node *map, const qo_entry **found,
                           qo_error *error) {
    QO_TRY(qo_keys_check_map(keys, map, error));
    for (size_t i = 0; map && i < map->count; i++) {
        const qo_entry *const entry = &map->entries[i];
        const qo_span name = qo_span_of(entry->key->text);
        const qo_key *const key = qo_keys_find(keys, name);
        if (keys->holds_anchors && (qo_has_prefix(name, "x-") || qo_has_prefix(name, ".")))
            continue;
        if (!key)
            return qo_keys_unknown(keys, name, entry->key->place, error);
        found[key - keys->keys] = entry;
    }
    return drop_rivals(keys, found, error);
}

qosopt_status qo_keys_read(const qo_keys *keys, const qo_node *map, qo_field *fields,
                           qo_error *error) {
    const qo_entry *found[QO_MAX_KEYS] = {0};
    QO_TRY(match(keys, map, found, error));
    for (size_t i = 0; i < keys->count; i++) {
        const qo_node *const value = found[i] ? found[i]->value : NULL;
        fields[i] = (qo_field){.name = keys->keys[i].name,
                               .node = value && value->kind != QO_NULL ? value : NULL,
                               .written = value != NULL};
        if (map && keys->keys[i].required && !fields[i].node)
            return qo_bad_input(error, map->place, "%s has no `%s`\n  For example: %s", keys->owner,
                                fields[i].name, keys->example);
    }
    return QOSOPT_OK;
}

const qo_node *qo_given(const qo_field *fields, const char *name) {
    while (fields->name && strcmp(fields->name, name) != 0)
        fields++;
    return fields->node;
}

void qo_keys_inherit(const qo_keys *keys, const qo_field *defaults, qo_field *fields) {
    unsigned written_groups = 0;
    for (size_t i = 0; i < keys->count; i++)
        if (fields[i].written && keys->keys[i].group)
            written_groups |= 1U << keys->keys[i].group;
    for (size_t i = 0; i < keys->count; i++)
        if (!fields[i].written && !(written_groups & 1U << keys->keys[i].group))
            fields[i] = defaults[i];
}

static qosopt_status refuse_beside(const qo_keys *keys, qo_field field, size_t chosen,
                                   qo_error *error) {
    char mend[80] = "Remove it.";
    for (size_t i = 0; i < keys->count; i++)
        if (keys->keys[i].only_with >> chosen & 1 &&
            qo_edit_distance(field.name, keys->keys[i].name) == 1)
            qo_format(mend, sizeof mend, "Did you mean `%s`?", keys->keys[i].name);
    return qo_bad_input(error, field.node->place, "`%s` does not apply to `%s`\n  %s", field.name,
                        keys->keys[chosen].name, mend);
}

qosopt_status qo_keys_choose(const qo_keys *keys, const qo_node *map, unsigned group,
                             qo_field *fields, size_t *chosen, qo_error *error) {
    QO_TRY(qo_keys_read(keys, map, fields, error));
    size_t index = 0;
    while (index < keys->count && (keys->keys[index].group != group || !fields[index].node))
        index++;
    if (index == keys->count)
        return qo_bad_input(error, map->place, "%s needs one of: %s\n  For example: %s",
                            keys->owner, list_names(keys, group).text, keys->example);
    for (size_t i = 0; i < keys->count; i++)
        if (fields[i].node && keys->keys[i].only_with && !(keys->keys[i].only_with >> index & 1))
            return refuse_beside(keys, fields[i], index, error);
    *chosen = index;
    return QOSOPT_OK;
}
