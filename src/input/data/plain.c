/* The short way through a clean row. Whatever it accepts, the general way reads alike. */
#include "input/data/reader.h"

static const char *skip_padding(const char *at, const char *end, char separator) {
    while (at < end && (*at == ' ' || (*at == '\t' && separator != '\t')))
        at++;
    return at;
}

/* While the decimal mark is unknown, only whole numbers are beyond doubt. Between commas, decimal
 * commas need quotes. */
static const char *take_number(const qo_layout *layout, qo_span text, qo_cell *cell) {
    const char mark = (char)(layout->mark == ',' && layout->separator != ',' ? ',' : '.');
    const char *const end = qo_decimal_scan(text, mark, &cell->number);
    cell->unit = 0;
    cell->percent = false;
    if (!end || !qo_is_digit(end[-1]))
        return NULL;
    if (mark != layout->mark)
        for (const char *at = text.start; at < end; at++)
            if (*at == '.')
                return NULL;
    return end;
}

/* Text could be a label in the first column, and between blanks a unit. */
static const char *skip_cell(char separator, qo_span text, bool is_first) {
    const bool by_blanks = separator == QO_BLANKS;
    const char *at = text.start;
    if ((is_first || by_blanks) && !qo_is_digit(*at))
        return NULL;
    for (; at < text.end && *at != separator && !(by_blanks && *at == '\t'); at++)
        if (*at == '"' || *at == '\'' || *at == '#')
            return NULL;
    return at;
}

bool qo_data_table_read_plain(qo_data_table *table, qo_cell *cells) {
    const qo_layout *const layout = &table->layout;
    const char separator = layout->separator;
    const size_t last_role = table->request.count - 1;
    const char *at = table->line.text.start;
    const char *const end = table->line.text.end;
    table->row.count = layout->width;
    for (size_t column = 0; column < layout->width; column++) {
        if (column > 0 && separator != QO_BLANKS && (at == end || *at++ != separator))
            return false;
        const qo_span rest = {skip_padding(at, end, separator), end};
        if (rest.start == end || (column > 0 && separator == QO_BLANKS && rest.start == at))
            return false;
        const size_t role = column == layout->columns[0] ? 0 : last_role;
        at = column == layout->columns[role] ? take_number(layout, rest, &cells[role])
                                             : skip_cell(separator, rest, column == 0);
        if (!at)
            return false;
        table->row.cells[column] = (qo_span){rest.start, at};
        if (separator != QO_BLANKS)
            at = skip_padding(at, end, separator);
    }
    /* A header may name columns that the rows lack. */
    return skip_padding(at, end, separator) == end && layout->columns[0] < layout->width &&
           layout->columns[last_role] < layout->width;
}
