#include "input/source.h"

qosopt_status qo_source_warn(const qo_source *source, qo_place place, const char *format, ...) {
    char text[1000];
    va_list arguments;
    va_start(arguments, format);
    qo_vformat(text, sizeof text, format, arguments);
    va_end(arguments);
    qo_error placed;
    qo_error_write(&placed, place, "%s", text);
    return qo_notes_add(source->warnings, source->error, "%s", placed.message);
}
