/* Past each limit of docs/limits.md comes a refusal, soon and in little memory. */
#include "capped.h"
#include "support/scratch.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>

#define TASK(keys) "tasks: [{name: a, period: 10ms, " keys "}]\n"
#define PLAIN TASK("execution: {constant: 1ms}")

enum {
    MEGABYTE = 1024 /* kilobytes */
};

TestSuite(limits, .init = qo_scratch_enter, .fini = qo_scratch_leave);

/* In `item`, a # stands for its number. */
static void write_repeated(const char *path, const char *head, const char *item, size_t count,
                           const char *tail) {
    FILE *const file = fopen(path, "w");
    cr_assert(file);
    const char *const mark = strchr(item, '#');
    fputs(head, file);
    for (size_t i = 1; i <= count && !mark; i++)
        fputs(item, file);
    for (size_t i = 1; i <= count && mark; i++)
        for (const char *at = item; *at; at++)
            *at == '#' ? fprintf(file, "%zu", i) : putc_unlocked(*at, file);
    fputs(tail, file);
    cr_assert_eq(fclose(file), 0);
}

static void expect_refusal(size_t megabytes, const char *arguments, const char *message) {
    qo_process_expect(run_capped(megabytes * MEGABYTE, 5, arguments), 2, "", message);
}

static void expect_refused(const char *yaml, const char *message) {
    qo_scratch_write("s.yaml", yaml);
    expect_refusal(64, "optimise s.yaml -j1", message);
}

Test(limits, file_sizes) {
    write_repeated("long", "", "                                                               \n",
                   (32 << 14) + 1, PLAIN);
    expect_refusal(200, "optimise long", "larger than 32 MB");
    expect_refusal(200, "import long", "8 MB");
    write_repeated("line", "", "1111111111111111111111111111111111111111111111111111111111111111",
                   (32 << 14) + 1, "\n");
    expect_refusal(200, "optimise line", "32 MB");
    expect_refusal(200, "inspect line", "32 MB");
}

Test(limits, endless_files) {
    static const char *const commands[] = {"optimise", "inspect", "import", "merge"};
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
        char arguments[100];
        snprintf(arguments, sizeof arguments, "%s /dev/zero", commands[i]);
        expect_refusal(200, arguments, "/dev/zero");
    }
}

Test(limits, depth) {
    write_repeated("s.yaml", "tasks: ", "[", 1000000, "");
    expect_refusal(64, "optimise s.yaml", "more than 32 deep");
    write_repeated("s.yaml", "x-0: &a 1\n", "x-#: &a [*a]\n", 40, PLAIN);
    expect_refusal(64, "optimise s.yaml", "s.yaml:");
    write_repeated("p.xml", "<solve>", "<task>", 100000, "");
    expect_refusal(64, "import p.xml", "16");
}

Test(limits, aliases) {
    char yaml[2000] = "x-0: &a0 [1, 1]\n";
    for (int i = 1; i < 30; i++)
        sprintf(yaml + strlen(yaml), "x-%d: &a%d [*a%d, *a%d, *a%d]\n", i, i, i - 1, i - 1, i - 1);
    expect_refused(yaml, "alias");
    expect_refused("tasks: &a [*a]", "alias");
}

Test(limits, long_values_and_wide_rows) {
    write_repeated("s.yaml", "name: ", "a", 4097, "\n" PLAIN);
    expect_refusal(64, "optimise s.yaml", "4096");
    write_repeated("wide.csv", "", "#,", 300, "1\n");
    expect_refusal(64, "inspect wide.csv", "256");
}

Test(limits, tasks_and_cpus) {
    expect_refused(TASK("count: 100001, execution: {constant: 1us}"), "100000");
    expect_refused("platform: {cpus: 4097}\n" PLAIN, "4096");
    write_repeated("s.yaml",
                   "defaults: {period: 1s, count: 99999, execution: {constant: 1us}}\ntasks:\n",
                   "- name: t#\n", 10000, "");
    expect_refusal(64, "optimise s.yaml", "100000");
}

Test(limits, grid_points) {
    expect_refused(TASK("resolution: 1ns, execution: {uniform: {max: 5ms}}"), "at most 4194304");
    expect_refused(TASK("solver: companion, resolution: 1us, execution: {uniform: {max: 5ms}}"),
                   "at most 4096");
    expect_refused(TASK("execution: {uniform: {max: 5ms, step: 1ns}}"), "more than 4194304 points");
}

Test(limits, grid_points_of_all_tasks) {
    static const char *const commands[] = {"optimise s.yaml", "capacity s.yaml --task t1",
                                           "report s.yaml", "export s.yaml --to chrt"};
    write_repeated("s.yaml", "defaults: {period: 1s, min_probability: 1%}\ntasks:\n",
                   "- {name: t#, execution: {uniform: {min: #ns, max: 250ms}}}\n", 2100, "");
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++)
        expect_refusal(64, commands[i], "the limit is 500 million");
}

Test(limits, tasks_that_share_a_grid_count_once) {
    write_repeated("s.yaml",
                   "defaults: {period: 1s, budget: 300ms, execution: {uniform: {max: 250ms}}}\n"
                   "platform: {cpus: 1000}\ntasks:\n",
                   "- name: t#\n", 2100, "");
    qo_process_expect(run_capped(100 * MEGABYTE, 5, "analyse s.yaml -j1"), 0, "t2100", NULL);
}

Test(limits, data_of_all_tasks) {
    write_repeated("s.yaml", "defaults: {period: 10s}\ntasks:\n",
                   "- {name: t#, execution: {uniform: {min: #us, max: 4s, step: 1us}}}\n", 1000,
                   "");
    qo_process_expect(run_capped(1400 * MEGABYTE, 15, "optimise s.yaml"), 2, "", "1 GB in all");
}

Test(limits, sweep_points) {
    qo_scratch_write("s.yaml", PLAIN);
    expect_refusal(64, "sweep s.yaml --vary tasks.a.weight=1..100000001", "100");
    expect_refusal(64,
                   "sweep s.yaml --vary tasks.a.weight=1..99999999 --vary tasks.a.seed=1..99999999 "
                   "--vary tasks.a.max_quality=1..99999999",
                   "points");
    expect_refusal(64, "report s.yaml --vary tasks.a.weight=1..1000001", "points");
}

/* Each would take minutes if any step compared every task with every other. */
Test(limits, the_most_tasks_take_seconds) {
    qo_scratch_write("copies.yaml", "tasks: [{name: a, period: 4s, count: 100000, "
                                    "execution: {uniform: {max: 60us}}}]");
    qo_process_expect(run_capped(200 * MEGABYTE, 5, "optimise copies.yaml -j1 -o out.csv"), 0, "",
                      NULL);
    write_repeated("failing.yaml",
                   "defaults: {period: 1s, budget: 1us, min_probability: 90%}\ntasks:\n",
                   "- {name: t#, execution: {constant: #ms}}\n", 100000, "");
    qo_process_expect(run_capped(1000 * MEGABYTE, 10, "analyse failing.yaml -j1 -o out.csv"), 3, "",
                      NULL);
}
