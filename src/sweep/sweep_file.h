/* The file that the rows of a sweep go to, one at a time, and the note beside it. */
#ifndef QO_SWEEP_SWEEP_FILE_H
#define QO_SWEEP_SWEEP_FILE_H

#include "base/error.h"

#include <qosopt/sweep.h>
#include <sys/types.h>

/* What a sweep in JSON has before a shard's label, before its rows, and after them. */
#define QO_JSON_LABEL ", \"part\": \""
#define QO_JSON_POINTS ", \"points\": [\n"
#define QO_JSON_FOOTER "]}\n"

/* How many points the first `done` of `shards` shards hold between them. */
static inline size_t qo_points_in_shards(size_t points, size_t done, size_t shards) {
    return (size_t)((uint64_t)points * done / shards);
}

struct qosopt_sweep_output {
    int descriptor; /* -1 when `name` is a path to open */
    qosopt_sweep_listener listener;
    void *data;
    char name[];
};

/* True when there is no listener. */
bool qo_sweep_tell(const qosopt_sweep_output *output, qosopt_sweep_event event, size_t count,
                   const qosopt_result *result);
void qo_sweep_note(const qosopt_sweep_output *output, const char *format, ...) QO_PRINTF(2, 3);

typedef struct qo_sweep_file {
    const char *name; /* for messages */
    int descriptor;
    bool owned;      /* opened here */
    char *note_path; /* NULL unless it is a regular file */
    off_t size;      /* when it was opened */

    /* From the note, when there is one and the file is not empty. */
    char noted[128];
    bool unfinished;
    bool by_first_release; /* whose rows had fewer fields and warnings */

    char identity[128];
} qo_sweep_file;

/* Changes nothing in the file. Close it even if this fails. */
qosopt_status qo_sweep_file_open(qo_sweep_file *file, const qosopt_sweep_output *output,
                                 qo_error *error);
void qo_sweep_file_close(qo_sweep_file *file);

/* Whether `path` names this same regular file. */
bool qo_sweep_file_is(const qo_sweep_file *file, const char *path);

/* `shards` is 0 for a whole sweep. */
void qo_sweep_file_identify(qo_sweep_file *file, const char *fingerprint, size_t shard,
                            size_t shards);

/* Keeps this many bytes, and notes that the sweep is under way. */
qosopt_status qo_sweep_file_begin(qo_sweep_file *file, off_t kept, qo_error *error);
qosopt_status qo_sweep_file_write(const qo_sweep_file *file, const char *text, size_t length,
                                  qo_error *error);
qosopt_status qo_sweep_file_finish(const qo_sweep_file *file, qo_error *error);

/* "cannot ACTION NAME", and what errno says. */
qosopt_status qo_file_failure(qo_error *error, const char *action, const char *name);

#define qo_refuse_sweep_file(error, name, ...)                                                     \
    qo_bad_input(error, (qo_place){.file = (name)}, __VA_ARGS__)

#endif
