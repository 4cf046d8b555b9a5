/* A scenario from numbers and arrays, with no YAML.
 *
 * Keys are those of the scenario format, with dots for nesting, as in "platform.cpus" or
 * "execution.scale". A key belongs to the task that was added last, or to the scenario itself
 * before there is one. Everything is copied. The calls return nothing: the first failure is kept,
 * later calls do nothing, and qosopt_builder_build reports it. */
#ifndef QOSOPT_BUILDER_H
#define QOSOPT_BUILDER_H

#include <qosopt/context.h>
#include <qosopt/scenario.h>

typedef struct qosopt_builder qosopt_builder;

/* NULL when out of memory, which the other calls also take for a failure. */
QOSOPT_API qosopt_builder *qosopt_builder_new(void);
QOSOPT_API void qosopt_builder_free(qosopt_builder *builder);

QOSOPT_API void qosopt_builder_add_task(qosopt_builder *builder, const char *name);

/* Shares and probabilities are fractions: 0.95 is 95%. */
QOSOPT_API void qosopt_builder_number(qosopt_builder *builder, const char *key, double value);
QOSOPT_API void qosopt_builder_time(qosopt_builder *builder, const char *key, qosopt_time value);
QOSOPT_API void qosopt_builder_flag(qosopt_builder *builder, const char *key, bool value);
QOSOPT_API void qosopt_builder_text(qosopt_builder *builder, const char *key, const char *value);

/* For a key such as "execution.pmf". The masses are probabilities or counts. */
QOSOPT_API void qosopt_builder_pmf(qosopt_builder *builder, const char *key,
                                   const qosopt_time *times, const double *masses, size_t count);

/* For a key such as "execution.trace". */
QOSOPT_API void qosopt_builder_trace(qosopt_builder *builder, const char *key,
                                     const qosopt_time *times, size_t count);

/* A series for "execution.load", in CPUs: 1.75 is 175%. One figure is a qosopt_builder_number. */
QOSOPT_API void qosopt_builder_loads(qosopt_builder *builder, const char *key, const double *loads,
                                     size_t count);

/* Row by row, for "quality.table" or "execution.markov.transitions". */
QOSOPT_API void qosopt_builder_table(qosopt_builder *builder, const char *key, const double *values,
                                     size_t rows, size_t columns);

/* Makes "execution.markov.modes" or "choices" a list of this many, whose items count from 1, as in
 * "execution.markov.modes.1.pmf". Set a task's own keys before its choices', which they overwrite.
 */
QOSOPT_API void qosopt_builder_list(qosopt_builder *builder, const char *key, size_t count);

/* Checks everything as for a file. The builder may be used again afterwards. */
QOSOPT_API qosopt_status qosopt_builder_build(qosopt_context *context, qosopt_builder *builder,
                                              qosopt_scenario **scenario);

/* The same as a document, which can be swept. */
QOSOPT_API qosopt_status qosopt_builder_document(qosopt_context *context, qosopt_builder *builder,
                                                 qosopt_document **document);

/* The long-run probability that a job misses its deadline, rounded up, when its times are drawn
 * independently from a PMF. A deadline of 0 is the period, and a server period of 0 is `auto`. */
QOSOPT_API qosopt_status qosopt_miss_probability(qosopt_context *context, const qosopt_time *times,
                                                 const double *masses, size_t count,
                                                 qosopt_time period, qosopt_time deadline,
                                                 qosopt_time server_period, qosopt_time budget,
                                                 double *miss);

#endif
