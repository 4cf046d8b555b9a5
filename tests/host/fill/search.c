/* The search, on machines whose limit is known. */
#include "host/fill/search.h"

#include <criterion/criterion.h>
#include <math.h>

typedef struct machine {
    size_t limit;
    double busy; /* the share of the CPUs, at the limit */
    qosopt_trial_outcome beyond;
    size_t stall; /* the trial that fails by chance, or 0 */
} machine;

static qosopt_trial outcome_on(machine on, size_t copies, double length, size_t index) {
    const double busy = fmin(on.busy * (double)copies / (double)on.limit, 1);
    qosopt_trial trial = {.copies = copies, .length = length, .idle = 1 - busy, .load = 2 * busy};
    trial.worst.frames = 25 * length;
    if (copies > on.limit || (on.stall && index == on.stall)) {
        trial.outcome = copies > on.limit ? on.beyond : QOSOPT_TRIAL_LATE;
        trial.worst.late =
            trial.worst.frames * (busy == 1 || trial.outcome > QOSOPT_TRIAL_LATE ? 1 : 0.1);
        trial.culprit = on.limit + 1;
        trial.copies = trial.outcome >= QOSOPT_TRIAL_DIED ? on.limit + 1 : copies;
    }
    return trial;
}

/* Starting a trial takes 3 s, and a failure shows within 3 s more. */
static size_t search_on(machine on, double duration, size_t wanted) {
    qosopt_trial trials[200] = {outcome_on(on, 1, 3, 0)};
    qo_search search = {trials, 1, 200, wanted, duration, 3, 2};
    for (double now = duration / 15 + 3;;) {
        const qo_trial_plan plan = qo_search_next(&search, now);
        const double length = fmin(plan.least, duration - now - 3);
        if (plan.copies == 0 || length < plan.shortest)
            break;
        cr_assert_lt(search.count, search.room);
        cr_assert(!wanted || plan.copies <= wanted);
        trials[search.count] = outcome_on(on, plan.copies, length, search.count);
        now += 3 + (trials[search.count++].outcome ? 3 : length);
    }
    const qosopt_trial *const held = qo_search_held(&search);
    cr_assert(held);
    cr_expect_geq(held->length, duration / 10, "%zu was not confirmed", held->copies);
    return held->copies;
}

Test(fill_search, finds_a_limit_of_the_cpu_within_the_duration) {
    for (size_t limit = 1; limit <= 400; limit += 1 + limit / 8)
        for (int busy = 60; busy <= 95; busy += 7)
            for (int duration = 100; duration <= 300; duration += 200) {
                const size_t found =
                    search_on((machine){limit, busy / 100.0, QOSOPT_TRIAL_LATE, 0}, duration, 0);
                cr_expect(found <= limit &&
                              (double)found >= (duration > 100 ? 0.96 : 0.9) * (double)limit,
                          "%zu for %zu at %d%% in %d s", found, limit, busy, duration);
            }
}

Test(fill_search, finds_a_limit_with_cpu_to_spare) {
    for (size_t limit = 1; limit <= 20; limit++)
        for (qosopt_trial_outcome beyond = QOSOPT_TRIAL_BLOCKED; beyond <= QOSOPT_TRIAL_MEMORY;
             beyond++)
            cr_expect_eq(search_on((machine){limit, 0.05, beyond, 0}, 300, 0), limit, "%zu", limit);
}

Test(fill_search, one_stall_with_cpu_to_spare_does_not_end_it) {
    cr_expect_eq(search_on((machine){14, 0.9, QOSOPT_TRIAL_LATE, 1}, 100, 0), 14);
}

Test(fill_search, a_given_count_is_never_passed_and_fewer_are_tried_if_it_fails) {
    const machine fourteen = {14, 0.9, QOSOPT_TRIAL_LATE, 0};
    cr_expect_eq(search_on(fourteen, 60, 1), 1);
    cr_expect_eq(search_on(fourteen, 60, 9), 9);
    cr_expect_eq(search_on(fourteen, 60, 16), 14);
}

Test(fill_search, a_confirmation_that_fails_at_its_end_leaves_time_for_one_fewer) {
    const machine twelve = {12, 0.9, QOSOPT_TRIAL_LATE, 0};
    qosopt_trial trials[4] = {outcome_on(twelve, 1, 3, 0), outcome_on(twelve, 12, 15, 1),
                              outcome_on(twelve, 13, 5, 2)};
    qo_search search = {trials, 3, 4, 0, 300, 3, 2};
    const qo_trial_plan plan = qo_search_next(&search, 130);
    cr_assert_eq(plan.copies, 12);
    trials[search.count++] = outcome_on((machine){11, 0.8, QOSOPT_TRIAL_LATE, 0}, 12, plan.most, 3);
    const qo_trial_plan next = qo_search_next(&search, 130 + 3 + plan.most);
    cr_expect(next.copies == 11 && next.least >= 15, "%zu for %g s", next.copies, next.least);
}

Test(fill_slowest, is_of_the_trials_that_had_a_similar_count_and_ran_to_their_end) {
    qosopt_trial trials[] = {{.copies = 1, .load = 0.3},
                             {.copies = 8, .load = 1.36},
                             {.copies = 11, .load = 1.98, .outcome = QOSOPT_TRIAL_LATE},
                             {.copies = 9, .load = 2, .outcome = QOSOPT_TRIAL_DIED},
                             {.copies = 10, .load = 1.6}};
    const qo_search search = {.trials = trials, .count = 5};
    cr_expect_float_eq(qo_search_slowest(&search, &trials[4]), 1.125, 1e-12);
    cr_expect_eq(qo_search_slowest(&search, &trials[0]), 1);
}
