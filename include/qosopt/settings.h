/* Reading back what a scenario says, with its defaults filled in. Here a task is an entry of the
 * scenario's list, whatever its count. Texts live as long as the scenario. */
#ifndef QOSOPT_SETTINGS_H
#define QOSOPT_SETTINGS_H

#include <qosopt/result.h>

/* The scenario of a result, which lives as long as the result, and the entry that one of the
 * result's tasks is a copy of. */
QOSOPT_API const qosopt_scenario *qosopt_result_scenario(const qosopt_result *result);
QOSOPT_API size_t qosopt_result_task_entry(const qosopt_result *result, size_t task);

/* Empty when it has none. */
QOSOPT_API const char *qosopt_scenario_name(const qosopt_scenario *scenario);

/* "max-min", "weighted-sum" or "min-bandwidth". */
QOSOPT_API const char *qosopt_scenario_objective(const qosopt_scenario *scenario);

typedef enum qosopt_platform_setting {
    QOSOPT_PLATFORM_CPUS = 0,
    QOSOPT_PLATFORM_BANDWIDTH = 1,
    QOSOPT_PLATFORM_RECLAIM = 2, /* 0 or 1 */
    QOSOPT_PLATFORM_CGROUP = 3,  /* 1 for `scheduler: cgroup`, and else 0 */
    QOSOPT_PLATFORM_LIMIT = 4,   /* 0 or 1 */
    QOSOPT_PLATFORM_LAG = 5      /* in nanoseconds */
} qosopt_platform_setting;

/* NaN for an unknown setting. */
QOSOPT_API double qosopt_scenario_platform(const qosopt_scenario *scenario,
                                           qosopt_platform_setting setting);

QOSOPT_API size_t qosopt_scenario_task_count(const qosopt_scenario *scenario);

/* Whether every task has a budget and no choice to make, so that the scenario can be analysed. */
QOSOPT_API bool qosopt_scenario_has_budgets(const qosopt_scenario *scenario);

/* The name of one of the task's `choices`, and NULL past the last. The other functions here
 * describe the one that the task is pinned to, or else its first. */
QOSOPT_API const char *qosopt_scenario_task_choice(const qosopt_scenario *scenario, size_t task,
                                                   size_t index);

/* 0 where the time was not given, and past the last task. */
QOSOPT_API qosopt_time qosopt_scenario_task_time(const qosopt_scenario *scenario, size_t task,
                                                 qosopt_task_time time);

typedef enum qosopt_task_setting {
    QOSOPT_SETTING_COUNT = 0,
    QOSOPT_SETTING_CPU = 1,
    QOSOPT_SETTING_WEIGHT = 2,
    QOSOPT_SETTING_MIN_QUALITY = 3,
    QOSOPT_SETTING_MAX_QUALITY = 4,
    QOSOPT_SETTING_MIN_PROBABILITY = 5,
    QOSOPT_SETTING_MAX_MISS_PROBABILITY = 6,
    QOSOPT_SETTING_MAX_FREEZE = 7, /* in nanoseconds */
    QOSOPT_SETTING_FREEZE_PERCENTILE = 8,
    QOSOPT_SETTING_CONFIDENCE = 9,
    QOSOPT_SETTING_MODES = 10 /* 1 unless the times depend on a Markov chain */
} qosopt_task_setting;

/* NaN where the setting was not given and has no default. */
QOSOPT_API double qosopt_scenario_task_setting(const qosopt_scenario *scenario, size_t task,
                                               qosopt_task_setting setting);

typedef enum qosopt_task_text {
    QOSOPT_TEXT_NAME = 0,
    QOSOPT_TEXT_SOLVER = 1,
    QOSOPT_TEXT_QUALITY_UNIT = 2,
    QOSOPT_TEXT_ORDER = 3, /* of a trace */
    QOSOPT_TEXT_VIDEO = 4,
    QOSOPT_TEXT_SHAPE = 5 /* "pmf", "trace", "markov", "uniform", "beta", "normal" or "lognormal" */
} qosopt_task_text;

/* NULL where it does not apply. */
QOSOPT_API const char *qosopt_scenario_task_text(const qosopt_scenario *scenario, size_t task,
                                                 qosopt_task_text text);

/* The task's quality at a probability of being on time. */
QOSOPT_API double qosopt_scenario_task_quality(const qosopt_scenario *scenario, size_t task,
                                               double probability);

/* The execution times of one mode, in nanoseconds and with `scale` and `overhead` applied: a PMF's
 * in rising order, or a trace's as recorded. Fills in at most `room` of them and their
 * probabilities, and returns how many there are. That is 0 for a formula. */
QOSOPT_API size_t qosopt_scenario_task_execution(const qosopt_scenario *scenario, size_t task,
                                                 size_t mode, double *times, double *masses,
                                                 size_t room);

/* The probability that a job of one mode is followed by one of another. */
QOSOPT_API double qosopt_scenario_task_transition(const qosopt_scenario *scenario, size_t task,
                                                  size_t from, size_t to);

#endif
