/* Seeded random numbers (SplitMix64), the same on every machine. */
#ifndef QO_BASE_RANDOM_H
#define QO_BASE_RANDOM_H

#include <stdint.h>

/* Start from {seed}. */
typedef struct qo_random {
    uint64_t state;
} qo_random;

static inline uint64_t qo_random_bits(qo_random *random) {
    uint64_t z = random->state += 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
    return z ^ (z >> 31);
}

/* From 0 up to, but not including, 1. */
static inline double qo_random_unit(qo_random *random) {
    return (double)(qo_random_bits(random) >> 11) * 0x1p-53;
}

#endif
