/* The miss probability by a method that shares nothing with the solvers: the backlog's Markov
 * chain, cut off far out, solved by the elimination of Grassmann, Taksar and Heyman. It never
 * subtracts, so tiny probabilities keep their precision. */
#ifndef TESTS_SUPPORT_REFERENCE_H
#define TESTS_SUPPORT_REFERENCE_H

#include "support/random.h"

double reference_miss(const pmf *execution, int supply, int limit);

/* The same when the supply is `budget` times a number of server periods drawn from `releases`. */
double reference_miss_with(const pmf *execution, const pmf *releases, int budget, int limit);

#endif
