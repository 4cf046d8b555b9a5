/* The program without memory, without a reader and without room on the disk. */
#include "capped.h"
#include "support/scratch.h"

#include <criterion/criterion.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static void begin(void) {
    qo_scratch_enter();
    qo_scratch_write("times.csv", "cpu_us\n400\n900\n2500\n700\n300\n1800\n");
    qo_scratch_write("s.yaml", "defaults: {period: 10ms, budget: 2ms, min_probability: 50%}\n"
                               "tasks: [{name: a, execution: {trace: times.csv}}]\n");
    qo_scratch_write("p.xml", "<solve><task type='UserQoSCR' name='t'><period>100</period>"
                              "<serverPeriod>50</serverPeriod><serverBudget>20</serverBudget>"
                              "<pmf type='uniform'><cmin>10</cmin><cmax>50</cmax><step>10</step>"
                              "</pmf></task></solve>");
    qo_process_expect(QO_RUN("sweep", "s.yaml", "--vary", "platform.cpus=1,2", "--shard", "1/1",
                             "-o", "shard.csv"),
                      0, "", NULL);
}

TestSuite(resources, .init = begin, .fini = qo_scratch_leave);

/* verify and profile, which need a privilege and a clip, write through the same code. */
static const char *const COMMANDS[] = {"optimise s.yaml",
                                       "analyse s.yaml --format json",
                                       "capacity s.yaml --task a",
                                       "sweep s.yaml --vary platform.cpus=1,2",
                                       "merge shard.csv",
                                       "report s.yaml",
                                       "export s.yaml --to chrt",
                                       "export s.yaml --to rt-app",
                                       "inspect times.csv",
                                       "import p.xml",
                                       "verify --help",
                                       "profile --help",
                                       "--version"};

static void expect_each_to_fail(const char *before, const char *after, int output,
                                const char *why) {
    for (size_t i = 0; i < sizeof COMMANDS / sizeof *COMMANDS; i++) {
        char script[300];
        if (strstr(after, "-o") && !strchr(COMMANDS[i], '.'))
            continue;
        snprintf(script, sizeof script, "%s \"$0\" %s %s", before, COMMANDS[i], after);
        qo_process run = qo_process_run((qo_wiring){.output = output},
                                        (const char *[]){"sh", "-c", script, (QO_PROGRAM), NULL});
        cr_expect(run.code == 1 && strstr(run.err, why), "%s: exit %d\n%s", script, run.code,
                  run.err);
        qo_process_clear(&run);
    }
}

Test(resources, a_closed_pipe_fails_every_command) {
    int ends[2];
    cr_assert_eq(pipe(ends), 0);
    close(ends[0]);
    expect_each_to_fail("exec", "", ends[1], "Broken pipe");
    close(ends[1]);
}

Test(resources, a_full_disk_fails_every_command) {
    const int full = open("/dev/full", O_WRONLY);
    cr_assert_gt(full, 0);
    expect_each_to_fail("exec", "", full, "No space left");
    expect_each_to_fail("exec", "-o /dev/stdout", full, "No space left");
    close(full);
}

/* To within a step; below this the system cannot even load the program. */
static size_t kilobytes_to_start(size_t step) {
    size_t low = 0;
    size_t high = 256 << 10;
    while (high - low > step) {
        const size_t middle = (low + high) / 2;
        qo_process run = run_capped(middle, 5, "--version");
        *(run.code == 0 ? &high : &low) = middle;
        qo_process_clear(&run);
    }
    return high;
}

/* Raises the cap until the command works. Until then it must fail, and say why. */
static void starve(const char *arguments, size_t start, size_t step) {
    qo_process right = run_capped(4 << 20, 5, arguments);
    cr_assert_eq(right.code, 0, "%s: %s", arguments, right.err);
    size_t failures = 0;
    for (int code = 1; code == 1; failures += code == 1) {
        const size_t cap = start + failures * step;
        cr_assert_lt(failures, 1000, "%s never works", arguments);
        qo_process run = run_capped(cap, 5, arguments);
        code = run.code;
        cr_expect(code == 0 ? strcmp(run.out, right.out) == 0
                            : code == 1 && (strstr(run.err, "memory") || strstr(run.err, "load")),
                  "%s in %zu kB: exit %d\n%s\n%s", arguments, cap, code, run.out, run.err);
        qo_process_clear(&run);
    }
    cr_expect_gt(failures, 0, "%s was never short of memory", arguments);
    qo_process_clear(&right);
}

/* FFTW and GLPK abort when they are left to run out, and OpenBLAS waits for ever. */
Test(resources, low_memory_is_an_error) {
    if (!MEMORY_CAN_BE_CAPPED)
        cr_skip_test("AddressSanitizer cannot run under a cap on addresses");
    qo_scratch_write("big.yaml",
                     "defaults: {period: 40ms, min_probability: 50%}\nplatform: {cpus: 2}\ntasks:\n"
                     "- {name: a, count: 3, execution: {beta: {a: 2, b: 7, max: 30ms}}}\n"
                     "- {name: b, count: 2, execution: {uniform: {max: 25ms}}, deadline: 80ms}\n");
    const size_t start = kilobytes_to_start(64) + 64;
    starve("optimise big.yaml -j1", start, 512);
    starve("optimise big.yaml -j4", start, 1536);
    starve("optimise big.yaml -j1 --resolution 50us --set objective=weighted-sum", start, 128);
    starve("sweep big.yaml -j2 --vary platform.cpus=2,3", start, 1536);
    starve("analyse s.yaml -j1 --solver cyclic-reduction --resolution 100us", start, 8192);
}
