#include "input/data/loads/monitor_table.h"

#include "input/data/loads/load.h"
#include "input/data/loads/series.h"
#include "input/data/meaning.h"
#include "input/data/names.h"

typedef struct monitor_table {
    char separator;
    qo_row names;
    size_t first_line; /* of data */
    bool is_named; /* a name shows `column` to hold loads, so other text can be told from rows */
    size_t column;
    bool starts_with_number; /* as a row does */
    bool has_percent;        /* in the first cell of `column` */

    size_t line_before;
    bool in_other_table;
    char numbers[QO_MAX_COLUMNS][4]; /* the names of columns that have none */
} monitor_table;

static bool has_word(qo_span line) {
    for (const char *at = line.start; at < line.end; at++)
        if (qo_is_digit(*at) || ((*at | ' ') >= 'a' && (*at | ' ') <= 'z'))
            return true;
    return false;
}

static void split_header(qo_span line, char separator, qo_row *names) {
    line = qo_without_escapes(line);
    if (*qo_trim(line).start != '%')
        (void)qo_is_comment(line, &line);
    (void)qo_take(&line, "avg-cpu:"); /* iostat's title, over no column */
    qo_row_split(line, separator, names);
}

static bool is_by_blanks(char separator) {
    return separator == QO_WORDS || separator == QO_WIDE_GAPS;
}

static bool names_loads(const qo_row *names, size_t column, bool loosely) {
    const qo_span name = names->cells[column];
    return qo_name_is_load(name) || qo_name_is_idle(name) ||
           (column > 0 && qo_same_name(name, "id") &&
            qo_same_name(names->cells[column - 1], "sy")) ||
           (loosely && qo_name_rank(name, "cpu load") >= 0);
}

/* Whether the row has a load under a name for loads. Names of several words shift the columns, so
 * with `aligned` the two must also stand one above the other. */
static bool fits(monitor_table *table, qo_span header, qo_span line, bool aligned, bool loosely) {
    qo_row row;
    line = qo_without_escapes(line);
    split_header(header, table->separator, &table->names);
    qo_row_split(line, table->separator, &row);
    const size_t width = table->names.count;
    if (table->separator == QO_WORDS       ? row.count < width
        : table->separator == QO_WIDE_GAPS ? row.count != width
                                           : width < 2 || row.count < 2)
        return false;
    table->starts_with_number = row.count > 0 && qo_begins_like_number(row.cells[0]);
    for (table->column = 0; table->column < width; table->column++) {
        const qo_span name = table->names.cells[table->column];
        const qo_span cell = qo_row_cell(&row, table->column);
        const qo_span top = qo_without_escapes(header);
        table->has_percent = qo_span_after(cell, "%") != NULL;
        if (names_loads(&table->names, table->column, loosely) &&
            (qo_is_load(cell) || qo_same_name(cell, "null") || qo_word_index(cell, "--") == 0) &&
            (!aligned || (name.start - top.start < cell.end - line.start &&
                          cell.start - line.start < name.end - top.start)))
            return true;
    }
    return false;
}

/* Returns the header, or NULL. */
static const qo_line *find_named(const qo_first_lines *sample, bool loosely, monitor_table *table) {
    static const char separators[] = {'\t', ';', '|', ',', QO_WORDS, QO_WIDE_GAPS, QO_WORDS};
    for (size_t line = 0; line < sample->count; line++) {
        const qo_line *const header = &sample->lines[line];
        if (qo_name_rank(header->text, "cpu cpuperc pcpu millicores mcpu load idle sy") < 0)
            continue;
        const qo_line *row = header + 1;
        while (row < sample->lines + sample->count && !has_word(row->text))
            row++;
        for (size_t i = 0; row < sample->lines + sample->count && i < sizeof separators; i++) {
            table->separator = separators[i];
            table->first_line = table->line_before = row->number;
            if (fits(table, header->text, row->text, i == 4, loosely))
                return header;
        }
    }
    return NULL;
}

/* With no telling name, the table must be a plain one. */
static qosopt_status find_plain(qo_reading *in, monitor_table *table) {
    qo_layout *const layout = &in->table->layout;
    const qosopt_status status = qo_layout_find(layout, in->error);
    table->separator = (char)(layout->separator == QO_BLANKS ? QO_WORDS : layout->separator);
    table->names = layout->names;
    /* A line with an instant is the date of the first row, or is that row and damaged. */
    const bool is_dated = layout->header && qo_stamp_of(qo_row_cell(&layout->names, 0)).cycle != 0;
    table->names.count = is_dated ? 0 : table->names.count;
    table->first_line = 0;
    if (status != QOSOPT_OK) {
        table->separator = '\t';
        return status == QOSOPT_BAD_INPUT ? QOSOPT_OK : status;
    }
    /* A series may start with samples that were not taken. */
    const bool headed = layout->header && !layout->commented;
    table->first_line =
        headed ? layout->header->number + 1 : layout->sample->lines[layout->first].number;
    table->first_line -= headed && is_dated;
    in->account.header_line = layout->header && !is_dated ? layout->header->number : 0;
    return QOSOPT_OK;
}

/* Whether a line among columns of blanks is other text, or is of another table. */
static bool is_foreign(monitor_table *table, const qo_row *row, bool after_blank) {
    const qo_span cell = qo_row_cell(row, table->column);
    const bool starts_alike = table->separator == QO_WIDE_GAPS || !table->starts_with_number ||
                              qo_begins_like_number(row->cells[0]);
    const bool has_load = qo_is_load(cell) || qo_word_index(cell, "--") == 0;
    table->in_other_table |= after_blank && starts_alike && !has_load && row->count > 2;
    if (table->in_other_table || !starts_alike)
        return true;
    const qo_span whole = {row->cells[0].start, row->cells[row->count - 1].end};
    if (row->count < table->names.count)
        return row->count <= table->column || !has_load;
    return !has_load && !table->starts_with_number && qo_stamp_of(whole).cycle != 0;
}

static qosopt_status read_row(qo_reading *in, monitor_table *table, const qo_row *row) {
    const size_t named = table->names.count;
    const bool is_cut = is_by_blanks(table->separator) && row->count < named;
    if (is_cut || (named > 0 && row->count > named && table->separator != QO_WORDS))
        return qo_refuse_line(in,
                              "this row has %zu values under %zu names\n  Remove it if it was cut "
                              "short, or put quotes round a number that has a separator inside.",
                              row->count, named);
    if (in->account.width == 0)
        in->account.width = named ? named : row->count;
    qo_named_value fields[QO_MAX_COLUMNS];
    const size_t count = named ? named : row->count;
    for (size_t i = 0; i < count; i++) {
        qo_span name = qo_row_cell(&table->names, i);
        const qo_span value = qo_row_cell(row, i);
        const bool unnamed = name.start == name.end;
        if (unnamed) {
            qo_format(table->numbers[i], sizeof table->numbers[i], "%zu", i + 1);
            name = qo_span_of(table->numbers[i]);
        }
        /* Without a header, a last word may be the program's name. */
        const bool identifies = !named && i > 0 && i + 1 == count && !qo_begins_like_number(value);
        fields[i] = (qo_named_value){name, value, identifies};
    }
    return qo_read_load(in, fields, count);
}

static bool repeats_header(const monitor_table *table, qo_span line) {
    qo_row names;
    split_header(line, table->separator, &names);
    const size_t column = table->is_named ? table->column : 0;
    const qo_span name = qo_row_cell(&table->names, column);
    return names.count == table->names.count && name.start < name.end &&
           qo_same_name(qo_row_cell(&names, column), qo_quote(name).text);
}

/* sysstat's title ends as in "(8 CPU)". Other text may give the instant of the rows below. */
static void read_text(qo_reading *in, qo_span line) {
    const char *const open = memrchr(line.start, '(', qo_span_length(line));
    qo_span rest = {open ? open + 1 : line.end, line.end};
    double cpus = 0;
    if (qo_take_number(&rest, &cpus) && qo_has_prefix(rest, "CPU)"))
        in->loads->cpus = cpus;
    else if (qo_stamp_of(line).cycle != 0)
        in->loads->stamp = qo_stamp_of(line);
}

static qosopt_status read_line(qo_reading *in, qo_span line, void *state) {
    monitor_table *const table = state;
    const size_t number = in->table->line.number;
    const bool after_blank = number > table->line_before + 1;
    qo_span comment;
    qo_row row;
    table->line_before = number;
    line = qo_without_escapes(in->table->line.text);
    if (is_by_blanks(table->separator) && qo_span_after(line, "\xC2\xA0"))
        return qo_refuse_line(in, "this line has a no-break space, which hides where its columns "
                                  "end\n  Replace it with a plain space.");
    if (repeats_header(table, line)) {
        table->in_other_table = false;
        return QOSOPT_OK;
    }
    qo_row_split(line, table->separator, &row);
    if (row.count == 0 || !has_word(line) || qo_has_prefix(line, "```"))
        return QOSOPT_OK;
    /* A loop in the shell may print the date before each row. */
    const bool is_date = table->names.count == 0 && row.count == 1 && !qo_is_load(row.cells[0]) &&
                         qo_stamp_of(line).cycle != 0 && !qo_span_after(line, "%");
    if (number < table->first_line || is_date || qo_is_comment(line, &comment) ||
        (table->is_named && is_by_blanks(table->separator) &&
         is_foreign(table, &row, after_blank))) {
        if (!table->in_other_table)
            read_text(in, qo_trim(line));
        return QOSOPT_OK;
    }
    if (qo_word_index(row.cells[0], "average: average mean total sum min max median") >= 0)
        return QOSOPT_OK;
    return read_row(in, table, &row);
}

qosopt_status qo_read_monitor_table(qo_reading *in) {
    const qo_first_lines *const sample = &in->table->sample;
    monitor_table table = {0};
    if (qo_sample_has(sample, "# TYPE "))
        return qo_refuse_line(in, "one scrape of Prometheus has running totals, and no loads\n  "
                                  "Save the answer of `query_range` to a query such as "
                                  "`rate(container_cpu_usage_seconds_total[1m])`.");
    const qo_line *header = find_named(sample, false, &table);
    header = header ? header : find_named(sample, true, &table);
    table.is_named = header != NULL;
    if (header)
        in->account.header_line = header->number;
    else
        QO_TRY(find_plain(in, &table));
    return qo_read_each_line(in, read_line, &table);
}

qosopt_status qo_refuse_monitor_table(const qo_reading *in) {
    const qo_data_file *const file = in->file;
    monitor_table table = {0};
    const qo_line *const header =
        file->start ? NULL : find_named(&in->table->sample, false, &table);
    if (!header)
        return QOSOPT_OK;
    /* A table of jobs may have a column of loads too. */
    const qo_layout layout = {.names = table.names, .width = table.names.count};
    const size_t given = file->columns[0] ? qo_layout_column(&layout, file->columns[0]) : 0;
    size_t column = table.column;
    if (file->columns[0] && (given == QO_NO_COLUMN || !names_loads(&table.names, given, false)))
        return QOSOPT_OK;
    for (size_t i = 0; !file->columns[0] && i < table.names.count; i++) {
        const qo_span name = table.names.cells[i];
        if (qo_span_length(name) > 2 && qo_name_unit(name) != 0 && !qo_span_after(name, "/s"))
            return QOSOPT_OK;
        column = qo_name_rank(name, "duration runtime") >= 0 ? QO_NO_COLUMN : column;
    }
    if (column == QO_NO_COLUMN)
        return QOSOPT_OK;
    column = file->columns[0] ? given : column;
    const qo_span name = table.names.cells[column];
    /* vmstat's `id` is known by its neighbour. */
    if (!qo_name_is_surely_load(name) && !qo_same_name(name, "id") &&
        !(column == table.column && table.has_percent))
        return QOSOPT_OK;
    return qo_refuse_as_load(file, name, (qo_place){file->path, header->number, 1}, in->error);
}
