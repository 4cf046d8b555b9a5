/* `record --vary` and `--score`: a command for each combination of values, and its quality. */
#ifndef QO_CLI_RECORD_VARY_H
#define QO_CLI_RECORD_VARY_H

#include "base/arena.h"
#include "cli/command.h"

extern const qo_option qo_option_vary, qo_option_score;

enum {
    QO_MOST_VARIED = 8
};

typedef struct qo_varied {
    const char *mark; /* "{preset}" */
    const char **values;
    size_t count;
} qo_varied;

/* Start from {0}, and clear its arena. With nothing varied it has one combination. */
typedef struct qo_grid_of_values {
    qo_arena arena;
    qo_varied at[QO_MOST_VARIED];
    size_t count, combinations;
} qo_grid_of_values;

qo_exit qo_read_varied(const qo_call *call, qo_grid_of_values *grid);

/* One combination, with its values put in. The texts are in the grid's arena. */
typedef struct qo_combination {
    const char *name; /* its values, with commas between; NULL when nothing is varied */
    const char **command;
    const char *rate, *score; /* or NULL */
} qo_combination;

/* It also sets the environment, through which the values reach a shell's script. */
qo_exit qo_combine(const qo_call *call, qo_grid_of_values *grid, size_t index, const char *rate,
                   qo_combination *made);

/* Runs the script, and takes the last number that it prints. Says why if that fails. */
qo_exit qo_score(const char *script, double *quality);

#endif
