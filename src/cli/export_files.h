/* Building the call's export and writing its files. */
#ifndef QO_CLI_EXPORT_FILES_H
#define QO_CLI_EXPORT_FILES_H

#include "command.h"

/* For the call's machine, or else for each of its fleet's. `task` is the option that picks tasks.
 */
qo_exit qo_write_export(qo_call *call, const qo_option *task);

#endif
