/* The one line of standard error on which a program shows how far it is. It is drawn only on a
 * terminal. Call these from one thread at a time. */
#ifndef QO_PROGRAM_PROGRESS_H
#define QO_PROGRAM_PROGRESS_H

#include <qosopt/context.h>

/* Call it before the work. With `quiet` nothing is ever shown. */
void qo_progress_start(bool quiet);

/* Starts a thread that shows the run to be alive whenever nothing else has been shown for a second.
 */
void qo_progress_spin(const char *name, const qosopt_context *context);

/* Ends that thread, and clears the line. */
void qo_progress_stop(void);

/* Call it before any other output. */
void qo_progress_hide(void);

void qo_progress_line(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* A bar for a stage of the work. Where none can be drawn, each stage gets a line of its own.
 * `left` is the time still to go, or 0 when that is not known. */
void qo_progress_stage(const char *format, ...) __attribute__((format(printf, 1, 2)));
void qo_progress_share(double share, qosopt_time left);

/* A bar for a number of points, of which some may be done already. A short run never shows it. */
void qo_progress_count(size_t done, size_t total);
void qo_progress_step(void);

/* For --stats: the time since the start, the CPU time and the peak memory. */
void qo_progress_print_usage(void);

#endif
