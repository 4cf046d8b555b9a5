/* The row parser: streaming a data file's rows, and telling them from whatever else it holds. */
#include "input/data/names.h"
#include "input/data/table.h"
#include "input/text/unit.h"

#include <math.h>
#include <string.h>

/* So that a file of unlike rows pays little for learning their patterns. */
enum {
    ROWS_FOR_EACH_PATTERN = 8
};

double qo_data_table_unit(const qo_data_table *table, size_t role) {
    if (!table->request.roles[role].is_time)
        return 0;
    if (table->units[role] != 0)
        return table->units[role];
    return table->stated_unit != 0 ? table->stated_unit : table->sentence_unit;
}

qosopt_status qo_data_table_note_unit(qo_data_table *table, qo_span text, qo_error *error) {
    const qo_data_file *const file = &table->request.file;
    qo_span value;
    if (!table->request.roles[0].is_time || !qo_unit_statement(text, &value))
        return QOSOPT_OK;
    const double unit = qo_unit_length(value);
    if (unit == 0 && file->unit == 0)
        return qo_bad_input(error, qo_data_table_place_of(table, value.start),
                            "`%s` is not a unit of time\n"
                            "  Use ns, us, ms, s or a multiple such as `10us`, or add %s to %s.",
                            qo_quote(value).text, qo_key(file, "unit"), qo_file_settler(file));
    const double before = table->stated_unit != 0 ? table->stated_unit : table->units[0];
    const bool overruled = table->stated_unit == 0 && file->unit != 0;
    if (unit != 0 && before != 0 && unit != before && !overruled)
        return qo_bad_input(error, qo_data_table_place_of(table, value.start),
                            "the file gives two different units\n  Keep one of them%s.",
                            table->stated_unit != 0 ? ""
                            : file->by_options      ? ", or add `--unit` to the command"
                                                    : ", or add `unit` to the scenario");
    table->stated_unit = unit != 0 ? unit : table->stated_unit;
    return QOSOPT_OK;
}

static double unit_in_force(const qo_data_table *table, size_t role) {
    return table->request.file.unit != 0 ? table->request.file.unit
                                         : qo_data_table_unit(table, role);
}

/* Whether `where` keeps the present row. */
static bool keeps_row(qo_data_table *table) {
    for (size_t i = 0; i < table->label_count; i++)
        table->labels[i].value = qo_trim(qo_row_cell(&table->row, table->label_columns[i]));
    return qo_selection_keeps(&table->selection, &table->request.file, table->labels,
                              table->label_count, table->line.number);
}

/* Gives the cell the unit that the present row states in the column for that. */
static qosopt_status read_row_unit(const qo_data_table *table, qo_cell *cell, qo_error *error) {
    const qo_span text = qo_row_cell(&table->row, table->unit_column - 1);
    return qo_read_row_unit(&table->request.file, text,
                            qo_layout_name(&table->layout, table->layout.columns[0]),
                            qo_data_table_place_of(table, text.start), &cell->unit, error);
}

/* Columns aligned by hand mix tabs and spaces. */
static void split_line(const qo_data_table *table, qo_row *row) {
    const qo_layout *const layout = &table->layout;
    qo_row_split(table->line.text, layout->separator, row);
    if (layout->separator != '\t' || row->count == layout->width ||
        layout->width != table->request.count)
        return;
    qo_row_split(table->line.text, QO_BLANKS, row);
    if (row->count != layout->width)
        qo_row_split(table->line.text, layout->separator, row);
}

/* A row that matched the pattern has not been cut. */
qo_place qo_data_table_place(const qo_data_table *table, size_t role) {
    qo_row row;
    split_line(table, &row);
    return qo_data_table_place_of(table, qo_row_cell(&row, table->layout.columns[role]).start);
}

static qo_span cell_of(const qo_data_table *table, size_t role) {
    return qo_row_cell(&table->row, table->layout.columns[role]);
}

static qosopt_status not_a_number(const qo_data_table *table, size_t role, qo_span text,
                                  qo_error *error) {
    const qo_data_file *const file = &table->request.file;
    const qo_place place = qo_data_table_place_of(table, text.start);
    const char *const name = table->request.roles[role].name;
    if (text.start == text.end)
        return qo_bad_input(error, place, "the %s is missing\n  Fill it in, or remove the row.",
                            name);
    if (qo_cell_is_number(text))
        return qo_bad_input(error, place,
                            "`%s` does not fit the file's decimal %s\n"
                            "  Use one decimal mark throughout; %s in %s names it.",
                            qo_quote(text).text, table->layout.mark == ',' ? "comma" : "point",
                            qo_key(file, "decimal"), qo_file_settler(file));
    return qo_bad_input(error, place,
                        "expected a %s, not `%s`\n"
                        "  Correct it, or start the line with `#` if it is not data.",
                        name, qo_quote(text).text);
}

/* The first number that shows the decimal mark fixes it. Semicolons go with decimal commas, so
 * between them "1,250" shows a comma and "1.250" is in doubt. Elsewhere it is the other way round,
 * but "1.250" is also in doubt in a column of whole numbers such as "980". */
static qosopt_status read_unmarked(qo_data_table *table, size_t role, qo_span text, qo_cell *cell,
                                   qo_error *error) {
    const qo_data_file *const file = &table->request.file;
    const qo_cell_kind kind = qo_cell_classify(text, cell);
    if (kind == QO_CELL_TEXT)
        return not_a_number(table, role, text, error);
    const bool has_comma = memchr(text.start, ',', qo_span_length(text)) != NULL;
    if (kind == QO_CELL_AMBIGUOUS && has_comma && table->layout.separator == ';') {
        table->layout.mark = ',';
        return qo_cell_read(text, ',', cell) ? QOSOPT_OK : not_a_number(table, role, text, error);
    }
    if (kind == QO_CELL_AMBIGUOUS &&
        (table->layout.separator == ';' || has_comma || table->layout.has_hundreds[role]))
        return qo_bad_input(error, qo_data_table_place_of(table, text.start),
                            "`%s` may have decimals or a separator between thousands\n"
                            "  Add %s or %s to %s, to say "
                            "which mark comes before decimals.",
                            qo_quote(text).text, qo_file_setting(file, "decimal", "point").text,
                            qo_file_setting(file, "decimal", "comma").text, qo_file_settler(file));
    if (kind != QO_CELL_PLAIN)
        table->layout.mark = kind == QO_CELL_COMMA ? ',' : '.';
    return QOSOPT_OK;
}

static qosopt_status read_cell(qo_data_table *table, size_t role, qo_span text, qo_cell *cell,
                               qo_error *error) {
    if (!table->layout.mark)
        QO_TRY(read_unmarked(table, role, text, cell, error));
    else if (!qo_cell_read(text, table->layout.mark, cell))
        return not_a_number(table, role, text, error);
    return QOSOPT_OK;
}

qosopt_status qo_data_table_read_column(qo_data_table *table, size_t column, qo_cell *cell,
                                        qo_error *error) {
    return read_cell(table, 0, qo_trim(qo_row_cell(&table->row, column)), cell, error);
}

/* A row with a cell too many, or between blanks with one too few, may have its numbers in the
 * wrong columns. */
static qosopt_status check_width(const qo_data_table *table, qo_error *error) {
    const qo_layout *const layout = &table->layout;
    const size_t count = table->row.count;
    const bool extra = count > layout->width && count > layout->names.count;
    const bool lacking =
        count < layout->width && layout->separator == QO_BLANKS && layout->numeric[count];
    if (!extra && !lacking)
        return QOSOPT_OK;
    return qo_bad_input(
        error, qo_data_table_place_of(table, qo_row_cell(&table->row, layout->width).start),
        "this row has %zu values where the others have %zu\n"
        "  Look for a separator inside a number, and start any note with ` #`.",
        count, layout->width);
}

static size_t first_filled(const qo_row *row) {
    size_t first = 0;
    while (qo_span_length(row->cells[first]) == 0)
        first++;
    return first;
}

/* In a column of text, few words are sure not to be an ordinary row's own. */
static bool has_summary_label(const qo_data_table *table, size_t column) {
    const qo_span label = table->row.cells[column];
    if (column >= table->layout.columns[0] || qo_is_digit(*label.start))
        return false;
    if (table->layout.numeric[column])
        return qo_name_is_summary(label);
    return qo_word_index(label, "total total: sum") >= 0 ||
           (table->request.count == 1 &&
            qo_word_index(label, "mean mean: average average: avg median") >= 0);
}

static qosopt_status read_row(qo_data_table *table, qo_cell *cells, qo_error *error) {
    const size_t first = first_filled(&table->row);
    const qo_span label = table->row.cells[first];
    if (has_summary_label(table, first))
        return qo_bad_input(error, qo_data_table_place_of(table, label.start),
                            "a summary stands among the rows\n"
                            "  Move it to the end, or start the line with `#`.");
    for (size_t role = 0; role < table->request.count; role++)
        QO_TRY(read_cell(table, role, cell_of(table, role), &cells[role], error));
    return check_width(table, error);
}

static bool read_second_cell(const qo_data_table *table, qo_cell *cell) {
    return table->request.count > 1 &&
           qo_cell_read(cell_of(table, 1), table->layout.mark == ',' ? ',' : '.', cell);
}

/* Whether a summary's cell gives this figure of the second column, but for rounding. */
static bool repeats_figure(const qo_data_table *table, qo_cell cell, double figure) {
    const double value = cell.number.value / (table->percent[1] && !cell.percent ? 100 : 1);
    return fabs(value / figure - 1) < 1e-3;
}

/* In a histogram, "max,20" may also count the jobs past the last bucket. It is a summary only if it
 * gives the largest count, or a time in the last bucket. */
static bool may_count_overflows(const qo_data_table *table, qo_span label) {
    qo_cell cell;
    if (!table->request.roles[0].is_time || qo_name_rank(label, "max maximum") < 0 ||
        qo_begins_like_number(cell_of(table, 0)) || !read_second_cell(table, &cell) ||
        cell.unit != 0)
        return false;
    const double value = cell.number.value;
    return value > 0 && !repeats_figure(table, cell, table->largest[1]) &&
           !(value > table->second_largest[0] && value <= table->largest[0]);
}

/* A spreadsheet's sum under the second column, with nothing in the first. */
static bool is_bare_total(const qo_data_table *table) {
    qo_cell cell;
    return read_second_cell(table, &cell) && qo_span_length(cell_of(table, 0)) == 0 &&
           repeats_figure(table, cell, table->sums[1]);
}

/* Where rows start with text, as in "I,5200", so does one that lacks its number. It has the cells
 * of a row and one word in the first, or repeats the first cell of an earlier row. */
static bool starts_like_row(const qo_data_table *table) {
    const qo_layout *const layout = &table->layout;
    if (layout->numeric[0])
        return false;
    const qo_excerpt label = qo_quote(table->row.cells[0]);
    if (table->row.count == layout->width && *label.text && !strchr(label.text, ' ') &&
        layout->separator != QO_BLANKS)
        return true;
    qo_row row;
    for (size_t i = layout->first; *label.text && qo_next_typical(layout, &i, &row); i++)
        if (qo_same_name(row.cells[0], label.text))
            return true;
    return false;
}

/* Whether a line that is no row of numbers can be passed over without losing one: it is labelled
 * as a summary, holds the sum of a column, or is just words. */
static bool is_summary(const qo_data_table *table) {
    const size_t first = first_filled(&table->row);
    const qo_span label = table->row.cells[first];
    const bool is_label = !qo_begins_like_number(label) || qo_name_rank(label, "rows records") >= 0;
    if ((is_label && qo_name_is_summary(label)) ||
        ((is_label || first > 0) && is_bare_total(table)))
        return true;
    const bool is_sentence = table->row.count > table->layout.width;
    for (size_t role = 0; role < table->request.count; role++) {
        const qo_span text = cell_of(table, role);
        if (qo_cell_is_missing(text) || (qo_begins_like_number(text) && !(is_sentence && role > 0)))
            return false;
    }
    return is_label && !starts_like_row(table);
}

static bool repeats_header(const qo_data_table *table) {
    const qo_line *const header = table->layout.header;
    const size_t length = qo_span_length(table->line.text);
    return header && qo_span_length(header->text) == length &&
           memcmp(header->text.start, table->line.text.start, length) == 0;
}

/* pandas writes `""` for a missing value in a single column, so as not to leave a blank line. */
static bool is_empty_cell(const qo_data_table *table) {
    return table->layout.width == 1 && qo_word_index(table->line.text, "\"\"") == 0;
}

/* The jobs that a histogram has no row for are its longest. */
static qosopt_status read_comment(qo_data_table *table, qo_span comment, qo_error *error) {
    bool counts = false;
    for (const char *at = comment.start; at < comment.end; at++)
        counts |= *at >= '1' && *at <= '9';
    if (counts && table->rows > 0 && table->request.roles[0].is_time && table->request.count > 1 &&
        qo_name_rank(comment, "overflow overflows") >= 0)
        return qo_bad_input(
            error, qo_data_table_place_of(table, comment.start),
            "this histogram has overflows, which are its longest jobs and are in no row\n"
            "  Replace the comment by a row with the longest time and their count.");
    return qo_data_table_note_unit(table, comment, error);
}

static qosopt_status read_line(qo_data_table *table, qo_cell *cells, bool *is_row,
                               qo_error *error) {
    qo_span comment;
    if (qo_is_comment(table->line.text, &comment))
        return read_comment(table, comment, error);
    split_line(table, &table->row);
    if (is_empty_cell(table))
        return not_a_number(table, 0, (qo_span){table->line.text.start, table->line.text.start},
                            error);
    if (table->row.count == 0 || repeats_header(table))
        return QOSOPT_OK;
    if (table->in_summary && !qo_begins_like_number(table->row.cells[0]))
        return QOSOPT_OK;
    if (table->request.file.conditions > 0 && !keeps_row(table))
        return QOSOPT_OK;
    const qosopt_status status = read_row(table, cells, error);
    *is_row = status == QOSOPT_OK;
    if (*is_row || table->rows == 0 || !is_summary(table))
        return status;
    const qo_span label = table->row.cells[first_filled(&table->row)];
    if (may_count_overflows(table, label))
        return qo_bad_input(error, qo_data_table_place_of(table, label.start),
                            "this row is no summary of the others, and may hold the longest jobs\n"
                            "  Write it as their time and their count, or start the line with `#` "
                            "if it holds no jobs.");
    if (!table->past_data)
        table->fault = *error;
    table->past_data = true;
    table->in_summary |= table->layout.numeric[0] && table->row.count == 1 &&
                         qo_same_name(table->row.cells[0], "summary");
    return QOSOPT_OK;
}

/* Gives a cell the unit or the percent sign of its column. */
static void complete(qo_data_table *table, size_t role, qo_cell *cell) {
    if (table->percent[role] && !cell->percent) {
        qo_decimal_shift(&cell->number, -2);
        cell->percent = true;
    }
    if (cell->unit == 0 && table->request.roles[role].is_time)
        cell->unit = unit_in_force(table, role);
    const double value = cell->number.value;
    table->sums[role] += value;
    if (value > table->second_largest[role] && value != table->largest[role]) {
        table->second_largest[role] = fmin(value, table->largest[role]);
        table->largest[role] = fmax(value, table->largest[role]);
    }
}

qosopt_status qo_data_table_next(qo_data_table *table, qo_cell *cells, bool *more,
                                 qo_error *error) {
    for (*more = false; !*more;) {
        QO_TRY(qo_data_table_next_line(table, error));
        if (!table->line.text.start)
            return qo_selection_check(&table->selection, &table->request.file, error);
        *more = !table->past_data && qo_pattern_matches(&table->pattern, table->line.text, cells);
        if (*more)
            break;
        QO_TRY(read_line(table, cells, more, error));
        if (*more && table->label_count > 0 && table->request.file.conditions == 0)
            *more = keeps_row(table);
        if (*more && table->rows % ROWS_FOR_EACH_PATTERN == 0 && !table->parses_every_row)
            qo_pattern_learn(&table->pattern, &table->layout, table->line.text, &table->row);
        table->notes += !*more && qo_span_length(qo_trim(table->line.text)) > 0;
    }
    if (table->past_data) {
        *error = table->fault;
        return QOSOPT_BAD_INPUT;
    }
    for (size_t role = 0; table->unit_column && role < table->request.count; role++)
        if (cells[role].unit == 0 && table->request.roles[role].is_time)
            QO_TRY(read_row_unit(table, &cells[role], error));
    if (table->rows++ == 0)
        table->first_own_unit = cells[0].unit;
    for (size_t role = 0; role < table->request.count; role++)
        complete(table, role, &cells[role]);
    return QOSOPT_OK;
}

size_t qo_data_table_more_times(qo_data_table *table, double *times, size_t room) {
    const double unit = unit_in_force(table, 0);
    if (table->replayed < table->sample.count || table->request.count > 1 || unit == 0)
        return 0;
    qo_span rest = qo_lines_ahead(table->lines);
    const size_t count = qo_pattern_take_times(&table->pattern, &rest, unit, times, room);
    qo_lines_pass(table->lines, rest.start, count);
    table->rows += count;
    return count;
}
