/* Where the rows of a sweep go, one at a time. A regular file is locked, and has a note beside it
 * that says which sweep it holds and whether that was finished. */
#ifndef QO_CLI_SWEEP_FILE_H
#define QO_CLI_SWEEP_FILE_H

#include "command.h"

#include <sys/types.h>

typedef struct qo_sweep_file {
    const char *name; /* for messages */
    int descriptor;
    bool owned;      /* opened here */
    char *note_path; /* NULL unless it is a regular file */
    off_t size;      /* when it was opened */

    /* From the note, when there is one and the file is not empty. */
    char noted[128];
    bool unfinished;

    char identity[128];
} qo_sweep_file;

/* Opens -o or standard output, and changes nothing in it. Close it even if this fails. */
qo_exit qo_sweep_file_open(const qo_call *call, qo_sweep_file *file);

/* `shards` is 0 for a whole sweep. */
void qo_sweep_file_identify(qo_sweep_file *file, const char *fingerprint, size_t shard,
                            size_t shards);

/* Keeps this many bytes, and notes that the sweep is under way. */
qo_exit qo_sweep_file_begin(qo_sweep_file *file, off_t kept);
qo_exit qo_sweep_file_write(const qo_sweep_file *file, const char *text, size_t length);
qo_exit qo_sweep_file_finish(const qo_sweep_file *file);
void qo_sweep_file_close(qo_sweep_file *file);

#endif
