#include "sweep/fixture.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

TestSuite(sweep_resume, .init = enter_small, .fini = qo_scratch_leave);

#define SHORT "sweep", "s.yaml", "--vary=platform.bandwidth=50%..90%:20%"
#define LONG "sweep", "s.yaml", "--vary=platform.bandwidth=50%..100%:0.025%"
#define RESUMED "-o", "out", "--resume"

/* Leaves a whole run in `out`, and returns its text. */
static char *whole_run(const char *format, const char *other) {
    unlink("out");
    qo_process_expect(QO_RUN(SHORT, format, other, RESUMED), 0, "", "");
    return qo_scratch_read("out");
}

static void cut_and_resume(const char *format, const char *other, bool copied) {
    char *const whole = whole_run(format, other);
    const size_t size = strlen(whole);
    for (size_t cut = 0; cut <= size; cut++) {
        const bool near_line_end =
            cut < 2 || whole[cut] == '\n' || whole[cut - 1] == '\n' || whole[cut - 2] == '\n';
        if (!near_line_end && cut % (size / 6) != 0)
            continue;
        cr_assert_eq(truncate("out", (off_t)cut), 0);
        if (copied)
            cr_assert_eq(unlink(".out.sweep"), 0);
        qo_process_expect(QO_RUN(SHORT, format, other, RESUMED, "-q"), 0, "", "");
        expect_file("out", whole);
    }
    free(whole);
}

Test(sweep_resume, a_file_cut_anywhere_is_finished) {
    for (size_t i = 0; i < 3; i++)
        cut_and_resume(FORMATS[i], "-j2", false);
}

Test(sweep_resume, so_is_a_copy_without_its_note_and_a_shard) {
    cut_and_resume("--format=csv", "-j1", true);
    cut_and_resume("--format=json", "--shard=2/2", true);
}

Test(sweep_resume, zeros_from_a_power_cut_are_dropped) {
    char *const whole = whole_run("--format=csv", "-j1");
    cr_assert(truncate("out", 200) == 0 && truncate("out", 4096) == 0);
    qo_process_expect(QO_RUN(SHORT, "--format=csv", RESUMED), 0, "", "");
    expect_file("out", whole);
    free(whole);
}

static void wait_for_rows(void) {
    struct stat file;
    for (int tries = 0; tries < 100000 && (stat("out", &file) != 0 || file.st_size < 2000); tries++)
        usleep(200);
}

/* Returns a run that is stopped, with some of its rows written. */
static pid_t start_and_pause(const char *format) {
    for (int tries = 0; tries < 20; tries++) {
        unlink("out");
        const pid_t child = fork();
        if (child == 0) {
            signal(SIGINT, SIG_DFL);
            dup2(open("errors", O_WRONLY | O_CREAT | O_TRUNC, 0600), STDERR_FILENO);
            execl(QO_PROGRAM, QO_PROGRAM, LONG, format, "-o", "out", NULL);
            _exit(127);
        }
        cr_assert_gt(child, 0);
        wait_for_rows();
        int status = 0;
        kill(child, SIGSTOP);
        cr_assert_eq(waitpid(child, &status, WUNTRACED), child);
        if (!WIFSTOPPED(status))
            continue;
        char *const rows = qo_scratch_read("out");
        const bool early = !strstr(rows, "99.975%");
        free(rows);
        if (early)
            return child;
        kill(child, SIGKILL);
        waitpid(child, NULL, 0);
    }
    cr_assert_fail("the sweep always ended before it could be stopped");
    return -1;
}

Test(sweep_resume, after_ctrl_c_and_kill_9) {
    for (size_t i = 0; i < 3; i++) {
        const int number = i == 1 ? SIGKILL : SIGINT;
        char *const whole = output_of(QO_RUN(LONG, FORMATS[i]));
        const pid_t child = start_and_pause(FORMATS[i]);
        qo_process_expect(QO_RUN(LONG, FORMATS[i], RESUMED), 2, "", "another run is writing");
        int status = 0;
        kill(child, number);
        kill(child, SIGCONT);
        cr_assert_eq(waitpid(child, &status, 0), child);
        cr_expect(WIFSIGNALED(status) && WTERMSIG(status) == number);
        qo_process_expect(RUN_SHELL("cat errors"), 0, number == SIGINT ? "--resume" : "", "");
        qo_process_expect(QO_RUN(SHORT, "-o", "out"), 2, "", "unfinished");
        qo_process_expect(QO_RUN(LONG, FORMATS[i], RESUMED), 0, "", "");
        expect_file("out", whole);
        free(whole);
    }
}

Test(sweep_resume, after_a_limit_on_size) {
    char *const whole = output_of(QO_RUN(SHORT, "--format=json"));
    qo_process_expect(RUN_SHELL("ulimit -f 3; \"$0\" sweep s.yaml --format=json -o out "
                                "--vary=platform.bandwidth=50%..90%:20%"),
                      1, "", "cannot write out: File too large\n  The rows so far are kept");
    qo_process_expect(QO_RUN(SHORT, "--format=json", RESUMED), 0, "", "");
    expect_file("out", whole);
    qo_process_expect(QO_RUN(SHORT, "-o", "/dev/full"), 1, "", "No space left");
    free(whole);
}

Test(sweep_resume, another_sweep_is_refused_and_left_alone) {
    static const char *const changes[] = {
        "--set=tasks.a.weight=2", "--solver=analytic", "--vary=platform.cpus=1",
        "--format=table",         "--shard=1/1",       "--resolution=50us"};
    char *const whole = whole_run("--format=csv", "-j1");
    whole[strlen(whole) - 9] = '\0';
    qo_scratch_write("out", whole);
    for (size_t i = 0; i < sizeof changes / sizeof *changes; i++)
        qo_process_expect(QO_RUN(SHORT, "--format=csv", changes[i], RESUMED), 2, "",
                          "another sweep");
    qo_scratch_write("b.pmf", "1 0.4\n3 0.5\n7 0.1\n");
    qo_process_expect(QO_RUN(SHORT, "--format=csv", RESUMED), 2, "", "another sweep");

    /* Without the note, or with one that is about an earlier file, the rows give it away. */
    qo_scratch_write("copy", whole);
    qo_process_expect(QO_RUN(SHORT, "--format=csv", "-o", "copy", "--resume"), 2, "", "line 2 ");
    qo_process_expect(QO_RUN(SHORT, "--format=csv", "-o", "copy"), 2, "", "unfinished");
    expect_file("out", whole);
    free(whole_run("--format=csv", "-j1"));
    qo_scratch_write("out", whole);
    qo_process_expect(QO_RUN(SHORT, "--format=csv", RESUMED), 2, "", "line 3 ");
    expect_file("out", whole);
    expect_file("copy", whole);
    qo_scratch_write("notes", "not a sweep");
    qo_process_expect(QO_RUN(SHORT, "-o", "notes", "--resume"), 2, "", "line 1 ");
    cr_assert(truncate("notes", 0) == 0 && truncate("notes", 100) == 0);
    qo_process_expect(QO_RUN(SHORT, "-o", "notes", "--resume"), 2, "", "line 1 ");
    free(whole);
}

Test(sweep_resume, comments_do_not_count_and_a_finished_file_may_be_replaced) {
    char *const whole = whole_run("--format=csv", "-j1");
    cr_assert_eq(truncate("out", 250), 0);
    qo_scratch_write("s.yaml", "# A remark\n" SMALL);
    qo_process_expect(QO_RUN(SHORT, "--format=csv", RESUMED), 0, "", "");
    expect_file("out", whole);
    free(whole);
    char *const table = output_of(QO_RUN(SHORT));
    qo_process_expect(QO_RUN(SHORT, "-o", "out"), 0, "", "");
    expect_file("out", table);
    free(table);
}
