/* Choosing and judging budgets. A result keeps what it needs of its scenario, so they may be
 * freed in either order. */
#ifndef QOSOPT_RESULT_H
#define QOSOPT_RESULT_H

#include <qosopt/scenario.h>

typedef struct qosopt_result qosopt_result;

/* Chooses the budgets that the scenario does not pin. */
QOSOPT_API qosopt_status qosopt_optimise(qosopt_context *context, const qosopt_scenario *scenario,
                                         qosopt_result **result);

/* Evaluates the scenario's own budgets; every task must have one. */
QOSOPT_API qosopt_status qosopt_analyse(qosopt_context *context, const qosopt_scenario *scenario,
                                        qosopt_result **result);
/* Finds the most copies of a task that fit beside the others with every floor met, and optimises
 * with that many. When not even one fits, the result is that of one, and infeasible. */
QOSOPT_API qosopt_status qosopt_capacity(qosopt_context *context, const qosopt_scenario *scenario,
                                         const char *task, qosopt_result **result);
QOSOPT_API void qosopt_result_free(qosopt_result *result);

typedef enum qosopt_verdict {
    QOSOPT_OPTIMAL = 0,   /* every requirement holds, and no budgets on the grid do better */
    QOSOPT_FEASIBLE = 1,  /* every requirement holds */
    QOSOPT_INFEASIBLE = 2 /* a floor or the cap is broken; the reasons say which */
} qosopt_verdict;

QOSOPT_API qosopt_verdict qosopt_result_verdict(const qosopt_result *result);

/* Bandwidths are fractions of one CPU. */
typedef enum qosopt_figure {
    QOSOPT_OBJECTIVE_VALUE = 0,
    QOSOPT_OBJECTIVE_BOUND = 1,      /* the best proved limit */
    QOSOPT_OBJECTIVE_RELAXATION = 2, /* the linear programme's value */
    QOSOPT_BANDWIDTH_CAP = 3,        /* of each CPU */
    QOSOPT_BANDWIDTH_USED = 4,       /* summed over the CPUs */
    QOSOPT_BANDWIDTH_NEEDED = 5,     /* by the floors, when infeasible */
    QOSOPT_BANDWIDTH_PRICE = 6,      /* objective gained per unit of bandwidth */
    QOSOPT_CPUS_USED = 7,
    QOSOPT_COPIES = 8,           /* from qosopt_capacity */
    QOSOPT_COPIES_PROVED = 9,    /* 1 when one more is proved not to fit, and else 0 */
    QOSOPT_BANDWIDTH_SPARE = 10, /* summed over the CPUs; negative over the cap */
    QOSOPT_INFEASIBILITY_PROVED =
        11, /* of an infeasible result: 0 when a solution may exist, else 1 */

    /* From qosopt_capacity on a pool: the copies that fit whatever the neighbours do, about how
     * many more would fit without each margin, and how many fewer fit in isolation. */
    QOSOPT_ISOLATED_COPIES = 12,
    QOSOPT_COST_OF_CAP = 13,
    QOSOPT_COST_OF_LAG = 14,
    QOSOPT_COST_OF_SCALE = 15,
    QOSOPT_COST_OF_CONFIDENCE = 16,
    QOSOPT_COST_OF_ISOLATION = 17,

    /* From qosopt_fleet: what its machines cost, the least that any fleet can, and the cost over
     * the number of tasks with their copies. */
    QOSOPT_FLEET_COST = 18,
    QOSOPT_FLEET_BOUND = 19,
    QOSOPT_FLEET_COST_PER_STREAM = 20
} qosopt_figure;

/* NaN where the figure does not apply. */
QOSOPT_API double qosopt_result_figure(const qosopt_result *result, qosopt_figure figure);

/* QOSOPT_BANDWIDTH_USED or QOSOPT_BANDWIDTH_SPARE of one CPU. */
QOSOPT_API double qosopt_result_cpu_figure(const qosopt_result *result, size_t cpu,
                                           qosopt_figure figure);

/* Tasks are in the scenario's order, with each copy on its own. */
QOSOPT_API size_t qosopt_result_task_count(const qosopt_result *result);

/* NULL past the last task. */
QOSOPT_API const char *qosopt_result_task_name(const qosopt_result *result, size_t task);
QOSOPT_API const char *qosopt_result_task_solver(const qosopt_result *result, size_t task);

/* The name of the choice that this copy got; NULL when its task has no `choices`. */
QOSOPT_API const char *qosopt_result_task_choice(const qosopt_result *result, size_t task);

/* -1 past the last task. */
QOSOPT_API int qosopt_result_task_cpu(const qosopt_result *result, size_t task);

typedef enum qosopt_task_time {
    QOSOPT_TASK_BUDGET = 0,
    QOSOPT_TASK_SERVER_PERIOD = 1,
    QOSOPT_TASK_PERIOD = 2,
    QOSOPT_TASK_DEADLINE = 3,
    QOSOPT_TASK_RESOLUTION = 4
} qosopt_task_time;

/* 0 where the time does not apply. */
QOSOPT_API qosopt_time qosopt_result_task_time(const qosopt_result *result, size_t task,
                                               qosopt_task_time time);

typedef enum qosopt_task_figure {
    QOSOPT_TASK_BANDWIDTH = 0,
    QOSOPT_TASK_PROBABILITY = 1,      /* of meeting the deadline, rounded down */
    QOSOPT_TASK_MISS_PROBABILITY = 2, /* rounded up, and precise when tiny */
    QOSOPT_TASK_MISS_ERROR = 3,       /* how far the miss probability may have been rounded up */
    QOSOPT_TASK_QUALITY = 4,
    QOSOPT_TASK_EXACT_PROBABILITY = 5, /* when the task's solver is a bound */

    /* For a trace: its length, its miss probability under each order, and the ends of a 95%
     * confidence interval for the recorded one. */
    QOSOPT_TASK_TRACE_JOBS = 6,
    QOSOPT_TASK_RECORDED_MISS = 7,
    QOSOPT_TASK_INDEPENDENT_MISS = 8,
    QOSOPT_TASK_RECORDED_MISS_LOW = 9,
    QOSOPT_TASK_RECORDED_MISS_HIGH = 10,
    /* In nanoseconds, at the task's `freeze_percentile`. Infinite when no limit is known. */
    QOSOPT_TASK_FREEZE = 11,
    QOSOPT_TASK_MEETS_FLOOR = 12, /* 0 or 1 */
    QOSOPT_TASK_LIMITING = 13,    /* 1 when its quality is the max-min objective */

    /* With `scheduler: cgroup`. */
    QOSOPT_TASK_MILLICORES = 14,
    QOSOPT_TASK_THREADS = 15,

    /* In a pool: its probability when all the others use their whole shares, and the CPUs that it
     * uses on average. */
    QOSOPT_TASK_ISOLATED_PROBABILITY = 16,
    QOSOPT_TASK_MEAN_LOAD = 17
} qosopt_task_figure;

/* NaN where the figure does not apply. */
QOSOPT_API double qosopt_result_task_figure(const qosopt_result *result, size_t task,
                                            qosopt_task_figure figure);

/* What stops one more copy; NULL unless the result is from qosopt_capacity. */
QOSOPT_API const char *qosopt_result_limit(const qosopt_result *result);

/* One sentence each, and NULL past the last. Reasons say why the result is infeasible. */
QOSOPT_API const char *qosopt_result_reason(const qosopt_result *result, size_t index);
QOSOPT_API const char *qosopt_result_warning(const qosopt_result *result, size_t index);

#endif
