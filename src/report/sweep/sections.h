/* The parts of a sweep's report. */
#ifndef QO_REPORT_SWEEP_SECTIONS_H
#define QO_REPORT_SWEEP_SECTIONS_H

#include "report/page/html.h"
#include "report/page/page.h"
#include "report/page/plot.h"
#include "report/page/words.h"

qo_goal qo_sweep_goal(const qo_sweep_report_data *report);

/* The plots for one varied value and for several, and the whole page. */
void qo_report_lines(qo_text *page, const qo_sweep_report_data *report);
void qo_report_maps(qo_text *page, const qo_sweep_report_data *report);
void qo_write_sweep_report(qo_text *page, const qo_sweep_report_data *report);

#endif
