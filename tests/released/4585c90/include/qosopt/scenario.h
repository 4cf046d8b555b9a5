/* A document is a scenario's YAML, which can still be edited. A scenario is the checked,
 * unchangeable form with its data files read. Both may be read from many threads at once. */
#ifndef QOSOPT_SCENARIO_H
#define QOSOPT_SCENARIO_H

#include <qosopt/context.h>

typedef struct qosopt_document qosopt_document;
typedef struct qosopt_scenario qosopt_scenario;

/* Data files are found relative to `path`. */
QOSOPT_API qosopt_status qosopt_document_read(qosopt_context *context, const char *path,
                                              qosopt_document **document);

/* `name` stands for the file in messages. Data files are found relative to `directory`, or to the
 * working directory when it is NULL. */
QOSOPT_API qosopt_status qosopt_document_parse(qosopt_context *context, const char *text,
                                               size_t size, const char *name, const char *directory,
                                               qosopt_document **document);

/* Replaces or adds one value. `path` is dotted and names tasks by name or `*`, as in
 * "tasks.camera.deadline"; `value` is YAML. A failure leaves the document as it was. */
QOSOPT_API qosopt_status qosopt_document_set(qosopt_context *context, qosopt_document *document,
                                             const char *path, const char *value);
QOSOPT_API void qosopt_document_free(qosopt_document *document);

/* The scenario does not refer to the document afterwards. */
QOSOPT_API qosopt_status qosopt_scenario_build(qosopt_context *context,
                                               const qosopt_document *document,
                                               qosopt_scenario **scenario);

/* Reads and builds in one step. */
QOSOPT_API qosopt_status qosopt_scenario_load(qosopt_context *context, const char *path,
                                              qosopt_scenario **scenario);
QOSOPT_API void qosopt_scenario_free(qosopt_scenario *scenario);

#endif
