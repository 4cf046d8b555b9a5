/* A scratch folder with a small scenario, s.yaml, that reads the data file b.pmf. */
#ifndef QO_TESTS_SWEEP_FIXTURE_H
#define QO_TESTS_SWEEP_FIXTURE_H

#include "support/process.h"
#include "support/scratch.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

#define SMALL                                                                                      \
    "resolution: 100us\n"                                                                          \
    "defaults: {period: 10ms, min_probability: 60%}\n"                                             \
    "tasks:\n"                                                                                     \
    "  - {name: a, execution: {uniform: {min: 1ms, max: 4ms}}}\n"                                  \
    "  - {name: b, execution: {pmf: b.pmf, unit: ms}}\n"
#define B_PMF "1 0.5\n3 0.4\n7 0.1\n"

static const char *const FORMATS[] = {"--format=table", "--format=json", "--format=csv"};

static inline void enter_small(void) {
    qo_scratch_enter();
    qo_scratch_write("s.yaml", SMALL);
    qo_scratch_write("b.pmf", B_PMF);
}

/* For the caller to free. */
static inline char *output_of(qo_process process) {
    cr_assert_eq(process.code, 0, "exit %d: %s", process.code, process.err);
    free(process.err);
    return process.out;
}

static inline void expect_file(const char *path, const char *text) {
    char *const found = qo_scratch_read(path);
    cr_expect(strcmp(found, text) == 0, "%s holds\n%.2000s\nand not\n%.2000s", path, found, text);
    free(found);
}

/* The script finds the program in $0. */
#define RUN_SHELL(script)                                                                          \
    qo_process_run((qo_wiring){0}, (const char *const[]){"sh", "-c", (script), (QO_PROGRAM), NULL})

#endif
