#include "input/scenario/schema.h"
#include "input/support.h"

static const char BASE[] =
    "x-e: &e {pmf: [[1, 1]], unit: ms}\n"
    "defaults: {period: 30ms, server_period: 10ms, execution: {constant: 2ms}}\n"
    "tasks:\n- {name: a, execution: *e, count: 2}\n- {name: a.budget, execution: *e}\n"
    "- {name: c, period: 40ms, min_quality: 0.5}\n- {name: d}\n";

static void set(qosopt_document *document, const char *path, const char *value) {
    qo_error error;
    cr_assert_eq(qo_document_set(document, "--set", path, value, &error), QOSOPT_OK, "%s",
                 error.message);
}

static qosopt_scenario *with(const char *path, const char *value) {
    qosopt_document *const document = qo_parsed(BASE);
    set(document, path, value);
    qosopt_scenario *const scenario = qo_built(document);
    qosopt_document_free(document);
    return scenario;
}

Test(input_edit, a_change_reaches_only_the_tasks_named) {
    static const struct {
        const char *path, *value;
        double milliseconds[4];
    } cases[] = {{"tasks.a.execution.scale", "3", {3, 1, 2, 2}},
                 {"tasks.a.budget.execution.scale", "3", {1, 3, 2, 2}},
                 {"tasks.c.execution.scale", "3", {1, 1, 6, 2}},
                 {"tasks.*.Execution.scale", "3", {3, 3, 6, 6}},
                 {"defaults.execution.overhead", "1ms", {1, 1, 3, 3}},
                 {"tasks.a.execution.constant", "7ms", {7, 1, 2, 2}},
                 {"tasks.d.execution.uniform.max", "8ms", {1, 1, 2, 8}},
                 {"tasks.d.execution", "{pmf: [[5, 1]], unit: ms}", {1, 1, 2, 5}}};
    for (size_t i = 0; i < QO_COUNT_OF(cases); i++) {
        qosopt_scenario *const scenario = with(cases[i].path, cases[i].value);
        for (size_t j = 0; j < 4; j++)
            cr_expect_eq(qo_distribution_longest(&scenario->tasks[j].execution->times),
                         cases[i].milliseconds[j] * 1e6, "%s, task %zu", cases[i].path, j);
        qosopt_scenario_free(scenario);
    }
}

Test(input_edit, keys_are_added_replaced_and_removed) {
    qosopt_document *const document = qo_parsed(BASE);
    set(document, "platform.bandwidth", "50%");
    set(document, "tasks.c.rate", "50Hz");
    set(document, "tasks.c.min_quality", "null");
    set(document, "tasks.a.budget", "1ms");
    set(document, "tasks.d.quality.linear.scale", "4");
    set(document, "solver", "analytic");
    qosopt_scenario *const scenario = qo_built(document);
    qosopt_document_free(document);
    cr_assert_eq(scenario->cap, QO_WHOLE_CPU / 2);
    cr_assert(scenario->tasks[2].period == 20 * QO_MS && !qo_task_has_floor(&scenario->tasks[2]));
    cr_assert(scenario->tasks[0].budget == QO_MS && scenario->tasks[1].budget == 0);
    cr_assert_eq(scenario->tasks[3].quality.scale, 4);
    cr_assert_str_eq(scenario->tasks[0].solver_place.file, "--set solver=analytic");
    qosopt_scenario_free(scenario);
}

Test(input_edit, a_copy_outlives_and_ignores_its_original) {
    qosopt_document *const original = qo_parsed(BASE);
    qosopt_document *const copy = qo_document_copy(original);
    set(original, "tasks.d.weight", "2");
    qosopt_document_free(original);
    qosopt_scenario *const scenario = qo_built(copy);
    cr_assert_eq(scenario->tasks[3].weight, 1);
    qosopt_scenario_free(scenario);
    qosopt_document_free(copy);
}

Test(input_edit, errors_name_the_option) {
    static const char *const cases[][4] = {
        {"platform.bandwidth", "95x", "--set platform.bandwidth=95x: `bandwidth` must be", "95%"},
        {"platform.cpu", "2", "--set platform.cpu=2: unknown key `cpu`", "`cpus`"},
        {"tasks.cc.weight", "2", "--set tasks.cc.weight=2: no task is called `cc`", "`c`"},
        {"tasks.c.wieght", "2", "--set tasks.c.wieght=2: unknown key `wieght`", "`weight`"},
        {"tasks.c", "2", "--set tasks.c=2: the path names no key", "tasks.c.deadline"},
        {"tasks.a.2.cpu", "0", "--set tasks.a.2.cpu=0: the copies of `a`", "of its own"},
        {"name.x", "2", "--set name.x=2: `name` has no keys", "End the path"},
        {"", "2", "--set =2: unknown key ``", "The keys are"},
        {"name", "", "--set name=: there is no value", "null"},
        {"name", "[", "--set name=[: this is not valid YAML", "brackets"},
        {"tasks.c.period", "5ms", "--set tasks.c.period=5ms: task `c` has a server period", "auto"},
    };
    qosopt_context *const context = qosopt_context_new();
    for (size_t i = 0; i < QO_COUNT_OF(cases); i++) {
        qosopt_document *const document = qo_parsed(BASE);
        const qo_node *const root = document->root;
        qosopt_scenario *scenario = NULL;
        if (qosopt_document_set(context, document, cases[i][0], cases[i][1]) == QOSOPT_OK)
            cr_assert_eq(qosopt_scenario_build(context, document, &scenario), QOSOPT_BAD_INPUT);
        else
            cr_assert_eq(document->root, root);
        qo_expect_message(qosopt_context_error(context),
                          (qo_refusal){"", cases[i][2], cases[i][3]});
        qosopt_document_free(document);
    }
    qosopt_context_free(context);
}
