#include "messages.h"

#include "arguments.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

__attribute__((format(printf, 2, 0))) static void vsay(const char *prefix, const char *format,
                                                       va_list arguments) {
    char *message = NULL;
    if (vasprintf(&message, format, arguments) < 0) {
        qo_out_of_memory();
        return;
    }
    char *const printable = qosopt_text_printable(message);
    fprintf(stderr, "%s%s\n", prefix, printable ? printable : "out of memory");
    qosopt_text_free(printable);
    free(message);
}

__attribute__((format(printf, 2, 3))) static void say(const char *prefix, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsay(prefix, format, arguments);
    va_end(arguments);
}

qo_exit qo_usage_error(const qo_call *call, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsay("qosopt: ", format, arguments);
    va_end(arguments);
    if (call->command)
        say("  ", "See 'qosopt %s --help'.", call->command->name);
    else
        say("  ", "See 'qosopt --help'.");
    return QO_EXIT_BAD_INPUT;
}

qo_exit qo_system_error(const char *action, const char *name) {
    say("qosopt: ", "cannot %s %s: %s", action, name, strerror(errno));
    return QO_EXIT_FAILED;
}

qo_exit qo_out_of_memory(void) {
    fputs("qosopt: out of memory\n", stderr);
    return QO_EXIT_FAILED;
}

qo_exit qo_check(const qo_call *call, qosopt_status status) {
    if (status == QOSOPT_OK)
        return QO_EXIT_DONE;
    /* Bad input starts with its place, where editors look for it. */
    say(status == QOSOPT_BAD_INPUT ? "" : "qosopt: ", "%s", qosopt_context_error(call->context));
    return status == QOSOPT_BAD_INPUT ? QO_EXIT_BAD_INPUT : QO_EXIT_FAILED;
}

void qo_remark(const qo_call *call, const char *format, ...) {
    if (qo_value_of(call, &qo_option_quiet))
        return;
    va_list arguments;
    va_start(arguments, format);
    vsay("", format, arguments);
    va_end(arguments);
}
