/* The parts of a sweep's report, and the figures that they plot. */
#ifndef QO_REPORT_SWEEP_SECTIONS_H
#define QO_REPORT_SWEEP_SECTIONS_H

#include "report/page/plot.h"
#include "report/page/words.h"

typedef enum qo_measure {
    QO_OBJECTIVE,
    QO_WORST_MISS,
    QO_RESERVED,
    QO_MEASURES
} qo_measure;

/* False where it would repeat another, or mix objectives. */
bool qo_measure_applies(const qo_sweep_report_data *report, qo_measure measure);

/* NaN at an infeasible point. */
double qo_measure_at(const qo_sweep_report_data *report, qo_measure measure, size_t point);

/* Titled, and with room for every point. */
qo_axis qo_measure_axis(const qo_sweep_report_data *report, qo_measure measure);

qo_goal qo_sweep_goal(const qo_sweep_report_data *report);

/* The plots for one varied value and for several, and the whole page. */
void qo_report_lines(qo_text *page, const qo_sweep_report_data *report);
void qo_report_maps(qo_text *page, const qo_sweep_report_data *report);
void qo_write_sweep_report(qo_text *page, const qo_sweep_report_data *report);

#endif
