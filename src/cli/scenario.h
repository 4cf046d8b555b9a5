/* The steps that commands on a scenario share. */
#ifndef QO_CLI_SCENARIO_H
#define QO_CLI_SCENARIO_H

#include "command.h"

/* The first operand, with --set, --solver and --resolution applied. */
qo_exit qo_load_document(qo_call *call);
qo_exit qo_load_scenario(qo_call *call);

/* Lists the document's data files, and refuses an -o that is one of them. */
qo_exit qo_list_data(qo_call *call);

/* Evaluates the budgets when every task has one, and otherwise optimises. */
qo_exit qo_allocate(qo_call *call);

/* The same, but a scenario with `machines` gets a fleet. */
qo_exit qo_allocate_all(qo_call *call);

/* Sets the call's `machine`, after qo_allocate_all. It is NULL for a fleet without --machine. */
qo_exit qo_choose_machine(qo_call *call);
extern const qo_option qo_option_machine;

/* Both steps, for a command that needs one machine. */
qo_exit qo_allocate_machine(qo_call *call);

/* False when that optimised and found the scenario infeasible. */
bool qo_has_budgets(const qo_call *call);

void qo_print_warnings(const qo_call *call);
void qo_print_reasons(const qo_call *call);

/* With its warnings; exit 3 when it is infeasible. */
qo_exit qo_write_result(qo_call *call);

#endif
