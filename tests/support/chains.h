/* Tasks whose times depend on a Markov chain. */
#ifndef TESTS_SUPPORT_CHAINS_H
#define TESTS_SUPPORT_CHAINS_H

#include "support/tasks.h"

enum {
    MOST_MODES = 6
};

typedef struct chain {
    int count;
    pmf times[MOST_MODES];
    double transitions[MOST_MODES][MOST_MODES];
} chain;

/* A cycle, or a chain with sticky modes and missing moves. */
chain random_chain(rng *from, bool cycle, int longest);
double chain_mean(const chain *of);

/* As task_from_pmf. */
qo_task task_from_chain(const chain *of, int server_period, int n, int k);

#endif
