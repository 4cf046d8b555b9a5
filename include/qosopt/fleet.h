/* The cheapest set of machines that holds every task at its floors. */
#ifndef QOSOPT_FLEET_H
#define QOSOPT_FLEET_H

#include <qosopt/result.h>

/* Whether it lists `machines`. A sweep of such a scenario finds a fleet at each point. */
QOSOPT_API bool qosopt_scenario_has_machines(const qosopt_scenario *scenario);

/* The result has a verdict, reasons, warnings and the figures QOSOPT_FLEET_..., and can be rendered
 * or made into a report. Its tasks are in the results of its machines. */
QOSOPT_API qosopt_status qosopt_fleet(qosopt_context *context, const qosopt_scenario *scenario,
                                      qosopt_result **result);

/* 0 when the result is infeasible, or is not of a fleet. */
QOSOPT_API size_t qosopt_fleet_machine_count(const qosopt_result *result);

typedef enum qosopt_machine_text {
    QOSOPT_MACHINE_NAME = 0, /* "small.1" */
    QOSOPT_MACHINE_TYPE = 1,
    QOSOPT_MACHINE_LIMIT = 2 /* "CPU", or the name in `has` that stops one more copy */
} qosopt_machine_text;

/* NULL past the last machine, and for the limit of one that has room. */
QOSOPT_API const char *qosopt_fleet_machine_text(const qosopt_result *result, size_t machine,
                                                 qosopt_machine_text text);

/* NaN past the last machine. */
QOSOPT_API double qosopt_fleet_machine_cost(const qosopt_result *result, size_t machine);

/* What runs on it, with copies numbered from 1: a result to read, export or apply. It belongs to
 * the fleet's, and machines with the same load share one. NULL for a machine that stands by, and
 * past the last. */
QOSOPT_API const qosopt_result *qosopt_fleet_machine(const qosopt_result *result, size_t machine);

#endif
