#include "input/scenario/pairs.h"
#include "input/data/trace.h"

static qosopt_status open_table(qo_pairs *pairs, const qo_role *roles) {
    const qo_source *const source = pairs->source;
    const qo_request request = {.file = pairs->file, .roles = roles, .count = 2};
    QO_TRY(qo_data_table_begin(&request, &pairs->table, source->error));
    pairs->has_format = roles[0].is_time && qo_has_format(&pairs->table->sample);
    if (pairs->has_format)
        return QOSOPT_OK;
    QO_TRY(qo_data_table_lay_out(pairs->table, source->error));
    return qo_data_table_check_unit(pairs->table, source->warnings, source->error);
}

qosopt_status qo_pairs_open(qo_pairs *pairs, const qo_source *source, const qo_role roles[2]) {
    *pairs = (qo_pairs){.source = source};
    char example[80];
    qo_format(example, sizeof example, "[[%s, %s], ...]", roles[0].name, roles[1].name);
    QO_TRY(qo_source_settle(source, example, &pairs->path, &pairs->file));
    return pairs->file.path ? open_table(pairs, roles) : QOSOPT_OK;
}

qosopt_status qo_pairs_open_file(qo_pairs *pairs, const qo_source *source, const qo_data_file *file,
                                 const qo_role roles[2]) {
    *pairs = (qo_pairs){.source = source, .file = *file};
    return open_table(pairs, roles);
}

static qosopt_status read_item(qo_pairs *pairs, const qo_node *row) {
    qo_error *const error = pairs->source->error;
    if (row->kind != QO_LIST || row->count != 2)
        return qo_bad_input(error, row->place,
                            "each row of `%s` must be a list of two numbers\n"
                            "  Write the rows as `[[a, b], [c, d]]`, with decimal points.",
                            pairs->source->value.name);
    for (size_t i = 0; i < 2; i++)
        QO_TRY(qo_read_listed_number(row->entries[i].value, &pairs->cells[i], error));
    if (pairs->cells[0].unit == 0)
        pairs->cells[0].unit = pairs->file.unit;
    return QOSOPT_OK;
}

qosopt_status qo_pairs_next(qo_pairs *pairs, bool *more) {
    const qo_node *const list = pairs->source->value.node;
    if (pairs->table) {
        QO_TRY(qo_data_table_next(pairs->table, pairs->cells, more, pairs->source->error));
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
        return qo_data_table_place(pairs->table, cell);
    return pairs->source->value.node->entries[pairs->count - 1].value->entries[cell].value->place;
}

void qo_pairs_close(qo_pairs *pairs) {
    qo_data_table_close(pairs->table);
    qo_text_clear(&pairs->path);
}
