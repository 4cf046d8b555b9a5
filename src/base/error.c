#include "base/error.h"

void qo_error_write(qo_error *error, qo_place place, const char *format, ...) {
    char *const message = error->message;
    const size_t room = sizeof error->message;
    size_t used = 0;
    if (place.file && place.line)
        used = qo_format(message, room, "%.1000s:%zu:%zu: ", place.file, place.line, place.column);
    else if (place.file)
        used = qo_format(message, room, "%.1000s: ", place.file);

    QO_WITH_ARGUMENTS(format, qo_vformat(message + used, room - used, format, arguments));
}
