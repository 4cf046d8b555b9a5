#include "yaml/amend.h"

#include <stdlib.h>
#include <string.h>
#include <yaml.h>

/* The parser counts characters, and the file may be in any code page. So it reads a copy in which
 * other bytes than ASCII are masked, and its marks then count bytes. A byte order mark becomes
 * empty lines. */
static bool load(const qo_text *file, yaml_document_t *document) {
    unsigned char *const masked = malloc(file->length + 1);
    yaml_parser_t parser;
    bool loaded = false;
    if (masked && yaml_parser_initialize(&parser)) {
        for (size_t i = 0; i < file->length; i++)
            masked[i] = (unsigned char)file->data[i] < 0x80 ? (unsigned char)file->data[i] : '$';
        if (strncmp(qo_text_string(file), "\xEF\xBB\xBF", 3) == 0)
            memset(masked, '\n', 3);
        yaml_parser_set_input_string(&parser, masked, file->length);
        loaded = yaml_parser_load(&parser, document);
        yaml_parser_delete(&parser);
    }
    free(masked);
    return loaded;
}

static bool is_scalar(const yaml_node_t *node, const char *text, size_t length) {
    return node->type == YAML_SCALAR_NODE && node->data.scalar.length == length &&
           memcmp(node->data.scalar.value, text, length) == 0;
}

/* The first node at `path` below `node` that is `value`, or is anything if that is NULL. */
static const yaml_node_t *find(yaml_document_t *document, const yaml_node_t *node, const char *path,
                               const char *value) {
    if (!node || !*path)
        return node && (!value || is_scalar(node, value, strlen(value))) ? node : NULL;
    const size_t length = strcspn(path, ".");
    const char *const rest = path + length + (path[length] == '.');
    const yaml_node_t *found = NULL;
    if (node->type == YAML_SEQUENCE_NODE && *path == '*')
        for (const yaml_node_item_t *item = node->data.sequence.items.start;
             !found && item < node->data.sequence.items.top; item++)
            found = find(document, yaml_document_get_node(document, *item), rest, value);
    if (node->type == YAML_MAPPING_NODE)
        for (const yaml_node_pair_t *pair = node->data.mapping.pairs.start;
             !found && pair < node->data.mapping.pairs.top; pair++)
            if (is_scalar(yaml_document_get_node(document, pair->key), path, length))
                found = find(document, yaml_document_get_node(document, pair->value), rest, value);
    return found;
}

bool qo_yaml_has(const qo_text *file, const char *path, const char *value) {
    yaml_document_t document;
    if (!load(file, &document))
        return false;
    const bool has = find(&document, yaml_document_get_root_node(&document), path, value);
    yaml_document_delete(&document);
    return has;
}

typedef struct list {
    size_t count;
    size_t end; /* the start of the line after it */
    int indent; /* of its dashes */
} list;

static size_t line_start(const char *text, size_t at) {
    while (at > 0 && text[at - 1] != '\n')
        at--;
    return at;
}

/* The parser ends a list at the next key. Comments at the margin before that key belong to it. */
static size_t end_of_items(const qo_text *file, yaml_mark_t mark) {
    size_t end = mark.index - mark.column;
    while (end > 0 && end < file->length &&
           strchr("#\r\n", file->data[line_start(file->data, end - 1)]))
        end = line_start(file->data, end - 1);
    return end;
}

static bool find_list(const qo_text *file, const char *path, list *found) {
    yaml_document_t document;
    if (!load(file, &document))
        return false;
    const yaml_node_t *const node =
        find(&document, yaml_document_get_root_node(&document), path, NULL);
    const bool empty = node && is_scalar(node, "", 0);
    const bool dashed = node && node->type == YAML_SEQUENCE_NODE &&
                        node->data.sequence.style == YAML_BLOCK_SEQUENCE_STYLE;
    if (empty || dashed) {
        const char *at = file->data + node->start_mark.index;
        /* Past an anchor or a tag, and any comments, to the first dash or the next line. */
        while (*at && (empty ? at[-1] != '\n' : at[strspn(at, " ")] != '-'))
            at += strcspn(at, "\n") + (strchr(at, '\n') != NULL);
        const size_t start = (size_t)(at - file->data);
        const size_t line = line_start(file->data, empty ? node->start_mark.index : start);
        *found = (list){.end = start, .indent = (int)strspn(file->data + line, " ") + 2 * empty};
    }
    if (dashed) {
        found->count = (size_t)(node->data.sequence.items.top - node->data.sequence.items.start);
        found->end = end_of_items(file, node->end_mark);
    }
    yaml_document_delete(&document);
    return empty || dashed;
}

bool qo_yaml_append(const qo_text *file, const char *path, const char *item, qo_text *result) {
    list before;
    list after;
    if (!find_list(file, path, &before))
        return false;
    const char *const line_end = strstr(file->data, "\r\n") ? "\r\n" : "\n";
    qo_text_append(result, file->data, before.end);
    qo_text_puts(result, file->data[before.end - 1] == '\n' ? "" : line_end);
    for (const char *end = NULL; (end = strchr(item, '\n')); item = end + 1)
        qo_text_printf(result, "%*s%.*s%s", before.indent, "", (int)(end - item), item, line_end);
    qo_text_append(result, file->data + before.end, file->length - before.end);
    /* A layout that was not foreseen is refused, not damaged. */
    if (!result->failed && find_list(result, path, &after) && after.count == before.count + 1)
        return true;
    qo_text_clear(result);
    return false;
}
