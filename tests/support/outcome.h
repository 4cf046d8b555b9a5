/* Running the library on a scenario given as text. */
#ifndef TESTS_SUPPORT_OUTCOME_H
#define TESTS_SUPPORT_OUTCOME_H

#include "model/result.h"

#include <qosopt/qosopt.h>

typedef qosopt_status (*library_call)(qosopt_context *, const qosopt_scenario *, qosopt_result **);

/* Each asserts that the text is a valid scenario. `context` may be NULL for a fresh one. */
qosopt_scenario *scenario_from(qosopt_context *context, const char *format, ...) QO_PRINTF(2, 3);
qosopt_result *outcome_of(qosopt_context *context, library_call call, const char *format, ...)
    QO_PRINTF(3, 4);

/* Asserts that the call fails with this status, and that its message holds `expected`. */
void expect_refusal(qosopt_context *context, library_call call, const char *yaml,
                    qosopt_status status, const char *expected);

bool has_note(const qo_notes *notes, const char *part);

#endif
