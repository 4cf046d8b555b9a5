/* A way of sharing out the CPUs. Each is modelled as a budget in every server period, so that the
 * solvers and the optimiser serve them all. Its folder under src/platform/ fills this in, and
 * nothing outside that folder asks which one it has. */
#ifndef QO_MODEL_PLATFORM_H
#define QO_MODEL_PLATFORM_H

#include "model/result.h"

/* Sentences that name a rule of the kernel and the mend; start from {0}. */
typedef struct qo_kernel_check {
    qo_notes refusals;
    qo_notes warnings; /* where the answer depends on the kernel */
} qo_kernel_check;

/* A column in the report's table of what the kernel is given. */
typedef struct qo_parameter {
    const char *heading;
    int64_t (*value)(const qosopt_scenario *scenario, const qo_reservation *reservation);
    bool (*applies)(const qosopt_scenario *scenario); /* NULL for always */
} qo_parameter;

/* A use of `qosopt export` that the report suggests. */
typedef struct qo_deployment {
    const char *purpose, *arguments;
} qo_deployment;

/* How people size a task without this program, beside dividing the cap. */
enum {
    QO_SIZED_BY_MEAN = 1 << 0,
    QO_SIZED_BY_VPA = 1 << 1,
    QO_SIZED_BY_PEAK = 1 << 2
};

struct qo_application;

/* Each list ends with an item whose first member is NULL. */
struct qo_platform {
    const char *name; /* in a scenario */

    /* Every budget is a multiple of the unit, and a grid is no finer than the step unless the
     * scenario asks. */
    qosopt_time (*budget_unit)(const qo_task *task);
    qosopt_time (*finest_step)(const qo_task *task);
    bool is_fluid; /* a budget stands for a rate, so it need not be whole steps of a grid */

    /* What `server_period: auto` means; NULL where the user has no server period to choose. */
    qosopt_time (*auto_server_period)(const qo_task *task);

    /* Holds a result to the kernel's default limits; NULL where there are none. */
    qosopt_status (*check_limits)(const qosopt_result *result, qo_kernel_check *check,
                                  qo_error *error);
    double safe_cap;       /* the highest that every kernel admits, or INFINITY */
    unsigned sizing_rules; /* QO_SIZED_BY_..., which the report compares with the result */

    /* Its part in the layers above, which declare these types. */
    const struct qo_input_operations *input;
    const struct qo_export_operations *export;
    qosopt_status (*apply)(const struct qo_application *application);
    const struct qo_check_operations *check;
    const struct qo_verify_operations *verify;

    /* The result fields that not every platform has, by their names in JSON. */
    const char *const *result_fields;

    /* An allocation for people. */
    qo_label (*show)(const qo_task *task, qosopt_time budget);            /* 2000us; 250m */
    qo_label (*show_in_full)(const qo_task *task, qosopt_time budget);    /* 2ms/10ms; 250m */
    qo_label (*typeset)(const qo_task *task, qosopt_time budget);         /* 2000 µs; 250m */
    qo_label (*describe)(const qo_task *task, qosopt_time budget);        /* 2ms in every 10ms */
    qo_label (*describe_pinned)(const qo_task *task, qosopt_time budget); /* its budget of 2ms */
    qo_label (*describe_period)(const qo_task *task); /* " in every 10ms", or empty */

    /* Writes a row for a result's summary and returns its heading, or NULL for no row. */
    const char *(*summarise)(const qosopt_scenario *scenario, qo_text *row);

    const char *mechanism;   /* as in "under SCHED_DEADLINE" */
    const char *caveat;      /* why its probabilities are no guarantee, or NULL */
    const char *pool_caveat; /* the same for a pool; NULL where there can be none */
    const char *heading;     /* of the allocations in a table */
    const char *example;     /* of an allocation in a scenario */
    const char *task_assumption, *supply_assumption;

    /* Of columns, in tables and in the report. NULL leaves out what a user cannot choose: where
     * tasks are not placed on CPUs, the load is shown for all the CPUs together. */
    const char *period_heading, *cpu_heading;

    struct {
        const char *title;         /* of the section that lists the allocations */
        const char *heading;       /* of their column, and of a plot's axis */
        const char *unit;          /* what that axis counts, in budget_units; NULL for time */
        const char *legend;        /* a sentence that explains the column */
        const char *cap_remark;    /* after naming a cap above safe_cap; starts with a space */
        const char *cap_warning;   /* a paragraph, for a sweep that passes safe_cap */
        const char *within_limits; /* when check_limits finds nothing; NULL without it */
        void (*introduce)(const qosopt_result *result, qo_text *paragraph); /* the parameters */
        const qo_parameter *parameters;
        const qo_deployment *deployments;
    } report;
};

/* Why the scenario's probabilities are no guarantee, or NULL. */
static inline const char *qo_caveat_of(const qosopt_scenario *scenario) {
    return scenario->pooled ? scenario->platform->pool_caveat : scenario->platform->caveat;
}

/* Whether `name` is among its result_fields. */
bool qo_platform_has_field(const qo_platform *platform, const char *name);

/* A task that is in no scenario has no platform, and is taken in plain time. */
static inline qosopt_time qo_budget_unit(const qo_task *task) {
    return task->platform ? task->platform->budget_unit(task) : 1;
}

/* Rounded up. */
static inline int64_t qo_budget_in_units(const qo_task *task, qosopt_time budget) {
    const qosopt_time unit = qo_budget_unit(task);
    return (budget + unit - 1) / unit;
}

static inline qosopt_time qo_finest_step(const qo_task *task) {
    return task->platform ? task->platform->finest_step(task) : QO_US;
}

static inline qo_label qo_show_allocation(const qo_task *task, qosopt_time budget) {
    return task->platform->show(task, budget);
}

static inline qo_label qo_describe_allocation(const qo_task *task, qosopt_time budget) {
    return task->platform->describe(task, budget);
}

/* Clear `check` even after a failure. */
qosopt_status qo_check_kernel(const qosopt_result *result, qo_kernel_check *check, qo_error *error);
void qo_kernel_check_clear(qo_kernel_check *check);

#endif
