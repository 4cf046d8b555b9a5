/* A program's numbers become the same tree as a file's YAML does, and so pass the same checks. */
#include "base/array.h"
#include "base/context.h"
#include "base/number.h"
#include "base/sha256.h"
#include "input/scenario/schema.h"
#include "input/yaml/document.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

struct qosopt_builder {
    qosopt_document *document; /* all but the tasks; its arena holds every node */
    qo_schema schema;
    qo_entry *tasks;
    size_t task_count, task_capacity;
    const char *task_name; /* of the last */
    qo_place place;        /* of the key that is being set */
    qosopt_status status;
    qo_error error;
};

qosopt_builder *qo_new_builder(const qo_platform *const *platforms) {
    qosopt_builder *const builder = calloc(1, sizeof *builder);
    if (builder && (builder->document = qo_document_new())) {
        builder->document->directory = "";
        builder->document->platforms = platforms;
        qo_schema_init(&builder->schema, platforms);
        return builder;
    }
    free(builder);
    return NULL;
}

void qosopt_builder_free(qosopt_builder *builder) {
    if (!builder)
        return;
    qosopt_document_free(builder->document);
    free(builder->tasks);
    free(builder);
}

/* The makers of nodes give NULL once anything has failed. */
static void *allocate(qosopt_builder *builder, size_t count, size_t size) {
    if (builder->status != QOSOPT_OK)
        return NULL;
    void *const room = qo_arena_alloc(&builder->document->arena, count, size);
    if (!room)
        builder->status = qo_no_memory(&builder->error);
    return room;
}

static const char *keep(qosopt_builder *builder, const char *text) {
    char *const copy = allocate(builder, strlen(text) + 1, 1);
    return copy ? memcpy(copy, text, strlen(text) + 1) : NULL;
}

static qo_node *new_node(qosopt_builder *builder, qo_node_kind kind, const char *text) {
    const char *const kept = keep(builder, text);
    qo_node *const node = allocate(builder, 1, sizeof *node);
    if (node)
        *node = (qo_node){.kind = kind, .place = builder->place, .text = kept};
    return node;
}

static qo_node *new_list(qosopt_builder *builder, size_t count, qo_entry **items) {
    *items = allocate(builder, count, sizeof **items);
    qo_node *const list = new_node(builder, QO_LIST, "");
    if (list) {
        list->entries = *items;
        list->count = count;
    }
    return list;
}

static const qo_node *new_number(qosopt_builder *builder, double value) {
    return new_node(builder, QO_SCALAR, isfinite(value) ? qo_show_exact(value).text : "not finite");
}

static const qo_node *new_time(qosopt_builder *builder, qosopt_time value) {
    qo_label label;
    qo_format(label.text, sizeof label.text, "%" PRId64 "ns", value);
    return new_node(builder, QO_SCALAR, label.text);
}

/* Messages name the task and the key, where a file's would give a line. */
static bool begin(qosopt_builder *builder, const char *key) {
    if (!builder || builder->status != QOSOPT_OK)
        return false;
    char label[400];
    if (builder->task_name)
        qo_format(label, sizeof label, "tasks.%.200s.%.150s", builder->task_name, key);
    else
        qo_format(label, sizeof label, "%.300s", key);
    builder->place.file = keep(builder, label);
    return builder->place.file != NULL;
}

static void set(qosopt_builder *builder, const char *key, const qo_node *value) {
    if (builder->status != QOSOPT_OK)
        return;
    const bool in_task = builder->task_count > 0;
    const qo_node **const map =
        in_task ? &builder->tasks[builder->task_count - 1].value : &builder->document->root;
    builder->status = qo_node_with(&builder->document->arena, &builder->schema, in_task, *map, key,
                                   value, map, &builder->error);
}

void qosopt_builder_add_task(qosopt_builder *builder, const char *name) {
    if (!builder || builder->status != QOSOPT_OK)
        return;
    if (!qo_reserve(&builder->tasks, &builder->task_capacity, builder->task_count + 1,
                    sizeof *builder->tasks)) {
        builder->status = qo_no_memory(&builder->error);
        return;
    }
    builder->tasks[builder->task_count++] = (qo_entry){0};
    builder->task_name = keep(builder, name);
    qosopt_builder_text(builder, "name", name);
}

void qosopt_builder_text(qosopt_builder *builder, const char *key, const char *value) {
    if (begin(builder, key))
        set(builder, key, new_node(builder, QO_SCALAR, value));
}

void qosopt_builder_flag(qosopt_builder *builder, const char *key, bool value) {
    qosopt_builder_text(builder, key, value ? "true" : "false");
}

void qosopt_builder_number(qosopt_builder *builder, const char *key, double value) {
    if (begin(builder, key))
        set(builder, key, new_number(builder, value));
}

void qosopt_builder_time(qosopt_builder *builder, const char *key, qosopt_time value) {
    if (begin(builder, key))
        set(builder, key, new_time(builder, value));
}

/* Each row is its time, unless `times` is NULL, and then `columns` of the values. */
static void set_rows(qosopt_builder *builder, const char *key, const qosopt_time *times,
                     const double *values, size_t count, size_t columns) {
    qo_entry *rows = NULL;
    const qo_node *const list = begin(builder, key) ? new_list(builder, count, &rows) : NULL;
    for (size_t row = 0; list && row < count; row++) {
        qo_entry *cells = NULL;
        if (!(rows[row].value = new_list(builder, columns + (times != NULL), &cells)))
            return;
        if (times)
            cells++->value = new_time(builder, times[row]);
        for (size_t column = 0; column < columns; column++)
            cells[column].value = new_number(builder, values[row * columns + column]);
    }
    if (list)
        set(builder, key, list);
}

void qosopt_builder_pmf(qosopt_builder *builder, const char *key, const qosopt_time *times,
                        const double *masses, size_t count) {
    set_rows(builder, key, times, masses, count, 1);
}

void qosopt_builder_table(qosopt_builder *builder, const char *key, const double *values,
                          size_t rows, size_t columns) {
    set_rows(builder, key, NULL, values, rows, columns);
}

void qosopt_builder_trace(qosopt_builder *builder, const char *key, const qosopt_time *times,
                          size_t count) {
    if (count == 0) {
        set_rows(builder, key, NULL, NULL, 0, 0);
        return;
    }
    qosopt_time *const copy = begin(builder, key) ? allocate(builder, count, sizeof *copy) : NULL;
    if (!copy)
        return;
    char checksum[QOSOPT_CHECKSUM_SIZE];
    qo_sha256 hash;
    qo_sha256_start(&hash);
    qo_sha256_add(&hash, times, count * sizeof *times);
    qo_sha256_finish(&hash, checksum);
    qo_node *const node = new_node(builder, QO_SCALAR, checksum);
    if (node) {
        node->times = memcpy(copy, times, count * sizeof *times);
        node->time_count = count;
    }
    set(builder, key, node);
}

void qosopt_builder_loads(qosopt_builder *builder, const char *key, const double *loads,
                          size_t count) {
    qo_entry *items = NULL;
    const qo_node *const list = begin(builder, key) ? new_list(builder, count, &items) : NULL;
    for (size_t i = 0; list && i < count; i++)
        items[i].value = new_number(builder, loads[i]);
    if (list)
        set(builder, key, list);
}

void qosopt_builder_list(qosopt_builder *builder, const char *key, size_t count) {
    qo_entry *items = NULL;
    const qo_node *const list = begin(builder, key) ? new_list(builder, count, &items) : NULL;
    for (size_t i = 0; list && i < count; i++)
        items[i].value = new_node(builder, QO_MAP, "");
    if (list)
        set(builder, key, list);
}

qosopt_status qosopt_builder_document(qosopt_context *context, qosopt_builder *builder,
                                      qosopt_document **document) {
    *document = NULL;
    if (!builder)
        return qo_no_memory(&context->error);
    qo_entry *tasks = NULL;
    const qo_node *root = NULL;
    builder->place.file = "tasks";
    const qo_node *const list = new_list(builder, builder->task_count, &tasks);
    if (!list) {
        context->error = builder->error;
        return builder->status;
    }
    for (size_t i = 0; i < builder->task_count; i++)
        tasks[i] = builder->tasks[i];
    QO_TRY(qo_node_with(&builder->document->arena, &builder->schema, false, builder->document->root,
                        "tasks", list, &root, &context->error));
    *document = qo_document_copy(builder->document);
    if (!*document)
        return qo_no_memory(&context->error);
    (*document)->root = root;
    return QOSOPT_OK;
}

qosopt_status qosopt_builder_build(qosopt_context *context, qosopt_builder *builder,
                                   qosopt_scenario **scenario) {
    qosopt_document *document = NULL;
    *scenario = NULL;
    QO_TRY(qosopt_builder_document(context, builder, &document));
    const qosopt_status status = qosopt_scenario_build(context, document, scenario);
    qosopt_document_free(document);
    return status;
}
