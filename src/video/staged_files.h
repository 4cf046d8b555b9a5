/* The output files. They gather in one file without a name, so a run that is stopped leaves
 * nothing, and reach their folder together at the end. */
#ifndef QO_VIDEO_STAGED_FILES_H
#define QO_VIDEO_STAGED_FILES_H

#include "base/error.h"

#include <stdio.h>

/* The first line of every file written, by which a later run knows what it may replace. */
#define QO_SIGNATURE "# Written by qosopt profile"

/* Start from {.folder}. */
typedef struct qo_staged_files {
    const char *folder;
    FILE *stream;
    struct qo_staged_file *files;
    size_t count, capacity;
    unsigned backup; /* the N of the NAME.N.bak that publishing made, or 0 */
} qo_staged_files;

/* Refuses, before any work is done, a file that could not be written or that is not ours. */
qosopt_status qo_staged_files_check(const qo_staged_files *staged, const char *name,
                                    const char *suffix, qo_error *error);

/* What is written to `stream` from now on belongs to this file. */
qosopt_status qo_staged_files_begin(qo_staged_files *staged, const char *name, const char *suffix,
                                    qo_error *error);

/* Makes the folder. No file is replaced until all are written, and signals wait until the end.
 * The last file is the one that users edit: if the old one differs, it is kept as NAME.N.bak. */
qosopt_status qo_staged_files_publish(qo_staged_files *staged, qo_error *error);
void qo_staged_files_clear(qo_staged_files *staged);

#endif
