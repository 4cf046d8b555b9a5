/* Small random scenarios, and the solvers and tunings to try them with. */
#ifndef TESTS_SUPPORT_SCENARIOS_H
#define TESTS_SUPPORT_SCENARIOS_H

#include "base/tuning.h"
#include "model/scenario.h"
#include "support/random.h"

enum {
    MOST_COPIES = 6,
    MOST_CHOICES = 3
};

/* Server periods of up to 24 us that divide 720 us, with floors, ceilings, pins and copies. */
qosopt_scenario *random_scenario(rng *from, const char *solver, int copies, int cpus);

/* It also has variants of the exact solver: "misled" by its guide, "unguided", an "estimate", and
 * "blurred" by an error beyond the promised one. */
qosopt_context *context_with_odd_solvers(void);

/* For that context. It adds traces, modes, floors on freezes, ties, longer periods and pools. */
qosopt_scenario *varied_scenario(rng *from, int cpus);

/* Likewise, but most tasks have choices, of other rates, times, floors and qualities. */
qosopt_scenario *scenario_with_choices(rng *from, int cpus);

typedef enum trial_tuning {
    USUAL,
    ALL_OFF,
    ALL_FORCED,
    MIXED,    /* some shortcuts off and some forced, with loose bounds */
    SHRUNKEN, /* the same, with limits on effort that small problems reach */
    TUNINGS
} trial_tuning;

qo_tuning tuning_for(trial_tuning kind, rng *from);

#endif
