/* Solvers, and how to plug in your own.
 *
 * Times are whole grid steps. With budget Q, each job adds its execution time c to the pending
 * work, N * Q of that work is served before the next release, and the job is on time when the
 * work pending at its release, its own included, is at most K * Q. A solver gives the
 * steady-state probability that a job is late, and must never give less than the truth. */
#ifndef QOSOPT_SOLVER_H
#define QOSOPT_SOLVER_H

#include <qosopt/context.h>

/* One task on its grid. It does not change, and outlives the solver's state. */
typedef struct qosopt_problem qosopt_problem;

/* One budget to evaluate, and the place for the answer. */
typedef struct qosopt_query qosopt_query;

typedef enum qosopt_solver_kind {
    QOSOPT_SOLVER_EXACT = 0,
    QOSOPT_SOLVER_BOUND = 1,   /* safe, but may be far from the truth */
    QOSOPT_SOLVER_ESTIMATE = 2 /* safe only with some confidence: no result is called optimal */
} qosopt_solver_kind;

/* What a solver handles beyond a periodic task with independent times and K = N. */
enum {
    QOSOPT_COVERS_SHORT_DEADLINES = 1, /* K < N */
    QOSOPT_COVERS_LONG_DEADLINES = 2,  /* K > N */
    QOSOPT_COVERS_ARRIVALS = 4,        /* a random N, with any K */
    QOSOPT_COVERS_MODES = 8            /* times that depend on a Markov chain */
};

/* Zero whatever you do not use. Later releases only add members at the end. */
typedef struct qosopt_solver {
    size_t size; /* sizeof(qosopt_solver) */
    const char *name;
    const char *summary;
    qosopt_solver_kind kind;
    unsigned covers;

    /* True when a larger budget never gives a larger answer, so that the optimiser may bisect.
     * Otherwise it tries every budget. */
    bool monotone;

    /* Grid points that the solver handles in reasonable time, which sets the default resolution,
     * and the most that it accepts. */
    size_t default_points;
    size_t max_points;

    /* Optional: work shared by all budgets of a problem. */
    qosopt_status (*prepare)(const qosopt_problem *problem, void **state);
    void (*release)(void *state);

    /* Called from several threads at once. The answer must depend on nothing but the problem and
     * the query. Ends with qosopt_query_answer or qosopt_query_fail. */
    qosopt_status (*solve)(const qosopt_problem *problem, const void *state, qosopt_query *query);

    /* Optional: a cheap approximation that tells the optimiser where to look. Its answers prove
     * nothing, and only max-min's relaxation and price, which are estimates, use them. */
    const struct qosopt_solver *guide;

    /* True when the time grows with the cube of the grid points, as with dense matrices. The search
     * for a weighted sum then makes do with fewer evaluations. */
    bool cubic;
} qosopt_solver;

/* Scenarios can then name it. The descriptor is copied; what it points to must outlive the
 * context. */
QOSOPT_API qosopt_status qosopt_solver_register(qosopt_context *context,
                                                const qosopt_solver *solver);

/* NULL past the last solver, or when there is no such name. */
QOSOPT_API const qosopt_solver *qosopt_solver_at(const qosopt_context *context, size_t index);
QOSOPT_API const qosopt_solver *qosopt_solver_find(const qosopt_context *context, const char *name);

/* The length of one grid step. */
QOSOPT_API qosopt_time qosopt_problem_resolution(const qosopt_problem *problem);

/* N: whole server periods between releases, or the fewest when arrivals are random. */
QOSOPT_API int64_t qosopt_problem_release_periods(const qosopt_problem *problem);

/* Returns `*count` probabilities: element i is P(c = *first + i). Both ends are positive. */
QOSOPT_API const double *qosopt_problem_execution(const qosopt_problem *problem, int64_t *first,
                                                  size_t *count);

/* The same for N, which is drawn anew for each job. */
QOSOPT_API const double *qosopt_problem_releases(const qosopt_problem *problem, int64_t *first,
                                                 size_t *count);

/* A job draws its time from its mode, and the next job's mode follows from the transition
 * probabilities. Independent jobs have one mode. Modes must be below the count. */
QOSOPT_API size_t qosopt_problem_mode_count(const qosopt_problem *problem);
QOSOPT_API const double *qosopt_problem_mode(const qosopt_problem *problem, size_t mode,
                                             int64_t *first, size_t *count);
QOSOPT_API double qosopt_problem_transition(const qosopt_problem *problem, size_t from, size_t to);

/* Q, at least 1. */
QOSOPT_API int64_t qosopt_query_budget(const qosopt_query *query);

/* K: whole server periods within the deadline. */
QOSOPT_API int64_t qosopt_query_deadline_periods(const qosopt_query *query);

/* Says that the true miss probability is within `error` of `miss`; qosopt reports their sum.
 * A bound gives an error of 0. Returns QOSOPT_OK unless either is not a number. */
QOSOPT_API qosopt_status qosopt_query_answer(qosopt_query *query, double miss, double error);

/* Copies the message and returns QOSOPT_FAILED. */
QOSOPT_API qosopt_status qosopt_query_fail(qosopt_query *query, const char *message);

#endif
