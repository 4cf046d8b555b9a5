#include "input/files.h"

#include "base/array.h"
#include "base/context.h"
#include "base/sha256.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool names_a_file(const qo_entry *entry) {
    static const char *const keys[] = {"pmf", "trace", "transitions", "table", "model"};
    for (size_t i = 0; i < QO_COUNT_OF(keys) && entry->key && entry->value->kind == QO_SCALAR; i++)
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
        const size_t next = files->count;
        if (!(names_a_file(entry) ? add_path(files, directory, entry->value->text)
                                  : add_within(files, directory, entry->value, in_model)))
            return false;
        if (!in_model && files->count > next && names_a_file(entry) &&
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

/* Returns 0, or the cause of the failure. */
static int hash_file(const char *path, qo_sha256 *hash) {
    const int file = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
    if (file < 0)
        return errno;
    char bytes[1 << 15];
    ssize_t size = 0;
    while ((size = read(file, bytes, sizeof bytes)) > 0 || (size < 0 && errno == EINTR))
        qo_sha256_add(hash, bytes, size > 0 ? (size_t)size : 0);
    const int cause = size < 0 ? errno : 0;
    close(file);
    return cause;
}

qosopt_status qosopt_file_checksum(qosopt_context *context, const char *path,
                                   char checksum[QOSOPT_CHECKSUM_SIZE]) {
    const qo_place place = {.file = path};
    struct stat file;
    checksum[0] = '\0';
    if (stat(path, &file) == 0 && !S_ISREG(file.st_mode))
        return qo_bad_input(&context->error, place,
                            "this is not a regular file, so it has no checksum\n"
                            "  Save the data to a file, and name that.");
    qo_sha256 hash;
    qo_sha256_start(&hash);
    const int cause = hash_file(path, &hash);
    char words[100];
    if (cause != 0)
        return qo_bad_input(&context->error, place,
                            "cannot read it for its checksum: %s\n  Check the path.",
                            strerror_r(cause, words, sizeof words));
    qo_sha256_finish(&hash, checksum);
    return QOSOPT_OK;
}
