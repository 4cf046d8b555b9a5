/* The table of what each trace shows. */
#include "output/number.h"
#include "output/result.h"
#include "output/table.h"

static const qo_column COLUMNS[] = {
    {"Trace of", QO_LEFT},     {"Jobs", QO_RIGHT},
    {"Order", QO_LEFT},        {"Miss rate as recorded", QO_RIGHT},
    {"95% interval", QO_LEFT}, {"If independent", QO_RIGHT},
};

const char *qo_order_name(qo_order order) {
    static const char *const names[] = {
        [QO_BOTH] = "both", [QO_RECORDED] = "recorded", [QO_INDEPENDENT] = "independent"};
    return names[order];
}

static void add_row(qo_table *table, const qo_reservation *held, bool for_every_copy) {
    const qo_trace_evidence *const trace = &held->trace;
    qo_table_cell(table, for_every_copy ? held->task->name : held->name);
    qo_table_printf(table, "%zu", trace->jobs);
    qo_table_cell(table, qo_order_name(held->task->execution->order));
    qo_table_cell(table, qo_show_miss(trace->recorded_miss).text);
    qo_table_printf(table, "%s to %s", qo_show_digits(trace->low, 2, QO_DOWNWARD).text,
                    qo_show_digits(trace->high, 2, QO_UPWARD).text);
    qo_table_cell(table, qo_show_miss(trace->independent_miss).text);
}

void qo_write_trace_table(qo_text *text, const qosopt_result *result) {
    size_t first = 0;
    while (first < result->count && result->reservations[first].trace.jobs == 0)
        first++;
    if (first == result->count)
        return;
    qo_table table = qo_table_new(COLUMNS, sizeof COLUMNS / sizeof *COLUMNS);
    for (size_t i = first; i < result->count;) {
        const qo_reservation *const held = &result->reservations[i];
        size_t alike = 1;
        while (i + alike < result->count && held[alike].task == held->task &&
               held[alike].budget == held->budget)
            alike++;
        const bool together = alike == held->task->count;
        for (size_t copy = 0; copy < (together ? 1 : alike) && held->trace.jobs > 0; copy++)
            add_row(&table, held + copy, together);
        i += alike;
    }
    qo_text_puts(text, "\n");
    qo_table_finish(&table, text);
}
