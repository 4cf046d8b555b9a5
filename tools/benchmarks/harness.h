/* Timing and reporting. Every figure that has a target is a ratio of two times from one run. */
#ifndef BENCHMARKS_HARNESS_H
#define BENCHMARKS_HARNESS_H

#include "base/error.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#define OUTSIDE_DATA SOURCE_DIR "/data/"

/* Whether the published measurements are at hand. */
bool has_outside_data(void);

/* The paper's scenario if they are, and else one like it with our own decode times. */
const char *two_streams(void);

typedef struct usage {
    double seconds;
    double cpu_seconds;
    double megabytes;
} usage;

/* The median of as many runs as fit in about a second, and at least one. */
double time_call(void (*call)(void *), void *data);

/* The same for a whole process, with its output discarded. `words` ends with NULL. It runs in
 * `directory` unless that is NULL. Exits unless the process ends with `code`. */
usage time_process(const char *directory, const char *const *words, int code);

#define TIME_QOSOPT(...) time_process(NULL, (const char *const[]){PROGRAM, __VA_ARGS__, NULL}, 0)

typedef struct optimum {
    double value, bound;
} optimum;

optimum optimum_of(const char *path);

/* One run of `qosopt optimise` on one thread, which may find that the floors do not fit. */
usage optimise_once(const char *path, bool *fits);

/* A folder for generated inputs, removed with all that it holds when the benchmark ends. */
const char *scratch_folder(void);

typedef struct scratch_path {
    char text[128];
} scratch_path;

/* Opens a new file there for writing. */
FILE *scratch_create(const char *name, scratch_path *path);

void scratch_finish(FILE *file, const scratch_path *path);

/* Quiet spells of 2 to 6 ms, and bursts of 6 to 14 ms that last ten jobs on average. */
void write_bursty_trace(FILE *file, size_t jobs, uint64_t seed);

/* Starts a Markdown table under a heading. */
void begin_table(const char *title, const char *note);

typedef enum limit {
    NO_TARGET,
    AT_MOST,
    AT_LEAST
} limit;

/* One row: what was measured, the times behind it, the figure, and its target. */
void report(const char *what, const char *detail, double figure, const char *unit, limit kind,
            double target);
void report_ratio(const char *what, double seconds, double against, limit kind, double target);

/* How many rows so far missed their targets. */
int missed_targets(void);

__attribute__((noreturn)) void give_up(const char *format, ...) QO_PRINTF(1, 2);

#endif
