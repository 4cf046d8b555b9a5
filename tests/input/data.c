/* One distribution, saved in many ways. */
#include "input/data/table.h"
#include "input/support.h"

#include <stdio.h>
#include <string.h>

TestSuite(input_data, .init = qo_scratch_enter, .fini = qo_scratch_leave);

static void expect_clean_result(const char *scenario_text, const char *label) {
    const qo_point clean[] = {{950e3, 0.25}, {1250.5e3, 0.625}, {20000e3, 0.125}};
    qosopt_document *const document = qo_parsed(scenario_text);
    qosopt_scenario *scenario = NULL;
    qo_cache cache = {0};
    qo_error error = {""};
    const qosopt_status status = qo_scenario_build(document, &cache, &scenario, &error);
    cr_expect_eq(status, QOSOPT_OK, "%s\n%s", label, error.message);
    if (scenario) {
        const qo_distribution *const times = &scenario->tasks->execution->times;
        cr_expect(times->count == 3 && scenario->warnings.count == 0, "%s", label);
        for (size_t i = 0; i < 3 && i < times->count; i++)
            cr_expect(times->points[i].time == clean[i].time &&
                          times->points[i].mass == clean[i].mass,
                      "%s", label);
    }
    qosopt_scenario_free(scenario);
    qo_cache_clear(&cache);
    qosopt_document_free(document);
}

static void expect_clean(const char *scenario, const char *const *files, size_t count) {
    for (size_t i = 0; i < count; i++) {
        qo_scratch_write("d", files[i]);
        expect_clean_result(scenario, files[i]);
    }
}

#define ROWS "950,0.25\n1250.5,0.625\n20000,0.125\n"

Test(input_data, separators_and_numbers) {
    static const char *const files[] = {
        ROWS,
        "950 0.25\r1250.5\t0.625\r\n  20000   .125",
        "950\t0.25\n1250.5\t\t0.625\n20000 0.125\n",
        "950 , 0.25,\n1250.5, 0.625,\n20000,\u00A00.125 ,,\n",
        "950;0,25\n1250,5;0,625\n20000;0,125\n",
        "950 0,25\n1250,5 0,625\n20000 0,125\n",
        "950;0,25\n1.250,5;0,625\n20.000;0,125\n",
        "950\t0,25\n1\u202F250,5\t0,625\n20\u00A0000\t0,125\n",
        "950,0.25\n\"1,250.5\",0.625\n\"20,000\",0.125\n",
        "950,0.25\n1 250.5,0.625\n20'000,0.125\n",
        "\"950\",\"0,25\"\n\"1250,5\",\"0,625\"\n\"20000\",\"0,125\"\n",
        "'950','0.25'\n=\"1250.5\",0.625\n'20000,+0.125\n",
        "9.5E+02 2.500000000000000000e-01\n1.2505e3 6.25E-1\n2e4 125e-3\n",
        "950,25%\n1250.5,62.5 %\n20000,12.5%\n",
        "20000 1\n950 1\n1250.5 5\n950 1\n7 0\n",
        "| time | p |\n|---|---|\n| 950 | 0.25 |\n| 1250.5 | 0.625 |\n| 20000 | 0.125 |\n"};
    expect_clean(EXECUTION("pmf: d, unit: us"), files, QO_COUNT_OF(files));
}

Test(input_data, text_around_the_rows) {
    static const char *const files[] = {
        "time,probability\n" ROWS,
        "Zeit,Anteil\n" ROWS,
        "sep=,\nRun 3 of 2024, clip 7\nSamples,800\n,\n\"time\",\"p\"\n\n" ROWS ",\n",
        "Decode times for 1920 x 1080\n950 0.25\n1250.5 0.625\n20000 0.125\n",
        "# probability distribution\n% a\n950 0.25 # b\n// c\n\n1250.5 0.625\n20000 0.125\n",
        ROWS "Total,1\nMean: 3519\nExported by a tool, version 2\n",
        ROWS ",1.0\n",
        ROWS "\n[3 rows x 2 columns]\n",
        "time,p\n950,0.25\ntime,p\n1250.5,0.625\n20000,0.125\n",
        ",time,p\n0,950,0.25\n1,1250.5,0.625\n2,20000,0.125\nTotal,22200.5,1\n",
        ",0,1\n0,950,0.25\n1,1250.5,0.625\n2,20000,0.125\n",
        "1 950 0.25\n2 1250.5 0.625\n3 20000 0.125\n",
        "\"Zeit\" \"Anteil\"\n\"1\" 950 0.25\n\"2\" 1250.5 0.625\n\"3\" 20000 0.125\n",
        "#,time,p\n1,950,0.25\n2,1250.5,0.625\n3,20000,0.125\n",
        "count,time\n2,950\n5,1250.5\n1,20000\n",
        "time,count,cumulative probability\n950,2,0.25\n1250.5,5,0.875\n20000,1,1\n",
        "kind,time,p,note\nB,950,0.25\nP,1250.5,0.625,\"a, \"\"b\"\"\"\nI,20000,0.125\n"};
    expect_clean(EXECUTION("pmf: d, unit: us"), files, QO_COUNT_OF(files));
}

Test(input_data, units_in_the_file) {
    static const char *const files[] = {
        "time_us,p\n" ROWS,
        "Time [\u00B5s],p\n" ROWS,
        "execTimeUs,p\n" ROWS,
        "time,p\nus,-\n" ROWS,
        "# Unit: US\n" ROWS,
        "\"# unit = 1000 ns\",\n" ROWS,
        "A title\n# time_us,p\n" ROWS,
        "# time (10 us) count\n95 2\n125.05 5\n2000 1\n",
        "decode time (ms)   share (%)\n0.95 25\n1.2505 62.5\n20 12.5\n",
        "950 us 0.25\n1.2505ms 0.625\n0.02 s 0.125\n"};
    expect_clean(EXECUTION("pmf: d"), files, QO_COUNT_OF(files));
}

Test(input_data, encodings_across_buffer_ends) {
    qo_text text = {0};
    qo_text_puts(&text, "\uFEFFtime (\u00B5s);p\r\n");
    for (int i = 0; i < 3000; i++)
        qo_text_puts(&text, "950;2\r\n1250,5;5 # \u20AC\r\n20000;1\r\n");
    const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "WINDOWS-1252"};
    for (size_t i = 0; i < QO_COUNT_OF(encodings); i++) {
        static char bytes[300000];
        qo_write_bytes("d", bytes,
                       qo_encode(text.data + (i < 3 ? 0 : 3), encodings[i], bytes, sizeof bytes));
        expect_clean_result(EXECUTION("pmf: d"), encodings[i]);
    }
    qo_text_puts(&text, "1;x");
    qo_scratch_write("d", text.data);
    qo_text_clear(&text);
    qo_expect_refused(&(qo_refusal){EXECUTION("pmf: d"), "d:9002:3: expected a prob", "Correct"},
                      1);
}

Test(input_data, keys_settle_what_is_ambiguous) {
    qo_scratch_write("d", "9.500;2\n12.505;5\n200.000;1\n");
    expect_clean_result(EXECUTION("pmf: d, unit: 100ns, decimal: comma"), "comma");
    expect_clean_result(EXECUTION("pmf: d, unit: 100us, decimal: point"), "point");
    qo_scratch_write("d", "a,b,c\n2,7,950\n5,3,1250.5\n1,9,20000\n");
    expect_clean_result(EXECUTION("pmf: d, unit: us, columns: [C, 1]"), "columns");
    static const qo_refusal refusals[] = {
        {EXECUTION("pmf: d, columns: [z, 1]"), "s.yaml:2:18: d has no column `z`", "`a`, `b`, `c`"},
        {EXECUTION("pmf: d, columns: [a, 1]"), "s.yaml:2:18: the same column", "the time, then"},
        {EXECUTION("pmf: d, columns: 1"), "s.yaml:2:18: `columns` must be two", "[2, 3]"},
        {EXECUTION("pmf: d, decimal: dot"), "s.yaml:2:18: `decimal` must be point or", "point"}};
    qo_expect_refused(refusals, QO_COUNT_OF(refusals));
}

static void expect_files_refused(const char *scenario, const qo_refusal *files, size_t count) {
    for (size_t i = 0; i < count; i++) {
        qo_scratch_write("d", files[i].text);
        qo_expect_refused_bytes(scenario, strlen(scenario), files[i]);
    }
}

Test(input_data, ambiguous_files_are_refused) {
    static const qo_refusal files[] = {
        {"950;2\n1.250;5\n", "d:2:1: `1.250` may have decimals", "decimal: point"},
        {"950,0,25\n1250,0,75\n", "d:1:1: it is not clear which of the 3", "semicolons"},
        {"time,p\n1,0,25\n2,0,75\n", "d:2:1: it is not clear which of the 3", "columns"},
        {"1 0.2 20\n2 0.8 80\n", "d:1:1: it is not clear which of the 3", "columns"},
        {"0.25 950\n0.75 1250\n", "d:1:6: the times sum to 1", "columns: [2, 1]"},
        {"time,cdf\n1,2\n2,5\n", "d:1:6: by its name, `cdf` is not", "subtracting"},
    };
    expect_files_refused(EXECUTION("pmf: d, unit: us"), files, QO_COUNT_OF(files));
}

/* With counts, no sum would reveal a row that was passed over. */
Test(input_data, damaged_rows_are_never_skipped) {
    static const qo_refusal files[] = {
        {"", "d:1:1: the file has no rows of two numbers", "a time and a probability"},
        {"time\n950\n1250\n", "d:2:1: the file has no rows of two numbers", "separated by"},
        {"95O,2\n7,5\n8,1\n", "d:1:1: expected a time, not `95O`", "`#`"},
        {"time,n\n6,\n7,5\n8,1\n", "d:2:2: the probability or count is missing", "Fill"},
        {"NaN,NaN\n7,5\n8,1\n", "d:1:1: expected a time, not `NaN`", "Correct"},
        {"6,2\nsee below\n8,1\n", "d:2:1: expected a time, not `see below`", "`#`"},
        {"6,2\nTotal,2\n8,1\n", "d:2:1: expected a time, not `Total`", "`#`"},
        {"6,2\n#N/A,5\n8,1\n", "d:2:1: expected a time, not `#N/A`", "Correct"},
        {"6,2\n7,5\nx,1\n", "d:3:1: expected a time, not `x`", "Correct"},
        {"6,2\n7,5\n,1\n", "d:3:1: the time is missing", "Fill"},
        {"6,2\n7,5\n8", "d:3:2: the probability or count is missing", "Fill"},
        {"6,2\n7,5\n1,250,1\n", "d:3:7: this row has 3 values where the others have 2", "inside"},
        {"1,250,1\n6,2\n7,5\n", "d:1:7: this row has 3 values", "inside"},
        {"6.5;2\n7.5;5\n8,5;1\n", "d:3:1: `8,5` does not fit the file's decimal point", "one"},
    };
    expect_files_refused(EXECUTION("pmf: d, unit: us"), files, QO_COUNT_OF(files));
}

Test(input_data, a_unit_is_never_guessed) {
    static const qo_refusal files[] = {
        {ROWS, "d:1:1: this time has no unit", "# unit: us"},
        {"time_10_us,p\n" ROWS, "d:2:1: this time has no unit", "unit: us"},
        {"the task's,p\n" ROWS, "d:2:1: this time has no unit", "unit: us"},
        {"# 10ms bins\n1 1\n", "d:2:1: this time has no unit", "unit: us"},
        {"# unit: ticks\n" ROWS, "d:1:9: `ticks` is not a unit of time", "10us"},
        {"# unit: ms\ntime_us,p\n" ROWS, "d:1:9: the file gives two different units", "`unit`"},
        {"# unit: ms\n1,1\n# unit: us\n2,1", "d:3:9: the file gives two different", "Keep one"},
    };
    expect_files_refused(EXECUTION("pmf: d"), files, QO_COUNT_OF(files));
}

Test(input_data, one_column_streams) {
    static const char *const forms[][2] = {{"", "%d.5\n"},
                                           {"decode time\n", "%d,5\n"},
                                           {"", "%d %d.5\n"},
                                           {"frame,kind,cpu_ns\n", "%d,P,%d.5\n"}};
    const qo_role role = {.name = "time", .words = "time", .is_time = true};
    const qo_request request = {.file = {.path = "d"}, .roles = &role, .count = 1};
    for (size_t i = 0; i < QO_COUNT_OF(forms); i++) {
        qo_text text = {0};
        qo_text_puts(&text, forms[i][0]);
        for (int row = 0; row < 5000; row++) {
            const int time = row * 7919 % 1000;
            if (i < 2)
                qo_text_printf(&text, forms[i][1], time);
            else
                qo_text_printf(&text, forms[i][1], row, time);
        }
        qo_scratch_write("d", text.data);
        qo_text_clear(&text);
        qo_data_table *table = NULL;
        qo_error error;
        cr_assert_eq(qo_data_table_open(&request, &table, &error), QOSOPT_OK, "%s", error.message);
        int rows = 0;
        qo_cell cell;
        bool more = true;
        while (qo_data_table_next(table, &cell, &more, &error) == QOSOPT_OK && more &&
               cell.number.value == rows * 7919 % 1000 + 0.5)
            rows++;
        cr_expect(rows == 5000 && !more, "form %zu stopped at row %d", i, rows);
        qo_data_table_close(table);
    }
}
