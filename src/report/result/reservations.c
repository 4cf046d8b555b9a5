/* The reservations: for people at the top of a report, and for the kernel at its end. */
#include "report/result/sections.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

static void add_name(qo_html_table *table, const qo_report_data *report, const qo_batch *batch) {
    const qo_reservation *const reservation = batch->reservation;
    const qosopt_result *const result = report->result;
    qo_text *const cell = qo_html_open_cell(table, "<Task");
    qo_say_batch(cell, batch);
    if (!reservation->meets_floor)
        qo_html_element(cell, "span class=\"tag bad\"", "below floor");
    else if (reservation->limiting &&
             !report->batches[report->batch_count - 1].reservation->limiting &&
             result->verdict != QOSOPT_INFEASIBLE)
        qo_html_element(cell, "span class=tag", "%s",
                        qo_qualities_are_probabilities(result) ? "worst" : "worst quality");
    if (result->optimised && reservation->task->budget > 0)
        qo_html_element(cell, "span class=tag", "pinned");
}

static void add_batch(qo_html_table *table, const qo_report_data *report, const qo_batch *batch,
                      const qo_result_fields *columns) {
    const qo_reservation *const copy = batch->reservation;
    const qo_result_fields fields = qo_task_fields(report->result, copy);
    size_t order[QO_MOST_FIELDS];
    qo_html_row(table);
    add_name(table, report, batch);
    for (size_t i = 0, count = qo_order_columns(columns, QO_IN_REPORT, order); i < count; i++) {
        const qo_result_field *const field = &fields.at[order[i]];
        qo_text *const cell = qo_html_open_cell(table, field->report_heading ? field->report_heading
                                                                             : field->heading);
        if (field->kind == QO_AS_CPU && batch->spread)
            qo_html_say(cell, "several");
        else
            qo_say_field(cell, field, copy, report->result->cap);
    }
}

static void write_batches(qo_text *page, const qo_report_data *report, size_t shown, bool floors) {
    qo_result_fields columns = qo_task_columns(report->result);
    for (qo_result_field *column = columns.at; column->kind; column++)
        column->needless |= (column->kind == QO_AS_CPU && qo_lacks_budgets(report->result)) ||
                            (column->kind == QO_AS_FLOORS && !floors);
    qo_html_table table = {.stacked = true};
    for (size_t i = 0; i < shown; i++)
        add_batch(&table, report, &report->batches[i], &columns);
    qo_html_table_end(&table, page);
}

static void explain_columns(qo_text *page, const qo_report_data *report, bool floors) {
    const qosopt_result *const result = report->result;
    qo_text_puts(page, "<p class=note>");
    qo_html_say(page,
                "The worst task comes first. A job is one piece of a task's work, such as decoding "
                "a frame; it is on time if it ends by its deadline, and otherwise it is a miss. %s",
                result->scenario->platform->report.legend);
    if (report->batch_count < result->count)
        qo_html_say(page, " A row marked × stands for that many copies of a task, and its figures "
                          "are for each copy.");
    double tail = 0;
    for (size_t i = 0; i < result->count; i++)
        tail = fmax(tail, result->reservations[i].task->freeze_tail);
    if (qo_has_column(result, "freeze_us"))
        qo_html_say(page,
                    " A freeze is a run of late jobs, during which a picture would stand still. "
                    "For at least %s of jobs, it is no longer than the time shown.",
                    qo_word_percent(1 - tail).text);
    qo_html_say(page, "%s", floors ? " The floor is what the scenario requires of the task." : "");
    qo_text_puts(page, "</p>\n");
}

void qo_report_reservations(qo_text *page, const qo_report_data *report) {
    const qosopt_result *const result = report->result;
    const bool unmet = qo_lacks_budgets(result);
    const size_t shown = report->batch_count > QO_MOST_ROWS ? QO_WORST_ROWS : report->batch_count;
    bool floors = false;
    for (size_t i = 0; i < shown; i++)
        floors |= qo_task_has_floor(report->batches[i].reservation->task);
    qo_html_section(page, "reservations",
                    unmet ? "What the floors need" : result->scenario->platform->report.title);
    if (unmet)
        qo_html_lead(page,
                     "Each task is shown with the smallest budget that meets its floor, or with "
                     "the closest one if no budget does. Do not deploy these budgets.");
    if (shown < report->batch_count)
        qo_html_lead(page, "These are the worst %zu of %zu distinct reservations.%s", shown,
                     report->batch_count,
                     result->verdict == QOSOPT_INFEASIBLE ? "" : " The settings list them all.");
    write_batches(page, report, shown, floors);
    explain_columns(page, report, floors);
    if (report->batch_count <= QO_MOST_ROWS)
        return;
    qo_text_puts(page, "<div class=plots>\n");
    qo_plot_ranking(page, qo_qualities_are_probabilities(result) ? QO_BY_MISS : QO_BY_QUALITY,
                    &result, NULL, 1);
    qo_plot_ranking(page, QO_BY_BANDWIDTH, &result, NULL, 1);
    qo_text_puts(page, "</div>\n");
}

static void write_parameters(qo_text *page, const qo_report_data *report) {
    const qosopt_result *const result = report->result;
    const qo_parameter *const parameters = result->scenario->platform->report.parameters;
    qo_html_table table = {0};
    const qo_reservation *const end = result->reservations + result->count;
    for (const qo_reservation *reservation = result->reservations; reservation < end;
         reservation++) {
        const qo_reservation *const first = reservation;
        while (reservation + 1 < end && reservation[1].task == first->task &&
               reservation[1].cpu == first->cpu && reservation[1].budget == first->budget)
            reservation++;
        qo_html_row(&table);
        qo_html_say(qo_html_open_cell(&table, "<Task"), "%s%s%s", first->name,
                    reservation > first ? " to " : "",
                    reservation > first ? strrchr(reservation->name, '.') : "");
        for (const qo_parameter *each = parameters; each->heading; each++)
            if (!each->applies || each->applies(result->scenario))
                qo_html_say(qo_html_open_cell(&table, each->heading), "%" PRId64,
                            each->value(result->scenario, reservation));
        qo_html_cell(&table, report->batch_count > QO_MOST_ROWS ? "On time" : NULL,
                     qo_word_on_time(reservation->miss).text);
    }
    qo_html_table_end(&table, page);
}

static void write_introduction(qo_text *page, const qo_report_data *report) {
    const qo_platform *const platform = report->result->scenario->platform;
    qo_text paragraph = {0};
    platform->report.introduce(report->result, &paragraph);
    qo_html_lead(page, "%s", qo_text_string(&paragraph));
    qo_text_clear_part(&paragraph, page);

    const qo_kernel_check *const kernel = &report->kernel;
    qo_html_box(page, "warnings bad", "Linux would refuse these settings", &kernel->refusals);
    qo_html_box(page, "warnings", "Check the target's kernel", &kernel->warnings);
    if (platform->check_limits && kernel->refusals.count + kernel->warnings.count == 0)
        qo_html_lead(page, "%s", platform->report.within_limits);
}

static void write_commands(qo_text *page, const qosopt_report *sources, const qo_deployment *each) {
    qo_html_element(page, "h3", "To deploy them");
    for (; each->purpose; each++) {
        qo_html_element(page, "p class=\"note lead\"", "%s", each->purpose);
        qo_page_command(page, sources, "export", each->arguments);
    }
    qo_html_element(page, "p class=\"note lead\"", "A trial on the target machine");
    qo_page_command(page, sources, "verify", "");
}

void qo_report_settings(qo_text *page, const qo_report_data *report) {
    const qosopt_result *const result = report->result;
    qo_html_section(page, "settings", "Settings to apply");
    if (result->verdict == QOSOPT_INFEASIBLE) {
        qo_html_element(page, "p", "There are none until the scenario is feasible.");
        return;
    }
    write_introduction(page, report);
    write_parameters(page, report);
    write_commands(page, report->sources, result->scenario->platform->report.deployments);
    qo_page_signing(page);
}
