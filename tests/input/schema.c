/* The JSON Schema against the loader's key tables. tools/checks/schema.py tries it on files. */
#include "input/scenario/schema.h"
#include "platform/registry.h"

#include <criterion/criterion.h>
#include <jansson.h>
#include <string.h>

static json_t *root;

static void load(void) {
    json_error_t error;
    root = json_load_file(SOURCE_DIR "/packaging/scenario.schema.json", JSON_REJECT_DUPLICATES,
                          &error);
    cr_assert(root, "line %d: %s", error.line, error.text);
}

static void unload(void) {
    json_decref(root);
}

/* The definition with the keys, behind any references, lists and further restrictions. */
static const json_t *mapping_of(const json_t *schema) {
    if (!schema || json_object_get(schema, "properties"))
        return schema;
    const char *const path = json_string_value(json_object_get(schema, "$ref"));
    if (path)
        return mapping_of(
            json_object_get(json_object_get(root, "definitions"), strrchr(path, '/') + 1));
    const json_t *const items = json_object_get(schema, "items");
    return mapping_of(items ? items : json_array_get(json_object_get(schema, "allOf"), 0));
}

static bool searches(const json_t *schema, const char *name) {
    const json_t *const names = json_object_get(schema, "required");
    for (size_t i = 0; i < json_array_size(names); i++)
        if (strcmp(json_string_value(json_array_get(names, i)), name) == 0)
            return true;
    return false;
}

static bool one_searches(const json_t *branches, const char *name, const char *other) {
    for (size_t i = 0; i < json_array_size(branches); i++)
        if (searches(json_array_get(branches, i), name) &&
            searches(json_array_get(branches, i), other))
            return true;
    return false;
}

static void compare_pair(const json_t *schema, const qo_keys *keys, size_t i, size_t j) {
    const qo_key *const key = &keys->keys[i], *const other = &keys->keys[j];
    const json_t *const kinds = json_object_get(json_object_get(schema, "then"), "oneOf");
    const json_t *const clashes = json_object_get(json_object_get(schema, "not"), "anyOf");
    const json_t *const hosts = json_object_get(
        json_object_get(json_object_get(schema, "dependencies"), key->name), "anyOf");
    const bool exclusive = one_searches(clashes, key->name, other->name) ||
                           (one_searches(kinds, key->name, key->name) &&
                            one_searches(kinds, other->name, other->name));
    cr_expect_eq(exclusive, key->group && key->group == other->group,
                 "whether %s excludes %s in %s", key->name, other->name, keys->owner);
    cr_expect_eq(one_searches(hosts, other->name, other->name), key->only_with >> j & 1,
                 "whether %s needs %s in %s", key->name, other->name, keys->owner);
}

static bool is_text(const json_t *value, const char *text) {
    return json_is_string(value) && strcmp(json_string_value(value), text) == 0;
}

static bool has_bounds(const json_t *schema, const qo_key *key) {
    const json_t *const least = json_object_get(schema, "minimum");
    const json_t *const most = json_object_get(schema, "maximum");
    return least && most && json_number_value(least) == key->least &&
           json_number_value(most) == key->most;
}

static bool has_choices(const json_t *list, const qo_key *key) {
    const size_t count = key->name_count;
    for (size_t i = 0; i < count; i++)
        if (!is_text(json_array_get(list, i), key->names[i]))
            return false;
    return json_array_size(list) == count + 1; /* and null */
}

static bool has_type(const json_t *schema, const qo_key *key) {
    static const char *const references[] = {[QO_KEY_TEXT] = "#/definitions/text",
                                             [QO_KEY_PROBABILITY] = "#/definitions/share",
                                             [QO_KEY_TIME] = "#/definitions/time",
                                             [QO_KEY_DURATION] = "#/definitions/time"};
    const char *const path = json_string_value(json_object_get(schema, "$ref"));
    const json_t *const branches = json_object_get(schema, "anyOf");
    const json_t *const type = json_array_get(json_object_get(schema, "type"), 0);
    if (key->type == QO_KEY_OTHER)
        return true;
    if (path && !key->takes_auto && references[key->type] && !strcmp(path, references[key->type]))
        return true;
    if (path)
        return has_type(
            json_object_get(json_object_get(root, "definitions"), strrchr(path, '/') + 1), key);
    if (branches) {
        qo_key rest = *key;
        rest.takes_auto = false;
        return is_text(json_object_get(json_array_get(branches, 0), "const"), "auto") ==
                   key->takes_auto &&
               has_type(json_array_get(branches, 1), &rest);
    }
    return !key->takes_auto &&
           ((key->type == QO_KEY_FLAG && is_text(type, "boolean")) ||
            (key->type == QO_KEY_CHOICE && has_choices(json_object_get(schema, "enum"), key)) ||
            (key->type == QO_KEY_WHOLE && is_text(type, "integer") && has_bounds(schema, key)) ||
            (key->type == QO_KEY_NUMBER && !is_text(type, "integer") && has_bounds(schema, key)));
}

static void compare(const json_t *schema, const qo_keys *keys, int depth) {
    const json_t *const properties = json_object_get(schema, "properties");
    cr_expect_eq(json_object_size(properties), keys->count, "the keys of %s", keys->owner);
    cr_expect(json_is_false(json_object_get(schema, "additionalProperties")), "%s", keys->owner);
    cr_expect_eq(json_object_get(schema, "patternProperties") != NULL, keys->holds_anchors);
    for (size_t i = 0; i < keys->count; i++) {
        const qo_key *const key = &keys->keys[i];
        const json_t *const property = json_object_get(properties, key->name);
        cr_assert(property, "the schema lacks %s in %s", key->name, keys->owner);
        cr_expect_eq(searches(schema, key->name), key->required, "whether %s is required in %s",
                     key->name, keys->owner);
        cr_assert_eq(mapping_of(property) != NULL, key->inner != NULL, "whether %s has keys in %s",
                     key->name, keys->owner);
        cr_expect(has_type(property, key), "the type or bounds of %s in %s", key->name,
                  keys->owner);
        for (size_t j = 0; j < keys->count; j++)
            if (j != i)
                compare_pair(schema, keys, i, j);
        if (key->inner && depth > 0)
            compare(mapping_of(property), key->inner, depth - 1);
    }
}

Test(input_schema, has_the_keys_types_and_rules_of_the_loader, .init = load, .fini = unload) {
    /* The tables form a cycle, which closes at tasks.execution.markov.modes. */
    qo_schema schema;
    qo_schema_init(&schema, qo_platforms);
    compare(root, &schema.scenario, 4);
}
