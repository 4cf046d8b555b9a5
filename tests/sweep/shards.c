#include "sweep/fixture.h"

#include "base/text.h"

#include <unistd.h>

TestSuite(sweep_shards, .init = enter_small, .fini = qo_scratch_leave);

#define SWEEP "sweep", "s.yaml", "--vary=tasks.b.count=1,2", "--vary=platform.bandwidth=50%,95%"

/* Shard K goes to the file pK. */
static void run_shards(const char *format, size_t shards) {
    for (size_t k = 1; k <= shards; k++) {
        char shard[40];
        char path[40];
        qo_format(shard, sizeof shard, "--shard=%zu/%zu", k, shards);
        qo_format(path, sizeof path, "p%zu", k);
        char *const text = output_of(QO_RUN(SWEEP, format, shard));
        qo_scratch_write(path, text);
        free(text);
    }
}

Test(sweep_shards, merged_shards_equal_one_run) {
    for (size_t i = 0; i < 3; i++) {
        char *const whole = output_of(QO_RUN(SWEEP, FORMATS[i]));
        run_shards(FORMATS[i], 3);
        qo_process_expect(QO_RUN("merge", "p3", "p1", "p2", "-o", "all"), 0, "", "");
        expect_file("all", whole);
        run_shards(FORMATS[i], 6); /* two of them have no points */
        qo_process_expect(RUN_SHELL("\"$0\" merge p? > all2"), 0, "", "");
        expect_file("all2", whole);
        qo_process_expect(QO_RUN(SWEEP, FORMATS[i], "-o", "all", "--resume"), 0, "", "");
        expect_file("all", whole);
        free(whole);
    }
    json_decref(qo_process_json(QO_RUN(SWEEP, "--format=json", "--shard=1/6"), 0));
    json_decref(qo_process_json(QO_RUN(SWEEP, "--format=json", "--shard=1/2"), 0));
}

Test(sweep_shards, merge_notices_what_is_wrong_and_writes_nothing) {
#define MERGE(...) QO_RUN("merge", "-o", "all", __VA_ARGS__)
    run_shards("--format=csv", 5);
    qo_process_expect(MERGE("p4"), 2, "", "missing: 1-3,5\n");
    run_shards("--format=csv", 2);
    qo_process_expect(MERGE("p1", "p2", "p1"), 2, "", "shard 1/2 is given twice");
    qo_process_expect(MERGE("p1", "p2", "p3"), 2, "", "one of 5 shards");
    qo_process_expect(MERGE("p1", "absent"), 2, "", "absent: cannot read");
    qo_process_expect(MERGE("p1", "s.yaml"), 2, "", "not a shard");
    qo_process_expect(RUN_SHELL("head -c -1 p2 > torn; sed '2{h;d};3G' p2 > sorted; : > empty;"
                                "cat p2 p2 > doubled"),
                      0, "", "");
    qo_process_expect(MERGE("p1", "torn"), 2, "", "unfinished: it has 1 of its 2 rows");
    qo_process_expect(MERGE("p1", "empty"), 2, "", "unfinished");
    qo_process_expect(MERGE("p1", "sorted"), 2, "", "line 2 is not");
    qo_process_expect(MERGE("p1", "doubled"), 2, "", "line 4 is not");
    qo_process_expect(QO_RUN(SWEEP, "--shard=2/2", "-o", "p2.json"), 0, "", "");
    qo_process_expect(MERGE("p1", "p2.json"), 2, "", "another sweep than p1");
    qo_scratch_write("b.pmf", "1 0.4\n3 0.5\n7 0.1\n");
    qo_process_expect(QO_RUN(SWEEP, "--shard=2/2", "-o", "p2.csv"), 0, "", "");
    qo_process_expect(MERGE("p1", "p2.csv"), 2, "", "another sweep than p1");
    qo_process_expect(QO_RUN("merge", "p1", "p2", "-o", "p2"), 2, "", "overwrite");
    cr_expect_neq(access("all", F_OK), 0);
}

Test(sweep_shards, gnu_parallel_runs_the_shards) {
    qo_scratch_write("grid.yaml", SMALL "sweep: {platform.cpus: 1..2, tasks.b.count: 1..5}\n");
    char *const whole = output_of(QO_RUN("sweep", "grid.yaml", "--format=csv"));
    qo_process_expect(
        RUN_SHELL("HOME=$PWD parallel --will-cite -q \"$0\" sweep grid.yaml --jobs 1 --shard {}/4 "
                  "--resume -o part-{}.csv ::: $(seq 4) && \"$0\" merge part-*.csv -o all.csv"),
        0, "", NULL);
    expect_file("all.csv", whole);
    free(whole);
}

Test(sweep_shards, merge_refuses_a_name_of_another_format) {
    run_shards("--format=csv", 1);
    qo_process_expect(QO_RUN("merge", "p1", "-o", "m.json"), 2, "", "the shards hold CSV");
    cr_expect_neq(access("m.json", F_OK), 0);
    qo_process_expect(QO_RUN("merge", "p1", "-o", "m.csv"), 0, "", "");
    qo_process_expect(QO_RUN("merge", "p1", "-o", "m.txt"), 0, "", "");
}

Test(sweep_shards, merge_takes_the_shared_options) {
    run_shards("--format=csv", 1);
    qo_process_expect(QO_RUN("merge", "p1", "--stats", "--jobs=2"), 0, NULL, "elapsed");
}
