#include "cli/fixture.h"

#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

TestSuite(cli_destination, .init = enter_box, .fini = qo_scratch_leave);

static void expect_start(const char *path, const char *start) {
    char *const text = qo_scratch_read(path);
    cr_expect(strncmp(text, start, strlen(start)) == 0, "%s holds %s", path, text);
    free(text);
}

static mode_t mode_of(const char *path) {
    struct stat status;
    cr_assert_eq(lstat(path, &status), 0);
    return status.st_mode;
}

static void write_to(const char *path) {
    qo_process_expect(QO_RUN("optimise", "box.yaml", "-o", path), 0, "", "");
}

/* The script knows the program as $0. */
static qo_process run_script(const char *script) {
    return qo_process_run((qo_wiring){0},
                          (const char *const[]){"sh", "-c", script, (QO_PROGRAM), NULL});
}

Test(cli_destination, the_extension_chooses_the_format) {
    write_to("a.json");
    expect_start("a.json", "{\n");
    write_to("a.CSV");
    expect_start("a.CSV", "name,");
    write_to("a.txt");
    expect_start("a.txt", "Optimal");
    qo_process_expect(QO_RUN("optimise", "box.yaml", "-o", "b.json", "--format=csv"), 0, "", "");
    expect_start("b.json", "name,");
    cr_expect_eq(qo_scratch_count(), 5);
}

Test(cli_destination, modes_are_kept_or_follow_the_umask) {
    umask(027);
    write_to("out");
    cr_expect_eq(mode_of("out") & 0777, 0640);
    cr_assert_eq(chmod("out", 0604), 0);
    write_to("out");
    cr_expect_eq(mode_of("out") & 0777, 0604);
}

Test(cli_destination, links_stay_links) {
    cr_assert(mkdir("sub", 0700) == 0 && symlink("target", "sub/inner") == 0 &&
              symlink("sub/inner", "link") == 0 && symlink("loop", "loop") == 0);
    write_to("link");
    expect_start("sub/target", "Optimal");
    qo_scratch_write("sub/target", "old");
    write_to("link");
    expect_start("sub/target", "Optimal");
    cr_expect(S_ISLNK(mode_of("link")) && S_ISLNK(mode_of("sub/inner")));
    qo_process_expect(QO_RUN("optimise", "box.yaml", "-o", "loop"), 1, "", "cannot write loop");
}

Test(cli_destination, pipes_and_open_files_are_written_in_place) {
    cr_assert_eq(mkfifo("fifo", 0600), 0);
    const int reader = open("fifo", O_RDONLY | O_NONBLOCK);
    write_to("fifo");
    char start[8] = "";
    cr_expect(read(reader, start, 7) == 7 && strcmp(start, "Optimal") == 0);
    cr_expect(S_ISFIFO(mode_of("fifo")));
    close(reader);

    /* Through a link of our own, so that a fault could replace nothing under /dev. */
    cr_assert_eq(symlink("/proc/self/fd/1", "stdout"), 0);
    qo_scratch_write("log", "before\n");
    qo_process_expect(run_script("\"$0\" optimise box.yaml -o stdout >>log"), 0, "", "");
    expect_start("log", "before\nOptimal");
    qo_scratch_write("log", "before\n");
    qo_process_expect(run_script("\"$0\" optimise box.yaml -o /dev/fd/3 3>>log"), 0, "", "");
    expect_start("log", "before\nOptimal");
}

Test(cli_destination, the_scenario_is_never_overwritten) {
    cr_assert_eq(symlink("box.yaml", "link"), 0);
    qo_process_expect(QO_RUN("optimise", "box.yaml", "-o", "./box.yaml"), 2, "", "overwrite");
    qo_process_expect(QO_RUN("optimise", "box.yaml", "-o", "link"), 2, "", "overwrite");
    qo_process_expect(run_script("\"$0\" optimise - -o box.yaml <box.yaml"), 2, "", "overwrite");
    expect_start("box.yaml", BOX);
}

Test(cli_destination, a_failure_leaves_no_partial_file) {
    qo_scratch_write("old.json", "old");
    qo_process_expect(QO_RUN("analyse", "box.yaml", "-o", "old.json"), 2, "", "budget");
    qo_process_expect(QO_RUN("analyse", "box.yaml", "-o", "new.json"), 2, "", "budget");
    qo_process_expect(QO_RUN("optimise", "box.yaml", "-o", "absent/new.json"), 1, "",
                      "cannot write absent/new.json: No such file");
    qo_process_expect(QO_RUN("optimise", "box.yaml", "-o", "."), 1, "", "Is a directory");

    /* The limit of 512 bytes stops the write halfway, as a full disk would. */
    qo_process_expect(run_script("ulimit -f 1; \"$0\" optimise box.yaml -o old.json"), 1, "",
                      "cannot write old.json");
    qo_process_expect(run_script("ulimit -f 1; \"$0\" optimise box.yaml -o new.json"), 1, "",
                      "cannot write new.json");
    expect_start("old.json", "old");
    cr_expect_eq(qo_scratch_count(), 2);
}

Test(cli_destination, a_closed_pipe_or_a_full_disk_is_exit_1) {
    int ends[2];
    cr_assert_eq(pipe(ends), 0);
    close(ends[0]);
    const qo_wiring closed = {.output = ends[1]};
    qo_process_expect(QO_RUN_WITH(closed, "optimise", "box.yaml"), 1, "", "Broken pipe");
    qo_process_expect(QO_RUN_WITH(closed, "--help"), 1, "", "Broken pipe");
    close(ends[1]);

    const qo_wiring full = {.output = open("/dev/full", O_WRONLY)};
    cr_assert_gt(full.output, 0);
    qo_process_expect(QO_RUN_WITH(full, "optimise", "box.yaml"), 1, "", "No space left");
    close(full.output);
}

Test(cli_destination, a_data_file_is_not_overwritten_even_behind_a_model) {
    qo_scratch_write("times.txt", "1ms 1\n");
    qo_scratch_write("model.yaml", "gop: {pattern: IP, I: {pmf: times.txt}, P: {constant: 1ms}}\n");
    qo_scratch_write("s.yaml", "tasks: [{name: a, period: 9ms, execution: {model: model.yaml}}]\n");
    qo_process_expect(QO_RUN("optimise", "s.yaml", "-o", "model.yaml"), 2, "", "a data file");
    qo_process_expect(QO_RUN("optimise", "s.yaml", "-o", "times.txt"), 2, "", "a data file");
    qo_process_expect(QO_RUN("optimise", "s.yaml", "-o", "other.txt"), 0, "", "");
}

Test(cli_destination, a_data_file_that_set_displaces_is_not_overwritten) {
    qo_scratch_write("a.pmf", "1 1\n");
    qo_scratch_write("s.yaml",
                     "tasks: [{name: a, period: 10ms, execution: {pmf: a.pmf, unit: ms}}]");
    qo_process_expect(
        QO_RUN("optimise", "s.yaml", "--set=tasks.a.execution={constant: 1ms}", "-o", "a.pmf"), 2,
        "", "would overwrite a data file");
}
