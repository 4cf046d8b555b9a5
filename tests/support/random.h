/* Seeded random numbers and random distributions. */
#ifndef TESTS_SUPPORT_RANDOM_H
#define TESTS_SUPPORT_RANDOM_H

#include "base/random.h"

typedef qo_random rng;

double random_unit(rng *from);

/* From low to high, both included. */
int random_int(rng *from, int low, int high);

typedef enum family {
    SPIKY,
    BIMODAL,
    LATTICE,
    HEAVY_TAILED,
    RARE_OUTLIER,
    SMOOTH,
    ONE_POINT,
    FAMILIES
} family;

enum {
    MOST_TIMES = 4096
};

/* mass[t] is the probability of t grid steps, for t up to `last`. */
typedef struct pmf {
    int last;
    double mass[MOST_TIMES];
} pmf;

pmf random_pmf(rng *from, family kind, int last);
void pmf_normalise(pmf *of);
double pmf_mean(const pmf *of);

/* Moves mass to the first or last point until the mean is `mean`. */
void pmf_set_mean(pmf *of, double mean);

#endif
