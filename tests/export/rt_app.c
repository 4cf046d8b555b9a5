#include "export/fixture.h"
#include "host/fixture.h"

#include <stdio.h>
#include <stdlib.h>

TestSuite(export_rt_app, .init = enter_export, .fini = qo_scratch_leave);

typedef struct job {
    int run, period;
} job;

static job job_of(json_t *workload, const char *thread, int number) {
    char name[16];
    job found = {0};
    snprintf(name, sizeof name, "job%d", number);
    cr_assert_eq(json_unpack(workload, "{s:{s:{s:{s:{s:i, s:{s:i}}}}}}", "tasks", thread, "phases",
                             name, "run", &found.run, "timer", "period", &found.period),
                 0, "%s has no %s", thread, name);
    return found;
}

Test(export_rt_app, times_round_in_the_favour_of_the_task) {
    static const char yaml[] =
        "tasks: [{name: a, period: 10000.9us, budget: 2000.1us, execution: {constant: 1ms}}]";
    qo_process_expect(EXPORT_TEXT(yaml, "--to=rt-app"), 0,
                      "\"dl-runtime\": 2001,\n      \"dl-deadline\": 10000,\n"
                      "      \"dl-period\": 10000,",
                      "gets 2001us every 10ms");
    qo_process_expect(EXPORT_TEXT(yaml, "--to=rt-app", "--set=platform.bandwidth=20.01%"), 0,
                      "2001", NULL);
    qo_process_expect(EXPORT_TEXT(yaml, "--to=rt-app", "--set=platform.bandwidth=20%"), 3, "",
                      "over the cap. Set its server_period to 10000us");
    qo_process_expect(EXPORT_TEXT(yaml, "--to=rt-app", "--set=platform.bandwidth=100%",
                                  "--set=tasks.a.budget=9500.1us"),
                      3, "", "admission test");
}

Test(export_rt_app, what_would_overflow_is_refused) {
    static const char yaml[] = "tasks: [{name: a, budget: 1ms, execution: {constant: 1ms}, "
                               "period: 2147483us, server_period: 2147483us}]";
    qo_process_expect(EXPORT_TEXT(yaml, "--to=rt-app"), 0, "\"dl-period\": 2147483,", "");
    qo_process_expect(EXPORT_TEXT(yaml, "--to=rt-app", "--set=tasks.a.period=3s",
                                  "--set=tasks.a.server_period=2147484us"),
                      3, "", "overflows above");
    qo_process_expect(EXPORT_TEXT(yaml, "--to=rt-app", "--set=tasks.a.execution.constant=3s"), 3,
                      "", "run event");
    qo_process_expect(EXPORT_TEXT(yaml, "--to=rt-app", "--set=tasks.a.period=2148s"), 3, "",
                      "timer");
}

Test(export_rt_app, jobs_follow_the_workload) {
    qo_scratch_write("trace.txt", "300\n100\n200\n");
    json_t *const workload = qo_process_json(
        EXPORT_TEXT("defaults: {budget: 1ms, server_period: 5ms, deadline: 5ms}\n"
                    "tasks:\n"
                    "  - {name: t, period: 10ms, execution: {trace: trace.txt, unit: us}}\n"
                    "  - {name: r, count: 2, arrivals: {pmf: [[5, 1], [15, 1]], unit: ms},\n"
                    "     execution: {pmf: [[100, 9], [900, 1]], unit: us}}\n",
                    "--to=rt-app"),
        0);
    int long_jobs = 0;
    int long_gaps = 0;
    int differences = 0;
    for (int i = 0; i < 1000; i++) {
        const job drawn = job_of(workload, "r.1", i + 1);
        cr_assert_eq(job_of(workload, "t", i + 1).run, ((const int[]){300, 100, 200})[i % 3]);
        cr_assert(drawn.run == 100 || drawn.run == 900);
        cr_assert(drawn.period == 5000 || drawn.period == 15000);
        long_jobs += drawn.run == 900;
        long_gaps += drawn.period == 15000;
        differences += drawn.run != job_of(workload, "r.2", i + 1).run;
    }
    /* Four standard deviations. */
    cr_expect_leq(abs(long_jobs - 100), 38);
    cr_expect_leq(abs(long_gaps - 500), 63);
    cr_expect_leq(abs(differences - 180), 49);
    json_decref(workload);
}

Test(export_rt_app, several_cpus_get_a_warning_and_no_affinity) {
    qo_process process = QO_RUN("export", "wide.yaml", "--to=rt-app");
    cr_expect_null(strstr(process.out, "\"cpus\""));
    qo_process_expect(process, 0, "\"dl-runtime\": 7000", "global EDF");
}

Test(export_rt_app, the_real_program_runs_it_and_logs_each_job) {
    need_program("rt-app");
    require_deadline_scheduler();
    qo_process_expect(QO_RUN("export", "tiny.yaml", "--to=rt-app", "--duration=1s",
                             "--calibration=100", "-o", "load.json",
                             "--set=tasks.a.execution={uniform: {min: 100us, max: 900us}}"),
                      0, "", "");
    qo_process_expect(COMMAND("rt-app", "load.json"), 0, NULL,
                      "period: 50000000, exec: 1000000, deadline: 50000000");
    json_t *const workload = json_load_file("load.json", 0, NULL);
    char *const log = qo_scratch_read("qosopt-a-0.log");
    cr_expect_not_null(strstr(log, "# Policy : SCHED_DEADLINE"));
    const char *rest = log;
    for (int i = 1; i <= 3; i++) {
        char columns[32];
        snprintf(columns, sizeof columns, " %10d %10d ", job_of(workload, "a", i).run, 50000);
        rest = strstr(rest, columns);
        cr_assert_not_null(rest, "job %d is not in %s", i, log);
    }
    cr_expect_eq(access("qosopt-" HOSTILE_ID "-1.log", R_OK), 0);
    free(log);
    json_decref(workload);
}
