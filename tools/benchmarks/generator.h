/* Seeded scenarios of the kind that users write, each with its own mix of keys. */
#ifndef BENCHMARKS_GENERATOR_H
#define BENCHMARKS_GENERATOR_H

#include <stdint.h>
#include <stdio.h>

enum {
    GENERATED_STREAMS = 64,
    GENERATED_TRACES = 16
};

typedef struct summary {
    char text[160];
} summary;

/* Scenarios read this from `trace-NUMBER.csv` beside them, for each number below
 * GENERATED_TRACES. */
void generate_trace(FILE *file, unsigned number);

/* Returns the keys that it drew, in words. */
summary generate_scenario(FILE *file, uint64_t seed, unsigned number);

#endif
