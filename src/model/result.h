/* Budgets and what they achieve: all that a renderer needs. NaN marks a figure that does not
 * apply. */
#ifndef QO_MODEL_RESULT_H
#define QO_MODEL_RESULT_H

#include "base/units.h"
#include "model/bandwidth.h"
#include "model/detail.h"
#include "model/scenario.h"

#include <qosopt/result.h>

/* A trace's miss rate under each reading, and a 95% interval for the recorded one. */
typedef struct qo_trace_findings {
    size_t jobs; /* 0 when there is no trace to replay */
    double recorded_miss, independent_miss;
    double low, high;

    /* When the floors hold on the trace but, for want of a `confidence`, are not established. */
    bool unestablished;
    qosopt_time establishing_budget; /* the least that would do at 95%; 0 when none does */
} qo_trace_findings;

/* A freeze that was neither free to compute nor asked for. */
#define QO_FREEZE_UNKNOWN ((qosopt_time)-1)

/* What the search believed of a reservation. The final check takes none of it on trust. */
typedef struct qo_claim {
    double quality;            /* capped; -INFINITY where it claims nothing */
    qosopt_time freeze_budget; /* the least that it found to meet the floor on freezes, or 0 */
    bool imprecise;            /* the solver missed its accuracy where that may have misled it */
} qo_claim;

/* One copy of a task. */
typedef struct qo_reservation {
    const qo_task *task;
    const char *name;
    const char *solver;
    int cpu;
    qosopt_time budget;
    qosopt_time resolution, budget_step;
    qo_claim claim;
    double bandwidth;
    double probability;
    double miss;
    double miss_error;
    double quality;
    double exact_probability;
    double load;        /* the mean work over the mean supply */
    qosopt_time freeze; /* at the task's percentile; or QO_UNBOUNDED, or QO_FREEZE_UNKNOWN */
    qo_trace_findings trace;

    /* In a pool, and else NaN. */
    double isolated_miss; /* when all the others use their whole shares */
    double mean_load;     /* in CPUs */
    bool floor_is_rare;   /* beyond a replay, so only the isolated figure can meet it */

    bool meets_floor;
    bool limiting;                        /* its quality is the max-min objective */
    const qo_detail *details[QO_DETAILS]; /* NULL until asked for; copies may share one */
} qo_reservation;

typedef struct qo_cpu_load {
    double used;
    double spare; /* negative over the cap */
} qo_cpu_load;

/* What keeps a pool's count below the most that its model allows. */
typedef enum qo_margin {
    QO_MARGIN_CAP,
    QO_MARGIN_LAG,
    QO_MARGIN_SCALE,
    QO_MARGIN_CONFIDENCE,
    QO_MARGIN_ISOLATION, /* which a pool does without */
    QO_MARGINS
} qo_margin;

typedef struct qo_capacity {
    const qo_task *task; /* NULL unless the result answers how many copies of it fit */
    size_t copies;
    bool proved;       /* that one more does not */
    const char *limit; /* what stops it, as a sentence or two */

    /* Of a pool: the copies that fit whatever the neighbours do, and what each margin alone costs.
     */
    size_t isolated;
    size_t costs[QO_MARGINS];
} qo_capacity;

/* Of a pooled result, in CPUs. */
typedef struct qo_pool_figures {
    double cpus;        /* that the tasks share */
    double load;        /* their mean, with the margins */
    double least_load;  /* that the floors are proved to need */
    bool is_overloaded; /* so that no weights meet them */
} qo_pool_figures;

/* Machines of one type that run the same tasks. */
typedef struct qo_machine_group {
    const qo_machine_type *type;
    size_t first, count;   /* among the fleet's machines */
    qosopt_result *result; /* of each; NULL when they stand by */
    const char *limit;     /* what stops one more copy: "CPU", a name in `has`, or NULL */
} qo_machine_group;

typedef struct qo_machine {
    const char *name;
    const qo_machine_group *group;
} qo_machine;

/* Of the bill of materials. */
typedef struct qo_bill_line {
    size_t count, standby; /* the first includes the second */
    double cost;
    const char *limit; /* of most of them */
} qo_bill_line;

/* Its cost is the result's value. Nothing is filled in when that is infeasible. */
typedef struct qo_fleet {
    qo_machine_group *groups;
    size_t group_count;
    qo_machine *machines;
    size_t machine_count;
    qo_bill_line *bill;  /* for each of the scenario's types */
    double *copy_costs;  /* for each of its tasks */
    double stream_cost;  /* of a copy of any, on average */
    const char *summary; /* "6 large, 1 small" */
} qo_fleet;

/* When optimising finds the scenario infeasible, the reservations are the least that meet each
 * floor, or the best that there is where no budget does. */
struct qosopt_result {
    qo_arena arena;
    qosopt_scenario *scenario;    /* with every choice made */
    const qosopt_scenario *asked; /* before that; the other keeps it alive */
    bool optimised;
    qosopt_verdict verdict;
    bool rests_on_estimates;  /* a solver gave a bound or an estimate, or missed its accuracy */
    bool placement_open;      /* infeasible for want of a placement, though one may exist */
    bool choices_open;        /* likewise for want of choices that hold */
    bool fewer_cpus_might_do; /* min-bandwidth could not prove otherwise */
    qo_capacity capacity;
    qo_pool_figures pool;
    struct qo_fleet *fleet; /* unless NULL, the reservations are in its machines' results */
    const struct qo_verification *verification; /* NULL until one is added */

    double value, bound, relaxation;
    double cap, used, spare, needed, price;

    qo_reservation *reservations;
    size_t count;
    int cpus_used;
    qo_cpu_load *loads; /* one for each of the scenario's CPUs */

    qo_notes reasons;
    qo_notes warnings;
    struct qo_detail_sets *detail_sets; /* own the details */
};

/* "optimal", "feasible" or "infeasible". */
const char *qo_verdict_name(qosopt_verdict verdict);

/* Its bandwidth, exactly. */
static inline qo_share qo_reservation_share(const qo_scale *scale,
                                            const qo_reservation *reservation) {
    return qo_scale_rate(scale, reservation->task->server_period) * reservation->budget;
}

/* By its own name, or by that of the task that it is a copy of. */
bool qo_reservation_is_called(const qo_reservation *reservation, const char *name);

/* Its name if that is safe as the name of any file or unit, and else a distinct one that is. */
typedef struct qo_task_id {
    char text[72];
} qo_task_id;

qo_task_id qo_id_of(const qosopt_result *result, const qo_reservation *reservation);
qo_task_id qo_safe_name(const char *name, size_t number);

/* What the tasks reserve, or in a pool their mean load; 0 for NULL. */
static inline double qo_cpus_taken(const qosopt_result *result) {
    return !result ? 0 : result->scenario->pooled ? result->pool.load : result->used;
}

/* Whether jobs only a few percent slower would never catch up. */
bool qo_is_on_cliff(const qo_reservation *reservation);

/* Bad input unless some reservation is called so. */
qosopt_status qo_check_task_name(const qosopt_result *result, const char *name, qo_error *error);

/* False when its quality is a number that holds with its floors, and it is later than those allow.
 */
bool qo_has_known_quality(const qo_reservation *reservation);

static inline bool qo_is_proved_infeasible(const qosopt_result *result) {
    return !result->placement_open && !result->choices_open && !result->rests_on_estimates;
}

/* By the objective. Any result beats one that is NULL or infeasible. */
bool qo_result_beats(const qosopt_result *a, const qosopt_result *b);

/* Whether the reservations only show what the floors would need. */
static inline bool qo_lacks_budgets(const qosopt_result *result) {
    return result->optimised && result->verdict == QOSOPT_INFEASIBLE;
}

/* Names and tasks filled in, every figure NaN, and the scenario's warnings copied. */
qosopt_status qo_result_new(const qosopt_scenario *scenario, qosopt_result **result,
                            qo_error *error);

/* The same with no reservations, and a fleet of no machines. */
qosopt_status qo_fleet_result_new(const qosopt_scenario *scenario, qosopt_result **result,
                                  qo_error *error);

/* Bad input for the result of a fleet. */
qosopt_status qo_check_one_machine(const qosopt_result *result, qo_error *error);

/* Once each reservation of an open task points to a choice, with like ones together, gives the
 * result a scenario in which those are tasks. */
qosopt_status qo_pin_choices(qosopt_result *result, qo_error *error);

/* The first of the scenario's tasks that is a part of this one of those that were asked about. */
const qo_task *qo_first_part(const qosopt_result *result, size_t task);

/* Empty sets of details that the result will clear; NULL when out of memory. */
qo_details *qo_result_add_detail_sets(qosopt_result *result, size_t count);

#endif
