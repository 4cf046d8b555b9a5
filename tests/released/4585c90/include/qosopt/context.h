/* A context holds the solvers, the worker threads and the last error. Use each context from one
 * thread at a time; separate contexts share nothing. */
#ifndef QOSOPT_CONTEXT_H
#define QOSOPT_CONTEXT_H

#include <qosopt/types.h>

typedef struct qosopt_context qosopt_context;

/* "MAJOR.MINOR.PATCH". */
QOSOPT_API const char *qosopt_version(void);

/* Returns NULL when out of memory. The built-in solvers are already registered. */
QOSOPT_API qosopt_context *qosopt_context_new(void);
QOSOPT_API void qosopt_context_free(qosopt_context *context);

/* Why the last failed call failed: "file:line:column: what is wrong", then the mend on further
 * lines. Valid until the next call with this context. */
QOSOPT_API const char *qosopt_context_error(const qosopt_context *context);

/* How many threads may compute; 0, the default, is one for each CPU. Results do not depend on it.
 */
QOSOPT_API void qosopt_context_set_jobs(qosopt_context *context, size_t jobs);

typedef enum qosopt_counter {
    QOSOPT_COUNT_THREADS = 0,
    QOSOPT_COUNT_EVALUATIONS = 1, /* budgets given to a task's solver */
    QOSOPT_COUNT_ESTIMATES = 2,   /* cheap guesses that only steered the search */
    QOSOPT_COUNT_CACHE_HITS = 3,
    QOSOPT_COUNT_LINEAR_PROGRAMS = 4
} qosopt_counter;

/* Work done since the context was made; 0 for an unknown counter. */
QOSOPT_API uint64_t qosopt_context_counter(const qosopt_context *context, qosopt_counter counter);

#endif
