/* `record --fill` and `record --copies`. */
#ifndef QO_CLI_RECORD_FILL_H
#define QO_CLI_RECORD_FILL_H

#include "command.h"

extern const qo_option qo_option_fill, qo_option_copies, qo_option_deadline, qo_option_floor,
    qo_option_memory;

#define QO_FILL_OPTIONS                                                                            \
    &qo_option_fill, &qo_option_copies, &qo_option_deadline, &qo_option_floor, &qo_option_memory

/* Whether any of those was given. */
bool qo_wants_fill(const qo_call *call);

/* `alone` is a new recording, with the rate if one was given. `duration` may be NULL. */
qo_exit qo_record_fill(const qo_call *call, qosopt_recording *alone, const char *duration,
                       const char *folder, const char *name);

#endif
