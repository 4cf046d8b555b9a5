/* Choosing which columns of a data file are the wanted ones. */
#include "input/data/layout.h"
#include "input/data/meaning.h"
#include "input/data/names.h"

#include <limits.h>
#include <math.h>
#include <string.h>

enum {
    NONE = QO_MAX_COLUMNS,
    MANY_NAMES = 12
};

typedef struct choice {
    const qo_request *request;
    const qo_first_lines *sample;
    qo_layout *layout;
    bool available[QO_MAX_COLUMNS];
    qo_error *error;
} choice;

static double value_at(const qo_row *row, size_t column) {
    qo_cell cell;
    return qo_cell_classify(qo_row_cell(row, column), &cell) == QO_CELL_TEXT ? NAN
                                                                             : cell.number.value;
}

/* Whether the first column counts the rows from 0 or 1. Times may do that too, so unless a header
 * says otherwise the next column must also be in order, and not the third in another scale. */
static bool starts_with_index(const choice *in, bool beyond_doubt) {
    size_t rows = 0;
    size_t rises = 0;
    size_t falls = 0;
    bool proportional = true;
    double before[3] = {0};
    qo_row row;
    for (size_t i = in->layout->first; i < in->sample->count; i++) {
        if (!qo_layout_is_typical(in->layout, &in->sample->lines[i], &row))
            continue;
        const double now[] = {value_at(&row, 0), value_at(&row, 1), value_at(&row, 2)};
        if (rows == 0 ? now[0] != 0 && now[0] != 1 : now[0] != before[0] + 1)
            return false;
        if (rows++ > 0) {
            rises += now[1] > before[1];
            falls += now[1] < before[1];
            proportional &= fabs(now[1] * before[2] / (now[2] * before[1]) - 1) < 0.01;
        }
        memcpy(before, now, sizeof before);
    }
    return !beyond_doubt || in->request->count == 1 ||
           (!proportional && (rises + 1 == rows || falls + 1 == rows));
}

bool qo_layout_counts_rows(const qo_layout *layout, const qo_first_lines *sample, size_t column) {
    size_t rows = 0;
    double before = 0;
    qo_row row;
    for (size_t i = layout->first; i < sample->count; i++) {
        if (!qo_layout_is_typical(layout, &sample->lines[i], &row))
            continue;
        const double now = value_at(&row, column);
        if (rows++ == 0 ? now != 0 && now != 1 : now != before + 1)
            return false;
        before = now;
    }
    return rows >= 3;
}

/* R, and a header that begins with `#`, give the index column no name. */
static void align_header(const choice *in) {
    qo_layout *const layout = in->layout;
    qo_row *const names = &layout->names;
    if (names->count == 0 || names->count >= layout->width || !layout->numeric[layout->width - 1])
        return;
    if (layout->width > in->request->count && starts_with_index(in, true)) {
        memmove(names->cells + 1, names->cells, names->count++ * sizeof *names->cells);
        names->cells[0].end = names->cells[0].start;
    } else {
        names->count = 0;
        layout->header = NULL;
    }
}

static qo_place header_place(const choice *in, size_t column) {
    const qo_layout *const layout = in->layout;
    if (!layout->header)
        return (qo_place){in->request->file.path, in->sample->lines[layout->first].number, 1};
    return qo_line_place(in->request->file.path, layout->header,
                         qo_row_cell(&layout->names, column).start);
}

size_t qo_layout_column(const qo_layout *layout, const char *given) {
    for (size_t i = 0; i < layout->names.count; i++)
        if (qo_same_name(layout->names.cells[i], given))
            return i;
    qo_decimal number;
    const qo_span text = qo_span_of(given);
    if (qo_decimal_scan(text, '.', &number) != text.end || number.exponent != 0 ||
        number.value < 1 || number.value > (double)layout->width)
        return NONE;
    return (size_t)number.value - 1;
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

static qosopt_status check_named_once(const choice *in, size_t role) {
    const qo_row *const names = &in->layout->names;
    const char *const given = in->request->file.columns[role];
    const size_t first = in->layout->columns[role];
    for (size_t i = first + 1; i < names->count; i++)
        if (qo_same_name(names->cells[i], given))
            return qo_bad_input(in->error, header_place(in, i),
                                "columns %zu and %zu are both called `%s`\n"
                                "  Give the number of the one that you want in place of its name.",
                                first + 1, i + 1, qo_quote(names->cells[i]).text);
    return QOSOPT_OK;
}

static qosopt_status take_given(const choice *in) {
    const qo_request *const request = in->request;
    qo_layout *const layout = in->layout;
    for (size_t role = 0; role < request->count; role++) {
        layout->columns[role] = qo_layout_column(layout, request->file.columns[role]);
        if (layout->columns[role] == NONE)
            return qo_bad_input(
                in->error, qo_file_place(&request->file, request->file.columns_at),
                "%.900s has no column `%s`\n  Use a number from 1 to %zu%s%s",
                request->file.columns_at.file ? request->file.path : "the file",
                qo_quote(qo_span_of(request->file.columns[role])).text, layout->width,
                layout->header ? ", or a name from its header: " : ".", list_names(layout).text);
        QO_TRY(check_named_once(in, role));
        if (role > 0 && layout->columns[role] == layout->columns[0])
            return qo_bad_input(in->error, qo_file_place(&request->file, request->file.columns_at),
                                "the same column is named twice\n  Name the %s, then the %s.",
                                request->roles[0].name, request->roles[role].name);
    }
    layout->named = true;
    return QOSOPT_OK;
}

static bool is_refused(const qo_role *role, qo_span name) {
    return role->refused && qo_name_rank(name, role->refused) >= 0;
}

/* The one available column whose name fits the role best, or NONE. */
static size_t find_named(const choice *in, const qo_role *role) {
    size_t found = NONE;
    int best = INT_MAX;
    for (size_t i = 0; i < in->layout->names.count; i++) {
        const qo_span name = in->layout->names.cells[i];
        int rank = qo_name_rank(name, role->words);
        if (!role->ranked && (rank >= 0 || (role->is_time && qo_name_unit(name) != 0)))
            rank = 0;
        if (!in->available[i] || rank < 0 || rank > best || is_refused(role, name))
            continue;
        found = rank < best ? i : NONE;
        best = rank;
    }
    return found;
}

static size_t count_available(const choice *in) {
    size_t count = 0;
    for (size_t i = 0; i < in->layout->width; i++)
        count += in->available[i];
    return count;
}

static void drop_index(choice *in, size_t needed) {
    const qo_layout *const layout = in->layout;
    const bool headed = layout->header && !layout->commented;
    for (size_t i = 0; i < layout->names.count && count_available(in) > needed; i++)
        if (qo_name_is_index(layout->names.cells[i]) ||
            (i == 0 && qo_span_length(layout->names.cells[i]) == 0))
            in->available[i] = false;
    if (count_available(in) > needed && starts_with_index(in, !headed || needed > 1))
        in->available[0] = false;
}

static qosopt_status unclear(const choice *in) {
    const qo_request *const request = in->request;
    const qo_data_file *const file = &request->file;
    return qo_bad_input(in->error, header_place(in, 0),
                        "it is not clear which of the %zu columns are the %s and the %s\n"
                        "  Add %s to %s, with the right numbers or names.%s",
                        in->layout->width, request->roles[0].name, request->roles[1].name,
                        qo_file_setting(file, "columns", file->by_options ? "1,2" : "[1, 2]").text,
                        qo_file_settler(file),
                        in->layout->separator == ',' && !in->layout->header
                            ? " If some commas are part of the numbers, separate the columns with "
                              "semicolons."
                            : "");
}

static size_t find_instant(const qo_layout *layout, const char *words) {
    for (size_t i = 0; i < layout->names.count; i++)
        if (layout->numeric[i] && qo_name_is_instant(layout->names.cells[i]) &&
            qo_name_rank(layout->names.cells[i], words) >= 0)
            return i;
    return NONE;
}

static qosopt_status ask_for_one(const choice *in) {
    const qo_data_file *const file = &in->request->file;
    const qo_layout *const layout = in->layout;
    const size_t start = find_instant(layout, "start begin started");
    const size_t end = find_instant(layout, "end finish finished stop");
    if (start != NONE && end != NONE && start != end) {
        char numbers[2][24];
        qo_format(numbers[0], sizeof numbers[0], "%zu", start + 1);
        qo_format(numbers[1], sizeof numbers[1], "%zu", end + 1);
        return qo_bad_input(in->error, header_place(in, start),
                            "columns %s and %s look like each job's start and end\n"
                            "  Add %s and %s to %s to use their difference. If another column "
                            "holds durations, name it with %s.",
                            numbers[0], numbers[1], qo_file_setting(file, "start", numbers[0]).text,
                            qo_file_setting(file, "end", numbers[1]).text, qo_file_settler(file),
                            qo_file_setting(file, "column", NULL).text);
    }
    char other[200] = "";
    if (layout->header)
        qo_format(other, sizeof other, " The names are: ");
    else if (layout->separator == ',' && layout->width == 2)
        qo_format(other, sizeof other, " If the comma comes before decimals, add %s instead.",
                  qo_file_setting(file, "decimal", "comma").text);
    return qo_bad_input(in->error, header_place(in, 0),
                        "it is not clear which of the %zu columns is the %s\n"
                        "  If each row is one job, add %s to %s, with the right number or "
                        "name.%s%s If a row is a time and how often it occurred, %s.",
                        layout->width, in->request->roles[0].name,
                        qo_file_setting(file, "column", "N").text, qo_file_settler(file), other,
                        list_names(layout).text,
                        file->by_options ? "add `--kind pmf`" : "use `pmf` in place of `trace`");
}

static bool is_row_number(const choice *in, size_t column) {
    const qo_layout *const layout = in->layout;
    const qo_span name = qo_row_cell(&layout->names, column);
    if ((layout->width == 1 && layout->names.count <= 1) || qo_name_unit(name) != 0)
        return false;
    const bool unnamed = column == 0 && layout->header && name.start == name.end;
    return unnamed || qo_name_is_index(name) || qo_word_index(name, "frame job") >= 0 ||
           qo_layout_counts_rows(layout, in->sample, column);
}

static bool is_label(const choice *in, size_t column) {
    const qo_span name = qo_row_cell(&in->layout->names, column);
    return in->layout->width > 1 && qo_name_is_identity(name) && qo_name_unit(name) == 0;
}

/* `time` alone is often a date. */
static bool names_a_time(qo_span name) {
    return qo_name_unit(name) != 0 || qo_name_rank(name, "duration elapsed runtime") >= 0 ||
           (qo_name_rank(name, "cpu exec execution decode") >= 0 &&
            qo_name_rank(name, "time") >= 0);
}

/* The times may be in a column that is mostly empty, or written in a way that is not understood. */
static qosopt_status check_unread_times(const choice *in) {
    const qo_layout *const layout = in->layout;
    const qo_span chosen = qo_row_cell(&layout->names, layout->columns[0]);
    for (size_t i = 0; i < layout->width && !layout->commented && !names_a_time(chosen); i++)
        if (!layout->numeric[i] && names_a_time(qo_row_cell(&layout->names, i)))
            return qo_bad_input(
                in->error, header_place(in, i),
                "`%s` is named like a time, but most of its cells cannot be read as one\n"
                "  Write each as a number with at most one unit, such as 62s. If the times are in "
                "`%s` after all, name that in %s.",
                qo_quote(qo_row_cell(&layout->names, i)).text, qo_quote(chosen).text,
                qo_file_setting(&in->request->file, "column", NULL).text);
    return QOSOPT_OK;
}

/* A name does not settle it: `time` may be an instant, and `real_us` stand beside `cpu_us`. */
static qosopt_status assign_one(const choice *in) {
    size_t found = 0;
    for (size_t i = in->layout->width; i-- > 0;) {
        if (in->layout->numeric[i] &&
            (in->request->whole_rows || !(is_row_number(in, i) || is_label(in, i)))) {
            in->layout->columns[0] = i;
            found++;
        }
    }
    if (found == 0)
        return qo_bad_input(in->error, header_place(in, 0),
                            "the only numbers here look like row numbers\n"
                            "  Add a column of times or, if these are times, name them in %s.",
                            qo_file_setting(&in->request->file, "column", NULL).text);
    if (in->request->whole_rows)
        return QOSOPT_OK;
    return found == 1 ? check_unread_times(in) : ask_for_one(in);
}

/* Names first, where `use_names`; then the roles that remain take the columns that remain. One
 * name alone is not trusted to turn the order round. */
static bool assign(choice *in, bool use_names) {
    qo_layout *const layout = in->layout;
    const size_t count = in->request->count;
    size_t needed = count;
    memcpy(in->available, layout->numeric, sizeof in->available);
    for (size_t role = count; role-- > 0;) {
        layout->columns[role] = use_names ? find_named(in, &in->request->roles[role]) : NONE;
        if (layout->columns[role] != NONE) {
            in->available[layout->columns[role]] = false;
            needed--;
        }
    }
    layout->named = needed == 0;
    if (layout->named)
        return true;
    drop_index(in, needed);
    if (count_available(in) != needed)
        return false;
    size_t column = 0;
    for (size_t role = 0; role < count; role++) {
        while (layout->columns[role] == NONE && !in->available[column])
            column++;
        if (layout->columns[role] == NONE)
            layout->columns[role] = column++;
    }
    return layout->columns[0] <= layout->columns[count - 1];
}

static qosopt_status choose(choice *in) {
    const qo_layout *const layout = in->layout;
    const size_t upper = in->request->roles[0].is_time ? qo_upper_edge_column(layout) : NONE;
    if (in->request->count == 2 && upper != NONE) {
        in->layout->columns[0] = upper;
        for (size_t i = 0; i < layout->names.count; i++)
            in->layout->columns[1] =
                qo_name_is_count(layout->names.cells[i]) ? i : layout->columns[1];
        in->layout->named = true;
    } else if (in->request->count == 1)
        QO_TRY(assign_one(in));
    else if (!assign(in, true) && !(layout->commented && assign(in, false)))
        return unclear(in);
    for (size_t role = 0; role < in->request->count; role++) {
        const qo_span name = qo_row_cell(&layout->names, layout->columns[role]);
        if (is_refused(&in->request->roles[role], name))
            return qo_bad_input(in->error, header_place(in, layout->columns[role]),
                                "by its name, `%s` is not the plain %s\n"
                                "  %s %s.",
                                qo_quote(name).text, in->request->roles[role].name,
                                qo_name_rank(name, "cdf ccdf cumulative cum") >= 0
                                    ? "Give each row its own value, by subtracting the row before, "
                                      "or name another column in"
                                    : "Convert the column or, if it is right, name it in",
                                qo_file_setting(&in->request->file,
                                                in->request->count == 1 ? "column" : "columns",
                                                NULL)
                                    .text);
    }
    return QOSOPT_OK;
}

/* The mark that most of the wanted numbers show, or 0. Between semicolons, "1,250" shows a comma.
 */
static char find_mark(const choice *in) {
    int lead = 0;
    bool has_comma = false;
    qo_row row;
    qo_cell cell;
    for (size_t i = in->layout->first; i < in->sample->count; i++) {
        if (!qo_layout_is_typical(in->layout, &in->sample->lines[i], &row))
            continue;
        for (size_t role = 0; role < in->request->count; role++) {
            const qo_span text = qo_row_cell(&row, in->layout->columns[role]);
            const qo_cell_kind kind = qo_cell_classify(text, &cell);
            lead += (kind == QO_CELL_POINT) - (kind == QO_CELL_COMMA);
            in->layout->has_hundreds[role] |= kind == QO_CELL_PLAIN && cell.number.value >= 100;
            has_comma |= memchr(text.start, ',', qo_span_length(text)) != NULL;
        }
    }
    if (lead == 0 && has_comma && in->layout->separator == ';')
        return ',';
    return (char)(lead > 0 ? '.' : (lead < 0 ? ',' : '\0'));
}

qosopt_status qo_layout_choose(const qo_request *request, const qo_first_lines *sample,
                               qo_layout *layout, qo_error *error) {
    choice in = {.request = request, .sample = sample, .layout = layout, .error = error};
    align_header(&in);
    QO_TRY(request->file.columns[0] ? take_given(&in) : choose(&in));
    layout->mark = (char)(request->file.mark ? request->file.mark : find_mark(&in));
    return QOSOPT_OK;
}
