#include "solver/responses.h"

#include "solver/coarsen.h"
#include "solver/markov/miss.h"
#include "solver/markov/tails.h"
#include "solver/registry.h"
#include "solver/wiener_hopf/backlog.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* The backlog is made accurate enough for miss probabilities this small. */
static const double RAREST = 1e-10;

struct qo_responses {
    const qosopt_problem *problem;
    int64_t split;
    qosopt_problem whole;   /* stands in for a problem whose budgets are finer than its grid */
    qo_workspace workspace; /* holds the distribution */
    qo_walk walk;
    qo_backlog backlog; /* its count is 0 unless it is known */
    qo_mode_backlog modes;
};

static bool solve(qo_responses *made, int64_t budget) {
    const qosopt_problem *const problem = made->problem;
    qo_error ignored;
    qo_scratch scratch = qo_scratch_of(&made->workspace);
    qosopt_query query = {.budget = budget,
                          .deadline_periods = problem->releases.last,

                          .failure = &ignored};
    made->modes.for_any_deadline = true;
    if (qo_query_answer_if_plain(problem, &query))
        return true;
    if (problem->modes)
        return qo_find_mode_backlog(problem, &query, &scratch, &made->modes) == QOSOPT_OK;
    if (!qo_walk_for(problem, budget, true, &scratch, &made->walk))
        return false;
    if (!made->walk.drains)
        return true;
    if (!qo_walk_tilt(&made->walk, &scratch))
        return false;
    if (qo_is_near_overload_on_lattice(&made->walk))
        return qo_find_mode_backlog(problem, &query, &scratch, &made->modes) == QOSOPT_OK;
    return qo_find_backlog(&made->walk, &(qo_lateness){.first = 1}, RAREST, &scratch,
                           &made->backlog);
}

qo_responses *qo_responses_new(const qosopt_problem *problem, int64_t budget, qo_plans *plans) {
    qo_responses *const made = calloc(1, sizeof *made);
    if (!made)
        return NULL;
    qo_error ignored;
    made->workspace.lent = plans;
    made->split = problem->split;
    made->problem = made->split > 1 ? &made->whole : problem;
    if (made->split > 1 ? !qo_coarsen(problem, budget, 1, QO_TOWARD_LATE, &made->whole, &ignored) &&
                              solve(made, 1)
                        : solve(made, budget))
        return made;
    qo_responses_free(made);
    return NULL;
}

void qo_responses_free(qo_responses *responses) {
    if (!responses)
        return;
    qo_problem_clear(&responses->whole);
    qo_arena_clear(&responses->modes.arena);
    qo_workspace_clear(&responses->workspace);
    free(responses);
}

static bool look_up(const qo_responses *responses, qosopt_query *query, qo_estimate *found) {
    const qosopt_problem *const problem = responses->problem;
    const qo_walk *const walk = &responses->walk;
    qo_scratch scratch = query->scratch;
    qo_lateness lateness;
    if (responses->modes.tails.size > 0)
        *found = qo_mode_backlog_miss(problem, &responses->modes, query);
    if (responses->backlog.count == 0)
        return true;
    if ((query->tested || !qo_step_lateness(problem, query->budget, query->deadline_periods,
                                            walk->unit, &lateness)) &&
        !qo_lateness_for(query->tested ? query->tested : &problem->execution,
                         query->deadline_periods * query->budget, walk->unit, &scratch, &lateness))
        return false;
    *found =
        qo_within_ceiling(walk, &lateness, qo_miss_under(walk, &responses->backlog, &lateness));
    found->error = fmax(found->error, DBL_MIN);
    return true;
}

qosopt_status qo_responses_answer(const qo_responses *responses, qosopt_query *query) {
    qo_estimate found = {0.5, 0.5};
    if (responses->split > 1) {
        query->deadline_periods =
            qo_supply(responses->split, query->deadline_periods, query->budget);
        query->budget = 1;
    }
    if (qo_query_answer_if_plain(responses->problem, query))
        return QOSOPT_OK;
    if (!look_up(responses, query, &found))
        return QOSOPT_NO_MEMORY;
    if (found.error <= fmin(4e-10, 4e-4 * fmax(found.miss, 1e-12)))
        return qosopt_query_answer(query, found.miss, found.error);
    return qo_exact_solver.solve(responses->problem, NULL, query);
}
