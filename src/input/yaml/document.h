/* The inside of a document. */
#ifndef QO_INPUT_YAML_DOCUMENT_H
#define QO_INPUT_YAML_DOCUMENT_H

#include "input/yaml/node.h"

#include <qosopt/scenario.h>

#include <stdatomic.h>

struct qosopt_document {
    atomic_size_t references;                   /* its owner's, and one for each copy */
    qosopt_document *original;                  /* holds the nodes that a copy has not replaced */
    const struct qo_platform *const *platforms; /* whose keys it may have; NULL if no scenario */
    qo_arena arena;
    const qo_node *root;
    const char *directory; /* empty, or ending in a slash */
    size_t garbled_line;   /* the first that seems to be in an unknown code page, or 0 */
};

/* As qosopt_document_read. A file that cannot be opened is blamed on `named_at`. */
qosopt_status qo_document_read(const char *path, qo_place named_at, qosopt_document **document,
                               qo_error *error);

/* With no root yet; NULL when out of memory. */
qosopt_document *qo_document_new(void);

/* Takes constant time. Either document may then be edited or freed without changing the other.
 * NULL when out of memory. */
qosopt_document *qo_document_copy(const qosopt_document *document);

#endif
