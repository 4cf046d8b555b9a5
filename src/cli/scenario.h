/* The steps that commands on a scenario share. */
#ifndef QO_CLI_SCENARIO_H
#define QO_CLI_SCENARIO_H

#include "command.h"

/* The first operand, with --set, --solver and --resolution applied. NULL after a failure. */
qo_exit qo_load_document(const qo_call *call, qosopt_document **document);
qo_exit qo_load_scenario(const qo_call *call, qosopt_scenario **scenario);

/* Evaluates the budgets when every task has one, and otherwise optimises. */
qo_exit qo_allocate(const qo_call *call, const qosopt_scenario *scenario, qosopt_result **result);

/* False when that optimised and found the scenario infeasible. */
bool qo_has_budgets(const qosopt_scenario *scenario, const qosopt_result *result);

void qo_print_warnings(const qo_call *call, const qosopt_result *result);
void qo_print_reasons(const qo_call *call, const qosopt_result *result);

/* With its warnings; exit 3 when it is infeasible. */
qo_exit qo_write_result(const qo_call *call, const qosopt_result *result, qosopt_format format);

#endif
