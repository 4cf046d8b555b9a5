/* What every command works with: its arguments, and the messages that end or accompany it. A
 * command is one file that defines a qo_command, and a line in arguments.c. */
#ifndef QO_CLI_COMMAND_H
#define QO_CLI_COMMAND_H

#include <qosopt/qosopt.h>

typedef enum qo_exit {
    QO_EXIT_DONE = 0,
    QO_EXIT_FAILED = 1,
    QO_EXIT_BAD_INPUT = 2,
    QO_EXIT_NO = 3
} qo_exit;

typedef struct qo_option {
    const char *name;   /* "--output" */
    const char *letter; /* "-o", or NULL */
    const char *value;  /* "FILE", or NULL for a flag */
    const char *help;
} qo_option;

/* An option as it was given, or an operand when `option` is NULL. A flag's value is empty. */
typedef struct qo_argument {
    const qo_option *option;
    const char *value;
} qo_argument;

/* One run of the program. It owns what its command makes, so a step that fails need only return. */
typedef struct qo_call {
    qosopt_context *context;
    const struct qo_command *command; /* NULL until one is named */
    qo_argument *arguments;
    size_t argument_count;
    const char **values; /* room for qo_all_values */

    qosopt_format format;
    qosopt_document *document;
    qosopt_files *files;
    qosopt_scenario *scenario;
    qosopt_result *result;
    const qosopt_result *machine; /* that result, or one of its fleet's machines */
    qosopt_run *run;
    qosopt_sweep *sweep;
    qosopt_sweep_output *output;
    qosopt_export *bundle;
    qosopt_host_check *check;
    char *text; /* what is to be written */
} qo_call;

/* Return from the caller unless a step of the command, or a call of the library, succeeds. */
#define QO_STEP(step)                                                                              \
    do {                                                                                           \
        const qo_exit qo_stepped = (step);                                                         \
        if (qo_stepped != QO_EXIT_DONE)                                                            \
            return qo_stepped;                                                                     \
    } while (0)
#define QO_CHECK(call, status) QO_STEP(qo_check(call, status))

/* The last value of the option, or NULL when it was not given. */
const char *qo_value_of(const qo_call *call, const qo_option *option);

/* Every value of the option and then NULL, in a list that the next call overwrites. */
const char **qo_all_values(const qo_call *call, const qo_option *option);

/* NULL past the last operand. */
const char *qo_operand(const qo_call *call, size_t index);

/* Leaves `*number` alone when the option was not given. */
qo_exit qo_whole_number_of(const qo_call *call, const qo_option *option, size_t most,
                           size_t *number);

typedef struct qo_command {
    const char *name;
    const char *alias;   /* or NULL */
    const char *operand; /* "SCENARIO" */
    bool many_operands;
    bool optional_operand;
    bool is_serial; /* it has no use for --jobs */
    const char *summary;
    const char *description;         /* whole lines, examples included */
    const qo_option *const *options; /* ends with NULL; --help and --version need not be listed */
    qo_exit (*run)(qo_call *call);
} qo_command;

extern const qo_option qo_option_format, qo_option_output, qo_option_quiet, qo_option_verbose;
extern const qo_option qo_option_set, qo_option_solver, qo_option_resolution;
extern const qo_option qo_option_jobs, qo_option_stats, qo_option_help, qo_option_version;

/* A list for `options`. */
#define QO_OPTIONS(...) ((const qo_option *const[]){__VA_ARGS__, NULL})

/* Those that end most lists, those that change a scenario, and all that solving one takes. */
#define QO_COMMON_OPTIONS &qo_option_jobs, &qo_option_stats, &qo_option_quiet
#define QO_SETTING_OPTIONS                                                                         \
    &qo_option_set, &qo_option_solver, &qo_option_resolution, &qo_option_verbose
#define QO_SCENARIO_OPTIONS &qo_option_output, QO_SETTING_OPTIONS, QO_COMMON_OPTIONS

/* All that goes to standard error. Control characters are escaped on the way. */

/* Exit 2, with a pointer to the command's help. */
qo_exit qo_usage_error(const qo_call *call, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Exit 2 with "NAME: " and the text. */
qo_exit qo_refuse_file(const char *name, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Exit 1: "cannot ACTION NAME", and what errno says. */
qo_exit qo_system_error(const char *action, const char *name);
qo_exit qo_out_of_memory(void);

/* For SIGABRT. FFTW aborts when an allocation fails, and another thread can take the room that was
 * found for it. That becomes exit 1; any other abort takes its course. */
void qo_on_abort(int number);

/* The exit code for a library call's status. A failure prints the context's error. */
qo_exit qo_check(const qo_call *call, qosopt_status status);

/* A line that --quiet leaves. */
void qo_say(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* A line that it silences. */
void qo_remark(const qo_call *call, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Frees all that the call holds but its context. */
void qo_call_clear(qo_call *call);

#endif
