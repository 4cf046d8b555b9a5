#include "host/fixture.h"
#include "support/scratch.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* A deadline of a second leaves no job late, even on a machine that stalls. */
static void enter(void) {
    qo_scratch_enter();
    qo_scratch_write("box.yaml", "objective: min-bandwidth\n"
                                 "tasks: [{name: a, period: 5ms, deadline: 1s, server_period: 5ms,"
                                 " min_probability: 100%, execution: {constant: 100us}}]");
}

TestSuite(cli_verify, .init = enter, .fini = qo_scratch_leave);

#define ROOMY "--set=tasks.a.budget=500us"

Test(cli_verify, bears_a_prediction_out) {
    require_deadline_scheduler();
    qo_process_expect(QO_RUN("verify", "box.yaml", ROOMY, "--duration=1.5s"), 0,
                      "500us/5ms   101  0 (0.00%)  0 (0.00%)", "");
}

Test(cli_verify, optimises_first_and_keeps_a_run_that_it_cannot_save) {
    require_deadline_scheduler();
    qo_process_expect(QO_RUN("verify", "box.yaml", "--duration=10ms", "-o", "absent/run.csv"), 1,
                      "\na,100,5000,0,0,0,2,,0,1,,0,too-few-jobs,10000,false,", "is not lost");
}

Test(cli_verify, refuses_a_bad_duration_and_runs_nothing_infeasible) {
    qo_process_expect(QO_RUN("verify", "box.yaml", "--duration=45"), 2, "", "Write `45s`");
    qo_process_expect(QO_RUN("verify", "box.yaml", "--duration=0s"), 2, "", "--duration: ");
    qo_process_expect(QO_RUN("verify", "box.yaml", "--duration=3601s"), 2, "", "at most 3600s");
    qo_process_expect(QO_RUN("verify", "box.yaml", "--set=platform.bandwidth=1%"), 3, "Infeasible",
                      "Nothing was run");
}

Test(cli_verify, a_run_goes_into_the_report) {
    require_deadline_scheduler();
    qo_process_expect(QO_RUN("verify", "box.yaml", "--duration=10ms", "-o", "run.json"), 0, "",
                      "too few jobs");
    qo_process_expect(QO_RUN("report", "box.yaml", "--verified=run.json"), 0,
                      "Measured on a real kernel", NULL);
    qo_process_expect(QO_RUN("report", "box.yaml", "--verified=run.json", ROOMY), 2, "",
                      "not 500us every 5ms");
    qo_process_expect(QO_RUN("report", "box.yaml", "--verified=run.json", "-o", "run.json"), 2, "",
                      "would overwrite");
    qo_process_expect(QO_RUN("report", "box.yaml", "--verify", "--duration=10ms"), 0,
                      "Measured on a real kernel", NULL);
}

Test(cli_verify, the_report_refuses_options_that_clash) {
    qo_process_expect(QO_RUN("report", "box.yaml", "--verify", "--verified=x"), 2, "", "not both");
    qo_process_expect(QO_RUN("report", "box.yaml", "--verify", "--sweep"), 2, "", "a sweep cannot");
    qo_process_expect(QO_RUN("report", "box.yaml", "--duration=1s"), 2, "", "goes with --verify");
    qo_process_expect(QO_RUN("report", "box.yaml", "--verify", "--set=platform.bandwidth=1%"), 3,
                      "</html>", "Nothing was run");
}

/* Starts a run whose standard error is a terminal, and returns when it shows `progress`. */
static pid_t start_run(const char *duration, const char *progress) {
    const int terminal = posix_openpt(O_RDWR | O_NOCTTY);
    cr_assert(terminal >= 0 && unlockpt(terminal) == 0);
    const int screen = open(ptsname(terminal), O_WRONLY | O_NOCTTY);
    const pid_t child = fork();
    if (child == 0) {
        dup2(screen, STDERR_FILENO);
        signal(SIGINT, SIG_DFL);
        setenv("TERM", "xterm", 1);
        execl(QO_PROGRAM, QO_PROGRAM, "verify", "box.yaml", ROOMY, "--set=tasks.a.deadline=5ms",
              duration, "-o", "run.json", NULL);
        _exit(127);
    }
    cr_assert_gt(child, 0);
    close(screen);
    char seen[8192] = "";
    for (size_t length = 0; !strstr(seen, progress); length++)
        cr_assert(length + 1 < sizeof seen && read(terminal, seen + length, 1) == 1, "%s", seen);
    return child;
}

static void read_run(int *interrupted, int *jobs, int *missed) {
    json_t *const json = json_load_file("run.json", 0, NULL);
    cr_assert_eq(json_unpack(json, "{s:{s:b, s:[{s:i, s:i}]}}", "verification", "interrupted",
                             interrupted, "tasks", "jobs", jobs, "missed", missed),
                 0);
    json_decref(json);
}

Test(cli_verify, ctrl_c_gives_the_results_so_far) {
    require_deadline_scheduler();
    const pid_t child = start_run("--duration=20s", "Verifying: 1.");
    int status = 0;
    kill(child, SIGINT);
    cr_assert_eq(waitpid(child, &status, 0), child);
    cr_expect(WIFSIGNALED(status) && WTERMSIG(status) == SIGINT);
    int interrupted = 0;
    int jobs = 0;
    int missed = 0;
    read_run(&interrupted, &jobs, &missed);
    cr_expect(interrupted && jobs >= 190 && jobs < 2000 && missed < jobs, "%d of %d", missed, jobs);
}

Test(cli_verify, a_stalled_run_is_worse_than_predicted) {
    require_deadline_scheduler();
    const pid_t child = start_run("--duration=1s", "Verifying: 0.");
    int status = 0;
    kill(child, SIGSTOP);
    usleep(400000);
    kill(child, SIGCONT);
    cr_assert_eq(waitpid(child, &status, 0), child);
    cr_expect(WIFEXITED(status) && WEXITSTATUS(status) == 3);
    int interrupted = 0;
    int jobs = 0;
    int missed = 0;
    read_run(&interrupted, &jobs, &missed);
    cr_expect(!interrupted && jobs == 200 && missed >= 40, "%d of %d", missed, jobs);
    qo_process_expect(
        QO_RUN("report", "box.yaml", ROOMY, "--set=tasks.a.deadline=5ms", "--verified=run.json"), 3,
        "</html>", "worse than predicted: 'a' missed");
}

Test(cli_verify, the_report_keeps_a_run_that_it_cannot_save) {
    require_deadline_scheduler();
    qo_process_expect(
        QO_RUN("report", "box.yaml", "--verify", "--duration=10ms", "-o", "absent/r.html"), 1,
        "</html>", "is not lost");
}
