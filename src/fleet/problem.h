/* A fleet as a problem of packing. docs/internals/fleets.md has the method. */
#ifndef QO_FLEET_PROBLEM_H
#define QO_FLEET_PROBLEM_H

#include "model/bandwidth.h"

/* A task under one of its choices. Those of one task are neighbours. */
typedef struct qo_fleet_way {
    size_t task;
    const double *uses; /* of each thing that the machines have */
} qo_fleet_way;

typedef struct qo_fleet_type {
    double cost, speed;
    int cpus;     /* on which copies are placed, so 1 for cgroups */
    qo_share cap; /* of each */
    const double *has;
    qo_share *sizes; /* of each way; QO_MOST_SHARE where it cannot run, or need not be tried */
} qo_fleet_type;

typedef struct qo_fleet_problem {
    size_t task_count, way_count, type_count, thing_count;
    const size_t *demand; /* the copies of each task */
    const qo_fleet_way *ways;
    qo_fleet_type *types;
    size_t *stock; /* of each type, and never more than could be of use */
    size_t spare;
    bool is_pooled;
} qo_fleet_problem;

/* So many copies on each of some neighbouring CPUs. */
typedef struct qo_lot {
    size_t way, copies;
    int cpu, cpus;
} qo_lot;

typedef struct qo_task_copies {
    size_t task, copies;
} qo_task_copies;

/* A load that one machine holds. */
typedef struct qo_pattern {
    size_t type;
    const qo_lot *lots;
    size_t lot_count;
    const qo_task_copies *terms; /* the lots' sums */
    size_t term_count;
} qo_pattern;

typedef struct qo_pattern_use {
    const qo_pattern *pattern;
    size_t machines;
} qo_pattern_use;

/* Machines that have room for every copy, and perhaps for more. */
typedef struct qo_fleet_plan {
    const qo_pattern_use *uses;
    size_t count;
    const size_t *machines; /* of each type */
    double cost;
} qo_fleet_plan;

/* Costs are sums of doubles, so closer ones count as equal. */
static inline bool qo_is_cheaper(double cost, double than) {
    return cost < than * (1 - 1e-9);
}

#endif
