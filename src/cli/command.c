#include "command.h"

#include "base/unicode.h"
#include "program/progress.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

const qo_option qo_option_format = {"--format", NULL, "FORMAT",
                                    "table, json or csv; by default the extension of -o, or table"};
const qo_option qo_option_output = {"--output", "-o", "FILE", "Write to FILE"};
const qo_option qo_option_set = {"--set", NULL, "PATH=VALUE",
                                 "Change a value of the scenario; may be repeated"};
const qo_option qo_option_solver = {"--solver", NULL, "NAME",
                                    "exact, analytic, gamma, cyclic-reduction, "
                                    "logarithmic-reduction, companion or simulation"};
const qo_option qo_option_resolution = {"--resolution", NULL, "TIME",
                                        "Solve every task in time steps of TIME, such as 10us"};
const qo_option qo_option_jobs = {"--jobs", "-j", "N",
                                  "Compute on N threads; by default one for each CPU"};
const qo_option qo_option_stats = {"--stats", NULL, NULL,
                                   "Report the time and work spent, on standard error"};
const qo_option qo_option_quiet = {"--quiet", "-q", NULL, "Print only the result and errors"};
const qo_option qo_option_verbose = {"--verbose", "-v", NULL,
                                     "Also show floors, solvers, grids, and every warning whole"};
const qo_option qo_option_help = {"--help", "-h", NULL, "Show this help"};
const qo_option qo_option_version = {"--version", NULL, NULL, "Show the version"};

const char *qo_value_of(const qo_call *call, const qo_option *option) {
    for (size_t i = call->argument_count; i-- > 0;)
        if (call->arguments[i].option == option)
            return call->arguments[i].value;
    return NULL;
}

const char **qo_all_values(const qo_call *call, const qo_option *option) {
    size_t count = 0;
    for (size_t i = 0; i < call->argument_count; i++)
        if (call->arguments[i].option == option)
            call->values[count++] = call->arguments[i].value;
    call->values[count] = NULL;
    return call->values;
}

const char *qo_operand(const qo_call *call, size_t index) {
    for (size_t i = 0; i < call->argument_count; i++)
        if (!call->arguments[i].option && index-- == 0)
            return call->arguments[i].value;
    return NULL;
}

qo_exit qo_whole_number_of(const qo_call *call, const qo_option *option, size_t most,
                           size_t *number) {
    const char *const value = qo_value_of(call, option);
    if (!value)
        return QO_EXIT_DONE;
    const unsigned long long parsed = strtoull(value, NULL, 10);
    if (value[strspn(value, "0123456789")] != '\0' || parsed > most)
        return qo_usage_error(call, "%s needs a whole number up to %zu, not '%s'", option->name,
                              most, value);
    *number = (size_t)parsed;
    return QO_EXIT_DONE;
}

__attribute__((format(printf, 2, 0))) static void vsay(const char *prefix, const char *format,
                                                       va_list arguments) {
    char *message = NULL;
    if (vasprintf(&message, format, arguments) < 0) {
        qo_out_of_memory();
        return;
    }
    qo_progress_hide();
    /* An error keeps its lines, for editors to find its place. */
    qo_text text = {0};
    if (strncmp(message, "warning: ", strlen("warning: ")) == 0 ||
        strncmp(message, "note: ", strlen("note: ")) == 0) {
        qo_text_wrapped(&text, prefix, 2, message);
    } else {
        qo_text_puts(&text, prefix);
        qo_text_printable(&text, message, true);
        qo_text_puts(&text, "\n");
    }
    fputs(text.failed ? "out of memory\n" : qo_text_string(&text), stderr);
    qo_text_clear(&text);
    free(message);
}

/* In a function whose arguments end in `format, ...`. */
#define SAY(prefix)                                                                                \
    do {                                                                                           \
        va_list arguments;                                                                         \
        va_start(arguments, format);                                                               \
        vsay(prefix, format, arguments);                                                           \
        va_end(arguments);                                                                         \
    } while (0)

qo_exit qo_usage_error(const qo_call *call, const char *format, ...) {
    SAY("qosopt: ");
    if (call->command)
        qo_say("  See 'qosopt %s --help'.", call->command->name);
    else
        qo_say("  See 'qosopt --help'.");
    return QO_EXIT_BAD_INPUT;
}

qo_exit qo_refuse_file(const char *name, const char *format, ...) {
    char *const printable = qosopt_text_printable(name);
    if (!printable)
        return qo_out_of_memory();
    qo_progress_hide();
    fputs(printable, stderr);
    qosopt_text_free(printable);
    SAY(": ");
    return QO_EXIT_BAD_INPUT;
}

qo_exit qo_system_error(const char *action, const char *name) {
    qo_say("qosopt: cannot %s %s: %s", action, name, strerror(errno));
    return QO_EXIT_FAILED;
}

static const char OUT_OF_MEMORY[] = "qosopt: out of memory\n";

qo_exit qo_out_of_memory(void) {
    qo_progress_hide();
    fputs(OUT_OF_MEMORY, stderr);
    return QO_EXIT_FAILED;
}

void qo_on_abort(int number) {
    (void)number;
    if (errno != ENOMEM)
        return;
    const ssize_t ignored = write(STDERR_FILENO, OUT_OF_MEMORY, sizeof OUT_OF_MEMORY - 1);
    (void)ignored;
    _exit(QO_EXIT_FAILED);
}

/* The library knows these options only as the settings that they stand for. */
static bool blame_option(const qo_call *call, const char *message) {
    static const char setting[] = "--set tasks.*.";
    static const qo_option *const options[] = {&qo_option_solver, &qo_option_resolution, NULL};
    if (strncmp(message, setting, sizeof setting - 1) != 0)
        return false;
    const char *const key = message + sizeof setting - 1;
    for (const qo_option *const *option = options; *option; option++) {
        const char *const name = (*option)->name + 2;
        const size_t length = strlen(name);
        if (qo_value_of(call, *option) && strncmp(key, name, length) == 0 && key[length] == '=') {
            qo_say("--%s", key);
            return true;
        }
    }
    return false;
}

qo_exit qo_check(const qo_call *call, qosopt_status status) {
    if (status == QOSOPT_OK)
        return QO_EXIT_DONE;
    const char *const message = qosopt_context_error(call->context);
    if (status != QOSOPT_BAD_INPUT) {
        qo_say("qosopt: %s", message);
        return QO_EXIT_FAILED;
    }
    /* Bad input starts with its place, where editors look for it. */
    if (!blame_option(call, message))
        qo_say("%s", message);
    return QO_EXIT_BAD_INPUT;
}

void qo_say(const char *format, ...) {
    SAY("");
}

void qo_remark(const qo_call *call, const char *format, ...) {
    if (!qo_value_of(call, &qo_option_quiet))
        SAY("");
}

void qo_call_clear(qo_call *call) {
    qosopt_text_free(call->text);
    qosopt_host_check_free(call->check);
    qosopt_export_free(call->bundle);
    qosopt_sweep_output_free(call->output);
    qosopt_sweep_free(call->sweep);
    qosopt_run_free(call->run);
    qosopt_result_free(call->result);
    qosopt_scenario_free(call->scenario);
    qosopt_files_free(call->files);
    qosopt_document_free(call->document);
    free(call->values);
    free(call->arguments);
}
