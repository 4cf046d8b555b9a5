/* How many streams a pool holds, and what its caution costs. */
#include "report/result/sections.h"

void qo_report_pool(qo_text *page, const qo_report_data *report) {
    static const char *const margins[QO_MARGINS] = {"The cap", "The lag", "Scale", "Confidence",
                                                    "Isolation"};
    const qosopt_result *const result = report->result;
    if (!result->scenario->pooled)
        return;
    qo_html_section(page, "pool", "How many streams fit");
    qo_html_lead(page,
                 "The tasks share a pool of %s CPUs, and each gets what the others leave idle. "
                 "Their mean load is %s CPUs.%s",
                 qo_show_digits(result->pool.cpus, 4, QO_DOWNWARD).text,
                 qo_show_digits(result->pool.load, 4, QO_UPWARD).text,
                 report->capacities[0]
                     ? " Each row gives the most copies of one task that meet every floor beside "
                       "the other tasks. The last five columns say how many copies each margin "
                       "costs: about that many more would fit without it alone. A pool does "
                       "without isolation already."
                     : "");
    if (!report->capacities[0])
        return;
    qo_html_table table = {0};
    for (size_t i = 0; i < QO_MOST_COUNTED && report->capacities[i]; i++) {
        const qosopt_result *const counted = report->capacities[i];
        const qo_capacity *const capacity = &counted->capacity;
        qo_html_row(&table);
        qo_html_cell(&table, "<Task", capacity->task->name);
        qo_html_say(qo_html_open_cell(&table, "In this report"), "%zu",
                    result->asked->tasks[capacity->task - counted->asked->tasks].count);
        qo_html_say(qo_html_open_cell(&table, "If the machine is theirs"), "%zu", capacity->copies);
        qo_html_say(qo_html_open_cell(&table, "Whatever the neighbours do"), "%zu",
                    capacity->isolated);
        for (size_t margin = 0; margin < QO_MARGINS; margin++)
            qo_html_say(qo_html_open_cell(&table, margins[margin]), "%zu", capacity->costs[margin]);
    }
    qo_html_table_end(&table, page);
}
