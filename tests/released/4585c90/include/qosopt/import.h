/* Turning the XML of PROSIT 1 or 2 into a scenario. No data file is read, and nothing is written.
 */
#ifndef QOSOPT_IMPORT_H
#define QOSOPT_IMPORT_H

#include <qosopt/context.h>

typedef struct qosopt_import qosopt_import;

/* Data files are looked for beside `path`. The scenario names them relative to `destination`, the
 * folder that it will be kept in, or by absolute paths when that is NULL. */
QOSOPT_API qosopt_status qosopt_import_read(qosopt_context *context, const char *path,
                                            const char *destination, qosopt_import **imported);

/* `name` stands for the file in messages. Data files are looked for in `directory`, or in the
 * working directory when it is NULL. */
QOSOPT_API qosopt_status qosopt_import_parse(qosopt_context *context, const char *xml, size_t size,
                                             const char *name, const char *directory,
                                             const char *destination, qosopt_import **imported);

/* YAML, which lives as long as `imported`. */
QOSOPT_API const char *qosopt_import_scenario(const qosopt_import *imported);

/* What was left out or changed, as the scenario's comments also say; NULL past the last. */
QOSOPT_API const char *qosopt_import_warning(const qosopt_import *imported, size_t index);
QOSOPT_API void qosopt_import_free(qosopt_import *imported);

#endif
