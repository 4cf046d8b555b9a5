#include "input/scenario/files.h"

#include "base/array.h"
#include "base/context.h"

#include <stdlib.h>
#include <string.h>

static bool names_a_file(const qo_entry *entry) {
    static const char *const keys[] = {"pmf", "trace", "transitions", "table", "model"};
    for (size_t i = 0;
         i < QO_COUNT_OF(keys) && entry->value->kind == QO_SCALAR && !entry->value->times; i++)
        if (qo_same_name(qo_span_of(entry->key->text), keys[i]))
            return true;
    return false;
}

static bool add_path(qosopt_files *files, const char *directory, const char *name) {
    qo_text path = {0};
    qo_text_puts(&path, name[0] == '/' ? "" : directory);
    qo_text_puts(&path, name);
    const bool room = !path.failed && qo_reserve(&files->paths, &files->capacity, files->count + 1,
                                                 sizeof *files->paths);
    const void **const slot = room ? qo_index_slot(&files->known, path.data, path.length) : NULL;
    if (slot && !*slot && (*slot = qo_arena_copy(&files->known.arena, path.data)))
        files->paths[files->count++] = *slot;
    qo_text_clear(&path);
    return slot && *slot;
}

static bool add_within(qosopt_files *files, const char *directory, const qo_node *node,
                       bool in_model);

/* A model's file may name others. If it cannot be read, building the scenario will say so. */
static bool add_within_model(qosopt_files *files, const char *path) {
    qosopt_document *model = NULL;
    qo_error ignored;
    const qosopt_status status = qo_document_read(path, (qo_place){0}, &model, &ignored);
    const bool added =
        model ? add_within(files, model->directory, model->root, true) : status != QOSOPT_NO_MEMORY;
    qosopt_document_free(model);
    return added;
}

static bool add_within(qosopt_files *files, const char *directory, const qo_node *node,
                       bool in_model) {
    for (size_t i = 0; node && i < node->count; i++) {
        const qo_entry *const entry = &node->entries[i];
        /* Files are named only in maps, so a long list of numbers need not be walked. */
        if (!entry->key && entry->value->kind != QO_MAP)
            break;
        /* The keys of `where` are a data file's columns, which may have any name. */
        if (entry->key && qo_same_name(qo_span_of(entry->key->text), "where"))
            continue;
        const size_t next = files->count;
        const bool is_file = entry->key && names_a_file(entry);
        if (!(is_file ? add_path(files, directory, entry->value->text)
                      : add_within(files, directory, entry->value, in_model)))
            return false;
        if (!in_model && files->count > next && is_file &&
            qo_same_name(qo_span_of(entry->key->text), "model") &&
            !add_within_model(files, files->paths[next]))
            return false;
    }
    return true;
}

qosopt_status qo_files_add(qosopt_files *files, const qosopt_document *document, qo_error *error) {
    static const char *const keys[] = {"execution", "arrivals", "quality"};
    const qo_node *const tasks = qo_node_find(document->root, "tasks");
    const qo_node *const defaults = qo_node_find(document->root, "defaults");
    for (size_t i = 0; tasks && i < tasks->count; i++) {
        const qo_node *const task = tasks->entries[i].value;
        const bool periodic = qo_node_find(task, "period") || qo_node_find(task, "rate");
        for (size_t k = 0; k < QO_COUNT_OF(keys); k++) {
            const qo_node *node = qo_node_find(task, keys[k]);
            if (!node && !(periodic && strcmp(keys[k], "arrivals") == 0))
                node = qo_node_find(defaults, keys[k]);
            if (!add_within(files, document->directory, node, false))
                return qo_no_memory(error);
        }
    }
    return QOSOPT_OK;
}

void qo_files_clear(qosopt_files *files) {
    qo_index_clear(&files->known);
    free(files->paths);
    *files = (qosopt_files){0};
}

qosopt_status qosopt_document_files(qosopt_context *context, const qosopt_document *document,
                                    qosopt_files **files) {
    *files = calloc(1, sizeof **files);
    if (!*files)
        return qo_no_memory(&context->error);
    const qosopt_status status = qo_files_add(*files, document, &context->error);
    if (status != QOSOPT_OK) {
        qosopt_files_free(*files);
        *files = NULL;
    }
    return status;
}

const char *qosopt_files_path(const qosopt_files *files, size_t index) {
    return index < files->count ? files->paths[index] : NULL;
}

void qosopt_files_free(qosopt_files *files) {
    if (files)
        qo_files_clear(files);
    free(files);
}
