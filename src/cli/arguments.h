/* The commands, reading the command line, and the help. Options may come anywhere, and `--` ends
 * them. */
#ifndef QO_CLI_ARGUMENTS_H
#define QO_CLI_ARGUMENTS_H

#include "command.h"

/* Ends with NULL. */
extern const qo_command *const qo_commands[];

/* Fills in the command and the arguments. The caller frees those and `values`, even after a
 * failure. */
qo_exit qo_parse_arguments(qo_call *call, char *const *words, size_t count);

/* The help of the call's command, or of the program when there is none. */
qo_exit qo_print_help(const qo_call *call);
qo_exit qo_print_version(void);

#endif
