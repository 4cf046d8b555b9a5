/* A result or a sweep as one self-contained HTML page, for someone who never ran the tool. The same
 * input gives the same bytes. */
#ifndef QOSOPT_REPORT_H
#define QOSOPT_REPORT_H

#include <qosopt/sweep.h>

#define QOSOPT_REPORT_MAX_POINTS 1000000

/* Holds what a page says of where its input came from. */
typedef struct qosopt_report qosopt_report;

QOSOPT_API qosopt_status qosopt_report_new(qosopt_context *context, qosopt_report **report);
QOSOPT_API void qosopt_report_free(qosopt_report *report);

/* Lists a file with its checksum as it is now. One that cannot be read again, such as a pipe or
 * "-", is listed without. */
QOSOPT_API qosopt_status qosopt_report_add_input(qosopt_context *context, qosopt_report *report,
                                                 const char *path);

/* The next word after `qosopt COMMAND` in the commands that the page shows: the scenario's path,
 * and then any options that change it. */
QOSOPT_API qosopt_status qosopt_report_add_argument(qosopt_context *context, qosopt_report *report,
                                                    const char *word);

/* Works out the margins and alternatives, and adds to the result the details that it plots.
 * Release `*html` with qosopt_text_free. */
QOSOPT_API qosopt_status qosopt_report_render(qosopt_context *context, const qosopt_report *report,
                                              qosopt_result *result, char **html);

/* Runs the whole grid, whatever its shard. */
QOSOPT_API qosopt_status qosopt_report_render_sweep(qosopt_context *context,
                                                    const qosopt_report *report,
                                                    qosopt_sweep *sweep, char **html);

#endif
