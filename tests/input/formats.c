/* Files as tools write them, through `qosopt inspect`. Times are in microseconds. */
#include "support/process.h"
#include "support/scratch.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void enter(void) {
    qo_scratch_enter();
    cr_assert_eq(symlink(SOURCE_DIR "/tests/files", "files"), 0);
}

TestSuite(formats, .init = enter, .fini = qo_scratch_leave);

static qo_process inspect(const char *words) {
    char script[400];
    snprintf(script, sizeof script, "exec \"$0\" inspect --format json %s", words);
    return qo_shell(script);
}

static void expect_reading(const char *words, const char *format, double jobs, double mean,
                           double longest, const char *warning) {
    const qo_process run = inspect(words);
    cr_expect(warning ? qo_says(run.err, warning) : !*run.err, "%s: %s", words, run.err);
    cr_assert_eq(run.code, 0, "%s: %s", words, run.err);
    json_t *const json = qo_process_json(run, 0);
    const double found[] = {json_number_value(json_object_get(json, "jobs")),
                            json_number_value(json_object_get(json, "mean_us")),
                            json_number_value(json_object_get(json, "max_us"))};
    cr_expect(found[0] == jobs && fabs(found[1] - mean) < 1e-3 && fabs(found[2] - longest) < 1e-6,
              "%s: %g jobs, mean %.9g and longest %.9g, not %g, %.9g and %.9g", words, found[0],
              found[1], found[2], jobs, mean, longest);
    cr_expect_str_eq(json_string_value(json_object_get(json, "format")), format, "%s", words);
    json_decref(json);
}

static void expect_refusal(const char *words, const char *message) {
    qo_process run = inspect(words);
    cr_expect(run.code == 2 && strstr(run.err, message), "%s: exit %d, %s", words, run.code,
              run.err);
    qo_process_clear(&run);
}

static const char *file_of(const char *text, const char *options) {
    static char words[200];
    qo_scratch_write("d", text);
    snprintf(words, sizeof words, "d %s", options);
    return words;
}

Test(formats, histograms_of_tools) {
    expect_reading("files/cyclictest-overflow.hist --unit us", "cyclictest histogram", 1000, 21.204,
                   351, "40 jobs are past");
    expect_reading("files/cyclictest-two-threads.hist --unit us --columns 1,2",
                   "cyclictest histogram", 960, 7.4625, 12, "latency");
    expect_reading("files/cyclictest-two-threads.hist --unit us --where thread=1",
                   "cyclictest histogram", 1000, 7.944, 12, "latency");
    expect_reading("files/cyclictest.json", "cyclictest JSON file", 960, 7.4625, 12, "latency");
    expect_reading("files/bpftrace-hist.txt --unit us", "bpftrace histogram", 466, 2121.614, 8192,
                   "wall time");
    expect_reading("files/bcc-funclatency.txt", "BCC histogram", 400, 2529.56, 16383, "wall time");
    expect_reading("files/decode.hgrm --unit ms", "HdrHistogram table", 1600, 1873.875, 12500,
                   "wall time");
    expect_reading("files/prometheus.txt --unit s", "Prometheus histogram", 1000, 3885, 25000,
                   "wall time");
    expect_refusal("files/cyclictest-two-threads.hist --unit us", "--where thread=0");
    expect_refusal("files/cyclictest-two-threads.hist --unit us --column 1", "--where");
    expect_refusal("files/cyclictest-overflow.hist", "ns with -N");
    expect_refusal("files/cyclictest.json --unit ms", "always us");
    expect_refusal("files/bcc-funclatency.txt --column 2", "no columns");
}

Test(formats, jobs_of_tools) {
    expect_reading("files/long-format.csv --column cpu_us --where task=video", "plain table", 20,
                   8170.7, 11734, NULL);
    expect_reading("files/gbench.csv --column cpu_time", "Google Benchmark table", 10, 2130.7, 3298,
                   NULL);
    expect_reading("files/hyperfine.json", "hyperfine export", 10, 2130.7, 3298, "wall time");
    expect_reading("files/jobs.jsonl --column cpu_us", "JSON Lines file", 20, 8170.7, 11734, NULL);
    expect_reading("files/jobs.csv.gz", "plain table", 20, 8170.7, 11734, NULL);
    expect_reading("files/start-end.csv --start 2 --end 3 --unit ns", "plain table", 20, 8170.7,
                   11734, "wall time");
    expect_reading("files/gst-latency.log --where element=dec0", "GStreamer tracer log", 20, 8170.7,
                   11734, "wall time");
    expect_refusal("files/long-format.csv --column cpu_us",
                   "`task` has the values `audio`, `video`");
    expect_refusal("files/long-format.csv --where task=film", "has the values `audio`, `video`");
    expect_refusal("files/long-format.csv --where who=video", "no column `who`");
    expect_refusal("files/gst-latency.log", "--where element=dec0");
    expect_refusal("files/start-end.csv --unit ns", "`--start 2` and `--end 3`");
    expect_refusal("files/perf-timehist.txt --column 6 --unit ms", "stretches on a CPU, not jobs");
}

Test(formats, lists_inside_records) {
    expect_reading("files/lime.jobs.json --column jobs.execution_time --unit ns", "JSON file", 40,
                   4995.875, 5969.314, NULL);
    expect_reading(
        "files/pytest-benchmark.json --column stats.data --unit s --where name=test_decode",
        "JSON file", 40, 4878.657, 5966.127178, NULL);
    expect_refusal("files/pytest-benchmark.json", "`benchmarks.stats.data`");
    expect_refusal(file_of("[{\"jobs\": [{\"us\": 1}]}, {\"jobs\": [{\"us\": 9}]}]",
                           "--column jobs.us --unit us"),
                   "--where record=1");
}

Test(formats, what_a_column_measures) {
    expect_reading("files/ocat.csv --column MsBetweenPresents", "plain table", 40, 10000.025, 10985,
                   NULL);
    expect_reading("files/gbench-errors.json --column cpu_time", "Google Benchmark JSON file", 3,
                   8000.238, 8000.538, "failed");
    expect_reading("files/gbench-threads.json", "Google Benchmark JSON file", 6, 40.4475, 40.895,
                   "only the main thread");
    expect_reading("files/x265.csv --column 'Total CTU time (ms)'", "x265 log", 15, 2566.667, 23200,
                   "lookahead");
    expect_reading("files/bcc-libbpf.txt", "BCC histogram", 100, 3890.2, 8191, "latency");
    expect_reading(
        "files/k6.csv --column metric_value --unit ms --where metric_name=http_req_duration",
        "plain table", 40, 25130.175, 29912.179, NULL);
    expect_refusal("files/k6.csv --column metric_value --unit ms",
                   "--where metric_name=http_req_duration");
    expect_refusal("files/criterion.csv --column sample_measured_value", "batch of 25 jobs");
    expect_refusal("files/tracy-summary.csv --column total_ns --where name=decode", "is the total");
    expect_refusal("files/loads/pidstat.txt --column %CPU --unit ms", "--kind load");
    expect_refusal("files/loads/pidstat.txt", "--kind load");
    expect_refusal("files/loads/docker-stats.csv", "--kind load");
    expect_refusal("files/ffmpeg-progress.txt", "qosopt record");
}

Test(formats, other_tools_of_the_same_kinds) {
    expect_refusal(file_of("ncalls,tottime,function\n60,0.3,decode\n", "--column tottime --unit s"),
                   "is the total");
    expect_refusal(file_of("Total Time (ns),Instances,Name\n3000000,60,decode\n", "--column 1"),
                   "is the total");
    expect_refusal(file_of("BenchmarkDecode-8 \t 250\t 4800123 ns/op\n", "--unit us"),
                   "mean of many");
    expect_refusal(file_of("_value,_field\n150,duration\n3,count\n", "--unit ms"),
                   "--where _field=duration");
    expect_reading(file_of("{\"iters\": [25, 50], \"times\": [5, 9]}", "--column times --unit us"),
                   "JSON file", 2, 7, 9, "several jobs");
    expect_reading(file_of("measurement,cpu_us\n1,5\n2,9\n3,7\n", "--column cpu_us"), "plain table",
                   3, 7, 9, NULL);
    expect_refusal("files/loads/grafana.csv", "--kind load");
    expect_refusal("files/loads/grafana-excel.csv --column camera-1", "--kind load");
    expect_refusal("files/loads/prom-rate.json", "--kind load");
    qo_process_expect(inspect("files/loads/prom-rate.json --column values.2 --unit s"), 0, NULL,
                      "as a load");
}

/* Earlier releases read each of these, and may have been right. */
Test(formats, a_name_that_only_hints_is_read) {
    static const struct {
        const char *text, *options, *warning;
    } cases[] = {
        {"cpu_usage\n5\n9\n7\n", "", "may be a share of CPU"},
        {"frame,cpu_load\n1,5\n2,9\n3,7\n", "", "may be a share of CPU"},
        {"cpu_nano\n5\n9\n7\n", "", "may be a share of CPU"},
        {"size,cpu_usage\n81,5\n20,9\n33,7\n", "--column cpu_usage", "may be a share of CPU"},
        {"[{\"cpu_usage\": 5}, {\"cpu_usage\": 9}, {\"cpu_usage\": 7}]", "", "may be a share"},
        {"series,t\na,5\nb,9\na,7\n", "", "`series` has the values `a`, `b`"},
        {"metric,t\na,5\nb,9\na,7\n", "", "`metric` has the values `a`, `b`"},
        {"[{\"series\": \"a\", \"t\": 5}, {\"series\": \"b\", \"t\": 9}, {\"t\": 7}]", "",
         "`series` has the values `a`, `b`"},
        {"series,t\na,5\nb,1\na,9\na,7\n", "--where series=a", NULL},
        {"frame,metric\n1,5\n2,9\n3,7\n", "", NULL},
        {"[{\"metric\": 5}, {\"metric\": 9}, {\"metric\": 7}]", "", NULL},
        {"frame,stream,total,hits\n1,a,5,4\n2,a,9,8\n3,a,7,3\n", "--column total", "several jobs"},
        {"total,count\n5,4\n9,8\n7,3\n", "--column total", "several jobs"},
        {"time,iterations\n5,50\n9,50\n7,50\n", "--column time", "several jobs"},
        {"# speed=2 time=60, from 40 ns/op\nt\n5\n9\n7\n", "", NULL},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char options[80];
        snprintf(options, sizeof options, "--unit us %s", cases[i].options);
        expect_reading(file_of(cases[i].text, options),
                       *cases[i].text == '[' ? "JSON file" : "plain table", 3, 7, 9,
                       cases[i].warning);
    }
    expect_refusal(file_of("cpu_usage_percent\n5\n9\n7\n", "--unit us"), "--kind load");
}

Test(formats, files_that_contradict_themselves) {
    expect_refusal("files/trailing-text.json --unit us", "1:21: this is not valid JSON");
    expect_refusal("files/reversed-range.txt", "ends before it starts");
    expect_refusal("files/prometheus-count.txt", "`_count` is 100, and its buckets hold 15");
    expect_refusal(
        file_of("x_seconds_bucket{le=\"1\"} 2\nx_seconds_bucket{le=\"+Inf\"} 2\nx_seconds_sum 9\n",
                ""),
        "`_sum` is 9");
    qo_process_expect(qo_shell("sed '/Total count/s/1600/1700/' files/decode.hgrm >d"), 0, "", "");
    expect_refusal("d --unit ms", "`Total count` is 1700");
}

Test(formats, ffmpeg_logs_that_do_not_time_the_decoding) {
    static const char *const changes[] = {
        "cat", "grep ^bench", "sed 's/0:0 $/0.0 /; s/version 7.1/version n6.1/'",
        "sed 's/0:0 $/0.0 /; 1d'", "sed -n '/^bench/{s/0:0 $/0.0 /;p}'"};
    for (size_t i = 0; i < sizeof changes / sizeof *changes; i++) {
        char script[200];
        snprintf(script, sizeof script, "%s <files/ffmpeg-7.1.log >d", changes[i]);
        qo_process_expect(qo_shell(script), 0, "", "");
        expect_refusal("d", "qosopt profile");
    }
    qo_process_expect(
        qo_shell("for i in $(seq 30); do for call in '14 decode' '3 decode' '9 encode' "
                 "'2 encode'; do set -- $call;"
                 "echo \"bench: $1 user 0 sys $1 real $2_video 0.0\"; done; done >d"),
        0, "", "");
    expect_refusal("d", "too short to have decoded anything");
}

Test(formats, overflow_needs_a_longest_time) {
    static const char metrics[] =
        "f_seconds_bucket{le=\"0.001\"} 8\nf_seconds_bucket{le=\"+Inf\"} 10\n";
    static const char ranges[] = "@us:\n[0, 100)  8 |@@@@|\n[100, ...)  2 |@|\n";
    expect_refusal(file_of(metrics, ""), "`--max TIME`");
    expect_refusal("d --max 900us", "inside the histogram");
    expect_reading("d --max 6ms", "Prometheus histogram", 10, 2000, 6000, "2 jobs are past");
    expect_refusal(file_of(ranges, ""), "`--max TIME`");
    expect_reading("d --max 600us", "bpftrace histogram", 10, 200, 600, "2 jobs are past");
    expect_refusal(file_of("time_us,count\n5,70\n9,30\n# overflow: 4\n", ""), "overflows");
    expect_refusal(file_of("# Histogram\n000004 000012\n000005 000140\n", "--unit us"),
                   "lacks the lines");
    expect_refusal(file_of("Value Percentile TotalCount\n1 0.5 5\n2 0.9 9\n", "--unit us"),
                   "lacks the longest");
    expect_refusal(file_of("f_seconds_bucket{le=\"0.001\"} 8\n", ""), "no `+Inf`");
}

Test(formats, several_tasks_are_a_question) {
    static const char *const files[][3] = {
        {"tid,cpu_us\n71,5\n72,900\n71,7\n", "tid=71", "plain table"},
        {"video,5us\naudio,900us\nvideo,7us\n", "1=video", "plain table"},
        {"Thread Name;dur (us)\na b;5\nc;900\na b;7\n", "'thread name=a b'", "plain table"},
        {"{\"comm\":\"a\",\"ns\":5000}\n{\"comm\":\"b\",\"ns\":9}\n{\"comm\":\"a\",\"ns\":7000}\n",
         "comm=a", "JSON Lines file"},
        {"{\"task\":[\"a\",\"b\",\"a\"],\"cpu_us\":[5,9,7]}", "task=a", "JSON file"},
        {"{\"traceEvents\":[{\"ph\":\"M\"},{\"ph\":\"X\",\"name\":\"a\",\"dur\":9,\"tdur\":5},{"
         "\"ph\":\"X\",\"name\":\"b\",\"dur\":1},"
         "{\"ph\":\"X\",\"name\":\"a\",\"dur\":8,\"tdur\":7}]}",
         "name=a", "Chrome trace"},
        {"@us[a]:\n[4, 5) 1 |@|\n[6, 7) 1 |@|\n\n@us[b]:\n[1K, 2K) 9 |@@|\n", "key=a",
         "bpftrace histogram"},
        {"pid = 7\n usecs : count     distribution\n 3 -> 4 : 1 |*|\n 5 -> 6 : 1 |*|\navg = 5 "
         "usecs, count: 2\n"
         "pid = 8\n usecs : count     distribution\n 8 -> 15 : 1 |*|\n",
         "pid=7", "BCC histogram"},
        {"f_us_bucket{s=\"a\",le=\"5\"} 1\nf_us_bucket{s=\"a\",le=\"7\"} "
         "2\nf_us_bucket{s=\"a\",le=\"+Inf\"} 2\n"
         "f_us_bucket{s=\"b\",le=\"5\"} 1\nf_us_bucket{s=\"b\",le=\"+Inf\"} 9\n",
         "s=a", "Prometheus histogram"},
        {"# RTLA timerlat histogram\n# Time unit is microseconds (us)\nIndex   IRQ-000   "
         "Thr-000\n1 2 0\n4 0 1\n6 0 1\n"
         "over: 0 0\ncount: 2 2\nmax: 1 6\n",
         "source=Thr-000", "rtla histogram"},
    };
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        char options[80];
        expect_refusal(file_of(files[i][0], ""), "several tasks");
        snprintf(options, sizeof options, "d --quiet --where %s", files[i][1]);
        expect_reading(options, files[i][2], 2, 6, 7, NULL);
    }
    expect_reading(file_of(files[0][0], "--where 'tid=*'"), "plain table", 3, 304, 900, NULL);
    qo_process_expect(qo_shell("(echo task,cpu_us; yes a,5 | head -5000; echo b,7) >d"), 0, "", "");
    expect_refusal("d", "d:5002:1: the times are of several tasks");
}

Test(formats, ranges_and_units) {
    static const char *const ranges[] = {
        "ms,count\n0-1,3\n1-2,1\n", "t_ms,count\n\"(0.5, 1.0]\",3\n\"(1.0, 2.0]\",1\n",
        "<1ms 3\n1ms..2ms 1\n>2ms 0\n", "500 us - 1 ms: 3\n1 - 2 ms: 1\n"};
    for (size_t i = 0; i < sizeof ranges / sizeof *ranges; i++)
        expect_reading(file_of(ranges[i], ""), "histogram of ranges", 4, 1250, 2000, NULL);
    static const char *const tables[] = {"lower_ms,upper_ms,count\n0,1,3\n1,2,1\n",
                                         "ms_decode\n1\n1\n2\n1\n",
                                         "time,unit\n1,ms\n1000,us\n0.002,s\n1,ms\n",
                                         "# All times are in milliseconds\n1\n1\n2\n1\n",
                                         "n;cpu_ms\n0;1,000\n1;1,000\n2;2,000\n3;1,000\n",
                                         "0;1,000 ms\n1;1,000 ms\n2;2,000 ms\n3;1,000 ms\n"};
    for (size_t i = 0; i < sizeof tables / sizeof *tables; i++)
        expect_reading(file_of(tables[i], ""), "plain table", 4, 1250, 2000, NULL);
    expect_reading(file_of("[1, 1, 2, 1]", "--unit ms"), "JSON file", 4, 1250, 2000, NULL);
    expect_reading(file_of("{\"unit\": \"ms\", \"times\": [1, 1, 2, 1]}", ""), "JSON file", 4, 1250,
                   2000, NULL);
    expect_reading(file_of("#   DURATION  |  COUNT | GRAPH |\n 512 - 1024 us | 3 | ### |\n 1 - 2 "
                           "ms | 1 | # |\n 1 - ... s | 0 | |\n",
                           ""),
                   "histogram of ranges", 4, 1280, 2048, "wall time");
    expect_reading(file_of("a,b\n1700000000.000000001,1700000000.000001003\n",
                           "--start a --end b --unit s --quiet"),
                   "plain table", 1, 1.002, 1.002, NULL);
    expect_reading(file_of("[{\"a_ns\":1700000000000000001,\"b_ns\":1700000000000001003}]",
                           "--start a_ns --end b_ns --quiet"),
                   "JSON file", 1, 1.002, 1.002, NULL);
}

Test(formats, a_bucket_reaches_past_times_that_were_rounded_down) {
    expect_reading(
        file_of(" msecs : count     distribution\n 0 -> 1 : 90 |****|\n 2 -> 3 : 10 |*|\n", ""),
        "BCC histogram", 100, 2200, 4000, "wall time");
    expect_reading(file_of("# RTLA timerlat histogram\n# Time unit is microseconds (us)\n"
                           "Index   Thr-000\n0 500\nover: 0\ncount: 500\nmax: 87\n",
                           ""),
                   "rtla histogram", 500, 88, 88, "latency");
}

Test(formats, ranges_that_do_not_meet_reach_to_the_next) {
    static const char *const rounded[] = {"us,count\n0-999,90\n1000-1999,10\n",
                                          "0-9 ms,90\n10-19 ms,10\n", "10-19 ms,10\n0-9 ms,90\n",
                                          "ms,count\n0-0.9,90\n1.0-1.9,10\n"};
    static const double means[] = {1099, 11000, 11000, 1100};
    static const double longest[] = {1999, 20000, 20000, 2000};
    for (size_t i = 0; i < sizeof rounded / sizeof *rounded; i++)
        expect_reading(file_of(rounded[i], ""), "histogram of ranges", 100, means[i], longest[i],
                       NULL);
    static const char *const with_empty_buckets[] = {"ms,count\n0-1,80\n1-2,10\n3-4,10\n",
                                                     "ms,count\n(0; 1] 80\n(3; 4] 10\n(1; 2] 10\n"};
    for (size_t i = 0; i < 2; i++)
        expect_reading(file_of(with_empty_buckets[i], ""), "histogram of ranges", 100, 1400, 4000,
                       NULL);
    expect_reading(file_of("ms,count\n(0; 1] 90\n(2; 3] 10\n", ""), "histogram of ranges", 100,
                   1200, 3000, NULL);
}

Test(formats, a_row_named_max_is_passed_over_only_as_a_true_summary) {
    static const char *const summaries[] = {"max,70", "Max,16000", "maximum,15832", "max,0"};
    static const char *const unclear[] = {"max,20", "Max,9000", "max,17000", "Total,100\nmax,3"};
    char text[100];
    for (size_t i = 0; i < 4; i++) {
        snprintf(text, sizeof text, "time_us,count\n4000,70\n16000,5\n9000,25\n%s\n", summaries[i]);
        expect_reading(file_of(text, ""), "plain table", 100, 5850, 16000, NULL);
        snprintf(text, sizeof text, "time_us,count\n4000,70\n16000,5\n9000,25\n%s\n", unclear[i]);
        expect_refusal(file_of(text, ""), "may hold the longest jobs");
    }
}

Test(formats, no_range_is_lost) {
    static const char *const open[] = {"above 2,20",        "over 2,20", "over 2 ms: 20",
                                       "more than 2 ms,20", "More,20",   "over 20"};
    static const char *const unclear[] = {"2 ms or more: 20", "timeout,20", "[2ms, 1min) 20",
                                          "NaN 20",           "2-3,n/a",    "2-3,"};
    char text[100];
    for (size_t i = 0; i < sizeof open / sizeof *open; i++) {
        snprintf(text, sizeof text, "ms,count\n0-1,50\n1-2,30\n%s\nTotal,100\n", open[i]);
        expect_reading(file_of(text, "--max 10ms"), "histogram of ranges", 100, 3100, 10000,
                       "20 jobs are past");
    }
    for (size_t i = 0; i < sizeof unclear / sizeof *unclear; i++) {
        snprintf(text, sizeof text, "ms,count\n0-1,50\n1-2,30\n%s\n", unclear[i]);
        expect_refusal(file_of(text, ""), "d:4:1: expected a range");
    }
    expect_refusal(file_of("ms,count\n4-8,\n0-1,50\n1-2,30\n", ""), "d:2:1: expected a range");
    static const char *const thousands[][2] = {{"\"0-1 ms\",\"750\"\n\"1-2 ms\",\"1,250\"\n", ""},
                                               {"0-1 ms: 750\n1-2 ms: 1 250\n", ""},
                                               {"0-1 ms;750\n1-2 ms;1.250\n", "--decimal comma"}};
    for (size_t i = 0; i < sizeof thousands / sizeof *thousands; i++)
        expect_reading(file_of(thousands[i][0], thousands[i][1]), "histogram of ranges", 2000, 1625,
                       2000, NULL);
    expect_refusal("d", "`--decimal comma`");
}

Test(formats, a_unit_belongs_to_its_own_column) {
    static const char *const files[][3] = {
        {"wait,wait_unit,cpu,cpu_unit\n3,ns,5,ms\n9,ns,7,ms\n", "--column cpu", "plain table"},
        {"cpu_ms,wait,wait_unit\n5,3,ns\n7,9,ns\n", "--column cpu_ms", "plain table"},
        {"cpu,time_unit\n5,ms\n7,ms\n", "", "plain table"},
        {"[{\"wait\":{\"value\":3,\"unit\":\"ns\"},\"cpu\":{\"value\":5,\"unit\":\"ms\"}},"
         "{\"wait\":{\"value\":9,\"unit\":\"ns\"},\"cpu\":{\"value\":7,\"unit\":\"ms\"}}]",
         "--column cpu.value", "JSON file"}};
    for (size_t i = 0; i < sizeof files / sizeof *files; i++)
        expect_reading(file_of(files[i][0], files[i][1]), files[i][2], 2, 6000, 7000, NULL);
    expect_refusal(file_of("cpu_ms,wait,unit\n5,3,ns\n7,9,ns\n", "--column cpu_ms"),
                   "`cpu_ms` gives another");
    expect_refusal(file_of("[{\"cpu_ms\":5,\"unit\":\"ns\"}]", ""), "`cpu_ms` gives another");
    static const char *const scaled[] = {"time (x1000 us)\n5\n7\n", "time (hundreds of ns)\n5\n7\n",
                                         "bytes_per_us\n5\n7\n"};
    for (size_t i = 0; i < sizeof scaled / sizeof *scaled; i++)
        expect_refusal(file_of(scaled[i], ""), "has no unit");
}

Test(formats, a_name_used_twice_is_a_question) {
    expect_refusal(file_of("frame,cpu_us,frame,cpu_us\n0,5,0,900\n1,7,1,700\n", "--column cpu_us"),
                   "columns 2 and 4");
    expect_reading("d --column 4", "plain table", 2, 800, 900, NULL);
    expect_refusal(file_of("{\"audio\":[{\"cpu_us\":5},{\"cpu_us\":6},{\"cpu_us\":7}],"
                           "\"video\":[{\"cpu_us\":900},{\"cpu_us\":700}]}",
                           "--column cpu_us"),
                   "the lists `audio` and `video`");
    expect_reading("d --column video.cpu_us", "JSON file", 2, 800, 900, NULL);
}

Test(formats, a_damaged_row_does_not_shrink_the_times) {
    expect_refusal(file_of("frame,cpu_us\n0,11734\n1,980\n2,1250\n3", "--column cpu_us"),
                   "d:5:2: the time is missing");
    expect_reading(file_of("frame,cpu_us\n0,900\n,700\n2,800\n", ""), "plain table", 3, 800, 900,
                   NULL);
    expect_reading(file_of("Decode time, ms\n1,5\n2\n2,5\n", ""), "plain table", 3, 2000, 2500,
                   NULL);
    static const char *const files[][2] = {
        {"cpu_us,qp\n,22\n,24\n,27\n5000,22\n", "`cpu_us` is named like a time"},
        {"cpu_us\n980\n870\n>5000\n", "not `>5000`"},
        {"~5000\n980\n870\n", "not `~5000`"},
        {"type,cpu_us\nB,980\nP,870\nI,timeout\n", "not `timeout`"},
        {"type,cpu_us\nI,980\nP,870\nI,\n", "the time is missing"},
        {"lower,upper,count\n0,1,3\n1,2,1\n2,,4\n", "the time is missing"},
        {"cpu_us\n750\n1.250\n", "`1.250` may have decimals"}};
    for (size_t i = 0; i < sizeof files / sizeof *files; i++)
        expect_refusal(file_of(files[i][0], "--unit us"), files[i][1]);
    expect_reading("d --decimal comma", "plain table", 2, 1000, 1250, NULL);
}

Test(formats, what_is_not_understood_is_refused_by_name) {
    static const char *const files[][3] = {
        {"command,mean,stddev,median,user,system,min,max\nls,0.2,0.01,0.2,0.1,0.1,0.1,0.3\n",
         "--column user", "summary"},
        {"min 1\nmean 2\np99 8\nmax 9\n", "", "summary"},
        {"50% 1\n90% 2\n99% 8\n", "--column 2", "summary"},
        {"percentile,ms\n50,1\n90,2\n99,8\n", "--column ms", "summary"},
        {"T: 0 (19235) P: 0 I:500 C: 50 Min: 86 Act: 110 Avg: 187 Max: 2147\n", "--column 2",
         "summary"},
        {"second,avg_us,threads\n0,5,2\n1,7,2\n", "--column avg_us", "summary"},
        {"2.16,msec,task-clock,2157966,100.00,0.116,CPUs utilized\n", "--column 1", "summary"},
        {"Results:\n{\n\"a\": 1,\n\"b\": 2\n}\n", "", "JSON with other text"},
        {"{\"mean\": 2, \"max\": 9}", "", "summary"},
        {"# TYPE f summary\nf{quantile=\"0.5\"} 1\nf_count 7\n", "", "no histogram"},
        {"name,iterations,real_time,cpu_time,time_unit\n\"BM\",500,2,2,us\n", "",
         "mean of 500 iterations"},
        {"value  --- Distribution --- count\n 256 |@@@@ 7\n 512 |@@@@@@@@ 14\n", "--column 3",
         "drawn histogram"},
        {"10 5\n20 60\n30 90\n40 99\n50 100\n", "--kind pmf", "cumulative"},
        {"time,cum_count\n10,5\n20,60\n", "--columns 1,2", "cumulative"},
        {"le,count\n10,5\n20,60\n", "--kind pmf", "cumulative"},
        {"bin_start,count\n10,5\n20,60\n", "", "upper edge"},
        {"10 5\n20 60\n30 9\n40 3\n50 1\n", "--column 1", "histogram"},
        {"0 0\n1 0\n2 9\n3 30\n4 1\n", "", "histogram"},
        {"time_us,count\n5,70\n9,30\n20,1\n", "--column time_us", "histogram"},
        {"[{\"value\":5,\"count\":70},{\"value\":9,\"count\":30}]", "--column value", "histogram"},
        {"start,size\n0,5\n40,9\n81,3\n120,4\n161,9\n", "--column start", "instants"},
        {"{\"a\": 1}\n{\"a\": 2\n", "", "d:2:7: this is not valid JSON"},
    };
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        char options[80];
        snprintf(options, sizeof options, "--unit us %s", files[i][1]);
        expect_refusal(file_of(files[i][0], options), files[i][2]);
    }
}

Test(formats, gzip_is_checked) {
    qo_process_expect(
        qo_shell("cat files/jobs.csv.gz files/jobs.csv.gz >twice; head -c 90 twice >cut;"
                 "yes '' | head -c 200000000 | gzip -1 >bomb; gzip <files/hyperfine.json >json"),
        0, "", "");
    expect_reading("twice", "plain table", 40, 8170.7, 11734, NULL);
    expect_reading("json", "hyperfine export", 10, 2130.7, 3298, "wall time");
    expect_refusal("cut", "cut short");
    expect_refusal("bomb", "over 100 times its size");
}

static qo_process analyse(const char *task) {
    char text[400];
    snprintf(text, sizeof text, "tasks: [{name: a, %s}]", task);
    return QO_RUN_WITH(((qo_wiring){.input = text}), "analyse", "-", "--format=json");
}

static double figure_of(const char *task, const char *field) {
    json_t *const json = qo_process_json(analyse(task), 0);
    const double figure = json_number_value(
        json_object_get(json_array_get(json_object_get(json, "tasks"), 0), field));
    json_decref(json);
    return figure;
}

Test(formats, in_a_scenario) {
    cr_expect_geq(figure_of("period: 1ms, budget: 350us, execution: {pmf: "
                            "files/cyclictest-overflow.hist, unit: us}",
                            "miss_probability"),
                  0.04);
    cr_expect_eq(figure_of("period: 40ms, budget: 11733us, execution: {trace: "
                           "files/long-format.csv, where: {task: video}, order: recorded}",
                           "miss_probability"),
                 0.05);
    cr_expect_eq(figure_of("period: 40ms, budget: 11734us, execution: {trace: files/start-end.csv, "
                           "start: 2, end: 3, unit: ns}",
                           "miss_probability"),
                 0);
    cr_expect_eq(figure_of("period: 40ms, budget: 3298us, execution: {pmf: files/hyperfine.json}",
                           "miss_probability"),
                 0);
    cr_expect_eq(
        figure_of("period: 256/48000, budget: 1ms, execution: {constant: 1ms}", "period_us"),
        5333.333);
    qo_process_expect(analyse("rate: 256/48000, execution: {constant: 1ms}"), 2, "",
                      "Write `period: 256/48000`");
    qo_process_expect(analyse("period: 30000/1001, execution: {constant: 1ms}"), 2, "",
                      "Write `rate: 30000/1001`");
    qo_process_expect(analyse("period: 1s, execution: {trace: files/prometheus.txt}"), 2, "",
                      "Use `pmf` in place of `trace`");
    qo_process_expect(analyse("period: 1s, execution: {trace: files/long-format.csv}"), 2, "",
                      "`where: {task: audio}`");
}

Test(formats, arrivals_are_not_rounded_up_to_buckets) {
    static const char task[] = "deadline: 20ms, server_period: 1ms, budget: 700us, arrivals: {pmf: "
                               "d}, execution: {constant: 5ms}";
    qo_scratch_write("d", "@us:\n[4K, 8K) 90 |@@@|\n[8K, 16K) 9 |@|\n");
    qo_process_expect(analyse(task), 2, "", "each bucket's lower edge");
    qo_scratch_write("d", "lower_ms,upper_ms,count\n4,8,90\n8,16,9\n");
    qo_process_expect(analyse(task), 2, "", "each bucket's lower edge");
    qo_scratch_write("d", "gap_us,count\n8000,90\n16000,9\n");
    cr_expect_eq(figure_of(task, "miss_probability"), 0);
}

/* Runs the tool, and then awk or the like, which prints the jobs, their mean and the longest. */
static void expect_real(const char *tool, const char *script, const char *words,
                        const char *format) {
    char check[80];
    snprintf(check, sizeof check, "command -v %s", tool);
    qo_process run = qo_shell(check);
    const bool installed = run.code == 0;
    qo_process_clear(&run);
    if (!installed)
        cr_skip_test("%s is not installed", tool);
    run = qo_shell(script);
    double jobs = 0, mean = 0, longest = 0;
    const bool ran = run.code == 0 && sscanf(run.out, "%lf %lf %lf", &jobs, &mean, &longest) == 3;
    qo_process_clear(&run);
    if (!ran)
        cr_skip_test("%s cannot run here", tool);
    expect_reading(words, format, jobs, mean, longest, "not");
}

#define FIGURES "{n++; s += t; m = t > m ? t : m} END {printf \"%d %.9f %.9f\", n, s / n, m}'"

Test(formats, real_hyperfine) {
    expect_real("hyperfine",
                "hyperfine -N -r 12 --export-json d true >/dev/null 2>&1 && sed -n "
                "'/\"times\"/,/]/p' d | awk '!/[0-9]/ {next} {t = $1 * 1e6} " FIGURES,
                "d", "hyperfine export");
}

Test(formats, real_gstreamer) {
    expect_real(
        "gst-launch-1.0",
        "GST_REGISTRY=registry GST_TRACERS='latency(flags=pipeline+element)' "
        "GST_DEBUG=GST_TRACER:7 GST_DEBUG_FILE=d "
        "timeout -s KILL 20 gst-launch-1.0 -q videotestsrc num-buffers=20 ! videoconvert name=c ! "
        "videoscale ! "
        "fakesink && "
        "sed -n 's/.* element=(string)c,.* time=(guint64)//p' d | awk '{t = $1 / 1e3} " FIGURES,
        "d --where element=c", "GStreamer tracer log");
}

Test(formats, real_cyclictest) {
#define CYCLICTEST "cyclictest --default-system --policy=other -l 200 -i 300 "
    expect_real("cyclictest",
                CYCLICTEST "-v >d && <d awk -F: '!/^ +0:/ {next} {t = $3 + 1} " FIGURES,
                "d --unit us", "cyclictest list of cycles");
    static const char script[] = CYCLICTEST
        "-q -h 70 --json=j >d && awk '/^[0-9]/ {n += $2; s += $2 * ($1 + 1)} /Max Lat/ {m = $4 + 1}"
        "/Overflows/ {n += $4; s += $4 * m} END {printf \"%d %.9f %d\", n, s / n, m}' d";
    expect_real("cyclictest", script, "d --unit us", "cyclictest histogram");
    expect_real("cyclictest", script, "j", "cyclictest JSON file");
}
