/* One trace, saved in many ways. */
#include "input/data/trace.h"
#include "input/scenario/source.h"
#include "input/support.h"
#include "support/outcome.h"
#include "support/process.h"
#include "support/random.h"

#include <math.h>
#include <string.h>

TestSuite(input_trace, .init = qo_scratch_enter, .fini = qo_scratch_leave);

static const double CLEAN[] = {950e3, 1250.5e3, 300e3, 20000e3};

/* Reads the file `d`. `warning` is part of one that must be given, or NULL for none at all. */
static qo_data_account expect_times(qo_data_file file, const double *wanted, size_t count,
                                    const char *warning, const char *label) {
    qo_distribution times = qo_distribution_new(QO_POINTS);
    qo_data_account account = {0};
    qo_notes warnings = {0};
    qo_error error = {""};
    file.path = "d";
    cr_expect_eq(qo_read_trace_file(&file, &times, &account, &warnings, &error), QOSOPT_OK,
                 "%s\n%s", label, error.message);
    size_t same = 0;
    while (same < count && same < times.count && times.trace[same] == wanted[same])
        same++;
    cr_expect(same == count && times.count == count, "%s\n%zu jobs, of which %zu agree", label,
              times.count, same);
    cr_expect(warning ? has_note(&warnings, warning) : warnings.count == 0, "%s\n%s", label,
              warnings.count ? warnings.items[0] : "no warning");
    qo_distribution_clear(&times);
    qo_notes_clear(&warnings);
    return account;
}

static qo_data_account expect_clean(qo_data_file file, const char *text, const char *warning) {
    qo_scratch_write("d", text);
    return expect_times(file, CLEAN, QO_COUNT_OF(CLEAN), warning, text);
}

static void expect_refused(qo_data_file file, const qo_refusal *refusals, size_t count) {
    file.path = "d";
    for (size_t i = 0; i < count; i++) {
        qo_distribution times = qo_distribution_new(QO_POINTS);
        qo_notes warnings = {0};
        qo_error error = {""};
        qo_scratch_write("d", refusals[i].text);
        cr_expect_eq(qo_read_trace_file(&file, &times, NULL, &warnings, &error), QOSOPT_BAD_INPUT,
                     "%s", refusals[i].text);
        qo_expect_message(error.message, refusals[i]);
        qo_distribution_clear(&times);
        qo_notes_clear(&warnings);
    }
}

#define ROWS "950\n1250.5\n300\n20000\n"

Test(input_trace, files_that_state_their_unit) {
    static const char *const files[] = {
        "time_us\n" ROWS,
        "# unit: us\n" ROWS,
        "Decoder, run 5 of 12\n\ntime (us)\n" ROWS "\nTotal,22500.5\nMean 5625\n",
        "time\nus\n" ROWS,
        "time_us\r\r\n950\r\r\n1250.5\r\r\n300\r\r\n20000\r\r\n",
        "\uFEFFZeit [\u00B5s]\r950\r1250,5\r300\r20000",
        "time_us\n950\n1,250.5\n300\n20,000\n",
        "time_us\n950\n1 250,5\n300\n20 000\n",
        "# time_s\n9.500000000000000000e-04\n1.2505e-03\n3e-4\n2.000000000000000042e-02\n",
        "950us\n1.2505 ms\n300000ns\n0.02s\n",
        ",cpu_ms\n0,0.95\n1,1.2505\n2,0.3\n3,20.0\n",
        "\"cpu_us\"\n\"1\" 950\n\"2\" 1250.5\n\"3\" 300\n\"4\" 20000\n",
        "frame;type;cpu_us\n70;I;950\n73;P;1250,5\n71;B;300\n72;B;20000\n;Mean;5625\n",
        "type,cpu_us\nI,950\nP,1250.5\nB,300\nB,20000\nAverage,5625\n",
        "cpu_us\tnumber\n950\t1\n1250.5\t2\n300\t3\n20000\t4\n",
    };
    for (size_t i = 0; i < QO_COUNT_OF(files); i++)
        expect_clean((qo_data_file){0}, files[i], NULL);
}

Test(input_trace, settings_settle_the_rest) {
    const qo_data_file us = {.unit = 1e3};
    expect_clean(us, ROWS, NULL);
    expect_clean(us, ",0\n0,950\n1,1250.5\n2,300\n3,20000\n", NULL);
    expect_clean(us, "1, 950\n2, 1250.5\n3, 300\n4, 20000\n", NULL);
    expect_clean(us, "time_ms\n" ROWS,
                 "`unit: us` is used, although the file gives its unit as 1ms");
    expect_clean(us, "950\n\n1250.5\n300\n20000\n", "d:3:1: a blank line");
    expect_clean((qo_data_file){.unit = 1e3, .skip = 2}, "7\n8\n" ROWS, NULL);
    expect_clean((qo_data_file){.unit = 1e3, .mark = ','}, "950,0\n1250,5\n300,0\n20000,0\n", NULL);
    expect_clean((qo_data_file){.columns = {"CPU us"}},
                 "at,cpu_us\nNaN,950\n7,1250.5\n9,300\n20,20000\n", NULL);
}

Test(input_trace, doubtful_rows_draw_a_warning) {
    const qo_data_file ns = {.unit = 1};
    double times[30] = {0, 5, 3, 4, 6, 2, 9, 1, 7, 3};
    qo_scratch_write("d", "0\n5\n3\n");
    expect_times(ns, times, 3, "as pandas writes it, add `skip: 1`", "pandas");
    qo_scratch_write("d", "5\n3\n4\n6\n2\n9\n1\n7\n3\n40\n");
    expect_times(ns, times + 1, 9, "was left out", "total");
    qo_text text = {0};
    for (size_t i = 0; i < QO_COUNT_OF(times); i++)
        qo_text_printf(&text, "%g\n", times[i] = 100 + 40 * (double)i);
    qo_scratch_write("d", text.data);
    expect_times(ns, times, QO_COUNT_OF(times), "instants", "rising");
    qo_text_clear(&text);
}

Test(input_trace, nothing_is_misread_in_silence) {
    static const qo_refusal refusals[] = {
        {"time,size\n5,7\n6,2\n4,9\n", "d:1:1: it is not clear which of the 2", "`time`, `size`"},
        {"cpu_time,size\n1m2s,100\n1m3s,200\n1m1s,300\n", "d:1:1: `cpu_time` is named like", "62s"},
        {"job,cpu_us,size\n0,5,7\n1,6,2\n2,4,9\n", "d:1:1: it is not clear", "`column: N`"},
        {"time_us,size\n1,7\n2,2\n3,9\n", "d:1:1: it is not clear", "`column: N`"},
        {"15 70\n16 25\n17 5\n", "d:1:1: it is not clear", "`column: N`"},
        {"7,5\n3,25\n4,1\n", "d:1:1: it is not clear", "`decimal: comma`"},
        {"Run 5 of 12\n100, 200\n150, 250\n", "d:2:1: it is not clear", "`column: N`"},
        {"frame,cpu\n0,\n1,\n2,\n", "d:1:1: the only numbers here look like row", "`column`"},
        {"bin,count\n0,5\n1,9\n2,4\n", "d:1:5: by its name, `count`", "`column`"},
        {"time\n1,250\n2,300\n", "d:2:1: `1,250` may have decimals", "`decimal: point`"},
        {"5\n-1\n6\n", "d:2:1: a time must be from 0", "negative"},
        {"5\n1e15\n", "d:2:1: a time must be from 0", "unit"},
        {"5\n6\nNaN\n", "d:3:1: expected a time, not `NaN`", "Correct"},
        {"time\nNaN\n5\n6\n", "d:2:1: expected a time, not `NaN`", "Correct"},
        {"time_us\ntimeout\n5\n6\n", "d:2:1: expected a time, not `timeout`", "Correct"},
        {"time\nabout 7\n5\n6\n8\n", "d:2:1: expected a time", "Correct"},
        {"time\n\uFF17\n5\n6\n", "d:2:1: expected a time", "Correct"},
        {"5\nlost\n6\n", "d:2:1: expected a time, not `lost`", "Correct"},
        {"time\n5\n\"\"\n6\n", "d:3:1: the time is missing", "Fill"},
        {"i,time\n0,5\n1,\n2,6\n3,4\n", "d:3:2: the time is missing", "Fill"},
        {"5%\n6%\n", "d:1:1: a time cannot be a percentage", "`column`"},
        {"time\n", "d:1:1: the file has no numbers", "one time on each line"},
    };
    expect_refused((qo_data_file){.unit = 1e3}, refusals, QO_COUNT_OF(refusals));
}

Test(input_trace, messages_can_ask_for_options) {
    static const qo_refusal refusals[] = {
        {"5\n6\n", "d:1:1: this time has no unit",
         "`--unit us` (or ns, ms, s, 10us) to the command"},
        {"a,b\n5,7\n6,2\n", "d:1:1: it is not clear", "`--column N` to the command"},
        {"t_us\n1,250\n", "d:2:1: `1,250` may have", "`--decimal point` or `--decimal comma`"},
        {"5us\n", "d: skipping 1 jobs leaves none", "fewer"},
    };
    expect_refused((qo_data_file){.by_options = true, .skip = 1}, refusals, QO_COUNT_OF(refusals));
}

Test(input_trace, the_account_says_how_the_file_was_read) {
    char bytes[400];
    const char *const text = "Run\nnr;Zeit (us)\n1;7\n2;950\n\n3;1250,5\n4;300\n5;20000\nSumme;1\n";
    qo_write_bytes("d", bytes, qo_encode(text, "UTF-16LE", bytes, sizeof bytes));
    const qo_data_account how = expect_times((qo_data_file){.skip = 1}, CLEAN, 4, NULL, text);
    cr_expect_str_eq(how.encoding, "UTF-16LE");
    cr_expect_str_eq(how.separator, "semicolon");
    cr_expect_str_eq(how.names[0].text, "Zeit (us)");
    cr_expect(!strcmp(how.format, "plain table") && how.mark == ',' && how.header_line == 2 &&
              how.columns[0] == 2);
    cr_expect(how.unit == 1e3 && how.unit_origin == QO_UNIT_OF_HEADER);
    cr_expect(how.rows == 5 && how.ignored == 4 && how.skipped == 1);
}

/* Long enough to be read by a pattern, with odd rows that must be left to the parser. */
Test(input_trace, long_files_read_alike_whatever_their_form) {
    static const char *const forms[][4] = {{"t_us\n", "", ".", "\n"},
                                           {"t_us\r\n", "", ",", "\r\n"},
                                           {"i,kind,t_us\n", "7,P,", ".", "\n"},
                                           {"t_us;kind\n", "", ",", ";B\r\n"},
                                           {"#idx t_us\n", "  7   ", ".", " \n"},
                                           {"i\tt_us\tkind\n", "7\t", ".", "\tB\r"}};
    static double wanted[9000];
    rng from = {4};
    for (size_t form = 0; form < QO_COUNT_OF(forms); form++) {
        const char *const *const parts = forms[form];
        qo_text text = {0};
        qo_text_puts(&text, parts[0]);
        for (size_t i = 0; i < QO_COUNT_OF(wanted); i++) {
            const int whole = random_int(&from, 1000, 999999);
            const int cents = i > 100 && i % 3 ? random_int(&from, 0, 99) : -1;
            const int oddity = i > 100 ? random_int(&from, 0, 50) : -1;
            wanted[i] = (whole * 1e3 + (cents < 0 ? 0 : 10 * cents)) * (oddity == 0 ? 1e3 : 1);
            qo_text_printf(&text, "%s%s%d", oddity == 1 ? "# 5\n" : "", parts[1], whole);
            if (cents >= 0)
                qo_text_printf(&text, "%s%02d", parts[2], cents);
            qo_text_printf(&text, "%s%s", oddity == 0 ? " ms" : (oddity == 2 ? "e0" : ""),
                           parts[3]);
        }
        qo_scratch_write("d", text.data);
        const qo_data_account how =
            expect_times((qo_data_file){0}, wanted, QO_COUNT_OF(wanted), NULL, parts[0]);
        cr_expect_eq(how.rows, QO_COUNT_OF(wanted));

        char fault[60];
        qo_format(fault, sizeof fault, "d:%zu:", how.rows + how.ignored + 1);
        qo_text_printf(&text, "%s-5%s", parts[1], parts[3]);
        expect_refused((qo_data_file){0}, &(qo_refusal){text.data, fault, "negative"}, 1);
        qo_text_clear(&text);
    }
}

Test(input_trace, whole_numbers_of_every_length_read_alike_in_a_long_file) {
    static double wanted[9000];
    rng from = {5};
    qo_text text = {0};
    qo_text_puts(&text, "t_ns\n");
    for (size_t i = 0; i < QO_COUNT_OF(wanted); i++) {
        wanted[i] = floor(random_unit(&from) * pow(10, random_int(&from, 1, 13)));
        qo_text_printf(&text, "%.0f\n", wanted[i]);
    }
    qo_scratch_write("d", text.data);
    expect_times((qo_data_file){0}, wanted, QO_COUNT_OF(wanted), NULL, "t_ns");
    qo_text_clear(&text);
}

Test(input_trace, rt_app_logs) {
    const char *const log = "# Policy : SCHED_OTHER priority : 0\n"
                            "#idx     perf      run   period    slack\n"
                            "   0    10000      236    10050     9700\n"
                            "   0    10000    11000    11100     -100\n";
    qo_scratch_write("d", log);
    const qo_data_account how =
        expect_times((qo_data_file){0}, (const double[]){236e3, 11e6}, 2, "wall time", log);
    cr_expect(strcmp(how.format, "rt-app log") == 0 && how.unit_origin == QO_UNIT_OF_TOOL);
    expect_times((qo_data_file){.columns = {"period"}}, (const double[]){10050e3, 11100e3}, 2, NULL,
                 log);
}

Test(input_trace, x265_logs) {
    const char *const log =
        "Encode Order, Type, POC, List 0, 4x4, Wall time (ms), Total CTU time (ms)\n"
        "0, I-SLICE,    0, -, 38.38%, 3.1, 0.95\n1, P-SLICE,    3, 0 , 0.00%, 2.0, 1.2505\n"
        "2, B-SLICE,    2, 1 0 , 0.00%, 1.5, 0.3\n3, b-SLICE,    1, 1 0 , 0.00%, 9.9, 20.0\n"
        "\nSummary\nCommand, Date/Time, Elapsed Time, FPS, Bitrate, Y PSNR, U PSNR, Version\n"
        "\" --csv x.csv\", Sun Dec 20, 0.41, 9.7, 52.1, 40.1, 41.2, 3.5\n";
    const qo_data_file file = {.columns = {"Total CTU time (ms)"}};
    cr_expect_str_eq(expect_clean(file, log, "lookahead").format, "x265 log");
    expect_refused((qo_data_file){0},
                   &(qo_refusal){log, "d:1:1: it is not clear", "`Wall time (ms)`"}, 1);
}

#define CALL(user, sys, what) "bench: " #user " user " #sys " sys 1000 real " what " \n"
#define DECODE(user, sys) CALL(user, sys, "decode_video 0.0")
#define ENCODE CALL(50, 0, "encode_video 0.0") CALL(5, 0, "encode_video 0.0")
#define FRAME DECODE(70, 0) DECODE(1, 0) ENCODE

Test(input_trace, ffmpeg_calls_are_joined_into_frames) {
    const char *const log = "ffmpeg version 5.1\nStream mapping:\n" DECODE(600, 100) DECODE(160, 30)
        DECODE(7, 0) ENCODE "frame=    1 fps=0.0 speed=87x    \r" DECODE(230, 0) DECODE(1, 1)
            CALL(90, 0, "decode_audio 0.1") ENCODE DECODE(6, 0)
                ENCODE DECODE(2, 0) "frame=    3 fps=0.0\n";
    qo_scratch_write("d", log);
    const qo_data_account how =
        expect_times((qo_data_file){0}, (const double[]){700e3, 197e3, 240e3}, 3,
                     "7 decoder calls were joined into 3 frames", log);
    cr_expect(strcmp(how.format, "ffmpeg log") == 0 && how.rows == 7);
    expect_times((qo_data_file){.columns = {"real"}, .skip = 1}, (const double[]){2e6, 4e6}, 2,
                 "-threads 1", log);
    qo_process_expect(QO_RUN("inspect", "d", "--column=real"), 0, NULL, "wall time, not CPU time");
    qo_scratch_write("d", FRAME "frame=    2 fps=0.0\n");
    expect_times((qo_data_file){0}, (const double[]){71e3}, 1, "itself counted 2 frames", "count");

    static const qo_refusal refusals[] = {
        {DECODE(9, 0) DECODE(1, 0), "d:2:1: it cannot be known", "whole output"},
        {FRAME DECODE(9, 0) DECODE(1, 0) FRAME, "d:8:1: it cannot be known", "whole output"},
        {FRAME CALL(9, 0, "decode_video 0.1"), "d:5:1: ffmpeg decoded more than one", "-an"},
        {FRAME "bench: 7 user 0 real decode_video 0.0\n", "d:5:1: this line of ffmpeg's", "-an"},
        {"ffmpeg version 5.1\n", "d:1:1: this ffmpeg log times no", "-benchmark_all"},
    };
    expect_refused((qo_data_file){0}, refusals, QO_COUNT_OF(refusals));
}

static bool is_plainly_pmf(const qo_data_file *file) {
    bool is_pmf = false;
    qo_error error;
    cr_assert_eq(qo_is_plainly_pmf(file, &is_pmf, &error), QOSOPT_OK);
    return is_pmf;
}

Test(input_trace, a_pmf_is_told_from_a_trace) {
    static const char *const pmfs[] = {"time_us,count\n5,70\n9,30\n", "15 0.25\n16 0.75\n",
                                       "# Histogram\n0 5\n1 9\n2 4\n", "1 .5\n2 .25\n3 .25\n"};
    static const char *const traces[] = {ROWS, "n,time_us\n1,70\n2,30\n3,40\n",
                                         "0 0.31\n1 0.4\n2 0.3\n", "cost,release\n5,100\n4,200\n"};
    const qo_data_file file = {.path = "d", .unit = 1e3};
    for (size_t i = 0; i < QO_COUNT_OF(pmfs); i++) {
        qo_scratch_write("d", traces[i]);
        cr_expect_not(is_plainly_pmf(&file), "%s", traces[i]);
        qo_scratch_write("d", pmfs[i]);
        cr_expect(is_plainly_pmf(&file), "%s", pmfs[i]);
    }
    qo_distribution times = qo_distribution_new(QO_POINTS);
    qo_data_account how;
    qo_notes warnings = {0};
    qo_error error;
    cr_assert_eq(qo_read_pmf_file(&file, &times, &how, &warnings, &error), QOSOPT_OK);
    cr_expect(times.count == 3 && times.points[2].time == 3e3 && times.points[2].mass == 0.25);
    cr_expect(how.rows == 3 && how.columns[1] == 2 && how.unit_origin == QO_UNIT_GIVEN);
    qo_distribution_clear(&times);
}
