#include "report/write.h"

#include "report/page/page.h"
#include "report/result/sections.h"

void qo_write_report(qo_text *page, const qo_report_data *report) {
    const qosopt_result *const result = report->result;
    qo_page_begin(page, "CPU reservation report", result->scenario->name, report->sources);
    qo_report_verdict(page, report);
    qo_report_reservations(page, report);
    qo_report_verification(page, result);
    qo_report_load(page, result);
    qo_report_tasks(page, report);
    qo_report_headroom(page, report);
    qo_report_alternatives(page, report);
    bool schedulers[QO_SCHEDULERS] = {0};
    schedulers[result->scenario->scheduler] = true;
    qo_page_assumptions(page, schedulers, &result->warnings);
    qo_report_settings(page, report);
    qo_page_end(page, report->sources, result->optimised ? "optimise" : "analyse");
}
