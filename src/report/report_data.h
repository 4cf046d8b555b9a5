/* All that a report shows, ready to be drawn. */
#ifndef QO_REPORT_REPORT_DATA_H
#define QO_REPORT_REPORT_DATA_H

#include "analysis/choices/menus.h"
#include "analysis/sensitivity/sensitivity.h"
#include "platform/registry.h"

#include <qosopt/report.h>

enum {
    QO_MOST_COUNTED = 3,
    QO_MOST_PLOTTED = 8,  /* tasks with plots of their own */
    QO_MOST_FOLLOWED = 6, /* tasks with a line of their own in a sweep */
    QO_MOST_WARNINGS = 20 /* from a sweep */
};

typedef struct qo_input_file {
    const char *path;
    char checksum[QOSOPT_CHECKSUM_SIZE]; /* may be empty */
} qo_input_file;

struct qosopt_report {
    qo_arena arena; /* holds the strings */
    qo_input_file *inputs;
    size_t input_count, input_capacity;
    const char **words;
    size_t word_count, word_capacity;
};

/* A result in a few figures. */
typedef struct qo_key_figures {
    qosopt_verdict verdict;
    double value; /* NaN when no budgets were found */
    double cap, used;
    double worst_miss;
    size_t below_floor;
    double stream_cost; /* of a fleet */
} qo_key_figures;

qo_key_figures qo_key_figures_of(const qosopt_result *result);

/* The copies of a task that have the same budget. */
typedef struct qo_batch {
    const qo_reservation *reservation; /* the first */
    size_t copies;
    bool spread;                      /* over several CPUs */
    double headroom;                  /* as in qo_sensitivity */
    double floor_miss, floor_quality; /* the stricter floor on either scale; NaN without one */
} qo_batch;

typedef enum qo_outcome_kind {
    QO_AS_REPORTED = QO_ALTERNATIVES,
    QO_OPTIMISED, /* when the scenario gave every budget */
    QO_OUTCOMES
} qo_outcome_kind;

typedef struct qo_outcome {
    const qosopt_result *result; /* NULL where there is no such outcome */
    qo_key_figures key_figures;
} qo_outcome;

typedef struct qo_report_data {
    const qosopt_report *sources;
    const qosopt_result *result;
    const qo_histogram *histograms;   /* for each task */
    bool is_rough;                    /* the plots and the alternatives are on coarser grids */
    const double *headroom;           /* for each reservation */
    qo_outcome outcomes[QO_OUTCOMES]; /* by qo_alternative or qo_outcome_kind */

    qosopt_result *capacities[QO_MOST_COUNTED]; /* of a pool's worst tasks, and then NULL */

    /* Of a feasible result: the CPUs that its floors need, or NaN; and how many more copies fit of
     * the task that takes the most, which is NULL if none has a floor. */
    double need;
    const qo_task *largest;
    size_t further;

    qo_menus menus;
    qo_kernel_check kernel; /* empty when the result is infeasible */

    qo_batch *batches; /* worst first */
    size_t batch_count;
    const qo_batch *plotted[QO_MOST_PLOTTED]; /* the worst batch of each of the worst tasks */
    size_t plotted_count;
    const qo_batch *tightest; /* with the least headroom; NULL unless all have some */
} qo_report_data;

typedef struct qo_swept_axis {
    const char *path;
    size_t count;
    size_t stride; /* points from one value to the next */
    const char **values;
    double *places; /* the values as numbers where those run one way, and else their indices */
} qo_swept_axis;

/* A task's worst copy at one point. */
typedef struct qo_worst_copy {
    double bandwidth, miss, quality;
} qo_worst_copy;

typedef struct qo_sweep_report_data {
    const qosopt_report *sources;
    const char *name;
    qo_objective objective;
    bool platforms[QO_PLATFORMS];         /* that some point uses */
    const char *caveats[QO_PLATFORMS][2]; /* of those points, isolated and pooled; or NULL */
    bool mixed_objectives, is_fleet;      /* a fleet counts as min-bandwidth, with its cost */
    int most_cpus;
    bool only_probabilities; /* no task has a quality function */

    qo_swept_axis *axes;
    size_t axis_count;
    const qo_swept_axis *across, *down; /* those with the most values; `down` may be NULL */

    qo_key_figures *points;
    size_t point_count, feasible_count;
    size_t best, first_infeasible; /* SIZE_MAX where there is none */
    qo_notes reasons;              /* of the first infeasible point */
    qo_notes warnings;
    const char **choices; /* or machines, of each point; NULL without any, or with many points */

    /* Only when one value varies, and there are few tasks. */
    const char *task_names[QO_MOST_FOLLOWED];
    size_t task_count;
    qo_worst_copy *followed; /* [point * task_count + task] */
} qo_sweep_report_data;

#endif
