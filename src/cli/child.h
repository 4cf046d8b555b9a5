/* Running another program for what it prints. */
#ifndef QO_CLI_CHILD_H
#define QO_CLI_CHILD_H

#include <stdbool.h>

/* Of its standard output and standard error together. */
typedef struct qo_child_output {
    bool started, succeeded;
    char end[4096];
    char line[512]; /* the last that is not empty */
} qo_child_output;

/* `words` ends with NULL. The program gets no input. */
qo_child_output qo_run_child(const char *const *words);

#endif
