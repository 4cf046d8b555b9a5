#include "input/pairs.h"

#include "base/units.h"
#include "input/values.h"

#include <math.h>
#include <string.h>

static qosopt_status read_columns(const qo_source *source, qo_request *request) {
    const qo_node *const list = source->columns.node;
    if (!list)
        return QOSOPT_OK;
    if (list->kind != QO_LIST || list->count != 2 || list->entries[0].value->kind != QO_SCALAR ||
        list->entries[1].value->kind != QO_SCALAR)
        return qo_refuse(source->columns, "two names or numbers",
                         "For example: `columns: [2, 3]`, counting from 1.", source->error);
    request->columns[0] = list->entries[0].value->text;
    request->columns[1] = list->entries[1].value->text;
    request->columns_at = list->place;
    return QOSOPT_OK;
}

static qosopt_status read_mark(const qo_source *source, qo_request *request) {
    static const char *const names[] = {"point", "comma"};
    size_t choice = 0;
    if (!source->decimal.node)
        return QOSOPT_OK;
    QO_TRY(qo_read_choice(source->decimal, names, QO_COUNT_OF(names), &choice, source->error));
    request->mark = ".,"[choice];
    return QOSOPT_OK;
}

static qosopt_status open_file(qo_pairs *pairs, const qo_role *roles) {
    const qo_source *const source = pairs->source;
    const char *name = "";
    QO_TRY(qo_read_text(source->value, &name, source->error));
    qo_text_puts(&pairs->path, name[0] == '/' ? "" : source->directory);
    qo_text_puts(&pairs->path, name);
    if (pairs->path.failed)
        return qo_no_memory(source->error);
    qo_request request = {.path = pairs->path.data,
                          .named_at = source->value.node->place,
                          .roles = roles,
                          .count = 2,
                          .columns_key = "columns",
                          .unit = pairs->unit};
    QO_TRY(read_columns(source, &request));
    QO_TRY(read_mark(source, &request));
    QO_TRY(qo_table_open(&request, &pairs->table, source->error));
    const double stated = qo_table_unit(pairs->table, 0);
    if (pairs->unit == 0 || stated == 0 || stated == pairs->unit)
        return QOSOPT_OK;
    return qo_source_warn(source, source->unit.node->place,
                          "`unit: %s` is used, although %s gives its unit as %s.",
                          source->unit.node->text, qo_quote(qo_span_of(name)).text,
                          qo_show_time(llround(stated)).text);
}

qosopt_status qo_pairs_open(qo_pairs *pairs, const qo_source *source, const qo_role roles[2]) {
    *pairs = (qo_pairs){.source = source};
    const qo_node *const node = source->value.node;
    QO_TRY(qo_read_unit(source->unit, &pairs->unit, source->error));
    if (node->kind == QO_SCALAR && *node->text)
        return open_file(pairs, roles);
    if (node->kind != QO_LIST || node->count == 0)
        return qo_bad_input(source->error, node->place,
                            "`%s` needs a file's name or a list of rows\n"
                            "  Write the list as `[[%s, %s], ...]`.",
                            source->value.name, roles[0].name, roles[1].name);
    const qo_field for_files = source->columns.node ? source->columns : source->decimal;
    if (for_files.node)
        return qo_bad_input(source->error, for_files.node->place,
                            "`%s` applies to a file, not to a list\n  Remove it.", for_files.name);
    return QOSOPT_OK;
}

static qosopt_status read_item(qo_pairs *pairs, const qo_node *row) {
    qo_error *const error = pairs->source->error;
    if (row->kind != QO_LIST || row->count != 2)
        return qo_bad_input(error, row->place,
                            "each row of `%s` must be a list of two numbers\n"
                            "  Write the rows as `[[a, b], [c, d]]`, with decimal points.",
                            pairs->source->value.name);
    for (size_t i = 0; i < 2; i++) {
        const qo_node *const item = row->entries[i].value;
        if (strchr(item->text, ',') || !qo_cell_read(qo_span_of(item->text), '.', &pairs->cells[i]))
            return qo_bad_input(error, item->place,
                                "expected a number, not %s\n  Write it as `250`, `0.5` or `1e-3`.",
                                qo_node_describe(item).text);
    }
    if (pairs->cells[0].unit == 0)
        pairs->cells[0].unit = pairs->unit;
    return QOSOPT_OK;
}

qosopt_status qo_pairs_next(qo_pairs *pairs, bool *more) {
    const qo_node *const list = pairs->source->value.node;
    if (pairs->table) {
        QO_TRY(qo_table_next(pairs->table, pairs->cells, more, pairs->source->error));
    } else {
        *more = pairs->count < list->count;
        if (*more)
            QO_TRY(read_item(pairs, list->entries[pairs->count].value));
    }
    pairs->count += *more;
    if (pairs->count > QO_MAX_PAIRS)
        return qo_bad_input(pairs->source->error, qo_pairs_place(pairs, 0),
                            "there are more than %d rows\n  Merge neighbouring rows.",
                            QO_MAX_PAIRS);
    return QOSOPT_OK;
}

qo_place qo_pairs_place(const qo_pairs *pairs, size_t cell) {
    if (pairs->table)
        return qo_table_place(pairs->table, cell);
    return pairs->source->value.node->entries[pairs->count - 1].value->entries[cell].value->place;
}

void qo_pairs_close(qo_pairs *pairs) {
    qo_table_close(pairs->table);
    qo_text_clear(&pairs->path);
}
