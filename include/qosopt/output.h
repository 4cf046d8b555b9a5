/* Results as text. The library writes no file and no stream. */
#ifndef QOSOPT_OUTPUT_H
#define QOSOPT_OUTPUT_H

#include <qosopt/result.h>

typedef enum qosopt_format {
    QOSOPT_FORMAT_TABLE = 0,
    QOSOPT_FORMAT_JSON = 1,
    QOSOPT_FORMAT_CSV = 2
} qosopt_format;

/* `*text` is UTF-8; release it with qosopt_text_free. */
QOSOPT_API qosopt_status qosopt_result_render(qosopt_context *context, const qosopt_result *result,
                                              qosopt_format format, char **text);
QOSOPT_API void qosopt_text_free(char *text);

#endif
