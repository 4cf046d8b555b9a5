/* `record --fill` and `record --copies`. */
#ifndef QO_CLI_RECORD_FILL_H
#define QO_CLI_RECORD_FILL_H

#include "cli/interrupt.h"

extern const qo_option qo_option_fill, qo_option_copies, qo_option_deadline, qo_option_floor,
    qo_option_memory;

#define QO_FILL_OPTIONS                                                                            \
    &qo_option_fill, &qo_option_copies, &qo_option_deadline, &qo_option_floor, &qo_option_memory

/* Whether any of those was given. */
bool qo_wants_fill(const qo_call *call);

/* `duration` may be NULL. The fill is to be freed even if this fails. */
qo_exit qo_new_fill(const qo_call *call, const char *const *command, const char *duration,
                    qosopt_fill **fill);

/* `alone` is a new recording, with the rate if one was given. The answer is no when no copy held,
 * or fewer than were asked for. */
qo_exit qo_run_fill(const qo_call *call, qosopt_fill *fill, qosopt_recording *alone,
                    qo_watch *watch);

#endif
