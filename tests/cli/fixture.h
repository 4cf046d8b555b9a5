/* The program's tests work in a scratch folder that holds this scenario as box.yaml. Its times are
 * so few that the answer needs no solver: budgets of 2ms and 4ms leave no job late. */
#ifndef QO_TESTS_CLI_FIXTURE_H
#define QO_TESTS_CLI_FIXTURE_H

#include "support/process.h"
#include "support/scratch.h"

#include <criterion/criterion.h>

#define BOX                                                                                        \
    "defaults: {period: 10ms, min_probability: 100%}\n"                                            \
    "tasks:\n"                                                                                     \
    "  - {name: a, execution: {pmf: [[1, 0.5], [2, 0.5]], unit: ms}}\n"                            \
    "  - {name: b, execution: {pmf: [[3, 0.9], [4, 0.1]], unit: ms}, resolution: 10us}\n"

static inline void enter_box(void) {
    qo_scratch_enter();
    qo_scratch_write("box.yaml", BOX);
}

#endif
