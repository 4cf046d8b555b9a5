#include "input/scenario/sweep_axes.h"
#include "input/scenario/schema.h"

#include <qosopt/sweep.h>

#include <string.h>

static qosopt_status begin_axis(qo_axes *axes, qo_span path, const char *option, qo_place place,
                                qo_error *error) {
    if (axes->count == QO_MAX_AXES)
        return qo_bad_input(error, place, "a sweep varies at most %d paths\n  Vary fewer.",
                            QO_MAX_AXES);
    path = qo_trim(path);
    const char *const kept = qo_span_copy(&axes->arena, path);
    qo_varied *const varied = &axes->at[axes->count];
    *varied = (qo_varied){.path = kept, .option = qo_arena_copy(&axes->arena, option)};
    if (!kept || !varied->option)
        return qo_no_memory(error);
    if (qo_same_name(path, "sweep"))
        return qo_bad_input(error, place, "a sweep cannot vary itself\n  Name another path.");
    for (size_t i = 0; i < axes->count; i++)
        if (strcmp(axes->at[i].path, kept) == 0)
            return qo_bad_input(error, place,
                                "`%s` is varied twice\n  Give all of its values in one list.",
                                qo_quote(path).text);
    return QOSOPT_OK;
}

static qosopt_status end_axis(qo_axes *axes, qo_place place, qo_error *error) {
    const size_t before = axes->count > 0 ? axes->points : 1;
    const size_t values = axes->at[axes->count++].count;
    if (values > QOSOPT_SWEEP_MAX_POINTS / before)
        return qo_bad_input(error, place,
                            "this makes %.0f points, and a sweep holds at most %d\n"
                            "  Take larger steps, or vary fewer paths.",
                            (double)before * (double)values, QOSOPT_SWEEP_MAX_POINTS);
    axes->points = before * values;
    return QOSOPT_OK;
}

qosopt_status qo_read_axes(const char *const *options, qo_axes *axes, qo_error *error) {
    for (; *options; options++) {
        char label[100];
        qo_format(label, sizeof label, "--vary %s", qo_quote(qo_span_of(*options)).text);
        const qo_place place = {.file = label};
        const char *const equals = strchr(*options, '=');
        if (!equals || equals == *options)
            return qo_bad_input(error, place,
                                "this needs PATH=VALUES\n"
                                "  For example: --vary platform.bandwidth=80%%..95%%:5%%");
        QO_TRY(begin_axis(axes, (qo_span){*options, equals}, "--vary", place, error));
        QO_TRY(qo_read_values(qo_span_of(equals + 1), place, &axes->arena, &axes->at[axes->count],
                              error));
        QO_TRY(end_axis(axes, place, error));
    }
    return QOSOPT_OK;
}

static qosopt_status read_entry(const qo_entry *entry, qo_axes *axes, qo_error *error) {
    const qo_place place = entry->key->place;
    const qo_node *const values = entry->value;
    qo_error option;
    qo_error_write(&option, place, "sweep");
    QO_TRY(begin_axis(axes, qo_span_of(entry->key->text), option.message, place, error));
    qo_varied *const varied = &axes->at[axes->count];
    if (values->kind == QO_SCALAR)
        QO_TRY(
            qo_read_values(qo_span_of(values->text), values->place, &axes->arena, varied, error));
    else if (values->kind == QO_LIST && values->count > 0)
        QO_TRY(qo_read_listed_values(values, &axes->arena, varied, error));
    else
        return qo_bad_input(error, place,
                            "`%s` needs a range or a list of values\n  Write the whole path with "
                            "dots, as in `platform.bandwidth: 80%%..95%%:5%%` or `platform.cpus: "
                            "[1, 2, 4]`.",
                            qo_quote(qo_span_of(varied->path)).text);
    return end_axis(axes, place, error);
}

qosopt_status qo_read_sweep_block(const qosopt_document *document, qo_axes *axes, qo_error *error) {
    const qo_node *const block = qo_node_find(document->root, "sweep");
    if (!qo_node_given(block))
        return QOSOPT_OK;
    if (block->kind != QO_MAP)
        return qo_bad_input(error, block->place,
                            "`sweep` needs paths and their values, and this is %s\n"
                            "  For example: `sweep: {platform.cpus: [1, 2, 4]}`",
                            qo_node_describe(block).text);
    for (size_t i = 0; i < block->count; i++)
        QO_TRY(read_entry(&block->entries[i], axes, error));
    return QOSOPT_OK;
}

qosopt_status qo_check_sweep_block(const qosopt_document *document, qo_error *error) {
    qo_axes axes = {0};
    qosopt_document *copy = NULL;
    qosopt_status status = qo_read_sweep_block(document, &axes, error);
    if (status == QOSOPT_OK && axes.count > 0)
        status = qo_axes_apply(&axes, 0, document, &copy, error);
    qosopt_document_free(copy);
    qo_arena_clear(&axes.arena);
    return status;
}

size_t qo_axes_index(const qo_axes *axes, size_t point, size_t axis) {
    for (size_t later = axis + 1; later < axes->count; later++)
        point /= axes->at[later].count;
    return point % axes->at[axis].count;
}

const char *qo_axes_value(const qo_axes *axes, size_t point, size_t axis, qo_label *room) {
    return qo_varied_value(&axes->at[axis], qo_axes_index(axes, point, axis), room);
}

qosopt_status qo_axes_apply(const qo_axes *axes, size_t point, const qosopt_document *document,
                            qosopt_document **copy, qo_error *error) {
    *copy = qo_document_copy(document);
    qosopt_status status = *copy ? QOSOPT_OK : qo_no_memory(error);
    for (size_t i = 0; i < axes->count && status == QOSOPT_OK; i++) {
        qo_label room;
        status = qo_document_set(*copy, axes->at[i].option, axes->at[i].path,
                                 qo_axes_value(axes, point, i, &room), error);
    }
    if (status != QOSOPT_OK) {
        qosopt_document_free(*copy);
        *copy = NULL;
    }
    return status;
}
