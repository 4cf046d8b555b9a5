/* An XML tree with positions, which remembers what has been used. */
#ifndef QO_INPUT_PROSIT_XML_H
#define QO_INPUT_PROSIT_XML_H

#include "input/text/lines.h"

enum {
    QO_XML_MAX_BYTES = 8 << 20,
    QO_XML_MAX_DEPTH = 16,
    QO_XML_MAX_NODES = 100000,
    QO_XML_MAX_TEXT = 1024
};

/* An element, or an attribute with its element's place. */
typedef struct qo_xml {
    const char *name;
    const char *text; /* trimmed */
    qo_place place;
    struct qo_xml *first, *next; /* attributes come before elements */
    bool is_attribute;
    bool used, text_used;
    bool repeated; /* an earlier one of its name was taken */
} qo_xml;

/* The tree lives in `arena`, and its places point to `name`. */
qosopt_status qo_xml_read(qo_lines *lines, const char *name, qo_arena *arena, qo_xml **root,
                          qo_error *error);

/* The first of that name, or NULL. Taking it marks it as used. */
qo_xml *qo_xml_peek(const qo_xml *parent, const char *name);
qo_xml *qo_xml_take(qo_xml *parent, const char *name);
qo_xml *qo_xml_take_attribute(qo_xml *parent, const char *name);

/* Marks the text as used. */
const char *qo_xml_text(qo_xml *node);

#endif
