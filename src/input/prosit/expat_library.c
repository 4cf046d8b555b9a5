#include "input/prosit/expat_library.h"

#include "base/symbol.h"

qosopt_status qo_expat_open(qo_expat *expat, qo_error *error) {
    void *const library = dlopen("libexpat.so.1", RTLD_LAZY | RTLD_LOCAL | RTLD_NODELETE);
    *expat = (qo_expat){.library = library};
    if (library && qo_find_function(library, "XML_ParserCreate", &expat->create) &&
        qo_find_function(library, "XML_ParserFree", &expat->destroy) &&
        qo_find_function(library, "XML_SetUserData", &expat->set_data) &&
        qo_find_function(library, "XML_SetElementHandler", &expat->on_element) &&
        qo_find_function(library, "XML_SetCharacterDataHandler", &expat->on_text) &&
        qo_find_function(library, "XML_SetStartDoctypeDeclHandler", &expat->on_doctype) &&
        qo_find_function(library, "XML_Parse", &expat->parse) &&
        qo_find_function(library, "XML_StopParser", &expat->stop) &&
        qo_find_function(library, "XML_GetErrorCode", &expat->error_code) &&
        qo_find_function(library, "XML_ErrorString", &expat->error_text) &&
        qo_find_function(library, "XML_GetCurrentLineNumber", &expat->line) &&
        qo_find_function(library, "XML_GetCurrentColumnNumber", &expat->column))
        return QOSOPT_OK;
    const qosopt_status status = qo_failed(error,
                                           "reading XML needs Expat, which did not load (%.300s)\n"
                                           "  Install the package libexpat1.",
                                           dlerror());
    if (library)
        dlclose(library);
    return status;
}

void qo_expat_close(qo_expat *expat) {
    dlclose(expat->library);
}
