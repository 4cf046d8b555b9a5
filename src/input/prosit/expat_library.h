/* Expat, loaded when a file is imported so that no other job pays for it at start-up. */
#ifndef QO_INPUT_PROSIT_EXPAT_LIBRARY_H
#define QO_INPUT_PROSIT_EXPAT_LIBRARY_H

#include "base/error.h"

#include <expat.h>

typedef struct qo_expat {
    void *library;
    __typeof__(XML_ParserCreate) *create;
    __typeof__(XML_ParserFree) *destroy;
    __typeof__(XML_SetUserData) *set_data;
    __typeof__(XML_SetElementHandler) *on_element;
    __typeof__(XML_SetCharacterDataHandler) *on_text;
    __typeof__(XML_SetStartDoctypeDeclHandler) *on_doctype;
    __typeof__(XML_Parse) *parse;
    __typeof__(XML_StopParser) *stop;
    __typeof__(XML_GetErrorCode) *error_code;
    __typeof__(XML_ErrorString) *error_text;
    __typeof__(XML_GetCurrentLineNumber) *line;
    __typeof__(XML_GetCurrentColumnNumber) *column;
} qo_expat;

/* Close it only after success. */
qosopt_status qo_expat_open(qo_expat *expat, qo_error *error);
void qo_expat_close(qo_expat *expat);

#endif
