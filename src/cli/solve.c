/* `optimise` and `analyse`, and their options that take a closer look at a result's tasks. */
#include "destination.h"
#include "scenario.h"

static const qo_option RESPONSE_TIMES = {"--response-times", NULL, NULL,
                                         "Also show how long jobs take from arrival to end"};
static const qo_option CURVE = {"--curve", NULL, NULL,
                                "Also show the on-time probability at other budgets"};
static const qo_option COMPARE = {"--compare", NULL, NULL, "Also show every solver's answer"};
static const qo_option TASK = {"--task", NULL, "NAME",
                               "Show those details for this task only; may be repeated"};
static const qo_option POINTS = {"--points", NULL, "N",
                                 "At most N rows; by default 100 response times, 25 budgets"};

static const struct {
    const qo_option *option;
    qosopt_detail detail;
} DETAILS[] = {{&RESPONSE_TIMES, QOSOPT_RESPONSE_TIMES},
               {&CURVE, QOSOPT_BUDGET_CURVE},
               {&COMPARE, QOSOPT_COMPARISON}};

enum {
    DETAIL_COUNT = sizeof DETAILS / sizeof *DETAILS,
    MOST_POINTS = 100000
};

/* Refuses what can be refused before any work is done. */
static qo_exit check_details(const qo_call *call, size_t *points) {
    const bool has_steps = qo_value_of(call, &RESPONSE_TIMES) || qo_value_of(call, &CURVE);
    if (qo_value_of(call, &POINTS) && !has_steps)
        return qo_usage_error(call, "--points needs --response-times or --curve");
    if (qo_value_of(call, &TASK) && !has_steps && !qo_value_of(call, &COMPARE))
        return qo_usage_error(call, "--task needs --response-times, --curve or --compare");
    return qo_whole_number_of(call, &POINTS, MOST_POINTS, points);
}

static qo_exit add_details(const qo_call *call, size_t points) {
    const char **const names = qo_all_values(call, &TASK);
    for (size_t i = 0; i < DETAIL_COUNT; i++)
        if (qo_value_of(call, DETAILS[i].option))
            QO_CHECK(call, qosopt_result_add_detail(call->context, call->result, DETAILS[i].detail,
                                                    *names ? names : NULL, points));
    return QO_EXIT_DONE;
}

/* For CSV, which has no place for them. */
static void print_detail_notes(const qo_call *call, const qosopt_result *result) {
    for (size_t task = 0; task < qosopt_result_task_count(result); task++) {
        for (size_t i = 0; i < DETAIL_COUNT; i++) {
            const char *note = NULL;
            for (size_t j = 0;
                 (note = qosopt_result_detail_note(result, task, DETAILS[i].detail, j)); j++)
                qo_remark(call, "note: %s: %s", qosopt_result_task_name(result, task), note);
        }
    }
}

static qo_exit solve_and_write(qo_call *call, __typeof__(qosopt_optimise) *solve) {
    size_t points = 0;
    QO_STEP(qo_choose_format(call, &call->format));
    QO_STEP(check_details(call, &points));
    QO_STEP(qo_load_scenario(call));
    QO_CHECK(call, solve(call->context, call->scenario, &call->result));
    qo_exit code = add_details(call, points);
    if (code == QO_EXIT_DONE)
        code = qo_write_result(call);
    if (call->format == QOSOPT_FORMAT_CSV)
        print_detail_notes(call, call->result);
    return code;
}

static qo_exit optimise(qo_call *call) {
    return solve_and_write(call, qosopt_optimise);
}

static const qo_option *const OPTIONS[] = {&qo_option_format, QO_SCENARIO_OPTIONS,
                                           &RESPONSE_TIMES,   &CURVE,
                                           &COMPARE,          &TASK,
                                           &POINTS,           NULL};

const qo_command qo_command_optimise = {
    .name = "optimise",
    .alias = "optimize",
    .operand = "SCENARIO",
    .summary = "Choose the best budgets",
    .description =
        "Chooses the budgets that best serve the scenario's objective, with every floor\n"
        "met and no CPU loaded past the cap. A task that has a budget keeps it.\n"
        "SCENARIO is a YAML file, or - for standard input.\n"
        "\n"
        "Examples:\n"
        "  qosopt optimise server.yaml\n"
        "  qosopt optimise server.yaml --set platform.bandwidth=80% -o budgets.json\n"
        "  qosopt optimise server.yaml --set 'tasks.*.execution.scale=1.2'\n",
    .options = OPTIONS,
    .run = optimise,
};

static qo_exit analyse(qo_call *call) {
    return solve_and_write(call, qosopt_analyse);
}

const qo_command qo_command_analyse = {
    .name = "analyse",
    .alias = "analyze",
    .operand = "SCENARIO",
    .summary = "Evaluate the budgets that the scenario gives",
    .description =
        "Finds how often each task meets its deadline with the budget that the scenario\n"
        "gives it, and checks the floors and the cap. Every task needs a budget.\n"
        "SCENARIO is a YAML file, or - for standard input.\n"
        "\n"
        "Examples:\n"
        "  qosopt analyse deployed.yaml\n"
        "  qosopt analyse deployed.yaml --set tasks.camera.budget=4ms --format csv\n"
        "  qosopt analyse deployed.yaml --response-times --curve --task camera\n",
    .options = OPTIONS,
    .run = analyse,
};
