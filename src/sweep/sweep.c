#include "sweep/sweep.h"
#include "input/scenario/schema.h"

#include "sweep/sweep_file.h"

#include <stdlib.h>
#include <string.h>

static qosopt_status fill(qosopt_context *context, const qosopt_document *document,
                          const char *const *axes, qosopt_sweep *sweep) {
    qo_error *const error = &context->error;
    if (axes && *axes) {
        QO_TRY(qo_check_sweep_block(document, error));
        QO_TRY(qo_read_axes(axes, &sweep->axes, error));
    } else {
        QO_TRY(qo_read_sweep_block(document, &sweep->axes, error));
    }
    if (sweep->axes.count == 0)
        return qo_bad_input(error, (qo_place){.file = document->root->place.file},
                            "there is nothing to vary\n  Add a `sweep` block, or an option such as "
                            "--vary platform.bandwidth=80%%..95%%:5%%");
    sweep->document = qo_document_copy(document);
    if (!sweep->document)
        return qo_no_memory(error);
    QO_TRY(qo_document_set(sweep->document, "--set", "sweep", "null", error));
    return qo_sweep_survey(context, sweep);
}

qosopt_status qosopt_sweep_new(qosopt_context *context, const qosopt_document *document,
                               const char *const *axes, qosopt_sweep **sweep) {
    *sweep = calloc(1, sizeof **sweep);
    if (!*sweep)
        return qo_no_memory(&context->error);
    pthread_mutex_init(&(*sweep)->builder.lock, NULL);
    const qosopt_status status = fill(context, document, axes, *sweep);
    if (status != QOSOPT_OK) {
        qosopt_sweep_free(*sweep);
        *sweep = NULL;
    }
    return status;
}

void qosopt_sweep_free(qosopt_sweep *sweep) {
    if (!sweep)
        return;
    qo_cache_clear(&sweep->builder.cache);
    pthread_mutex_destroy(&sweep->builder.lock);
    qosopt_document_free(sweep->document);
    qo_arena_clear(&sweep->axes.arena);
    qo_files_clear(&sweep->files);
    qo_notes_clear(&sweep->warnings);
    free(sweep->tasks);
    free(sweep);
}

size_t qosopt_sweep_point_count(const qosopt_sweep *sweep) {
    return sweep->axes.points;
}

size_t qosopt_sweep_axis_count(const qosopt_sweep *sweep) {
    return sweep->axes.count;
}

const char *qosopt_sweep_path(const qosopt_sweep *sweep, size_t axis) {
    return axis < sweep->axes.count ? sweep->axes.at[axis].path : NULL;
}

size_t qosopt_sweep_value_count(const qosopt_sweep *sweep, size_t axis) {
    return axis < sweep->axes.count ? sweep->axes.at[axis].count : 0;
}

size_t qosopt_sweep_index(const qosopt_sweep *sweep, size_t point, size_t axis) {
    return axis < sweep->axes.count ? qo_axes_index(&sweep->axes, point, axis) : 0;
}

static const char *value_of(const qosopt_sweep *sweep, size_t axis, size_t index, qo_label *room) {
    return index < qosopt_sweep_value_count(sweep, axis)
               ? qo_varied_value(&sweep->axes.at[axis], index, room)
               : "";
}

size_t qosopt_sweep_value(const qosopt_sweep *sweep, size_t axis, size_t index, char *buffer,
                          size_t size) {
    qo_label room;
    return qo_format(buffer, size, "%s", value_of(sweep, axis, index, &room));
}

double qosopt_sweep_number(const qosopt_sweep *sweep, size_t axis, size_t index) {
    qo_label room;
    return qo_value_number(value_of(sweep, axis, index, &room));
}

const qosopt_files *qosopt_sweep_files(const qosopt_sweep *sweep) {
    return &sweep->files;
}

qosopt_status qosopt_sweep_set_shard(qosopt_context *context, qosopt_sweep *sweep, size_t shard,
                                     size_t shards) {
    if (shard < 1 || shard > shards || shards > QOSOPT_SWEEP_MAX_POINTS)
        return qo_bad_call(&context->error,
                           "there is no shard %zu of %zu\n  Shards count from 1 to their number, "
                           "which is at most %d.",
                           shard, shards, QOSOPT_SWEEP_MAX_POINTS);
    QO_TRY(qo_sweep_checksum(context, sweep));
    sweep->shard = shard;
    sweep->shards = shards;
    return QOSOPT_OK;
}

size_t qosopt_sweep_first(const qosopt_sweep *sweep) {
    return sweep->shards ? qo_points_in_shards(sweep->axes.points, sweep->shard - 1, sweep->shards)
                         : 0;
}

size_t qosopt_sweep_end(const qosopt_sweep *sweep) {
    return sweep->shards ? qo_points_in_shards(sweep->axes.points, sweep->shard, sweep->shards)
                         : sweep->axes.points;
}

const qo_reservation *qo_swept_copies(const qosopt_result *result, const qo_swept_task *task,
                                      size_t *cursor) {
    for (size_t seen = 0; seen < result->scenario->task_count; seen++) {
        const qo_reservation *const reservation = &result->reservations[*cursor];
        *cursor = (*cursor + qo_whole_task(reservation->task)->count) % result->count;
        if (reservation->task->numbered == task->numbered &&
            strcmp(reservation->task->name, task->name) == 0)
            return reservation;
    }
    return NULL;
}
