#include "details.h"

#include "arguments.h"
#include "messages.h"

#include <stdlib.h>

const qo_option qo_option_response_times = {"--response-times", NULL, NULL,
                                            "Also show how long jobs take from arrival to end"};
const qo_option qo_option_curve = {"--curve", NULL, NULL,
                                   "Also show the on-time probability at other budgets"};
const qo_option qo_option_compare = {"--compare", NULL, NULL, "Also show every solver's answer"};
const qo_option qo_option_detail_task = {"--task", NULL, "NAME",
                                         "Show those details for this task only; may be repeated"};
const qo_option qo_option_points = {"--points", NULL, "N",
                                    "At most N rows; by default 100 response times, 25 budgets"};

static const struct {
    const qo_option *option;
    qosopt_detail detail;
} DETAILS[] = {{&qo_option_response_times, QOSOPT_RESPONSE_TIMES},
               {&qo_option_curve, QOSOPT_BUDGET_CURVE},
               {&qo_option_compare, QOSOPT_COMPARISON}};

enum {
    DETAIL_COUNT = sizeof DETAILS / sizeof *DETAILS,
    MOST_POINTS = 100000
};

qo_exit qo_check_details(const qo_call *call) {
    const bool has_steps =
        qo_value_of(call, &qo_option_response_times) || qo_value_of(call, &qo_option_curve);
    if (qo_value_of(call, &qo_option_points) && !has_steps)
        return qo_usage_error(call, "--points needs --response-times or --curve");
    if (qo_value_of(call, &qo_option_detail_task) && !has_steps &&
        !qo_value_of(call, &qo_option_compare))
        return qo_usage_error(call, "--task needs --response-times, --curve or --compare");
    size_t points = 0;
    return qo_whole_number_of(call, &qo_option_points, MOST_POINTS, &points);
}

qo_exit qo_add_details(const qo_call *call, qosopt_result *result) {
    const char **const names = qo_values_of(call, &qo_option_detail_task);
    if (!names)
        return qo_out_of_memory();
    size_t points = 0;
    qo_exit code = qo_whole_number_of(call, &qo_option_points, MOST_POINTS, &points);
    for (size_t i = 0; i < DETAIL_COUNT && code == QO_EXIT_DONE; i++)
        if (qo_value_of(call, DETAILS[i].option))
            code = qo_check(call, qosopt_result_add_detail(call->context, result, DETAILS[i].detail,
                                                           *names ? names : NULL, points));
    free(names);
    return code;
}

void qo_print_detail_notes(const qo_call *call, const qosopt_result *result) {
    for (size_t task = 0; task < qosopt_result_task_count(result); task++) {
        for (size_t i = 0; i < DETAIL_COUNT; i++) {
            const char *note = NULL;
            for (size_t j = 0;
                 (note = qosopt_result_detail_note(result, task, DETAILS[i].detail, j)); j++)
                qo_remark(call, "note: %s: %s", qosopt_result_task_name(result, task), note);
        }
    }
}
