#include "input/yaml/node.h"

#include "input/text/lines.h"

#include <stdlib.h>
#include <string.h>
#include <yaml.h>

const qo_node *qo_node_find(const qo_node *map, const char *key) {
    for (size_t i = 0; map && map->kind == QO_MAP && i < map->count; i++)
        if (qo_same_name(qo_span_of(map->entries[i].key->text), key))
            return map->entries[i].value;
    return NULL;
}

bool qo_node_given(const qo_node *node) {
    return node && node->kind != QO_EMPTY && node->kind != QO_NULL;
}

qo_description qo_node_describe(const qo_node *node) {
    qo_description description = {"nothing"};
    if (node->kind == QO_LIST || node->kind == QO_MAP)
        return node->kind == QO_LIST ? (qo_description){"a list"} : (qo_description){"a mapping"};
    if (node->kind == QO_SCALAR)
        qo_format(description.text, sizeof description.text, "`%s`",
                  qo_quote(qo_span_of(node->text)).text);
    return description;
}

qo_place qo_node_blame(const qo_node *node, const qo_node *other) {
    return other && other->place.line == 0 && node->place.line != 0 ? other->place : node->place;
}

/* From libyaml's events to a tree, with the checks and limits that libyaml leaves out. */

enum {
    MAX_DEPTH = 32,
    MAX_SCALAR = 4096,
    MAX_STORED = 5000000,    /* values in memory, with those that `<<` copies */
    MAX_EXPANDED = 100000000 /* values with every alias written out */
};

typedef struct anchor {
    const qo_node *node; /* NULL until its value ends */
    size_t expanded;
    size_t height;
} anchor;

/* The last map that had a key of some spelling, and where. */
typedef struct key_use {
    const qo_node *map;
    const qo_node *key;
} key_use;

typedef struct reader {
    yaml_parser_t parser;
    yaml_event_t event;
    qo_span text;
    const char *name;
    bool is_option;
    qo_arena *arena;
    qo_error *error;

    qo_index anchors;
    qo_index keys;
    qo_text folded;
    qo_entry *pending; /* the entries of every open list and map */
    size_t pending_count, pending_capacity;
    size_t stored, expanded, depth, deepest;
} reader;

static qo_place here(const reader *in) {
    const yaml_mark_t mark = in->event.start_mark;
    return in->is_option ? (qo_place){.file = in->name}
                         : (qo_place){in->name, mark.line + 1, mark.column + 1};
}

/* The line with this number or, if it comes first, the one that holds `within`. */
static qo_line find_line(qo_span text, size_t number, const char *within) {
    for (qo_line line = {.text = text, .number = 1};; line.number++) {
        const char *const end = memchr(line.text.start, '\n', qo_span_length(line.text));
        if (!end || line.number == number || end >= within) {
            line.text.end = end ? end : text.end;
            return line;
        }
        line.text.start = end + 1;
    }
}

static const char *mend_for(const char *problem, qo_span line) {
    static const char *const mends[][2] = {
        {"control characters", "Delete the invisible character."},
        {"mapping values", "Align the keys of one mapping, and quote a value that holds `: `."},
        {"',' or '}'", "Separate the entries with commas and close the `{`."},
        {"',' or ']'", "Separate the items with commas and close the `[`."},
        {"end of stream", "Close the quotation mark."},
        {"escape", "Put text with backslashes in single quotes."},
        {"hexdecimal", "Put text with backslashes in single quotes."},
        {"expected ':'", "Write `key: value`, with a space after the colon."},
        {"cannot start", "Quote a value that starts with `%`, `@` or a backtick."}};
    if (qo_has_prefix(line, "```"))
        return "Delete the lines of backticks that surround the scenario.";
    const size_t indent = (size_t)(qo_trim(line).start - line.start);
    if (memchr(line.start, '\t', indent))
        return "Indent with spaces: YAML does not allow tabs there.";
    for (size_t i = 0; i < QO_COUNT_OF(mends); i++)
        if (strstr(problem, mends[i][0]))
            return mends[i][1];
    return "Check the indentation, brackets and quotation marks here and on the line above.";
}

/* Puts libyaml's complaint in the user's terms. */
static qosopt_status syntax_error(const reader *in) {
    const yaml_parser_t *const parser = &in->parser;
    const qo_span text = in->text;
    if (parser->error == YAML_MEMORY_ERROR || !parser->problem)
        return qo_no_memory(in->error);
    qo_place place = {in->name, parser->problem_mark.line + 1, parser->problem_mark.column + 1};
    qo_line line = find_line(text, place.line, text.end);
    if (parser->error == YAML_READER_ERROR) {
        const char *const at = text.start + parser->problem_offset;
        line = find_line(text, 0, at);
        place = qo_line_place(in->name, &line, at);
    }
    char context[160] = "";
    if (parser->context && !in->is_option && parser->context_mark.line + 1 != place.line)
        qo_format(context, sizeof context, " %s from line %zu", parser->context,
                  parser->context_mark.line + 1);
    return qo_bad_input(in->error, in->is_option ? (qo_place){.file = in->name} : place,
                        "this is not valid YAML: %s%s\n  %s", parser->problem, context,
                        mend_for(parser->problem, line.text));
}

static qosopt_status advance(reader *in) {
    yaml_event_delete(&in->event);
    return yaml_parser_parse(&in->parser, &in->event) ? QOSOPT_OK : syntax_error(in);
}

static qosopt_status account(reader *in, size_t expanded, size_t height) {
    in->expanded += expanded;
    if (in->depth + height > in->deepest)
        in->deepest = in->depth + height;
    if (in->deepest > MAX_DEPTH)
        return qo_bad_input(in->error, here(in),
                            "values are nested more than %d deep\n  Remove the extra levels.",
                            MAX_DEPTH);
    if (in->expanded > MAX_EXPANDED)
        return qo_bad_input(in->error, here(in),
                            "the aliases expand to more than %d values\n"
                            "  Share values through `defaults` and `count` instead.",
                            MAX_EXPANDED);
    return QOSOPT_OK;
}

static qosopt_status push(reader *in, qo_entry entry) {
    if (++in->stored > MAX_STORED)
        return qo_bad_input(in->error, here(in),
                            "the scenario holds more than %d values\n"
                            "  Move long lists into data files.",
                            MAX_STORED);
    if (!qo_reserve(&in->pending, &in->pending_capacity, in->pending_count + 1, sizeof entry))
        return qo_no_memory(in->error);
    in->pending[in->pending_count++] = entry;
    return QOSOPT_OK;
}

static qosopt_status read_scalar(reader *in, qo_node *node) {
    const char *const bytes = (const char *)in->event.data.scalar.value;
    const size_t length = in->event.data.scalar.length;
    if (memchr(bytes, '\0', length))
        return qo_bad_input(in->error, here(in), "this text holds a NUL character\n  Delete it.");
    if (length > MAX_SCALAR)
        return qo_bad_input(in->error, here(in),
                            "this text is longer than %d bytes\n"
                            "  Check that this is a scenario, and that its quotes are closed.",
                            MAX_SCALAR);
    const qo_span text = qo_trim((qo_span){bytes, bytes + length});
    node->text = qo_span_copy(in->arena, text);
    if (!node->text)
        return qo_no_memory(in->error);
    node->kind = QO_SCALAR;
    if (in->event.data.scalar.plain_implicit && length == 0)
        node->kind = QO_EMPTY;
    else if (in->event.data.scalar.plain_implicit && qo_word_index(text, "null ~") >= 0)
        node->kind = QO_NULL;
    return QOSOPT_OK;
}

/* Notes that `map` has the key, and gives its earlier spelling there, if any. */
static qosopt_status claim_key(reader *in, const qo_node *map, const qo_node *key,
                               const qo_node **earlier) {
    in->folded.length = 0;
    qo_fold_name(&in->folded, key->text);
    const void **const slot =
        in->folded.failed ? NULL : qo_index_slot(&in->keys, in->folded.data, in->folded.length);
    if (slot && !*slot)
        *slot = qo_arena_alloc(&in->keys.arena, 1, sizeof(key_use));
    if (!slot || !*slot)
        return qo_no_memory(in->error);
    key_use *const use = (key_use *)*slot;
    *earlier = use->map == map ? use->key : NULL;
    *use = (key_use){map, key};
    return QOSOPT_OK;
}

static qosopt_status merge(reader *in, const qo_node *map, const qo_node *sources) {
    const bool several = sources->kind == QO_LIST;
    size_t farthest = 0;
    for (size_t i = 0; i < (several ? sources->count : 1); i++) {
        const qo_node *const source = several ? sources->entries[i].value : sources;
        if (source->kind != QO_MAP)
            return qo_bad_input(in->error, source->place,
                                "`<<` merges mappings, and this is %s\n"
                                "  Write `<<: *name`, where `&name` marks a mapping.",
                                qo_node_describe(source).text);
        const size_t nearest = farthest + 1;
        for (size_t j = 0; j < source->count; j++) {
            qo_entry entry = source->entries[j];
            const qo_node *earlier = NULL;
            QO_TRY(claim_key(in, map, entry.key, &earlier));
            entry.distance += nearest;
            farthest = entry.distance > farthest ? entry.distance : farthest;
            if (!earlier)
                QO_TRY(push(in, entry));
        }
    }
    return QOSOPT_OK;
}

/* The map's entries are the pending ones from `first` on. */
static qosopt_status settle_keys(reader *in, const qo_node *map, size_t first) {
    const qo_node *sources = NULL;
    size_t kept = first;
    for (size_t i = first; i < in->pending_count; i++) {
        const qo_entry entry = in->pending[i];
        const qo_node *earlier = NULL;
        if (entry.key->kind != QO_SCALAR)
            return qo_bad_input(in->error, entry.key->place,
                                "a key must be a name, and this is %s\n  Write `name: value`.",
                                qo_node_describe(entry.key).text);
        QO_TRY(claim_key(in, map, entry.key, &earlier));
        if (earlier)
            return qo_bad_input(in->error, entry.key->place,
                                "the key %s is given twice, first on line %zu\n  Keep one of them.",
                                qo_node_describe(entry.key).text,
                                earlier->place.line ? earlier->place.line : 1);
        if (strcmp(entry.key->text, "<<") == 0)
            sources = entry.value;
        else
            in->pending[kept++] = entry;
    }
    in->pending_count = kept;
    return sources ? merge(in, map, sources) : QOSOPT_OK;
}

static qosopt_status read_node(reader *in, const qo_node **result);

static qosopt_status read_entries(reader *in, qo_node *node) {
    const size_t first = in->pending_count;
    node->kind = in->event.type == YAML_MAPPING_START_EVENT ? QO_MAP : QO_LIST;
    in->depth++;
    QO_TRY(advance(in));
    while (in->event.type != YAML_MAPPING_END_EVENT && in->event.type != YAML_SEQUENCE_END_EVENT) {
        qo_entry entry = {0};
        if (node->kind == QO_MAP)
            QO_TRY(read_node(in, &entry.key));
        QO_TRY(read_node(in, &entry.value));
        QO_TRY(push(in, entry));
    }
    in->depth--;
    if (node->kind == QO_MAP)
        QO_TRY(settle_keys(in, node, first));
    node->count = in->pending_count - first;
    in->pending_count = first;
    qo_entry *const entries = qo_arena_alloc(in->arena, node->count, sizeof *entries);
    if (!entries)
        return qo_no_memory(in->error);
    for (size_t i = 0; i < node->count; i++)
        entries[i] = in->pending[first + i];
    node->entries = entries;
    return QOSOPT_OK;
}

static qosopt_status read_alias(reader *in, const qo_node **result) {
    const char *const name = (const char *)in->event.data.alias.anchor;
    const anchor *const target = qo_index_find(&in->anchors, name, strlen(name));
    if (!target)
        return qo_bad_input(in->error, here(in),
                            "the alias `*%.60s` has no anchor\n"
                            "  Mark a value above it with `&%.60s`.",
                            name, name);
    if (!target->node)
        return qo_bad_input(in->error, here(in),
                            "the alias `*%.60s` is inside the value that it stands for\n"
                            "  Move the shared part to an anchor of its own.",
                            name);
    *result = target->node;
    QO_TRY(account(in, target->expanded, target->height));
    return advance(in);
}

static qosopt_status open_anchor(reader *in, anchor *unnamed, anchor **opened) {
    const yaml_event_t *const event = &in->event;
    const yaml_char_t *const name = event->type == YAML_SCALAR_EVENT ? event->data.scalar.anchor
                                    : event->type == YAML_MAPPING_START_EVENT
                                        ? event->data.mapping_start.anchor
                                        : event->data.sequence_start.anchor;
    *opened = unnamed;
    if (!name)
        return QOSOPT_OK;
    const void **const slot = qo_index_slot(&in->anchors, name, strlen((const char *)name));
    *opened = qo_arena_alloc(&in->anchors.arena, 1, sizeof(anchor));
    if (!slot || !*opened)
        return qo_no_memory(in->error);
    *slot = *opened;
    return QOSOPT_OK;
}

/* Starts at the node's first event and stops at the one after its last. */
static qosopt_status read_node(reader *in, const qo_node **result) {
    if (in->event.type == YAML_ALIAS_EVENT)
        return read_alias(in, result);
    qo_node *const node = qo_arena_alloc(in->arena, 1, sizeof *node);
    if (!node)
        return qo_no_memory(in->error);
    *node = (qo_node){.place = here(in), .text = ""};
    anchor unnamed;
    anchor *opened = NULL;
    QO_TRY(open_anchor(in, &unnamed, &opened));

    const size_t expanded = in->expanded;
    const size_t deepest = in->deepest;
    in->deepest = 0;
    QO_TRY(account(in, 1, 0));
    QO_TRY(in->event.type == YAML_SCALAR_EVENT ? read_scalar(in, node) : read_entries(in, node));
    *opened = (anchor){node, in->expanded - expanded, in->deepest - in->depth};
    in->deepest = deepest > in->deepest ? deepest : in->deepest;
    *result = node;
    return advance(in);
}

/* Empty documents, as a closing `---` makes, do not count. */
static qosopt_status read_stream(reader *in, const qo_node **root) {
    QO_TRY(advance(in));
    QO_TRY(advance(in));
    while (in->event.type == YAML_DOCUMENT_START_EVENT) {
        const qo_place start = here(in);
        const qo_node *node = NULL;
        QO_TRY(advance(in));
        QO_TRY(read_node(in, &node));
        if (node->kind != QO_EMPTY && *root)
            return qo_bad_input(in->error, start,
                                "a second YAML document starts here\n"
                                "  Remove the `---`, or keep each scenario in its own file.");
        if (node->kind != QO_EMPTY)
            *root = node;
        QO_TRY(advance(in));
    }
    if (*root)
        return QOSOPT_OK;
    qo_node *const empty = qo_arena_alloc(in->arena, 1, sizeof *empty);
    if (!empty)
        return qo_no_memory(in->error);
    *empty = (qo_node){.place = {in->name, !in->is_option, !in->is_option}, .text = ""};
    *root = empty;
    return QOSOPT_OK;
}

qosopt_status qo_node_parse(qo_span text, const char *name, bool is_option, qo_arena *arena,
                            const qo_node **root, qo_error *error) {
    reader in = {
        .text = text, .name = name, .is_option = is_option, .arena = arena, .error = error};
    *root = NULL;
    if (!yaml_parser_initialize(&in.parser))
        return qo_no_memory(error);
    yaml_parser_set_encoding(&in.parser, YAML_UTF8_ENCODING);
    yaml_parser_set_input_string(&in.parser, (const unsigned char *)text.start,
                                 qo_span_length(text));
    const qosopt_status status = read_stream(&in, root);
    yaml_event_delete(&in.event);
    yaml_parser_delete(&in.parser);
    qo_index_clear(&in.anchors);
    qo_index_clear(&in.keys);
    qo_text_clear(&in.folded);
    free(in.pending);
    return status;
}
