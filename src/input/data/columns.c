/* Choosing which columns of a data file are the wanted ones. */
#include "input/data/layout.h"
#include "input/data/names.h"

#include <limits.h>
#include <math.h>
#include <string.h>

enum {
    MANY_NAMES = 12
};

static double value_at(const qo_row *row, size_t column) {
    qo_cell cell;
    return qo_cell_classify(qo_row_cell(row, column), &cell) == QO_CELL_TEXT ? NAN
                                                                             : cell.number.value;
}

/* Whether the first column counts the rows from 0 or 1. Times may do that too, so unless a header
 * says otherwise the next column must also be in order, and not the third in another scale. */
static bool starts_with_index(const qo_layout *layout, bool beyond_doubt) {
    const qo_column_shape first = qo_shape_of(layout, 0);
    if (!first.counts || !beyond_doubt || layout->request->count == 1)
        return first.counts;
    bool proportional = true;
    double before[2] = {0};
    qo_row row;
    for (size_t i = layout->first, rows = 0; qo_next_typical(layout, &i, &row); i++) {
        const double now[] = {value_at(&row, 1), value_at(&row, 2)};
        proportional &= rows++ == 0 || fabs(now[0] * before[1] / (now[1] * before[0]) - 1) < 0.01;
        memcpy(before, now, sizeof before);
    }
    const qo_column_shape next = qo_shape_of(layout, 1);
    return !proportional && (next.rises + 1 == first.rows || next.falls + 1 == first.rows);
}

/* R, and a header that begins with `#`, give the index column no name. */
static void align_header(qo_layout *layout) {
    qo_row *const names = &layout->names;
    if (names->count == 0 || names->count >= layout->width || !layout->numeric[layout->width - 1])
        return;
    if (layout->width > layout->request->count && starts_with_index(layout, true)) {
        memmove(names->cells + 1, names->cells, names->count++ * sizeof *names->cells);
        names->cells[0].end = names->cells[0].start;
    } else {
        names->count = 0;
        layout->header = NULL;
    }
}

static qo_place header_place(const qo_layout *layout, size_t column) {
    if (!layout->header)
        return (qo_place){layout->request->file.path, layout->sample->lines[layout->first].number,
                          1};
    return qo_line_place(layout->request->file.path, layout->header,
                         qo_layout_name(layout, column).start);
}

typedef struct name_list {
    char text[600];
} name_list;

/* The header's names for columns of numbers. Of very many, those with a unit of time. */
static name_list list_names(const qo_layout *layout) {
    bool only_times = false;
    for (size_t i = 0; i < layout->names.count && layout->names.count > MANY_NAMES; i++)
        only_times |= qo_name_unit(layout->names.cells[i]) != 0;
    name_list list = {{0}};
    size_t used = 0;
    for (size_t i = 0; i < layout->names.count; i++) {
        const qo_span name = layout->names.cells[i];
        if (!layout->numeric[i] || name.start == name.end ||
            (only_times && qo_name_unit(name) == 0))
            continue;
        const bool full = used + sizeof(qo_excerpt) + sizeof ", ``, ..." > sizeof list.text;
        used += qo_format(list.text + used, sizeof list.text - used, full ? "%s..." : "%s`%s`",
                          used ? ", " : "", qo_quote(name).text);
        if (full)
            return list;
    }
    if (used)
        qo_format(list.text + used, sizeof list.text - used, ".");
    return list;
}

static qosopt_status check_named_once(const qo_layout *layout, size_t role, qo_error *error) {
    const qo_row *const names = &layout->names;
    const char *const given = layout->request->file.columns[role];
    const size_t first = layout->columns[role];
    for (size_t i = first + 1; i < names->count; i++)
        if (qo_same_name(names->cells[i], given))
            return qo_bad_input(error, header_place(layout, i),
                                "columns %zu and %zu are both called `%s`\n"
                                "  Give the number of the one that you want in place of its name.",
                                first + 1, i + 1, qo_quote(names->cells[i]).text);
    return QOSOPT_OK;
}

static qosopt_status take_given(qo_layout *layout, qo_error *error) {
    const qo_request *const request = layout->request;
    for (size_t role = 0; role < request->count; role++) {
        layout->columns[role] = qo_layout_column(layout, request->file.columns[role]);
        if (layout->columns[role] == QO_NO_COLUMN)
            return qo_bad_input(
                error, qo_file_place(&request->file, request->file.columns_at),
                "%.900s has no column `%s`\n  Use a number from 1 to %zu%s%s",
                request->file.columns_at.file ? request->file.path : "the file",
                qo_quote(qo_span_of(request->file.columns[role])).text, layout->width,
                layout->header ? ", or a name from its header: " : ".", list_names(layout).text);
        QO_TRY(check_named_once(layout, role, error));
        if (role > 0 && layout->columns[role] == layout->columns[0])
            return qo_bad_input(error, qo_file_place(&request->file, request->file.columns_at),
                                "the same column is named twice\n  Name the %s, then the %s.",
                                request->roles[0].name, request->roles[role].name);
    }
    layout->named = true;
    return QOSOPT_OK;
}

static bool is_refused(const qo_role *role, qo_span name) {
    return role->refused && qo_name_rank(name, role->refused) >= 0;
}

/* The one available column whose name fits the role best, or QO_NO_COLUMN. */
static size_t find_named(const qo_layout *layout, const qo_role *role, const bool *available) {
    size_t found = QO_NO_COLUMN;
    int best = INT_MAX;
    for (size_t i = 0; i < layout->names.count; i++) {
        const qo_span name = layout->names.cells[i];
        int rank = qo_name_rank(name, role->words);
        if (!role->ranked && (rank >= 0 || (role->is_time && qo_name_unit(name) != 0)))
            rank = 0;
        if (!available[i] || rank < 0 || rank > best || is_refused(role, name))
            continue;
        found = rank < best ? i : QO_NO_COLUMN;
        best = rank;
    }
    return found;
}

static size_t count_available(const qo_layout *layout, const bool *available) {
    size_t count = 0;
    for (size_t i = 0; i < layout->width; i++)
        count += available[i];
    return count;
}

static void drop_index(const qo_layout *layout, size_t needed, bool *available) {
    const bool headed = layout->header && !layout->commented;
    for (size_t i = 0; i < layout->names.count && count_available(layout, available) > needed; i++)
        if (qo_name_is_index(layout->names.cells[i]) ||
            (i == 0 && qo_span_length(layout->names.cells[i]) == 0))
            available[i] = false;
    if (count_available(layout, available) > needed &&
        starts_with_index(layout, !headed || needed > 1))
        available[0] = false;
}

static qosopt_status unclear(const qo_layout *layout, qo_error *error) {
    const qo_request *const request = layout->request;
    const qo_data_file *const file = &request->file;
    return qo_bad_input(error, header_place(layout, 0),
                        "it is not clear which of the %zu columns are the %s and the %s\n"
                        "  Add %s to %s, with the right numbers or names.%s",
                        layout->width, request->roles[0].name, request->roles[1].name,
                        qo_file_setting(file, "columns", file->by_options ? "1,2" : "[1, 2]").text,
                        qo_file_settler(file),
                        layout->separator == ',' && !layout->header
                            ? " If some commas are part of the numbers, separate the columns with "
                              "semicolons."
                            : "");
}

static size_t find_instant(const qo_layout *layout, const char *words) {
    for (size_t i = 0; i < layout->names.count; i++)
        if (layout->numeric[i] && qo_name_is_instant(layout->names.cells[i]) &&
            qo_name_rank(layout->names.cells[i], words) >= 0)
            return i;
    return QO_NO_COLUMN;
}

static qosopt_status ask_for_one(const qo_layout *layout, qo_error *error) {
    const qo_data_file *const file = &layout->request->file;
    const size_t start = find_instant(layout, "start begin started");
    const size_t end = find_instant(layout, "end finish finished stop");
    if (start != QO_NO_COLUMN && end != QO_NO_COLUMN && start != end) {
        char numbers[2][24];
        qo_format(numbers[0], sizeof numbers[0], "%zu", start + 1);
        qo_format(numbers[1], sizeof numbers[1], "%zu", end + 1);
        return qo_bad_input(error, header_place(layout, start),
                            "columns %s and %s look like each job's start and end\n"
                            "  Add %s and %s to %s to use their difference. If another column "
                            "holds durations, name it with %s.",
                            numbers[0], numbers[1], qo_file_setting(file, "start", numbers[0]).text,
                            qo_file_setting(file, "end", numbers[1]).text, qo_file_settler(file),
                            qo_key(file, "column"));
    }
    char other[200] = "";
    if (layout->header)
        qo_format(other, sizeof other, " The names are: ");
    else if (layout->separator == ',' && layout->width == 2)
        qo_format(other, sizeof other, " If the comma comes before decimals, add %s instead.",
                  qo_file_setting(file, "decimal", "comma").text);
    return qo_bad_input(error, header_place(layout, 0),
                        "it is not clear which of the %zu columns is the %s\n"
                        "  If each row is one job, add %s to %s, with the right number or "
                        "name.%s%s If a row is a time and how often it occurred, %s.",
                        layout->width, layout->request->roles[0].name,
                        qo_file_setting(file, "column", "N").text, qo_file_settler(file), other,
                        list_names(layout).text,
                        file->by_options ? "add `--kind pmf`" : "use `pmf` in place of `trace`");
}

static bool is_row_number(const qo_layout *layout, size_t column) {
    const qo_span name = qo_layout_name(layout, column);
    if ((layout->width == 1 && layout->names.count <= 1) || qo_name_unit(name) != 0)
        return false;
    const bool unnamed = column == 0 && layout->header && name.start == name.end;
    return unnamed || qo_name_is_index(name) || qo_word_index(name, "frame job") >= 0 ||
           qo_layout_counts_rows(layout, column);
}

static bool is_label(const qo_layout *layout, size_t column) {
    const qo_span name = qo_layout_name(layout, column);
    return layout->width > 1 && qo_name_is_identity(name) && qo_name_unit(name) == 0;
}

/* `time` alone is often a date. */
static bool names_a_time(qo_span name) {
    return qo_name_unit(name) != 0 || qo_name_rank(name, "duration elapsed runtime") >= 0 ||
           (qo_name_rank(name, "cpu exec execution decode") >= 0 &&
            qo_name_rank(name, "time") >= 0);
}

/* The times may be in a column that is mostly empty, or written in a way that is not understood. */
static qosopt_status check_unread_times(const qo_layout *layout, qo_error *error) {
    const qo_span chosen = qo_layout_name(layout, layout->columns[0]);
    for (size_t i = 0; i < layout->width && !layout->commented && !names_a_time(chosen); i++)
        if (!layout->numeric[i] && names_a_time(qo_layout_name(layout, i)))
            return qo_bad_input(
                error, header_place(layout, i),
                "`%s` is named like a time, but most of its cells cannot be read as one\n"
                "  Write each as a number with at most one unit, such as 62s. If the times are in "
                "`%s` after all, name that in %s.",
                qo_quote(qo_layout_name(layout, i)).text, qo_quote(chosen).text,
                qo_key(&layout->request->file, "column"));
    return QOSOPT_OK;
}

/* A name does not settle it: `time` may be an instant, and `real_us` stand beside `cpu_us`. */
static qosopt_status assign_one(qo_layout *layout, qo_error *error) {
    size_t found = 0;
    for (size_t i = layout->width; i-- > 0;) {
        if (layout->numeric[i] &&
            (layout->request->whole_rows || !(is_row_number(layout, i) || is_label(layout, i)))) {
            layout->columns[0] = i;
            found++;
        }
    }
    if (found == 0)
        return qo_bad_input(error, header_place(layout, 0),
                            "the only numbers here look like row numbers\n"
                            "  Add a column of times or, if these are times, name them in %s.",
                            qo_key(&layout->request->file, "column"));
    if (layout->request->whole_rows)
        return QOSOPT_OK;
    return found == 1 ? check_unread_times(layout, error) : ask_for_one(layout, error);
}

/* Names first, where `use_names`; then the roles that remain take the columns that remain. One
 * name alone is not trusted to turn the order round. */
static bool assign(qo_layout *layout, bool use_names) {
    const size_t count = layout->request->count;
    size_t needed = count;
    bool available[QO_MAX_COLUMNS];
    memcpy(available, layout->numeric, sizeof available);
    for (size_t role = count; role-- > 0;) {
        layout->columns[role] =
            use_names ? find_named(layout, &layout->request->roles[role], available) : QO_NO_COLUMN;
        if (layout->columns[role] != QO_NO_COLUMN) {
            available[layout->columns[role]] = false;
            needed--;
        }
    }
    layout->named = needed == 0;
    if (layout->named)
        return true;
    drop_index(layout, needed, available);
    if (count_available(layout, available) != needed)
        return false;
    size_t column = 0;
    for (size_t role = 0; role < count; role++) {
        while (layout->columns[role] == QO_NO_COLUMN && !available[column])
            column++;
        if (layout->columns[role] == QO_NO_COLUMN)
            layout->columns[role] = column++;
    }
    return layout->columns[0] <= layout->columns[count - 1];
}

static qosopt_status choose(qo_layout *layout, qo_error *error) {
    const qo_request *const request = layout->request;
    const size_t upper = request->roles[0].is_time ? qo_upper_edge_column(layout) : QO_NO_COLUMN;
    if (layout->request->count == 2 && upper != QO_NO_COLUMN) {
        layout->columns[0] = upper;
        for (size_t i = 0; i < layout->names.count; i++)
            layout->columns[1] = qo_name_is_count(layout->names.cells[i]) ? i : layout->columns[1];
        layout->named = true;
    } else if (layout->request->count == 1)
        QO_TRY(assign_one(layout, error));
    else if (!assign(layout, true) && !(layout->commented && assign(layout, false)))
        return unclear(layout, error);
    for (size_t role = 0; role < request->count; role++) {
        const qo_span name = qo_layout_name(layout, layout->columns[role]);
        if (is_refused(&request->roles[role], name))
            return qo_bad_input(error, header_place(layout, layout->columns[role]),
                                "by its name, `%s` is not the plain %s\n  %s %s.",
                                qo_quote(name).text, request->roles[role].name,
                                qo_name_rank(name, "cdf ccdf cumulative cum") >= 0
                                    ? "Give each row its own value, by subtracting the row before, "
                                      "or name another column in"
                                    : "Convert the column or, if it is right, name it in",
                                qo_key(&request->file, request->count == 1 ? "column" : "columns"));
    }
    return QOSOPT_OK;
}

/* The mark that most of the wanted numbers show, or 0. Between semicolons, "1,250" shows a comma.
 */
static char find_mark(qo_layout *layout) {
    int lead = 0;
    bool has_comma = false;
    qo_row row;
    qo_cell cell;
    for (size_t i = layout->first; qo_next_typical(layout, &i, &row); i++) {
        for (size_t role = 0; role < layout->request->count; role++) {
            const qo_span text = qo_row_cell(&row, layout->columns[role]);
            const qo_cell_kind kind = qo_cell_classify(text, &cell);
            lead += (kind == QO_CELL_POINT) - (kind == QO_CELL_COMMA);
            layout->has_hundreds[role] |= kind == QO_CELL_PLAIN && cell.number.value >= 100;
            has_comma |= memchr(text.start, ',', qo_span_length(text)) != NULL;
        }
    }
    if (lead == 0 && has_comma && layout->separator == ';')
        return ',';
    return (char)(lead > 0 ? '.' : (lead < 0 ? ',' : '\0'));
}

qosopt_status qo_layout_choose(qo_layout *layout, qo_error *error) {
    const qo_data_file *const file = &layout->request->file;
    align_header(layout);
    QO_TRY(file->columns[0] ? take_given(layout, error) : choose(layout, error));
    layout->mark = (char)(file->mark ? file->mark : find_mark(layout));
    return QOSOPT_OK;
}
