/* A checked scenario: the platform and its tasks. */
#ifndef QO_MODEL_SCENARIO_H
#define QO_MODEL_SCENARIO_H

#include "base/arena.h"
#include "base/text.h"
#include "model/quality.h"
#include "model/workload.h"

#include <qosopt/scenario.h>

enum {
    QO_ANY_CPU = -1,
    QO_MAX_CPUS = 4096,
    QO_MAX_TASKS = 100000, /* copies included */
    QO_MAX_AMOUNTS = 64
};

typedef struct qo_platform qo_platform;

/* The grid step of the analytic bound. */
enum {
    QO_DELTA_FRACTION,
    QO_DELTA_TIME,
    QO_DELTA_BEST
};

typedef struct qo_delta {
    int64_t kind;  /* as wide as the value, because keys are compared as bytes */
    int64_t value; /* the divisor of the budget, or the time */
} qo_delta;

/* What only some solvers read. */
typedef struct qo_solver_options {
    qo_delta delta;
    int64_t seed;
    int64_t simulated_jobs;
} qo_solver_options;

/* The clip that a task decodes. Paths are as this process opens them. */
typedef struct qo_video {
    const char *path;      /* NULL when the task has none */
    const char *reference; /* the original that PSNR is against, or NULL */
    int stream;            /* its index in the file, plus 1; 0 leaves the choice open */
    double ceiling;        /* the most PSNR for a frame; 0 when not given */
} qo_video;

/* An amount of something besides the CPU, such as 600MB of memory. */
typedef struct qo_amount {
    const char *name;
    double value;     /* in the base unit */
    const char *unit; /* as given: "MB" */
    const char *base; /* "B" */
    double multiple;  /* 1e6 */
} qo_amount;

typedef struct qo_amounts {
    const qo_amount *at;
    size_t count;
} qo_amounts;

/* Of a task whose `execution` is a load, and so hides the times of single frames. */
typedef struct qo_load {
    bool given;
    size_t samples;                /* 0 for one figure */
    qosopt_time interval;          /* over which each was measured; 0 when that is not known */
    size_t periods;                /* for which each holds */
    bool sets_threads, sets_floor; /* which the scenario left open */
} qo_load;

/* One entry of the scenario's list, standing for `count` identical copies. */
typedef struct qo_task {
    const char *name;
    size_t count;
    bool numbered; /* the copies are called NAME.1, NAME.2, ... */
    bool aligned;  /* in a pool, they have the same job at the same time */
    bool is_open;  /* each is yet to get one of the `choices` */

    /* Positive, and server_period is at most the period and the deadline; but with random arrivals
     * the period is 0. */
    qosopt_time period, deadline, server_period;
    qosopt_time budget;        /* at most qo_task_most_budget; 0 leaves it to the optimiser */
    qosopt_time resolution;    /* 0 leaves it to the solver */
    bool keeps_shorter_period; /* than `auto` now means, for a budget of release 0.1 */
    qosopt_time rough_step;    /* unless 0, the coarser grid of a what-if in a report */
    qo_workload *execution;    /* one reference is held */
    qo_workload *arrivals;     /* likewise: independent times between releases, or NULL */
    qo_load load;

    const qo_platform *platform; /* the scenario's */
    int threads;                 /* the most CPUs that it can use at once; 0 is 1 */
    int millicores;              /* as given, or 0; the budget is made from it */
    qosopt_time lag;             /* comes off the deadline */
    qosopt_time slack; /* how much longer than the server period each budget takes to come */

    double shared_spells; /* the correlation of two copies' loads over a second */
    qo_amounts uses;      /* of one copy */

    qo_quality quality;
    double min_quality; /* -INFINITY without a floor */
    double max_miss;    /* 1 - min_probability, so 1 without a floor */
    double max_quality; /* INFINITY without a ceiling */
    double confidence; /* with which a trace's figures must hold for its source; 0 when not given */
    qosopt_time max_freeze; /* QO_UNBOUNDED without a floor */
    double freeze_tail;     /* the share of jobs that may pass the freeze: 1 - freeze_percentile */
    bool wants_freeze;      /* one of those two keys was given */
    qo_video video;
    double weight;
    int cpu;

    const char *solver; /* not yet looked up */
    qo_solver_options options;

    /* Each choice is a whole task, but for its count. A task that has choices is a copy of the one
     * that it is pinned to, and until then it is open, and a copy of the first. */
    const struct qo_task *choices; /* the loaded scenario holds their workloads */
    size_t choice_count;
    const char *choice; /* its name, or NULL */
    const char *title;  /* "camera (fast)"; NULL likewise */

    /* In a result, the copies of a task that got the same choice are a task of their own. */
    const struct qo_task *whole; /* the open one that it is a part of, or NULL */
    size_t first_copy;           /* among those of the whole */

    /* For errors that only show later. Each falls back to the task's own place. */
    qo_place place, solver_place, resolution_place;
} qo_task;

typedef enum qo_objective {
    QO_MAX_MIN,
    QO_WEIGHTED_SUM,
    QO_MIN_BANDWIDTH
} qo_objective;

/* One that a fleet may have any number of, up to its stock. */
typedef struct qo_machine_type {
    const char *name;
    int cpus;
    double cost, speed;
    size_t available; /* SIZE_MAX without a limit */
    qo_amounts has;   /* the same names in the same order for every type */
} qo_machine_type;

struct qosopt_scenario {
    atomic_size_t references;
    qo_arena arena; /* holds the tasks, names, places' file names and quality tables */

    /* A derived scenario copies everything from here on. */
    const char *name; /* may be empty */
    const qo_platform *platform;
    int cpus;    /* that tasks are placed on; a pool counts as one */
    int width;   /* the CPUs in the pool, or else 1 */
    bool limit;  /* a cgroup also has a quota */
    bool pooled; /* each task also gets what the others leave idle */
    qo_amounts has;
    qosopt_time lag;
    int64_t cap;  /* of each CPU, in parts of QO_WHOLE_CPU */
    bool reclaim; /* deploy with SCHED_FLAG_RECLAIM */
    qo_objective objective;

    const qo_machine_type *types; /* only a fleet reads these three */
    size_t type_count;
    size_t spare;     /* machines that may fail */
    bool is_in_fleet; /* it is that of one of its machines */

    qo_task *tasks;
    size_t task_count;
    qo_notes warnings;
    qosopt_scenario *origin; /* unless NULL, it holds the texts, tables and warnings */
};

/* Every default set and no tasks yet; NULL when out of memory. */
qosopt_scenario *qo_scenario_new(const qo_platform *platform);

/* A copy whose values and tasks may be changed until it is shared. NULL when out of memory. */
qosopt_scenario *qo_scenario_derive(const qosopt_scenario *scenario);

/* Likewise, but not pooled. */
qosopt_scenario *qo_scenario_isolate(const qosopt_scenario *scenario);

/* Replaces the tasks by some in the scenario's arena, taking a reference to each workload. */
void qo_scenario_set_tasks(qosopt_scenario *scenario, qo_task *tasks, size_t count);

/* A derived one, not pooled, with one copy of each way to run some of its tasks. NULL when out of
 * memory. */
qosopt_scenario *qo_scenario_of_ways(const qosopt_scenario *scenario, const qo_task *first,
                                     size_t count);

/* Another reference, to be given to qosopt_scenario_free. */
qosopt_scenario *qo_scenario_share(const qosopt_scenario *scenario);

/* Tasks with every copy counted. */
size_t qo_scenario_copies(const qosopt_scenario *scenario);

extern const char *const qo_objective_names[QO_MIN_BANDWIDTH + 1];

/* Every default set; the name, times and execution are still to be filled in. */
qo_task qo_task_default(void);

static inline int qo_scenario_total_cpus(const qosopt_scenario *scenario) {
    return scenario->cpus * scenario->width;
}

/* The CPUs under the cap. */
double qo_scenario_room(const qosopt_scenario *scenario);

/* The ways in which a copy may run: the choices of an open task, and else the task itself. */
static inline size_t qo_way_count(const qo_task *task) {
    return task->is_open ? task->choice_count : 1;
}

static inline const qo_task *qo_way(const qo_task *task, size_t index) {
    return task->is_open ? &task->choices[index] : task;
}

static inline const qo_task *qo_whole_task(const qo_task *task) {
    return task->whole ? task->whole : task;
}

/* For a message about its times, floors or budget, which differ from choice to choice. */
static inline const char *qo_task_title(const qo_task *task) {
    return task->title ? task->title : task->name;
}

bool qo_has_open_task(const qosopt_scenario *scenario);

static inline int qo_task_threads(const qo_task *task) {
    return task->threads > 1 ? task->threads : 1;
}

/* In CPUs, for a task that has a period. */
static inline double qo_task_peak_load(const qo_task *task) {
    return qo_workload_longest(task->execution) / (double)task->period;
}

static inline qosopt_time qo_task_most_budget(const qo_task *task) {
    return task->server_period * qo_task_threads(task);
}

/* The time in which the task is sure of one budget. */
static inline qosopt_time qo_task_supply_period(const qo_task *task) {
    return task->server_period + task->slack;
}

/* How many budgets it is sure of within a time from a release, and the reverse. */
static inline int64_t qo_task_budgets_within(const qo_task *task, qosopt_time time) {
    return time > task->lag ? (time - task->lag) / qo_task_supply_period(task) : 0;
}

static inline qosopt_time qo_task_time_for(const qo_task *task, int64_t budgets) {
    return task->lag + budgets * qo_task_supply_period(task);
}

/* The share of the time between releases, and of the deadline, that whole server periods of this
 * length leave out. */
double qo_task_release_waste(const qo_task *task, qosopt_time server_period);
double qo_task_deadline_waste(const qo_task *task, qosopt_time server_period);

/* The time that each late job adds to a freeze: the period, or the mean time between releases. */
qosopt_time qo_task_frame_time(const qo_task *task);

/* The most late jobs in a row that `max_freeze` allows, or QO_UNBOUNDED. */
int64_t qo_task_allowed_run(const qo_task *task);

/* Any floor, that on freezes included. */
bool qo_task_has_floor(const qo_task *task);

/* The floors on probability and quality. */
bool qo_task_meets_floor(const qo_task *task, double miss);
double qo_task_quality(const qo_task *task, double miss);

/* No more than its `max_quality`. */
double qo_task_capped_quality(const qo_task *task, double miss);

/* Whether a task that never catches up breaks a floor. */
bool qo_must_keep_up(const qo_task *task);

/* The largest miss probability that those floors allow, up to rounding. */
double qo_task_allowed_miss(const qo_task *task);

/* Whether its jobs come from a trace in the order that was recorded. */
bool qo_task_plays_in_order(const qo_task *task);

#endif
