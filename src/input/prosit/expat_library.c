#include "input/prosit/expat_library.h"

#include <dlfcn.h>
#include <string.h>

static bool find(void *library, const char *name, void *function) {
    void *const address = dlsym(library, name);
    memcpy(function, &address, sizeof address);
    return address != NULL;
}

qosopt_status qo_expat_open(qo_expat *expat, qo_error *error) {
    void *const library = dlopen("libexpat.so.1", RTLD_LAZY | RTLD_LOCAL | RTLD_NODELETE);
    *expat = (qo_expat){.library = library};
    if (library && find(library, "XML_ParserCreate", &expat->create) &&
        find(library, "XML_ParserFree", &expat->destroy) &&
        find(library, "XML_SetUserData", &expat->set_data) &&
        find(library, "XML_SetElementHandler", &expat->on_element) &&
        find(library, "XML_SetCharacterDataHandler", &expat->on_text) &&
        find(library, "XML_SetStartDoctypeDeclHandler", &expat->on_doctype) &&
        find(library, "XML_Parse", &expat->parse) &&
        find(library, "XML_StopParser", &expat->stop) &&
        find(library, "XML_GetErrorCode", &expat->error_code) &&
        find(library, "XML_ErrorString", &expat->error_text) &&
        find(library, "XML_GetCurrentLineNumber", &expat->line) &&
        find(library, "XML_GetCurrentColumnNumber", &expat->column))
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
