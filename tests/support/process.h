/* Running programs as a user would. */
#ifndef QO_TESTS_PROCESS_H
#define QO_TESTS_PROCESS_H

#include <jansson.h>
#include <stdbool.h>

#define QO_PROGRAM BINARY_DIR "/qosopt"

typedef struct qo_process {
    int code; /* the exit code, or 128 plus the signal that ended it */
    char *out;
    char *err;
} qo_process;

/* How to connect a program; zero gives it no input and captures its output. */
typedef struct qo_wiring {
    const char *input;
    int output; /* a descriptor to use as standard output */
} qo_wiring;

/* Waits for the program, which is ended if it takes a minute. `words` ends with NULL. */
qo_process qo_process_run(qo_wiring wiring, const char *const *words);
/* Whether `stream` holds `text`, perhaps wrapped at some of its spaces. */
bool qo_says(const char *stream, const char *text);

void qo_process_clear(qo_process *process);

#define QO_RUN_WITH(wiring, ...)                                                                   \
    qo_process_run(wiring, (const char *const[]){(QO_PROGRAM), __VA_ARGS__, NULL})
#define QO_RUN(...) QO_RUN_WITH((qo_wiring){0}, __VA_ARGS__)

/* Runs a script, in which `$0` is qosopt. */
qo_process qo_shell(const char *script);

/* Checks the exit code, and that each stream contains its text, then clears the process. An empty
 * text asks for an empty stream, and NULL accepts anything. */
void qo_process_expect(qo_process process, int code, const char *out, const char *err);

/* Checks the exit code and parses standard output, then clears the process. */
json_t *qo_process_json(qo_process process, int code);

#endif
