#include "sweep/fixture.h"

#include "base/text.h"

#include <pty.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

TestSuite(sweep_command, .init = enter_small, .fini = qo_scratch_leave);

#define GRID "--vary=tasks.b.count=1..2", "--vary=platform.bandwidth=50%..100%:2.5%"

Test(sweep_command, rows_do_not_depend_on_jobs) {
    for (size_t i = 0; i < 3; i++) {
        char *const one = output_of(QO_RUN("sweep", "s.yaml", GRID, FORMATS[i], "-j1"));
        char *const five = output_of(QO_RUN("sweep", "s.yaml", GRID, FORMATS[i], "-j5"));
        cr_expect_str_eq(one, five);
        cr_expect(strstr(one, "infeasible") && strstr(one, "optimal"));
        free(one);
        free(five);
    }
}

static double member(json_t *object, const char *key) {
    cr_assert(json_is_number(json_object_get(object, key)), "%s", key);
    return json_number_value(json_object_get(object, key));
}

static void expect_cell(char **row, double value) {
    const char *const cell = strsep(row, ",");
    cr_expect(cell && *cell && strtod(cell, NULL) == value, "%s is not %.17g", cell, value);
}

Test(sweep_command, csv_and_json_rows_equal_optimise) {
#define FEW "--vary=tasks.b.count=2,1", "--vary=platform.bandwidth=50%,0.95"
    char *const csv = output_of(QO_RUN("sweep", "s.yaml", FEW, "--format=csv"));
    json_t *const sweep = qo_process_json(QO_RUN("sweep", "s.yaml", FEW, "--format=json"), 0);
    char *rest = csv;
    cr_expect_str_eq(
        strsep(&rest, "\n"),
        "tasks.b.count,platform.bandwidth,status,objective,bandwidth_used,"
        "a.budget_us,a.probability,a.quality,b.1.budget_us,b.1.probability,b.1.quality,"
        "b.2.budget_us,b.2.probability,b.2.quality");
    for (size_t point = 0; point < 4; point++) {
        char *row = strsep(&rest, "\n");
        char count[60];
        char cap[60];
        qo_format(count, sizeof count, "--set=tasks.b.count=%s", strsep(&row, ","));
        qo_format(cap, sizeof cap, "--set=platform.bandwidth=%s", strsep(&row, ","));
        const int code = strcmp(strsep(&row, ","), "infeasible") == 0 ? 3 : 0;
        json_t *const alone =
            qo_process_json(QO_RUN("optimise", "s.yaml", count, cap, "--format=json"), code);
        json_t *const tasks = json_object_get(alone, "tasks");
        if (code == 0)
            expect_cell(&row, member(json_object_get(alone, "objective"), "value"));
        else
            cr_expect_str_eq(strsep(&row, ","), "", "an infeasible point has no objective");
        expect_cell(&row, member(json_object_get(alone, "bandwidth"), "used"));
        for (size_t i = 0; i < json_array_size(tasks); i++) {
            expect_cell(&row, member(json_array_get(tasks, i), "budget_us"));
            expect_cell(&row, member(json_array_get(tasks, i), "probability"));
            expect_cell(&row, member(json_array_get(tasks, i), "quality"));
        }
        cr_expect(point < 2 ? !row : row && strcmp(row, ",,") == 0);
        json_t *const swept = json_array_get(json_object_get(sweep, "points"), point);
        cr_expect(json_equal(json_object_get(swept, "tasks"), tasks));
        json_decref(alone);
    }
    json_decref(sweep);
    free(csv);
}

Test(sweep_command, names_stay_text_and_numbers_stay_numbers) {
    qo_process process = QO_RUN("sweep", "s.yaml", "--set=tasks.a.name==1+1", "--format=csv",
                                "--vary=tasks.b.min_quality=-1", "--vary=name=-1+cmd");
    cr_expect(strstr(process.out, "\n-1,'-1+cmd,optimal,"), "%s", process.out);
    qo_process_expect(process, 0, ",'=1+1.budget_us,", "");
}

Test(sweep_command, a_block_is_swept_replaced_by_vary_and_checked_by_other_commands) {
    qo_scratch_write("block.yaml", SMALL "sweep:\n"
                                         "  tasks.b.count: [1, 2]\n"
                                         "  platform.bandwidth: 50%..100%:2.5%\n");
    char *const options = output_of(QO_RUN("sweep", "s.yaml", GRID));
    qo_process_expect(QO_RUN("sweep", "block.yaml"), 0, options, "");
    free(options);
    qo_process_expect(QO_RUN("sweep", "block.yaml", "--vary=solver=exact", "--format=csv"), 0,
                      "solver,status", "");
    qo_process_expect(QO_RUN("optimise", "block.yaml"), 0, "Optimal", "");
    qo_scratch_write("maps.yaml", SMALL "sweep: {tasks.b.execution: [{pmf: [[2, 1]], unit: ms}]}");
    qo_process_expect(QO_RUN("sweep", "maps.yaml"), 0, "2000us", "");

    static const char *const bad[][2] = {
        {SMALL "sweep: {platform.bandwith: [1]}", "bad.yaml:6:9: sweep platform.bandwith=1: "},
        {SMALL "sweep: {platform.cpus: 1..x}", "bad.yaml:6:24: `1..x` is not a range"},
        {SMALL "sweep: {platform: {cpus: [1]}}", "Write the whole path with dots"},
        {SMALL "sweep: [1]", "`sweep` needs paths"}};
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++) {
        qo_scratch_write("bad.yaml", bad[i][0]);
        qo_process_expect(QO_RUN("optimise", "bad.yaml"), 2, "", bad[i][1]);
    }
}

Test(sweep_command, bad_input_comes_before_any_row) {
    static const char *const cases[][2] = {
        {"-q", "nothing to vary"},
        {"--vary=platform.cpus", "PATH=VALUES"},
        {"--vary=platform.cpus=1,,2", "a value is missing"},
        {"--vary=platform.cpus=1..4:0", "never reaches"},
        {"--vary=platform.cpus=1..4:0.5", "point 2 of 7: platform.cpus=1.5"},
        {"--vary=platform.bandwidth=80%..95%", "no step"},
        {"--vary=platform.bandwidth=80%..95%:5", "mixes units"},
        {"--vary=platform.bandwidth=0.1..1:1e-9", "at most 100000000 points"},
        {"--vary=platform.bandwidth=0.1..1:1e-30", "18 digits"},
        {"--vary=platform.bandwidth=50%..101%:0.001%", "point 51001 of 51001"},
        {"--vary=solver=exact,exat", "point 2 of 2: solver=exat"},
        {"--vary=tasks.c.deadline=1ms", "no task is called `c`"},
        {"--vary=tasks.b.execution.pmf=b.pmf,c.pmf", "c.pmf"},
        {"--shard=0/4", "K from 1 to N"},
        {"--shard=5/4", "K from 1 to N"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        qo_process_expect(QO_RUN("sweep", "s.yaml", cases[i][0], "-o", "out"), 2, "", cases[i][1]);
    qo_process_expect(QO_RUN("sweep", "s.yaml", GRID, "--vary=tasks.b.count=3"), 2, "", "twice");
    qo_process_expect(QO_RUN("sweep", "s.yaml", "--solver=exact", "--vary=solver=exact,gamma"), 2,
                      "", "Vary `tasks.*.solver`");
    qo_process_expect(QO_RUN("sweep", "s.yaml", GRID, "--resume"), 2, "", "needs -o");
    qo_process_expect(QO_RUN("sweep", "s.yaml", GRID, "-o", "b.pmf"), 2, "", "data file");
    expect_file("b.pmf", B_PMF);
    cr_expect_eq(qo_scratch_count(), 2);
}

Test(sweep_command, a_bad_point_inside_a_large_grid_ends_the_rows_there) {
    /* CPU 1 is missing only where both of the first axes are at their middle values. */
    qo_process process = QO_RUN("sweep", "s.yaml", "--vary=platform.cpus=2,1,2", "--format=csv",
                                "--vary=tasks.a.cpu=0,1,0", "--vary=tasks.a.weight=1..250", "-j3");
    cr_expect(strstr(process.out, "\n1,0,250,optimal") && !strstr(process.out, "\n1,1,") &&
              !strstr(strstr(process.out, "\n1,0,250,"), "\n2,"));
    qo_process_expect(process, 2, NULL, "point 1001 of 2250: platform.cpus=1 tasks.a.cpu=1");
}

Test(sweep_command, a_terminal_shows_progress) {
    int screen = -1;
    const pid_t child = forkpty(&screen, NULL, NULL, NULL);
    if (child == 0) {
        setenv("TERM", "xterm", 1);
        alarm(30);
        execl(QO_PROGRAM, QO_PROGRAM, "sweep", "s.yaml", "--vary=tasks.a.weight=1..1000000", "-j1",
              "-o", "/dev/null", NULL);
        _exit(127);
    }
    cr_assert_gt(child, 0);
    char line[200] = "";
    for (size_t used = 0; used < sizeof line - 1 && !strstr(line, " left");)
        if (read(screen, line + used++, 1) != 1)
            break;
    kill(child, SIGKILL);
    waitpid(child, NULL, 0);
    close(screen);
    cr_expect(strstr(line, "\r[") && strstr(line, " of 1000000 points, "), "%s", line);
}

Test(sweep_command, a_range_takes_every_unit_of_time) {
    qo_process_expect(QO_RUN("sweep", "s.yaml", "--vary=tasks.a.deadline=9msec..10ms:1ms"), 0,
                      "10msec", NULL);
    qo_process_expect(
        QO_RUN("sweep", "s.yaml", "--vary=tasks.a.deadline=10milliseconds..0.02sec:10ms"), 0,
        "20milliseconds", NULL);
}

Test(sweep_command, a_freeze_that_was_not_computed_is_not_called_none) {
    char *const table = output_of(QO_RUN("sweep", "s.yaml", "--set=platform.bandwidth=70%",
                                         "--vary=tasks.a.freeze_percentile=null,99%"));
    char freezes[2][16];
    cr_assert_eq(sscanf(table, "%*[^\n] null %*s %*s %*s %15s %*[^\n] 99%% %*s %*s %*s %15s",
                        freezes[0], freezes[1]),
                 2, "%s", table);
    cr_expect_str_eq(freezes[0], "-");
    cr_expect(strstr(freezes[1], "ms"), "%s", table);
    free(table);
}

/* Its grid is large enough for a row to take a bound on the reading as independent jobs. */
Test(sweep_command, every_format_warns_of_a_bursty_trace) {
    qo_text trace = {0};
    for (int job = 0; job < 2000; job++)
        qo_text_printf(&trace, "%d\n", (job % 200 < 20 ? 9000 : 2000) + job * 7919 % 3001);
    qo_scratch_write("t.txt", qo_text_string(&trace));
    qo_text_clear(&trace);
    qo_scratch_write(
        "t.yaml",
        "tasks: [{name: a, period: 40ms, deadline: 120ms, execution: {trace: t.txt, unit: us}}]");
    double independent[2];
    for (size_t json = 0; json < 2; json++) {
        qo_process run = QO_RUN("sweep", "t.yaml", "--vary=platform.bandwidth=17%",
                                json ? "--format=json" : "--format=csv");
        const char *const figure = strstr(run.err, "as recorded and ");
        cr_assert(figure, "%s", run.err);
        independent[json] = strtod(figure + strlen("as recorded and "), NULL);
        qo_process_clear(&run);
    }
    cr_expect(independent[0] >= independent[1] && independent[0] < 1.1 * independent[1], "%g, %g",
              independent[0], independent[1]);
}
