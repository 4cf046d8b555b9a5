/* Results as text. The library writes no file and no stream. */
#ifndef QOSOPT_OUTPUT_H
#define QOSOPT_OUTPUT_H

#include <qosopt/result.h>

typedef enum qosopt_format {
    QOSOPT_FORMAT_TABLE = 0,
    QOSOPT_FORMAT_JSON = 1,
    QOSOPT_FORMAT_CSV = 2,

    /* Only for a result: the table, and then floors, solvers, grids and the traces' intervals. */
    QOSOPT_FORMAT_VERBOSE_TABLE = 3
} qosopt_format;

/* `*text` is UTF-8; release it with qosopt_text_free. */
QOSOPT_API qosopt_status qosopt_result_render(qosopt_context *context, const qosopt_result *result,
                                              qosopt_format format, char **text);
QOSOPT_API void qosopt_text_free(char *text);

/* Errors, warnings and names may quote any bytes. This copy is safe for a terminal: it is UTF-8,
 * and the line feed is its only control character. NULL when out of memory; release it with
 * qosopt_text_free. */
QOSOPT_API char *qosopt_text_printable(const char *message);

/* Whether `word` is close enough to `name` to ask "did you mean?". */
QOSOPT_API bool qosopt_text_resembles(const char *word, const char *name);

#endif
