/* Failures travel up as a status, with their message in a caller's buffer. */
#ifndef QO_BASE_ERROR_H
#define QO_BASE_ERROR_H

#include <qosopt/types.h>

#include "base/format.h"

/* Returns from the caller unless `call` succeeds. Only for callers that hold nothing to free. */
#define QO_TRY(call)                                                                               \
    do {                                                                                           \
        const qosopt_status qo_tried = (call);                                                     \
        if (qo_tried != QOSOPT_OK)                                                                 \
            return qo_tried;                                                                       \
    } while (0)

/* Fixed in size so that running out of memory can be reported too. */
typedef struct qo_error {
    char message[2048];
} qo_error;

/* Where the user wrote something. Line 0 stands for a whole file or a command-line option. */
typedef struct qo_place {
    const char *file;
    size_t line;
    size_t column;
} qo_place;

/* Writes "file:line:column: " and the text. The mend follows the fault after "\n  ". */
void qo_error_write(qo_error *error, qo_place place, const char *format, ...) QO_PRINTF(3, 4);

/* Macros, so that the compiler and the analyser see which status comes back. */
#define qo_bad_input(error, place, ...)                                                            \
    (qo_error_write(error, place, __VA_ARGS__), (qosopt_status)QOSOPT_BAD_INPUT)
#define qo_bad_call(error, ...) qo_bad_input(error, (qo_place){0}, __VA_ARGS__)
#define qo_failed(error, ...)                                                                      \
    (qo_error_write(error, (qo_place){0}, __VA_ARGS__), (qosopt_status)QOSOPT_FAILED)
#define qo_no_memory(error)                                                                        \
    (qo_error_write(error, (qo_place){0}, "out of memory"), (qosopt_status)QOSOPT_NO_MEMORY)

#endif
