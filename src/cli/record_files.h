/* The folder that recordings share: a trace for each, and one scenario. */
#ifndef QO_CLI_RECORD_FILES_H
#define QO_CLI_RECORD_FILES_H

#include "record_fill_scenario.h"

/* Never replaces a trace: a name that is taken gets a number. With `filled`, which may be
 * NULL, the jobs are those of the copies, and it is calibrated here. */
qo_exit qo_save_recording(const qo_call *call, const qosopt_recording *recording, qo_filled *filled,
                          const char *folder, const char *name);

#endif
