/* The sections of a result's report, in their order. One with nothing to say writes nothing. */
#ifndef QO_REPORT_RESULT_SECTIONS_H
#define QO_REPORT_RESULT_SECTIONS_H

#include "report/page/html.h"
#include "report/page/page.h"
#include "report/page/plot.h"
#include "report/page/words.h"

enum {
    QO_MOST_ROWS = 24, /* in a table of tasks, before it is cut to the worst few */
    QO_WORST_ROWS = 10
};

void qo_report_verdict(qo_text *page, const qo_report_data *report);
void qo_report_reservations(qo_text *page, const qo_report_data *report);
void qo_report_choices(qo_text *page, const qo_report_data *report);
void qo_report_pool(qo_text *page, const qo_report_data *report);
void qo_report_verification(qo_text *page, const qosopt_result *result);
void qo_report_load(qo_text *page, const qosopt_result *result);
void qo_report_tasks(qo_text *page, const qo_report_data *report);
void qo_report_headroom(qo_text *page, const qo_report_data *report);
void qo_report_alternatives(qo_text *page, const qo_report_data *report);
void qo_report_settings(qo_text *page, const qo_report_data *report);

/* Plots that stay readable with any number of tasks: a figure of each, in rising order. */
typedef enum qo_ranking {
    QO_BY_QUALITY,
    QO_BY_MISS,
    QO_BY_BANDWIDTH
} qo_ranking;

/* A line for each result that is not NULL, with a key if there are names. */
void qo_plot_ranking(qo_text *page, qo_ranking ranking, const qosopt_result *const *results,
                     const char *const *names, size_t count);

#endif
