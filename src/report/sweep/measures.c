#include "report/sweep/sections.h"

#include <math.h>

qo_goal qo_sweep_goal(const qo_sweep_report_data *report) {
    return qo_goal_for(report->objective, report->only_probabilities);
}

bool qo_measure_applies(const qo_sweep_report_data *report, qo_measure measure) {
    if (report->mixed_objectives)
        return measure != QO_OBJECTIVE;
    return measure != QO_RESERVED || report->objective != QO_MIN_BANDWIDTH;
}

double qo_measure_at(const qo_sweep_report_data *report, qo_measure measure, size_t point) {
    const qo_key_figures *const at = &report->points[point];
    if (at->verdict == QOSOPT_INFEASIBLE)
        return NAN;
    return measure == QO_OBJECTIVE    ? at->value
           : measure == QO_WORST_MISS ? at->worst_miss
                                      : at->used;
}

qo_axis qo_measure_axis(const qo_sweep_report_data *report, qo_measure measure) {
    const qo_goal goal = qo_sweep_goal(report);
    const bool percent = goal == QO_BANDWIDTH || goal == QO_WORST_PROBABILITY;
    qo_axis axis = qo_axis_new(percent ? QO_PERCENT : QO_PLAIN, qo_goal_name(goal));
    if (measure == QO_WORST_MISS)
        axis = qo_axis_new(QO_LOGARITHMIC, "Worst miss rate (log scale)");
    if (measure == QO_RESERVED)
        axis = qo_axis_new(QO_PERCENT, qo_goal_name(QO_BANDWIDTH));
    for (size_t i = 0; i < report->point_count; i++)
        qo_axis_hold(&axis, qo_measure_at(report, measure, i));
    return axis;
}
