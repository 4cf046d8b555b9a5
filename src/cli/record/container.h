/* Finding a container by its name. */
#ifndef QO_CLI_RECORD_CONTAINER_H
#define QO_CLI_RECORD_CONTAINER_H

#include "cli/command.h"

/* Asks docker, podman and nerdctl in turn, and makes the container the recording's target. */
qo_exit qo_aim_at_container(const qo_call *call, const char *name, qosopt_recording *recording);

#endif
