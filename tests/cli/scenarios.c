/* The examples, and the reference cases whose answers were found by other means. */
#include "support/outside.h"
#include "support/process.h"
#include "support/scratch.h"

#include <criterion/criterion.h>
#include <glob.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static const char *command_for(const char *path) {
    return strstr(path, "/site.yaml") ? "fleet" : "optimise";
}

Test(cli_scenarios, every_example_gives_the_same_bytes_on_any_number_of_threads) {
    glob_t found;
    cr_assert_eq(glob(SOURCE_DIR "/scenarios/*.yaml", 0, NULL, &found), 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        const char *const path = found.gl_pathv[i];
        const char *const command = command_for(path);
        qo_process alone = QO_RUN(command, path, "--format=json", "--jobs=1");
        qo_process_expect(QO_RUN(command, path, "--format=json", "--jobs=2"), 0, alone.out,
                          alone.err);
        qo_process_expect(QO_RUN(command, path, "--format=json", "--jobs=7"), 0, alone.out,
                          alone.err);
        json_decref(qo_process_json(alone, 0));
    }
    globfree(&found);
}

typedef struct expectation {
    char scenario[64], command[16], task[64], field[32];
    double value, tolerance;
} expectation;

static double figure_of(const json_t *result, const expectation *row) {
    const json_t *const tasks = json_object_get(result, "tasks");
    for (size_t i = 0; i < json_array_size(tasks); i++) {
        const json_t *const task = json_array_get(tasks, i);
        const json_t *const figure = json_object_get(task, row->field);
        if (strcmp(json_string_value(json_object_get(task, "name")), row->task) == 0 && figure)
            return json_number_value(figure);
    }
    return NAN;
}

/* Checks every row that expected.csv has for the scenario and the command. `option` may be NULL. */
static void check_case_with(const char *command, const char *scenario, const char *option) {

    char path[4096];
    snprintf(path, sizeof path, "%s%s", CASES, scenario);
    json_t *const result = qo_process_json(QO_RUN(command, path, "--format=json", option), 0);
    char *const table = qo_scratch_read(CASES "expected.csv");
    size_t checked = 0;
    for (const char *line = strchr(table, '\n'); line && line[1]; line = strchr(line + 1, '\n')) {
        expectation row;
        cr_assert_eq(sscanf(line + 1, "%63[^,],%15[^,],%63[^,],%31[^,],%lf,%lf", row.scenario,
                            row.command, row.task, row.field, &row.value, &row.tolerance),
                     6);
        if (strcmp(row.scenario, scenario) != 0 || strcmp(row.command, command) != 0)
            continue;
        const double figure = figure_of(result, &row);
        cr_expect(fabs(figure - row.value) <= row.tolerance, "%s of %s is %.12g, not %.12g",
                  row.field, row.task, figure, row.value);
        checked++;
    }
    cr_expect_gt(checked, 0);
    free(table);
    json_decref(result);
}

static void check_case(const char *command, const char *scenario) {
    need_outside_data();
    check_case_with(command, scenario, NULL);
}

Test(cli_scenarios, paper) {
    check_case("optimise", "paper.yaml");
}

Test(cli_scenarios, paper_budgets) {
    check_case("analyse", "paper-budgets.yaml");
}

Test(cli_scenarios, paper_beta) {
    check_case_with("analyse", "paper-beta.yaml", NULL);
}

Test(cli_scenarios, arrivals) {
    check_case("analyse", "arrivals.yaml");
}

Test(cli_scenarios, deadlines) {
    check_case("analyse", "deadlines.yaml");
}

Test(cli_scenarios, controller_markov) {
    check_case("analyse", "controller-markov.yaml");
    check_case_with("analyse", "controller-markov.yaml", "--solver=cyclic-reduction");
    check_case_with("analyse", "controller-markov.yaml", "--solver=logarithmic-reduction");
}

Test(cli_scenarios, controller_trace) {
    check_case("analyse", "controller-trace.yaml");
}

static void expect_narrow(qo_process process, const char *what) {
    cr_expect(process.out[0] != '\0' && process.code != 1 && process.code != 2, "%s: %s", what,
              process.err);
    const char *const streams[] = {process.out, process.err};
    for (size_t i = 0; i < 2; i++)
        for (const char *line = streams[i]; *line; line += strcspn(line, "\n") + 1)
            cr_expect_leq(strcspn(line, "\n"), 100, "%s:\n%s", what, line);
    qo_process_clear(&process);
}

Test(cli_scenarios, every_example_and_help_fits_100_columns) {
    glob_t found;
    cr_assert_eq(glob(SOURCE_DIR "/scenarios/*.yaml", 0, NULL, &found), 0);
    cr_assert_eq(glob(SOURCE_DIR "/models/scenario.yaml", GLOB_APPEND, NULL, &found), 0);
    cr_assert_eq(glob(SOURCE_DIR "/models/*/scenario.yaml", GLOB_APPEND, NULL, &found), 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        const char *const path = found.gl_pathv[i];
        expect_narrow(QO_RUN(command_for(path), path), path);
        expect_narrow(QO_RUN(command_for(path), path, "--verbose"), path);
    }
    globfree(&found);
    static const char *const commands[] = {"optimise", "analyse", "capacity", "fleet",   "sweep",
                                           "merge",    "report",  "verify",   "export",  "check",
                                           "apply",    "profile", "record",   "inspect", "import"};
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
        qo_process_expect(QO_RUN(commands[i], "--help"), 0, "Example", "");
        expect_narrow(QO_RUN(commands[i], "--help"), commands[i]);
    }
}
