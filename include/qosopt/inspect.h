/* Looking at measured execution times, and fitting a Markov model to them. A sample is a trace or a
 * PMF as read from its file; an inspection is what can be said about it. */
#ifndef QOSOPT_INSPECT_H
#define QOSOPT_INSPECT_H

#include <qosopt/output.h>

typedef struct qosopt_sample qosopt_sample;
typedef struct qosopt_inspection qosopt_inspection;

/* `settings` is NULL, or names and values in turn and then NULL. The names are "kind" (trace, pmf
 * or load), "column", "columns" (two, with a comma between), "unit", "decimal", "skip", "where"
 * (COLUMN=VALUE, and may be repeated), "start", "end", "max" and "cpus". Messages call them --kind,
 * --column and so on. */
QOSOPT_API qosopt_status qosopt_sample_read(qosopt_context *context, const char *path,
                                            const char *const *settings, qosopt_sample **sample);

/* NULL past the last one. */
QOSOPT_API const char *qosopt_sample_warning(const qosopt_sample *sample, size_t index);
QOSOPT_API void qosopt_sample_free(qosopt_sample *sample);

/* The sample must outlive the inspection. */
QOSOPT_API qosopt_status qosopt_inspect(qosopt_context *context, const qosopt_sample *sample,
                                        qosopt_inspection **inspection);
QOSOPT_API void qosopt_inspection_free(qosopt_inspection *inspection);

/* Fits a model to a trace, and checks it against the trace's replay. With 0 `modes` their number is
 * chosen too. A failure leaves the inspection as it was. */
QOSOPT_API qosopt_status qosopt_inspection_fit(qosopt_context *context,
                                               qosopt_inspection *inspection, size_t modes,
                                               uint64_t seed);

/* The report. `model_path` is where the caller keeps the fitted model, for the advice to name. When
 * it is NULL, a report in JSON holds the model itself. Release `*text` with qosopt_text_free. */
QOSOPT_API qosopt_status qosopt_inspection_render(qosopt_context *context,
                                                  const qosopt_inspection *inspection,
                                                  qosopt_format format, const char *model_path,
                                                  char **text);

/* The fitted model as the value of a task's `execution`: in JSON for that format, else in YAML. */
QOSOPT_API qosopt_status qosopt_inspection_render_model(qosopt_context *context,
                                                        const qosopt_inspection *inspection,
                                                        qosopt_format format, char **text);

#endif
