#include "output/csv.h"
#include "output/json.h"
#include "output/table.h"

#include <criterion/criterion.h>
#include <jansson.h>
#include <math.h>
#include <qosopt/output.h>

static void expect_text(qo_text *text, const char *wanted) {
    cr_expect_str_eq(qo_text_string(text), wanted, "got\n%s\nnot\n%s", qo_text_string(text),
                     wanted);
    qo_text_clear(text);
}

Test(output_writers, json_nests_and_leaves_out_what_is_not_a_number) {
    qo_text text = {0};
    qo_json json = {.text = &text};
    qo_json_begin_object(&json, NULL);
    qo_json_number(&json, "gone", NAN);
    qo_json_notes(&json, "empty", &(qo_notes){0});
    qo_json_begin_array(&json, "list");
    qo_json_number(&json, NULL, INFINITY);
    qo_json_integer(&json, NULL, -7);
    qo_json_end_array(&json);
    qo_json_bool(&json, "flag", true);
    qo_json_end_object(&json);
    expect_text(&text, "{\n  \"empty\": [],\n  \"list\": [\n    null,\n    -7\n  ],\n"
                       "  \"flag\": true\n}\n");
}

Test(output_writers, json_strings_read_back) {
    static const char *const cases[][2] = {
        {"a\"b\\c/\n\t\x1b\x7f\xc2\x9b", NULL},
        {"é 映像 🎬", NULL},
        {"\xff|\xc0\xaf|\xed\xa0\x80|\xe6\x98",
         "\ufffd|\ufffd\ufffd|\ufffd\ufffd\ufffd|\ufffd\ufffd"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        qo_text text = {0};
        qo_json_string(&(qo_json){.text = &text}, NULL, cases[i][0]);
        cr_expect_null(strpbrk(text.data, "\n\x1b\x7f\x9b"));
        json_t *const parsed = json_loads(text.data, JSON_DECODE_ANY, NULL);
        cr_assert_not_null(parsed, "%s", text.data);
        cr_expect_str_eq(json_string_value(parsed), cases[i][1] ? cases[i][1] : cases[i][0]);
        json_decref(parsed);
        qo_text_clear(&text);
    }
}

Test(output_writers, csv_quotes_and_keeps_names_from_being_formulas) {
    static const char *const cases[][2] = {
        {"plain-1", "plain-1"}, {"", ""},
        {"a,b", "\"a,b\""},     {"say \"hi\"", "\"say \"\"hi\"\"\""},
        {"a;=1", "\"a;=1\""},   {"=1+1", "'=1+1"},
        {"+x", "'+x"},          {"-x", "'-x"},
        {"@x", "'@x"},          {" =SUM(1,2)", "\"' =SUM(1,2)\""},
        {"\t=1", "\\u0009=1"},  {"a\r\nb", "a\\u000d\\u000ab"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        qo_text text = {0};
        qo_csv_string(&(qo_csv){.text = &text}, cases[i][0]);
        expect_text(&text, cases[i][1]);
    }
}

Test(output_writers, csv_numbers_stay_numbers) {
    qo_text text = {0};
    qo_csv csv = {.text = &text};
    qo_csv_number(&csv, NAN);
    qo_csv_number(&csv, -1.5);
    qo_csv_end_row(&csv);
    qo_csv_microseconds(&csv, 1500);
    qo_csv_end_row(&csv);
    expect_text(&text, ",-1.5\n1.5\n");
}

Test(output_writers, tables_align_by_width_and_drop_empty_columns) {
    static const char *const names[] = {"映像", "cafe\u0301", "ü", "\x1b[2J"};
    qo_table table = {0};
    for (int i = 0; i < 4; i++) {
        qo_table_row(&table);
        qo_table_words(&table, "Name", "%s", names[i]);
        qo_table_cell(&table, "Unused", "");
        qo_table_printf(&table, "N", "%d", 5 * i);
        qo_table_words(&table, "", "%s", i == 1 ? "note" : "");
    }
    qo_text text = {0};
    qo_table_finish(&table, &text);
    expect_text(&text, "Name        N\n"
                       "映像        0\n"
                       "cafe\u0301        5  note\n"
                       "ü          10\n"
                       "\\u001b[2J  15\n");
}

Test(output_writers, messages_keep_only_their_line_feeds) {
    char *const printable = qosopt_text_printable("a\a\xc2\x9b\x9b é\r\n  mend");
    cr_expect_str_eq(printable, "a\\u0007\\u009b\\x9b é\\u000d\n  mend");
    qosopt_text_free(printable);
}
