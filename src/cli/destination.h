/* Where a command's result goes, and in what format. */
#ifndef QO_CLI_DESTINATION_H
#define QO_CLI_DESTINATION_H

#include "command.h"

/* The file that -o names, or NULL for standard output. */
const char *qo_output_path(const qo_call *call);

/* The descriptor of standard output or standard error when the result goes there, or else -1. */
int qo_output_stream(const qo_call *call);

/* The same place, as the call's `output` for the rows of a sweep. */
qo_exit qo_open_sweep_output(qo_call *call);

/* Refuses an -o that is one of the operands. */
qo_exit qo_protect_operands(const qo_call *call);

/* Or one of the data files. */
qo_exit qo_protect_files(const qo_call *call, const qosopt_files *files);

/* Refuses an -o that is this input, which may be NULL. */
qo_exit qo_protect_file(const qo_call *call, const char *input);

/* From --format, else from the extension of -o, else the table. */
qo_exit qo_choose_format(const qo_call *call, qosopt_format *format);

/* A NULL path is standard output. A regular file is replaced whole or left as it was. */
qo_exit qo_write_text(const char *path, const char *text);

/* Tells a person at a terminal what went to -o, and what to do next. A script hears nothing. */
void qo_announce_file(const qo_call *call, const char *what, const char *next);

/* Makes it and its parents where they are missing, and checks that it can be written to. */
qo_exit qo_make_folder(const char *folder);

#endif
