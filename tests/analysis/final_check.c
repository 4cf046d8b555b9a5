#include "analysis/final_check.h"
#include "analysis/solve.h"
#include "support/outcome.h"
#include "support/random.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

#define BURSTS "execution: {pmf: [[30, 90], [90, 10]], unit: ms}"

/* Optimises with a false answer in the search's cache for every budget: no job is late, or no run
 * is long. Gives the context's error, or NULL. */
static const char *optimise_poisoned(qosopt_context *context, const char *yaml,
                                     qo_question_kind kind) {
    qosopt_scenario *const scenario = scenario_from(context, "%s", yaml);
    const qo_task *const task = scenario->tasks;
    const qosopt_solver *solver = NULL;
    qosopt_time resolution = 0;
    qo_worker worker;
    qo_curve *curve = NULL;
    cr_assert(!qo_worker_start(context, &worker));
    cr_assert(!qo_method_for(context, task, &solver, &resolution, worker.error));
    cr_assert(!qo_cached_curve(&worker, task, solver, resolution, &curve));
    const bool of_runs = kind == QO_ASK_ANY_RUN;
    for (int64_t budget = 1; budget <= 4000; budget++) {
        const qo_question question = {kind, budget, of_runs ? qo_task_allowed_run(task) : 0,
                                      of_runs ? task->freeze_tail : 0};
        const qo_answer lie = {.budget = budget};
        qo_index_keep(&curve->answers, &question, sizeof question, &lie, sizeof lie);
    }
    qosopt_result *result = NULL;
    const qosopt_status status = qo_solve(&worker, scenario, qo_optimise, QO_WHOLE_RESULT, &result);
    cr_assert_eq(result == NULL, status == QOSOPT_FAILED);
    qosopt_result_free(result);
    qo_worker_stop(&worker);
    qosopt_scenario_free(scenario);
    return status == QOSOPT_OK ? NULL : qosopt_context_error(context);
}

Test(final_check, fails_when_the_searchs_cache_is_poisoned) {
    static const struct {
        const char *keys;
        qo_question_kind kind;
    } cases[] = {{"min_probability: 99%", QO_ASK_SOLVER},
                 {"weight: 1", QO_ASK_SOLVER},
                 {"max_freeze: 80ms", QO_ASK_ANY_RUN}};
    qosopt_context *const context = qosopt_context_new();
    for (size_t i = 0; i < 3; i++) {
        char yaml[400];
        qo_format(yaml, sizeof yaml,
                  "platform: {scheduler: cgroup, cpus: 4}\nobjective: %s\n"
                  "tasks: [{name: a, rate: 25fps, deadline: 2 frames, threads: 4, %s, " BURSTS "}]",
                  i == 1 ? "max-min" : "min-bandwidth", cases[i].keys);
        /* A kind of question that this search never asks leaves it sound. */
        cr_expect_null(optimise_poisoned(context, yaml, QO_ASK_CONFIDENCE));
        const char *const message = optimise_poisoned(context, yaml, cases[i].kind);
        cr_expect(message && strstr(message, "does not bear out"), "%s: %s", cases[i].keys,
                  message);
    }
    qosopt_context_free(context);
}

static qosopt_status overfill(const qo_worker *worker, qosopt_result *result, qo_wanted wanted) {
    QO_TRY(qo_optimise(worker, result, wanted));
    result->reservations[0].budget += QO_US;
    return QOSOPT_OK;
}

Test(final_check, fails_when_a_search_passes_the_cap) {
    qosopt_context *const context = qosopt_context_new();
    qosopt_scenario *const scenario = scenario_from(
        context, "tasks: [{name: a, period: 40ms, execution: {uniform: {min: 1ms, max: 39ms}}}]");
    qo_worker worker;
    qosopt_result *result = NULL;
    cr_assert(!qo_worker_start(context, &worker));
    cr_expect_eq(qo_solve(&worker, scenario, overfill, QO_WHOLE_RESULT, &result), QOSOPT_FAILED);
    cr_expect(strstr(qosopt_context_error(context), "the cap"));
    qo_worker_stop(&worker);
    qosopt_scenario_free(scenario);
    qosopt_context_free(context);
}

Test(final_check, a_freeze_does_not_depend_on_a_neighbours_threads) {
    qosopt_result *const result =
        outcome_of(NULL, qosopt_optimise,
                   "platform: {scheduler: cgroup, cpus: 4}\nobjective: min-bandwidth\n"
                   "defaults: {rate: 25fps, deadline: 2 frames, max_freeze: 80ms, " BURSTS "}\n"
                   "tasks: [{name: a, threads: 1}, {name: b, threads: 4}]");
    const qo_reservation *const b = &result->reservations[1];
    cr_expect_eq(b->budget * 1000, b->task->server_period * 1706);
    cr_expect_eq(b->freeze, 80 * QO_MS);
    cr_expect_not(result->reservations[0].meets_floor);
    qosopt_result_free(result);
}

#define PICK(from, ...)                                                                            \
    ((const char *[]){__VA_ARGS__})[random_int(                                                    \
        from, 0, (int)(sizeof((const char *[]){__VA_ARGS__}) / sizeof(char *)) - 1)]

typedef struct keys {
    char text[200];
} keys;

/* Tasks share their times and differ in one key or two, so that a cache whose key lacks one mixes
 * them up. */
static keys random_keys(rng *from, bool on_cgroups) {
    keys made;
    qo_format(made.text, sizeof made.text, "%s, %s, %s, %s",
              PICK(from, "deadline: 2 frames", "deadline: 2 frames", "deadline: 3 frames"),
              PICK(from, "max_freeze: 80ms", "max_freeze: 120ms", "min_probability: 95%",
                   "max_freeze: 80ms, freeze_percentile: 99%"),
              PICK(from, "weight: 1", "weight: 2", "resolution: 20us"),
              on_cgroups ? PICK(from, "threads: 1", "threads: 2", "threads: 4")
                         : PICK(from, "server_period: 40ms", "server_period: 20ms"));
    return made;
}

Test(final_check, a_tasks_figures_are_those_of_analysing_it_alone) {
    rng from = {19};
    int freezes = 0;
    for (int trial = 0; trial < 40; trial++) {
        const bool on_cgroups = trial % 2;
        char head[400];
        qo_format(head, sizeof head,
                  "platform: {cpus: 3%s}\nobjective: %s\ndefaults: {rate: 25fps, execution: "
                  "{pmf: [[%d, 90], [%d, 10]], unit: ms}}\n",
                  on_cgroups ? ", scheduler: cgroup" : "",
                  PICK(&from, "max-min", "weighted-sum", "min-bandwidth"), random_int(&from, 5, 14),
                  random_int(&from, 30, 70));
        const keys own[] = {random_keys(&from, on_cgroups), random_keys(&from, on_cgroups),
                            random_keys(&from, on_cgroups)};
        qosopt_result *const together = outcome_of(
            NULL, qosopt_optimise, "%stasks: [{name: a, %s}, {name: b, %s}, {name: c, %s}]", head,
            own[0].text, own[1].text, own[2].text);
        for (size_t i = 0; i < 3; i++) {
            const qo_reservation *const given = &together->reservations[i];
            qosopt_result *const result = outcome_of(
                NULL, qosopt_analyse, "%stasks: [{name: a, %s, %s: %lld%s}]", head, own[i].text,
                on_cgroups ? "millicores" : "budget",
                (long long)(on_cgroups ? given->budget * 1000 / given->task->server_period
                                       : given->budget),
                on_cgroups ? "" : "ns");
            const qo_reservation *const alone = result->reservations;
            cr_expect(alone->budget == given->budget && alone->miss == given->miss &&
                          alone->quality == given->quality && alone->freeze == given->freeze &&
                          alone->meets_floor == given->meets_floor,
                      "trial %d, task %zu", trial, i);
            freezes += given->freeze > 0 && given->meets_floor;
            qosopt_result_free(result);
        }
        qosopt_result_free(together);
    }
    cr_expect_gt(freezes, 15);
}
