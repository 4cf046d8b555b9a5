/* The row parser's fast path, against the parser alone. */
#include "input/data/jobs.h"
#include "input/data/table.h"
#include "input/support.h"
#include "support/random.h"

#include <string.h>

TestSuite(input_pattern, .init = qo_scratch_enter, .fini = qo_scratch_leave);

#define PICK(from, list) (list)[random_int(from, 0, (int)QO_COUNT_OF(list) - 1)]

/* In a row, N is a whole number, D one that may have decimals, and W a word. */
static const struct form {
    const char *header, *row;
    char mark;
    qo_data_file file;
} FORMS[] = {
    {"t_us", "N", '.', {0}},
    {"t_us", "D", '.', {0}},
    {"t_us", "D", ',', {0}},
    {"t_us\tnote", "N\tW", '.', {0}},
    {"i,kind,t_us", "N,W,D", '.', {.columns = {"3"}}},
    {"i,t_us,size", "N,N,N", '.', {.columns = {"2"}}},
    {"kind,t_us", "\"P\",\"D\"", ',', {0}},
    {"i,kind,note,t_us", "N,\"W\",W,D", '.', {.columns = {"4"}}},
    {"kind t_us", "\"P\" D", '.', {0}},
    {"t_us;kind", "D; W", ',', {0}},
    {"i t_us size", "  N   D N ", '.', {.columns = {"2"}}},
    {"| i | t_us |", "| N | D |", '.', {.columns = {"3"}}},
    {"i,task,t_us", "N,video,D", '.', {.columns = {"3"}}},
    {"i,kind,t_us", "N,W,D", '.', {.columns = {"3"}, .where = {{"kind", "P"}}, .conditions = 1}},
    {"t_us,count", "D,N", '.', {.columns = {"1", "2"}}},
    {"t_us\tcount", "D\tN", ',', {.columns = {"1", "2"}}},
    {"count t_us", "N D", '.', {.columns = {"2", "1"}}},
};

static void write_row(rng *from, const struct form *form, bool odd, qo_text *text) {
    static const char *const words[] = {"P", "P", "B", "a-1", "a (b)", ""};
    static const char *const oddities[] = {"",   " ",   "\t",    ",",      ";",
                                           ".",  "0",   "-",     "e2",     "e",
                                           "ms", " ms", "%",     " # 1",   "\"",
                                           "'",  "NaN", "total", ",250",   ".250",
                                           "\n", "\r",  "\xB5s", "\u00A0", "00000000000000000001"};
    const int length = (int)strlen(form->row);
    const int odd_at = odd ? random_int(from, 0, length) : -1;
    for (int i = 0; i <= length; i++) {
        if (i == odd_at)
            qo_text_puts(text, PICK(from, oddities));
        if (i == length || (i == odd_at && random_int(from, 0, 2) == 0))
            continue;
        const char part = form->row[i];
        if (part == 'N' || part == 'D')
            qo_text_printf(text, "%d", random_int(from, 0, 9999));
        else if (part == 'W')
            qo_text_puts(text, PICK(from, words));
        else
            qo_text_append(text, &part, 1);
        if (part == 'D' && random_int(from, 0, 1))
            qo_text_printf(text, "%c%02d", form->mark, random_int(from, 0, 99));
    }
}

/* Lists the numbers and the outcome. Returns how many rows were taken many at a time. */
static size_t list_rows(const struct form *form, bool fast, qo_text *list) {
    static const qo_role roles[] = {{.name = "time", .is_time = true}, {.name = "count"}};
    qo_request request = {
        .file = form->file, .roles = roles, .count = form->file.columns[1] ? 2 : 1};
    request.file.path = "d";
    qo_data_table *table = NULL;
    qo_error error;
    cr_assert_eq(qo_data_table_open(&request, &table, &error), QOSOPT_OK, "%s", error.message);
    table->parses_every_row = !fast;
    qo_cell cells[QO_MAX_ROLES] = {0};
    double times[16];
    size_t quick = 0;
    qosopt_status status = QOSOPT_OK;
    for (bool more = true;
         (status = qo_data_table_next(table, cells, &more, &error)) == QOSOPT_OK && more &&
         qo_cell_time(&cells[0], &times[0]);) {
        const size_t count = qo_data_table_more_times(table, times + 1, QO_COUNT_OF(times) - 1);
        for (size_t i = 0; i <= count; i++)
            qo_text_printf(list, "%.17g %.17g\n", times[i], cells[1].number.value);
        quick += count;
    }
    qo_text_printf(list, "%zu rows, %zu notes, line %zu, mark %d: %s", table->rows, table->notes,
                   table->line.number, table->layout.mark,
                   status == QOSOPT_OK ? "read" : error.message);
    qo_data_table_close(table);
    return quick;
}

Test(input_pattern, rows_and_errors_are_those_of_the_parser) {
    static const char *const ends[] = {"\n", "\r\n"};
    rng from = {19};
    size_t quick = 0;
    for (size_t trial = 0; trial < 3000; trial++) {
        const struct form *const form = &PICK(&from, FORMS);
        const char *const end = PICK(&from, ends);
        qo_text text = {0};
        qo_text_puts(&text, form->header);
        for (size_t row = 0; row < 80; row++) {
            qo_text_puts(&text, end);
            write_row(&from, form, row >= 40 && random_int(&from, 0, 9) == 0, &text);
        }
        qo_scratch_write("d", text.data);
        qo_text lists[2] = {0};
        cr_assert_eq(list_rows(form, false, &lists[0]), 0);
        quick += list_rows(form, true, &lists[1]);
        cr_assert_str_eq(lists[0].data, lists[1].data, "%s", text.data);
        qo_text_clear(&text);
        qo_text_clear(&lists[0]);
        qo_text_clear(&lists[1]);
    }
    cr_expect_gt(quick, 10000);
}
