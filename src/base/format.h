/* Formatting into a buffer. Numbers always have a decimal point, whatever the host's locale. */
#ifndef QO_BASE_FORMAT_H
#define QO_BASE_FORMAT_H

#include <stdarg.h>
#include <stddef.h>

#define QO_PRINTF(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

/* Runs a statement in which `arguments` are those of the caller that follow `last`. */
#define QO_WITH_ARGUMENTS(last, statement)                                                         \
    do {                                                                                           \
        va_list arguments;                                                                         \
        va_start(arguments, last);                                                                 \
        statement;                                                                                 \
        va_end(arguments);                                                                         \
    } while (0)

/* As snprintf: the length that the whole text would have. */
size_t qo_format(char *buffer, size_t size, const char *format, ...) QO_PRINTF(3, 4);
size_t qo_vformat(char *buffer, size_t size, const char *format, va_list arguments) QO_PRINTF(3, 0);

#endif
