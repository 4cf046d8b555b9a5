#include "input/scenario/source.h"

#include "input/data/loads/load.h"
#include "input/data/trace.h"
#include "input/scenario/values.h"

#include <string.h>

static qosopt_status read_columns(const qo_source *source, qo_data_file *file) {
    const qo_node *const list = source->columns.node;
    const qo_node *const one = source->column.node;
    if (one && (one->kind != QO_SCALAR || !*one->text))
        return qo_refuse(source->column, "a name or a number",
                         "For example: `column: 2`, counting from 1.", source->error);
    if (one) {
        file->columns[0] = one->text;
        file->columns_at = one->place;
    }
    if (!list)
        return QOSOPT_OK;
    if (list->kind != QO_LIST || list->count != 2 || list->entries[0].value->kind != QO_SCALAR ||
        list->entries[1].value->kind != QO_SCALAR)
        return qo_refuse(source->columns, "two names or numbers",
                         "For example: `columns: [2, 3]`, counting from 1.", source->error);
    file->columns[0] = list->entries[0].value->text;
    file->columns[1] = list->entries[1].value->text;
    file->columns_at = list->place;
    return QOSOPT_OK;
}

static qosopt_status read_where(const qo_source *source, qo_data_file *file) {
    const qo_node *const map = source->where.node;
    if (!map)
        return QOSOPT_OK;
    bool fits = map->kind == QO_MAP && map->count <= QO_MAX_CONDITIONS;
    for (size_t i = 0; fits && i < map->count; i++) {
        fits = map->entries[i].value->kind == QO_SCALAR;
        file->where[file->conditions++] =
            (qo_condition){map->entries[i].key->text, map->entries[i].value->text};
    }
    file->where_at = map->place;
    return fits ? QOSOPT_OK
                : qo_refuse(source->where, "up to 8 columns, each with one value",
                            "For example: `where: {task: video}`.", source->error);
}

static qosopt_status read_instants(const qo_source *source, qo_data_file *file) {
    const qo_node *const either = source->start.node ? source->start.node : source->end.node;
    if (!either)
        return QOSOPT_OK;
    if (!source->start.node || !source->end.node || source->column.node)
        return qo_bad_input(source->error, either->place,
                            "`start` and `end` go together, in place of `column`\n  For example: "
                            "`start: begin_ns, end: done_ns`.");
    file->columns_at = either->place;
    QO_TRY(qo_read_text(source->start, &file->start, source->error));
    return qo_read_text(source->end, &file->end, source->error);
}

static qosopt_status read_mark(const qo_source *source, qo_data_file *file) {
    static const char *const names[] = {"point", "comma"};
    size_t choice = 0;
    if (!source->decimal.node)
        return QOSOPT_OK;
    QO_TRY(qo_read_choice(source->decimal, names, QO_COUNT_OF(names), &choice, source->error));
    file->mark = ".,"[choice];
    return QOSOPT_OK;
}

static qosopt_status read_path(const qo_source *source, qo_text *path, qo_data_file *file) {
    const char *name = "";
    QO_TRY(qo_read_text(source->value, &name, source->error));
    qo_text_puts(path, name[0] == '/' ? "" : source->directory);
    qo_text_puts(path, name);
    file->path = path->data;
    return path->failed ? qo_no_memory(source->error) : QOSOPT_OK;
}

static qosopt_status check_list(const qo_source *source, const char *example) {
    const qo_node *const node = source->value.node;
    const bool is_figure = source->interval && qo_is_load_figure(node);
    if (!is_figure && (node->kind != QO_LIST || node->count == 0))
        return qo_bad_input(source->error, node->place,
                            "`%s` needs a file's name or a list of rows\n  Write the list as `%s`.",
                            source->value.name, example);
    const qo_field for_files[] = {source->columns, source->column, source->decimal, source->where,
                                  source->start,   source->end,    source->max};
    for (size_t i = 0; i < QO_COUNT_OF(for_files); i++)
        if (for_files[i].node)
            return qo_bad_input(source->error, for_files[i].node->place,
                                "`%s` applies to a file, not to a %s\n  Remove it.",
                                for_files[i].name, is_figure ? "figure" : "list");
    return QOSOPT_OK;
}

static qosopt_status read_load_keys(const qo_source *source, qo_data_file *file) {
    file->is_load = true;
    file->unit = source->unit.node ? qo_load_unit(qo_span_of(source->unit.node->text)) : 0;
    if (source->unit.node && file->unit == 0)
        return qo_refuse(source->unit, "`percent`, `millicores` or `cores`",
                         "A load is not a time. One busy CPU is 100 percent.", source->error);
    return qo_read_whole(source->cpus, 1, QO_MAX_CPUS, &file->cpus, source->error);
}

qosopt_status qo_source_settle(const qo_source *source, const char *example, qo_text *path,
                               qo_data_file *file) {
    const qo_node *const node = source->value.node;
    int skip = 0;
    *file = (qo_data_file){.named_at = node->place,
                           .unit_at = (source->unit.node ? source->unit.node : node)->place,
                           .skip_at = (source->skip.node ? source->skip.node : node)->place};
    QO_TRY(source->interval ? read_load_keys(source, file)
                            : qo_read_unit(source->unit, &file->unit, source->error));
    QO_TRY(qo_read_whole(source->skip, 0, QO_MAX_JOBS, &skip, source->error));
    file->skip = (size_t)skip;
    if (node->kind != QO_SCALAR || !*node->text || (file->is_load && qo_is_load_figure(node)))
        return check_list(source, example);
    QO_TRY(read_path(source, path, file));
    QO_TRY(read_columns(source, file));
    QO_TRY(read_where(source, file));
    QO_TRY(read_instants(source, file));
    QO_TRY(qo_read_duration(source->max, 1, &file->max, source->error));
    file->max_at = (source->max.node ? source->max.node : node)->place;
    return read_mark(source, file);
}

qosopt_status qo_read_listed_number(const qo_node *item, qo_cell *cell, qo_error *error) {
    if (strchr(item->text, ',') || !qo_cell_read(qo_span_of(item->text), '.', cell))
        return qo_bad_input(error, item->place,
                            "expected a number, not %s\n  Write it as `250`, `0.5` or `1e-3`.",
                            qo_node_describe(item).text);
    return QOSOPT_OK;
}
