/* A run under the real scheduler, for every command that offers one. */
#ifndef QO_CLI_VERIFY_H
#define QO_CLI_VERIFY_H

#include "interrupt.h"

extern const qo_option qo_option_duration, qo_option_load, qo_option_unreserved;

/* For every command that can make a run. */
#define QO_RUN_OPTIONS &qo_option_duration, &qo_option_load, &qo_option_unreserved

qo_exit qo_choose_run(qo_call *call);

/* Shows progress. SIGINT and SIGTERM end the run early, with the results so far. */
qo_exit qo_verify(const qo_call *call);

/* Exit 3 when the result's run was worse than predicted; `aloud` also says for which tasks. */
qo_exit qo_assess_run(const qo_call *call, const qosopt_result *result, bool aloud);

/* Writes the text to -o. If that fails, it goes to standard output, and the code is still 1. */
qo_exit qo_save_run(const qo_call *call);

#endif
