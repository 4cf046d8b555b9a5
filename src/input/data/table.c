#include "input/data/table.h"

#include "base/arena.h"
#include "input/data/layout.h"
#include "input/data/names.h"
#include "input/grow.h"
#include "input/unit.h"

#include <math.h>
#include <string.h>

/* The sample ends after so many lines that begin like a number, lines of any kind, or bytes. */
enum {
    SAMPLE_ROWS = 40,
    SAMPLE_LINES = 2000,
    SAMPLE_BYTES = 1 << 20
};

struct qo_table {
    qo_request request;
    qo_lines *lines;
    qo_arena arena;
    qo_sample sample;
    size_t replayed;
    qo_layout layout;

    double stated_unit; /* by a comment */
    double units[QO_MAX_ROLES];
    bool percent[QO_MAX_ROLES];
    double sums[QO_MAX_ROLES];

    qo_line line;
    qo_row row;

    /* A line that is no row of numbers is a summary if no such row follows, and else a fault. */
    bool has_rows, past_data;
    qo_error fault;
};

static bool begins_like_number(qo_span text) {
    while (text.start < text.end && strchr("\"'=+-.,;| \t", *text.start))
        text.start++;
    return text.start < text.end && qo_is_digit(*text.start);
}

static qosopt_status read_sample(qo_table *table, qo_error *error) {
    qo_sample *const sample = &table->sample;
    size_t capacity = 0;
    for (size_t rows = 0, bytes = 0;
         rows < SAMPLE_ROWS && sample->count < SAMPLE_LINES && bytes < SAMPLE_BYTES;) {
        qo_line line;
        QO_TRY(qo_lines_next(table->lines, &line, error));
        if (!line.text.start)
            break;
        if (qo_span_length(qo_trim(line.text)) == 0)
            continue;
        const size_t length = qo_span_length(line.text);
        qo_line *const lines = qo_grow(sample->lines, sample->count, &capacity, sizeof line);
        sample->lines = lines ? lines : sample->lines;
        char *const copy = qo_arena_alloc(&table->arena, length, 1);
        if (!lines || !copy)
            return qo_no_memory(error);
        memcpy(copy, line.text.start, length);
        lines[sample->count++] = (qo_line){{copy, copy + length}, line.number};
        rows += begins_like_number(line.text);
        bytes += length;
    }
    return QOSOPT_OK;
}

static qo_place place_of(const qo_table *table, const char *at) {
    return qo_line_place(table->request.path, &table->line, at);
}

/* A unit may be stated again, as in joined files, but not changed. */
static qosopt_status note_unit(qo_table *table, qo_span text, qo_error *error) {
    qo_span value;
    if (!table->request.roles[0].is_time || !qo_unit_statement(text, &value))
        return QOSOPT_OK;
    const double unit = qo_unit_length(value);
    if (unit == 0 && table->request.unit == 0)
        return qo_bad_input(error, place_of(table, value.start),
                            "`%s` is not a unit of time\n"
                            "  Use ns, us, ms, s or a multiple such as `10us`, or add `unit` to "
                            "the scenario.",
                            qo_quote(value).text);
    const double before = table->stated_unit != 0 ? table->stated_unit : table->units[0];
    const bool overruled = table->stated_unit == 0 && table->request.unit != 0;
    if (unit != 0 && before != 0 && unit != before && !overruled)
        return qo_bad_input(error, place_of(table, value.start),
                            "the file gives two different units\n  Keep one of them%s.",
                            table->stated_unit == 0 ? ", or add `unit` to the scenario" : "");
    table->stated_unit = unit != 0 ? unit : table->stated_unit;
    return QOSOPT_OK;
}

static qosopt_status prepare(qo_table *table, qo_error *error) {
    const qo_request *const request = &table->request;
    qo_layout *const layout = &table->layout;
    QO_TRY(qo_lines_open(request->path, request->named_at, &table->lines, error));
    QO_TRY(read_sample(table, error));
    QO_TRY(qo_layout_find(request, &table->sample, layout, error));
    QO_TRY(qo_layout_choose(request, &table->sample, layout, error));
    for (size_t role = 0; role < request->count; role++) {
        const qo_span name = qo_row_cell(&layout->names, layout->columns[role]);
        const qo_span unit = qo_row_cell(&layout->units, layout->columns[role]);
        if (request->roles[role].is_time)
            table->units[role] = qo_name_unit(qo_name_unit(unit) != 0 ? unit : name);
        if (request->roles[role].is_share)
            table->percent[role] = qo_name_is_percent(name) || qo_name_is_percent(unit);
    }
    for (; table->replayed < layout->first; table->replayed++) {
        table->line = table->sample.lines[table->replayed];
        QO_TRY(note_unit(table, table->line.text, error));
    }
    return QOSOPT_OK;
}

qosopt_status qo_table_open(const qo_request *request, qo_table **table, qo_error *error) {
    *table = calloc(1, sizeof **table);
    if (!*table)
        return qo_no_memory(error);
    (*table)->request = *request;
    const qosopt_status status = prepare(*table, error);
    if (status != QOSOPT_OK) {
        qo_table_close(*table);
        *table = NULL;
    }
    return status;
}

void qo_table_close(qo_table *table) {
    if (!table)
        return;
    qo_lines_close(table->lines);
    qo_arena_clear(&table->arena);
    free(table->sample.lines);
    free(table);
}

static qo_span wanted_cell(const qo_table *table, size_t role) {
    return qo_row_cell(&table->row, table->layout.columns[role]);
}

qo_place qo_table_place(const qo_table *table, size_t role) {
    return place_of(table, wanted_cell(table, role).start);
}

double qo_table_unit(const qo_table *table, size_t role) {
    if (!table->request.roles[role].is_time)
        return 0;
    return table->units[role] != 0 ? table->units[role] : table->stated_unit;
}

bool qo_table_is_named(const qo_table *table) {
    return table->layout.named;
}

static qosopt_status not_a_number(const qo_table *table, size_t role, qo_error *error) {
    const qo_span text = wanted_cell(table, role);
    const qo_place place = qo_table_place(table, role);
    const char *const name = table->request.roles[role].name;
    if (text.start == text.end)
        return qo_bad_input(error, place, "the %s is missing\n  Fill it in, or remove the row.",
                            name);
    if (qo_cell_is_number(text))
        return qo_bad_input(
            error, place,
            "`%s` does not fit the file's decimal %s\n"
            "  Use one decimal mark throughout; `decimal` in the scenario names it.",
            qo_quote(text).text, table->layout.mark == ',' ? "comma" : "point");
    return qo_bad_input(error, place,
                        "expected a %s, not `%s`\n"
                        "  Correct it, or start the line with `#` if it is not data.",
                        name, qo_quote(text).text);
}

/* The first number that shows the decimal mark fixes it. "1.250" shows a point, except between the
 * semicolons that go with decimal commas. */
static qosopt_status read_unmarked(qo_table *table, size_t role, qo_cell *cell, qo_error *error) {
    const qo_span text = wanted_cell(table, role);
    const qo_cell_kind kind = qo_cell_classify(text, cell);
    if (kind == QO_CELL_TEXT)
        return not_a_number(table, role, error);
    if (kind == QO_CELL_AMBIGUOUS &&
        (table->layout.separator == ';' || memchr(text.start, ',', qo_span_length(text))))
        return qo_bad_input(error, qo_table_place(table, role),
                            "`%s` may have decimals or a separator between thousands\n"
                            "  Add `decimal: point` or `decimal: comma` to the scenario, to say "
                            "which mark comes before decimals.",
                            qo_quote(text).text);
    if (kind != QO_CELL_PLAIN)
        table->layout.mark = kind == QO_CELL_COMMA ? ',' : '.';
    return QOSOPT_OK;
}

static qosopt_status read_cell(qo_table *table, size_t role, qo_cell *cell, qo_error *error) {
    if (!table->layout.mark)
        QO_TRY(read_unmarked(table, role, cell, error));
    else if (!qo_cell_read(wanted_cell(table, role), table->layout.mark, cell))
        return not_a_number(table, role, error);
    if (table->percent[role] && !cell->percent) {
        qo_decimal_shift(&cell->number, -2);
        cell->percent = true;
    }
    if (cell->unit == 0 && table->request.roles[role].is_time)
        cell->unit = table->request.unit != 0 ? table->request.unit : qo_table_unit(table, role);
    return QOSOPT_OK;
}

/* A row with a cell too many, or between blanks with one too few, may have its numbers in the
 * wrong columns. */
static qosopt_status check_width(const qo_table *table, qo_error *error) {
    const qo_layout *const layout = &table->layout;
    const size_t count = table->row.count;
    const bool extra = count > layout->width && count > layout->names.count;
    const bool lacking =
        count < layout->width && layout->separator == QO_BLANKS && layout->numeric[count];
    if (!extra && !lacking)
        return QOSOPT_OK;
    return qo_bad_input(error, place_of(table, qo_row_cell(&table->row, layout->width).start),
                        "this row has %zu values where the others have %zu\n"
                        "  Look for a separator inside a number, and start any note with ` #`.",
                        count, layout->width);
}

static qosopt_status read_row(qo_table *table, qo_cell *cells, qo_error *error) {
    const qo_span label = table->row.cells[0];
    if (table->layout.columns[0] > 0 && label.start < label.end && !qo_is_digit(*label.start) &&
        (table->layout.numeric[0] ? qo_name_is_summary(label)
                                  : qo_word_index(label, "total total: sum") >= 0))
        return qo_bad_input(error, place_of(table, label.start),
                            "a summary stands among the rows\n"
                            "  Move it to the end, or start the line with `#`.");
    for (size_t role = 0; role < table->request.count; role++)
        QO_TRY(read_cell(table, role, &cells[role], error));
    return check_width(table, error);
}

/* Whether a line that is no row of numbers can be passed over without losing one: it is labelled
 * as a summary, holds the sum of a column, or is just words. */
static bool is_summary(const qo_table *table) {
    size_t first = 0;
    while (qo_span_length(table->row.cells[first]) == 0)
        first++;
    const qo_span label = table->row.cells[first];
    const bool is_label = !begins_like_number(label) || qo_name_rank(label, "rows records") >= 0;
    if (is_label && qo_name_is_summary(label))
        return true;
    bool is_total = false;
    for (size_t role = 0; role < table->request.count; role++) {
        const qo_span text = wanted_cell(table, role);
        qo_cell cell;
        if (qo_cell_read(text, table->layout.mark == ',' ? ',' : '.', &cell) && role > 0 &&
            qo_span_length(wanted_cell(table, 0)) == 0) {
            const double total =
                cell.number.value / (table->percent[role] && !cell.percent ? 100 : 1);
            is_total = fabs(total / table->sums[role] - 1) < 1e-3;
            if (!is_total)
                return false;
        } else if (qo_cell_is_missing(text) ||
                   (begins_like_number(text) &&
                    (role == 0 || table->row.count <= table->layout.width))) {
            return false;
        }
    }
    return is_total || is_label;
}

static bool repeats_header(const qo_table *table) {
    const qo_line *const header = table->layout.header;
    const size_t length = qo_span_length(table->line.text);
    return header && qo_span_length(header->text) == length &&
           memcmp(header->text.start, table->line.text.start, length) == 0;
}

/* Leaves the next line with cells in `row`, or no line at the end of the file. */
static qosopt_status next_cells(qo_table *table, qo_error *error) {
    for (;;) {
        if (table->replayed < table->sample.count)
            table->line = table->sample.lines[table->replayed++];
        else
            QO_TRY(qo_lines_next(table->lines, &table->line, error));
        if (!table->line.text.start)
            return QOSOPT_OK;
        qo_span comment;
        if (qo_is_comment(table->line.text, &comment)) {
            QO_TRY(note_unit(table, comment, error));
            continue;
        }
        qo_row_split(table->line.text, table->layout.separator, &table->row);
        if (table->row.count > 0 && !repeats_header(table))
            return QOSOPT_OK;
    }
}

/* Columns aligned by hand mix tabs and spaces. */
static void split_on_blanks(qo_table *table) {
    qo_row row;
    qo_row_split(table->line.text, QO_BLANKS, &row);
    if (row.count == table->layout.width)
        table->row = row;
}

qosopt_status qo_table_next(qo_table *table, qo_cell *cells, bool *more, qo_error *error) {
    for (;;) {
        QO_TRY(next_cells(table, error));
        *more = table->line.text.start != NULL;
        if (!*more)
            return QOSOPT_OK;
        if (table->layout.separator == '\t' && table->row.count != table->layout.width &&
            table->layout.width == table->request.count)
            split_on_blanks(table);
        qo_cell read[QO_MAX_ROLES];
        const qosopt_status status = read_row(table, read, error);
        if (status == QOSOPT_OK && table->past_data) {
            *error = table->fault;
            return QOSOPT_BAD_INPUT;
        }
        if (status == QOSOPT_OK) {
            for (size_t role = 0; role < table->request.count; role++) {
                cells[role] = read[role];
                table->sums[role] += read[role].number.value;
            }
            table->has_rows = true;
            return QOSOPT_OK;
        }
        if (!table->has_rows || !is_summary(table))
            return status;
        if (!table->past_data)
            table->fault = *error;
        table->past_data = true;
    }
}
