#include "input/scenario/files.h"

#include "base/array.h"
#include "base/context.h"
#include "input/scenario/schema.h"
#include "input/scenario/source.h"

#include <stdlib.h>
#include <string.h>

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

static bool add_within(qosopt_files *files, const char *directory, const qo_keys *keys,
                       const qo_node *node, bool in_model);

/* A model's file may name others. If it cannot be read, building the scenario will say so. */
static bool add_within_model(qosopt_files *files, const char *path) {
    qosopt_document *model = NULL;
    qo_error ignored;
    const qosopt_status status = qo_document_read(path, (qo_place){0}, &model, &ignored);
    const bool added =
        model ? add_within(files, model->directory, &qo_execution_keys, model->root, true)
              : status != QOSOPT_NO_MEMORY;
    qosopt_document_free(model);
    return added;
}

static bool add_value(qosopt_files *files, const char *directory, const qo_key *key,
                      const qo_node *value, bool in_model) {
    if (!key || !value || (strcmp(key->name, "load") == 0 && qo_is_load_figure(value)))
        return true;
    if (!key->names_file || value->kind != QO_SCALAR || value->times)
        return !key->inner || add_within(files, directory, key->inner, value, in_model);
    const size_t next = files->count;
    if (!add_path(files, directory, value->text))
        return false;
    return in_model || files->count == next || strcmp(key->name, "model") != 0 ||
           add_within_model(files, files->paths[next]);
}

/* `node` is a mapping with these keys, or a list of them. */
static bool add_within(qosopt_files *files, const char *directory, const qo_keys *keys,
                       const qo_node *node, bool in_model) {
    for (size_t i = 0; i < node->count; i++) {
        const qo_entry *const at = &node->entries[i];
        if (!(at->key ? add_value(files, directory, qo_keys_find(keys, qo_span_of(at->key->text)),
                                  at->value, in_model)
                      : add_within(files, directory, keys, at->value, in_model)))
            return false;
    }
    return true;
}

/* As qo_keys_inherit chooses, but in a document that may be wrong. */
static const qo_node *value_for(const qo_node *task, const qo_node *defaults, const qo_key *key) {
    return qo_node_find(qo_keys_gives(&qo_task_keys, task, key) ? task : defaults, key->name);
}

qosopt_status qo_files_add(qosopt_files *files, const qosopt_document *document, qo_error *error) {
    const qo_node *const tasks = qo_node_find(document->root, "tasks");
    const qo_node *const defaults = qo_node_find(document->root, "defaults");
    for (size_t i = 0; tasks && i < tasks->count; i++) {
        for (size_t k = 0; k < qo_task_keys.count; k++) {
            const qo_key *const key = &qo_task_keys.keys[k];
            if ((key->inner || key->names_file) &&
                !add_value(files, document->directory, key,
                           value_for(tasks->entries[i].value, defaults, key), false))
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
