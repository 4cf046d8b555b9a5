#include "model/result.h"
#include "base/units.h"
#include "platform/registry.h"
#include "support/process.h"

#include <criterion/criterion.h>
#include <jansson.h>
#include <math.h>
#include <qosopt/output.h>

static qo_task tasks[2];
static qosopt_context *context;
static qosopt_result *result;
static char *text;

/* Two tasks that fill the cap; the second has `copies` copies. */
static void make_result(int cpus, size_t copies) {
    qosopt_scenario *const scenario = qo_scenario_new(&qo_deadline_platform);
    for (size_t i = 0; i < 2; i++) {
        tasks[i] = qo_task_default();
        tasks[i].platform = scenario->platform;
        tasks[i].name = i ? "film" : "news";
        tasks[i].period = tasks[i].deadline = 30 * QO_MS;
        tasks[i].server_period = 10 * QO_MS;
        tasks[i].quality.scale = 40;
    }
    tasks[0].min_quality = 35.5;
    tasks[1].count = copies;
    tasks[1].numbered = copies > 1;
    scenario->tasks = tasks;
    scenario->task_count = 2;
    scenario->cpus = cpus;
    qo_error error;
    cr_assert_eq(qo_result_new(scenario, &result, &error), QOSOPT_OK);
    qosopt_scenario_free(scenario);

    for (size_t i = 0; i < result->count; i++) {
        qo_reservation *const reservation = &result->reservations[i];
        reservation->budget = i ? 5500 * QO_US : 3500 * QO_US;
        reservation->resolution = QO_US;
        reservation->bandwidth = i ? 0.55 : 0.35;
        reservation->miss = i ? 0.041601 : 0.0125;
        reservation->probability = 1 - reservation->miss;
        reservation->quality = 40 * reservation->probability;
        reservation->meets_floor = true;
        reservation->limiting = i > 0;
    }
    result->optimised = true;
    result->verdict = QOSOPT_OPTIMAL;
    result->value = result->bound = result->reservations[1].quality;
    result->used = result->loads[0].used = 0.9;
    result->spare = 0;
    result->price = 12.5;
}

static const char *render(qosopt_format format) {
    if (!context)
        context = qosopt_context_new();
    qosopt_text_free(text);
    cr_assert_eq(qosopt_result_render(context, result, format, &text), QOSOPT_OK);
    return text;
}

static void expect_in(qosopt_format format, const char *part, bool present) {
    const char *const table = render(format);
    cr_expect_eq(qo_says(table, part), present, "'%s' in\n%s", part, table);
}

static void expect_in_table(const char *part, bool present) {
    expect_in(QOSOPT_FORMAT_TABLE, part, present);
}

static void expect_if_verbose(const char *part, bool present) {
    expect_in(QOSOPT_FORMAT_VERBOSE_TABLE, part, present);
}

static void clean_up(void) {
    qosopt_text_free(text);
    qosopt_result_free(result);
    qosopt_context_free(context);
}

TestSuite(output_result, .fini = clean_up);

Test(output_result, the_table_shows_only_what_matters) {
    make_result(1, 1);
    render(QOSOPT_FORMAT_TABLE);
    cr_expect_str_eq(
        text,
        "Optimal: both tasks fit, and the worst quality is 38.335.\n"
        "The CPU is the limit: they take all that the cap allows, 0.9 CPUs. 1% more of a\n"
        "CPU would add about 0.12.\n"
        "Next: `qosopt export` writes the settings, and `qosopt report` a page to sign.\n\n"
        "Task  Budget    Every  Of a CPU  On time  Misses   Quality\n"
        "news  3500us  10000us    35.00%   98.75%  1 in 80     39.5\n"
        "film  5500us  10000us    55.00%   95.83%  1 in 24   38.335  <- worst\n",
        "got\n%s", text);
    expect_if_verbose("Solver     exact\nGrid       1us\n", true);
}

Test(output_result, an_unproved_result_shows_its_bound) {
    make_result(1, 1);
    result->verdict = QOSOPT_FEASIBLE;
    result->bound = 38.50001;
    expect_in_table("This is not proved optimal.", true);
    expect_in_table("No budgets do better than 38.501.", true);
}

Test(output_result, plain_probabilities_need_no_quality_column) {
    make_result(1, 1);
    tasks[0].quality = tasks[1].quality = qo_quality_default();
    result->value = result->reservations[1].probability = 1 - 0x1p-53;
    result->reservations[1].miss = 1e-20;
    expect_in_table("Quality", false);
    expect_in_table("the worst on-time probability is 99.999999%.", true);
    expect_in_table("under 1 in a billion", true);
    expect_in_table("100%", false);
}

Test(output_result, tasks_that_differ_get_more_columns) {
    make_result(1, 1);
    tasks[0].deadline = 60 * QO_MS;
    tasks[0].max_miss = 1e-9;
    tasks[0].budget = result->reservations[0].budget;
    result->reservations[0].solver = "analytic";
    result->reservations[0].resolution = 50 * QO_US;
    result->reservations[0].exact_probability = 0.99129;
    expect_in_table("98.75%  99.12%", true);
    expect_if_verbose("60ms", true);
    expect_in_table("<- pinned\n", true);
    expect_if_verbose("35.5, 99.9999999%  analytic  50us\n", true);
    expect_in_table("Optimal by the solver's bound: ", true);
    expect_if_verbose("\nSolver", false);
    expect_if_verbose("\nGrid", false);
}

Test(output_result, copies_and_cpus_fold_when_alike) {
    make_result(4, 3);
    result->reservations[3].cpu = 1;
    result->loads[1] = (qo_cpu_load){0.55, 0.35};
    result->loads[2] = result->loads[3] = (qo_cpu_load){0, 0.9};
    expect_in_table("\nfilm.1 to .2    0 ", true);
    expect_in_table("\nfilm.3          1 ", true);
    expect_if_verbose("\nCPU 1      55.00% used, 35.00% spare\n", true);
    expect_if_verbose("\nCPUs 2-3   0.00% used, 90.00% spare, each\n", true);
}

Test(output_result, an_infeasible_result_says_why) {
    make_result(1, 1);
    qo_error error;
    cr_assert_eq(qo_notes_add(&result->reasons, &error, "news\x1b needs too much"), QOSOPT_OK);
    result->verdict = QOSOPT_INFEASIBLE;
    result->needed = result->used = 0.900001;
    result->spare = -0.000001;
    expect_in_table("The least budgets that meet each floor", true);
    result->reservations[0].meets_floor = false;
    expect_in_table("requirement.\n  - news\\u001b needs too much\n", true);
    expect_if_verbose("0.901 CPUs used and 0.001 CPUs over, with a cap of 90%", true);
    expect_in_table("<- below its floor", true);
    expect_in_table("<- worst", false);

    json_t *const json = json_loads(render(QOSOPT_FORMAT_JSON), 0, NULL);
    const char *status = NULL;
    const char *reason = NULL;
    double needed = 0;
    cr_assert_eq(json_unpack(json, "{s:s, s:{s:F}, s:[s!]}", "status", &status, "bandwidth",
                             "needed", &needed, "reasons", &reason),
                 0);
    cr_expect_str_eq(status, "infeasible");
    cr_expect_str_eq(reason, "news\x1b needs too much");
    cr_expect_eq(needed, 0.900001);
    json_decref(json);
}

Test(output_result, json_has_every_figure_that_applies) {
    make_result(1, 1);
    result->count = 1;
    result->value = result->bound = 39.5;
    result->scenario->name = "Box";
    result->cpus_used = 1;
    tasks[0].period = 33366667;
    tasks[0].max_miss = 1 - 0.3;
    json_t *const wanted = json_loads(
        "{\"version\": 1, \"name\": \"Box\", \"status\": \"optimal\","
        " \"objective\": {\"kind\": \"max-min\", \"value\": 39.5, \"bound\": 39.5},"
        " \"bandwidth\": {\"cap\": 0.9, \"used\": 0.9, \"spare\": 0, \"price\": 12.5,"
        "  \"cpus_used\": 1, \"cpus\": [{\"cpu\": 0, \"used\": 0.9, \"spare\": 0}]},"
        " \"tasks\": [{\"name\": \"news\", \"cpu\": 0, \"period_us\": 33366.667,"
        "  \"deadline_us\": 30000, \"server_period_us\": 10000, \"budget_us\": 3500,"
        "  \"bandwidth\": 0.35, \"probability\": 0.9875, \"miss_probability\": 0.0125,"
        "  \"miss_error\": 0, \"quality\": 39.5, \"solver\": \"exact\", \"resolution_us\": 1,"
        "  \"min_quality\": 35.5, \"min_probability\": 0.3, \"meets_floor\": true,"
        "  \"limiting\": false}],"
        " \"reasons\": [], \"warnings\": []}",
        0, NULL);
    json_t *const json = json_loads(render(QOSOPT_FORMAT_JSON), JSON_REJECT_DUPLICATES, NULL);
    cr_expect(json_equal(json, wanted), "got %s", text);
    json_decref(json);
    json_decref(wanted);
}

Test(output_result, csv_has_a_row_for_each_copy) {
    make_result(1, 2);
    result->reservations[0].name = "=news";
    result->reservations[2].quality = 38;
    render(QOSOPT_FORMAT_CSV);
    cr_expect(strstr(text, "name,cpu,period_us,deadline_us,server_period_us,budget_us,bandwidth,"
                           "probability,miss_probability,quality,solver,resolution_us,miss_error,"
                           "exact_probability,min_quality,min_probability,meets_floor,limiting,"
                           "status\n'=news,0,30000,30000,10000,3500,0.35,0.9875,0.0125,39.5,exact,"
                           "1,0,,35.5,,true,false,optimal\nfilm.1,") == text,
              "got %s", text);
    cr_expect_not_null(
        strstr(text, "\nfilm.2,0,30000,30000,10000,5500,0.55,0.958399,0.041601,38,"));
}

Test(output_result, an_unknown_format_is_refused) {
    make_result(1, 1);
    char *none = (char *)render(QOSOPT_FORMAT_CSV);
    cr_expect_eq(qosopt_result_render(context, result, (qosopt_format)9, &none), QOSOPT_BAD_INPUT);
    cr_expect_null(none);
}
