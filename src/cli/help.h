#ifndef QO_CLI_HELP_H
#define QO_CLI_HELP_H

#include "command.h"

/* The help of the call's command, or of the program when there is none. */
qo_exit qo_print_help(const qo_call *call);
qo_exit qo_print_version(void);

#endif
