#include "input/data/layout.h"

#include "input/data/names.h"
#include "input/text/unit.h"

#include <math.h>
#include <string.h>

static const char LOWER_WORDS[] = "lower low lo from left start begin min";
static const char UPPER_WORDS[] = "upper high hi to right end stop max";

bool qo_sample_has(const qo_first_lines *sample, const char *text) {
    for (size_t i = 0; i < sample->count; i++)
        if (qo_span_after(sample->lines[i].text, text))
            return true;
    return false;
}

/* How well one separator explains the sample. Earlier members count for more. */
typedef struct fit {
    size_t rows;        /* lines with enough numbers */
    bool joins_columns; /* it takes "0,980" for one number, under a header such as "frame,cpu_us" */
    size_t strays;      /* cells of text in the rows */
    bool has_header;
    bool ragged; /* a single column cut at the marks inside its numbers is */
    bool splits;
    size_t typical; /* the line whose shape is commonest among them */
} fit;

static size_t count_numbers(const qo_row *row) {
    size_t numbers = 0;
    for (size_t i = 0; i < row->count; i++)
        numbers += qo_cell_is_number(row->cells[i]);
    return numbers;
}

static void split(const qo_line *line, char separator, qo_row *row) {
    qo_span comment;
    row->count = 0;
    if (!qo_is_comment(line->text, &comment))
        qo_row_split(line->text, separator, row);
}

static bool holds(qo_span text, char c) {
    return memchr(text.start, c, qo_span_length(text)) != NULL;
}

/* Cutting "1,5;0,25" at its commas also gives two numbers, but leaves "5;0" between them.
 * Cutting "1, 2" at its space leaves "1,". */
static bool cuts_across(const qo_row *row) {
    for (size_t i = 0; i < row->count; i++) {
        const qo_span cell = row->cells[i];
        if (cell.start < cell.end && qo_is_digit(*cell.start) &&
            (holds(cell, ';') || holds(cell, '\t') || cell.end[-1] == ','))
            return true;
    }
    return false;
}

/* In prose, as in "Decode time, ms", a space follows a comma. */
static bool is_csv_header(const qo_line *line) {
    qo_row names;
    split(line, ',', &names);
    return names.count > 1 && !qo_span_after(line->text, ", ");
}

static fit try_separator(const qo_first_lines *sample, char separator, size_t wanted) {
    fit result = {0};
    size_t width_above = 0;
    size_t first_width = 0;
    size_t leader = 0;
    size_t lead = 0;
    bool under_csv_header = false;
    qo_row row;
    for (size_t i = 0; i < sample->count; i++) {
        split(&sample->lines[i], separator, &row);
        const size_t numbers = count_numbers(&row);
        if (numbers < wanted || (numbers < row.count && cuts_across(&row))) {
            width_above = row.count ? row.count : width_above;
            continue;
        }
        if (result.rows++ == 0) {
            result.has_header = width_above == row.count;
            first_width = row.count;
            under_csv_header = i > 0 && is_csv_header(&sample->lines[i - 1]);
        }
        result.joins_columns |=
            under_csv_header && separator != ',' && row.count == 1 && holds(row.cells[0], ',');
        result.ragged |= wanted == 1 && row.count != first_width;
        result.strays += row.count - numbers;
        result.splits |= row.count > 1;

        /* A majority vote, in which a row of nothing but numbers wins a draw. */
        const size_t shape = row.count * (QO_MAX_COLUMNS + 1) + numbers;
        const size_t votes = numbers == row.count ? 3 : 2;
        if (shape != leader && lead < votes) {
            leader = shape;
            lead = votes - lead;
            result.typical = i;
        } else {
            lead = shape == leader ? lead + votes : lead - votes;
        }
    }
    return result;
}

static bool is_better(fit a, fit b) {
    if (a.rows != b.rows)
        return a.rows > b.rows;
    if (a.joins_columns != b.joins_columns)
        return b.joins_columns;
    if (a.strays != b.strays)
        return a.strays < b.strays;
    if (a.has_header != b.has_header)
        return a.has_header;
    return a.ragged != b.ragged ? b.ragged : a.splits && !b.splits;
}

static fit find_separator(const qo_request *request, const qo_first_lines *sample,
                          char *separator) {
    static const char candidates[] = {'\t', ';', '|', ',', QO_BLANKS};
    fit best = {0};
    for (size_t i = 0; i < sizeof candidates; i++) {
        const char candidate = candidates[i];
        const bool occurs = qo_sample_has(sample, (const char[]){candidate, 0});
        /* In a single column, a separator that never occurs leaves each line whole. */
        if (!occurs && (request->count > 1 || candidate != '\t'))
            continue;
        if (candidate == ',' && request->file.mark == ',' && !qo_sample_has(sample, "\""))
            continue;
        const fit tried = try_separator(sample, candidate, request->count);
        if (is_better(tried, best)) {
            best = tried;
            *separator = candidate;
        }
    }
    return best;
}

bool qo_next_typical(const qo_layout *layout, size_t *line, qo_row *row) {
    for (; *line < layout->sample->count; ++*line) {
        split(&layout->sample->lines[*line], layout->separator, row);
        size_t i = 0;
        while (i < layout->width && (!layout->numeric[i] || qo_cell_is_number(qo_row_cell(row, i))))
            i++;
        if (i == layout->width)
            return true;
    }
    return false;
}

/* pandas heads unnamed columns with ",0,1". */
static bool is_numbered_header(const qo_row *row) {
    for (size_t i = 1; i < row->count; i++)
        if (qo_word_index(row->cells[i], "0 1 2 3 4 5 6 7 8 9") != (int)i - 1)
            return false;
    return row->count > 1 && qo_span_length(row->cells[0]) == 0;
}

/* Full-width digits too. */
static bool starts_with_digit(qo_span cell) {
    if (qo_span_length(cell) >= 3 && qo_has_prefix(cell, "\xEF\xBC"))
        return (unsigned char)cell.start[2] >= 0x90 && (unsigned char)cell.start[2] <= 0x99;
    return cell.start < cell.end && qo_is_digit(*cell.start);
}

/* Such a line just above the data is a damaged row, and must not pass for a title. */
static bool resembles_data(const qo_layout *layout, const qo_row *row) {
    const bool same_width = row->count == layout->width;
    const bool starts_with_number = row->count > 0 && qo_cell_is_number(row->cells[0]);
    if (is_numbered_header(row) || (row->count > layout->width && !starts_with_number))
        return false;
    size_t numeric = 0;
    size_t damaged = 0;
    for (size_t i = 0; i < row->count && i < layout->width; i++) {
        const qo_span cell = row->cells[i];
        if (layout->numeric[i] && qo_cell_is_number(cell))
            return true;
        numeric += layout->numeric[i];
        damaged += layout->numeric[i] && (starts_with_digit(cell) ||
                                          (qo_span_length(cell) > 1 && qo_cell_is_missing(cell)));
    }
    /* Among many names, a few such as "4x4" may begin with a digit. */
    return same_width && damaged > 0 && 3 * damaged >= numeric;
}

static bool is_line_of_units(const qo_row *row) {
    for (size_t i = 0; i < row->count; i++) {
        qo_span cell = row->cells[i];
        if (qo_has_prefix(cell, "(") || qo_has_prefix(cell, "["))
            continue;
        if (cell.start < cell.end && qo_unit_power(cell) < 0 && qo_word_index(cell, "- % db") < 0)
            return false;
    }
    return row->count > 0;
}

static bool is_rule(qo_span text) {
    while (text.start < text.end && strchr("-=+|:_,; \t", *text.start))
        text.start++;
    return text.start == text.end;
}

/* In a single column any words could be a header, but not "timeout" or "about 800" under
 * "time_us". */
static bool is_under_header(const qo_layout *layout, const qo_first_lines *sample, size_t index) {
    qo_span text;
    if (layout->width > 1 || index == 0 || qo_is_comment(sample->lines[index].text, &text) ||
        qo_is_comment(sample->lines[index - 1].text, &text))
        return false;
    qo_row above;
    qo_row words;
    const qo_span line = sample->lines[index].text;
    qo_row_split(sample->lines[index - 1].text, QO_BLANKS, &above);
    qo_row_split(line, QO_BLANKS, &words);
    if (above.count != 1 || is_rule(line) || is_line_of_units(&words) || qo_name_unit(line) != 0 ||
        qo_unit_statement(line, &text))
        return false;
    return qo_name_unit(above.cells[0]) != 0 || count_numbers(&words) > 0;
}

/* The header may lack a name for the index column, or name columns that are mostly empty. */
static bool take_header(qo_layout *layout, const qo_line *line, size_t wanted) {
    qo_span text = line->text;
    qo_span unit;
    const bool commented = qo_is_comment(line->text, &text);
    const bool by_blanks = layout->separator == QO_BLANKS || layout->separator == '\t';
    const char separators[] = {layout->separator, QO_WIDE_GAPS, QO_BLANKS};
    if (qo_unit_statement(text, &unit))
        return false;
    for (size_t lacking = 0; lacking < 2 && lacking + wanted <= layout->width; lacking++) {
        for (size_t i = 0; i < (by_blanks ? sizeof separators : 1); i++) {
            qo_row_split(text, separators[i], &layout->names);
            const bool may_be_wider = !commented && separators[i] != QO_BLANKS && i == 0;
            if (layout->names.count == layout->width - lacking ||
                (may_be_wider && layout->names.count > layout->width)) {
                layout->header = line;
                layout->commented = commented;
                return true;
            }
        }
    }
    layout->names.count = 0;
    return false;
}

/* The nearest line of text above the data or, when there is none, the nearest comment that fits. */
static void find_header(const qo_first_lines *sample, qo_layout *layout, size_t wanted) {
    qo_row row;
    qo_span unit;
    for (size_t i = layout->first; i-- > 0;) {
        const qo_line *const line = &sample->lines[i];
        split(line, layout->separator, &row);
        if (row.count == 0 || is_rule(line->text) || qo_unit_statement(line->text, &unit))
            continue;
        if (layout->units.count == 0 && is_line_of_units(&row))
            layout->units = row;
        else if (take_header(layout, line, wanted))
            return;
        else
            break;
    }
    qo_span comment;
    for (size_t i = layout->first; i-- > 0;)
        if (qo_is_comment(sample->lines[i].text, &comment) &&
            take_header(layout, &sample->lines[i], wanted))
            return;
}

static void find_first_row(const qo_first_lines *sample, qo_layout *layout) {
    qo_row row;
    while (qo_next_typical(layout, &layout->first, &row) && is_numbered_header(&row))
        layout->first++;
    for (size_t i = layout->first; i-- > 0;) {
        split(&sample->lines[i], layout->separator, &row);
        if (resembles_data(layout, &row) || is_under_header(layout, sample, i))
            layout->first = i;
        else if (row.count > 0)
            break;
    }
}

static qosopt_status no_rows(const qo_request *request, const qo_first_lines *sample,
                             qo_error *error) {
    size_t line = sample->count ? sample->lines[0].number : 1;
    for (size_t i = sample->count; i-- > 0;)
        if (qo_is_digit(*qo_trim(sample->lines[i].text).start))
            line = sample->lines[i].number;
    const qo_place place = {request->file.path, line, 1};
    if (request->whole_rows)
        return qo_bad_input(error, place,
                            "the file has no numbers\n  Write one row of the matrix on each line.");
    if (request->count == 1)
        return qo_bad_input(error, place, "the file has no numbers\n  Write one %s on each line.",
                            request->roles[0].name);
    return qo_bad_input(error, place,
                        "the file has no rows of two numbers\n"
                        "  Write a %s and a %s on each line, separated by a comma, a semicolon, a "
                        "tab or spaces.",
                        request->roles[0].name, request->roles[1].name);
}

qosopt_status qo_layout_find(qo_layout *layout, qo_error *error) {
    const qo_request *const request = layout->request;
    const qo_first_lines *const sample = layout->sample;
    const fit best = find_separator(request, sample, &layout->separator);
    if (best.rows == 0)
        return no_rows(request, sample, error);
    split(&sample->lines[best.typical], layout->separator, &layout->typical);
    layout->width = layout->typical.count;
    for (size_t i = 0; i < layout->width; i++)
        layout->numeric[i] = qo_cell_is_number(layout->typical.cells[i]);
    find_first_row(sample, layout);
    if (layout->first == sample->count)
        return no_rows(request, sample, error);
    find_header(sample, layout, request->count);
    return QOSOPT_OK;
}

size_t qo_layout_column(const qo_layout *layout, const char *given) {
    for (size_t i = 0; i < layout->names.count; i++)
        if (qo_same_name(layout->names.cells[i], given))
            return i;
    qo_decimal number;
    const qo_span text = qo_span_of(given);
    if (qo_decimal_scan(text, '.', &number) != text.end || number.exponent != 0 ||
        number.value < 1 || number.value > (double)layout->width)
        return QO_NO_COLUMN;
    return (size_t)number.value - 1;
}

size_t qo_layout_column_with(const qo_layout *layout, const char *words) {
    for (size_t i = 0; i < layout->names.count; i++)
        if (qo_name_rank(layout->names.cells[i], words) >= 0)
            return i;
    return QO_NO_COLUMN;
}

size_t qo_upper_edge_column(const qo_layout *layout) {
    bool has_counts = false;
    for (size_t i = 0; i < layout->names.count; i++)
        has_counts |= qo_name_is_count(layout->names.cells[i]);
    const size_t upper = qo_layout_column_with(layout, UPPER_WORDS);
    const size_t lower = qo_layout_column_with(layout, LOWER_WORDS);
    return has_counts && lower < upper &&
                   qo_layout_column_with(layout, "mean avg average") == QO_NO_COLUMN
               ? upper
               : QO_NO_COLUMN;
}

bool qo_has_upper_edges(const qo_layout *layout) {
    return !layout->commented &&
           qo_name_rank(qo_layout_name(layout, layout->columns[0]), UPPER_WORDS) >= 0;
}

bool qo_layout_is_titled(const qo_layout *layout, const char *words) {
    for (size_t i = 0; i < layout->first; i++)
        if (qo_name_rank(layout->sample->lines[i].text, words) >= 0)
            return true;
    return false;
}

qo_column_shape qo_shape_of(const qo_layout *layout, size_t column) {
    qo_column_shape shape = {.counts = true, .evenly_rising = true, .whole = true};
    double before = 0;
    double step = 0;
    qo_row row;
    qo_cell cell;
    for (size_t i = layout->first; qo_next_typical(layout, &i, &row); i++) {
        if (qo_cell_classify(qo_row_cell(&row, column), &cell) == QO_CELL_TEXT) {
            shape.counts = false;
            continue;
        }
        const double value = cell.number.value;
        const bool is_first = shape.rows++ == 0;
        step = shape.rows == 2 ? value - before : step;
        shape.counts &= value == before + 1 || (is_first && value == 0);
        shape.evenly_rising &= is_first || (step > 0 && fabs(value - before - step) < 1e-6 * step);
        shape.rises += !is_first && value > before;
        shape.falls += !is_first && value < before;
        shape.whole &= value == floor(value);
        shape.zeros += value == 0;
        before = value;
    }
    return shape;
}

bool qo_layout_counts_rows(const qo_layout *layout, size_t column) {
    const qo_column_shape shape = qo_shape_of(layout, column);
    return shape.counts && shape.rows >= 3;
}
