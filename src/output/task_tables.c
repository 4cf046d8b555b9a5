/* A result's tasks for people, with the columns of model/fields.c. */
#include "model/platform.h"
#include "output/result.h"
#include "output/table.h"
#include "output/wording.h"

#include <math.h>
#include <string.h>

/* The columns between a task's name and the remark on it, and what the rows have in common. */
typedef struct layout {
    const qosopt_result *result;
    qo_result_fields columns;
    int decimals;
    bool limits; /* some task is better off than the worst */
} layout;

static void add_floor(qo_table *table, const char *heading, const qo_task *task) {
    qo_text floors = {0};
    if (isfinite(task->min_quality))
        qo_text_printf(&floors, "%s%s%s", qo_show_exact(task->min_quality).text,
                       task->quality.unit ? " " : "", task->quality.unit ? task->quality.unit : "");
    if (task->max_miss < 1)
        qo_text_printf(&floors, "%s%s", floors.length ? ", " : "",
                       qo_show_percent(1 - task->max_miss, 13).text);
    if (task->max_freeze != QO_UNBOUNDED)
        qo_text_printf(&floors, "%sfreeze %s", floors.length ? ", " : "",
                       qo_show_time(task->max_freeze).text);
    qo_table_cell(table, heading, qo_text_string(&floors));
    qo_text_clear_part(&floors, &table->cells);
}

/* A column has one unit. A server period is typed in with its budget, so it stays exact. */
static qo_label show_cell(const layout *plan, const qo_result_field *field,
                          const qo_reservation *copy) {
    if (isnan(field->number))
        return (qo_label){""};
    if (field->time == QOSOPT_TASK_DEADLINE + 1)
        return qo_label_of("%sms",
                           qo_show_digits(field->number / (double)QO_MS, 4, QO_DOWNWARD).text);
    if (field->kind == QO_AS_TIME)
        return qo_label_of("%sus", qo_show_microseconds(qo_field_time(field)).text);
    if (field->kind == QO_AS_FREEZE && isfinite(field->number) && field->number > 0)
        return qo_label_of("%.0fms", ceil(field->number / (double)QO_MS));
    return qo_show_field(field, copy, plan->decimals);
}

static void add_fields(qo_table *table, const layout *plan, qo_showing which,
                       const qo_reservation *copy) {
    const qo_result_fields fields = qo_task_fields(plan->result, copy);
    size_t order[QO_MOST_FIELDS];
    for (size_t i = 0, count = qo_order_columns(&plan->columns, which, order); i < count; i++) {
        const qo_result_field *const field = &fields.at[order[i]];
        if (field->kind == QO_AS_FLOORS)
            add_floor(table, field->heading, copy->task);
        else if (field->kind == QO_AS_TEXT)
            qo_table_words(table, field->heading, "%s", field->text ? field->text : "");
        else if (field->kind == QO_AS_ODDS || field->kind == QO_AS_INTERVAL)
            qo_table_words(table, field->heading, "%s", show_cell(plan, field, copy).text);
        else
            qo_table_cell(table, field->heading, show_cell(plan, field, copy).text);
        if (field->kind == QO_AS_ODDS)
            qo_table_spare_column(table);
    }
}

static const char *remark_on(const layout *plan, const qo_reservation *reservation) {
    const bool pinned = plan->result->optimised && reservation->task->budget > 0;
    const bool worst = plan->limits && reservation->limiting;
    if (!reservation->meets_floor)
        return pinned ? "<- pinned, below its floor" : "<- below its floor";
    if (!qo_lacks_budgets(plan->result) && qo_is_on_cliff(reservation))
        return worst    ? "<- worst, little headroom"
               : pinned ? "<- pinned, little headroom"
                        : "<- little headroom";
    if (worst)
        return pinned ? "<- pinned, worst" : "<- worst";
    return pinned ? "<- pinned" : "";
}

static bool are_alike(const qo_reservation *a, const qo_reservation *b) {
    return a->task == b->task && a->task->numbered && a->cpu == b->cpu && a->budget == b->budget &&
           a->miss == b->miss && a->limiting == b->limiting;
}

static void write_tasks(qo_text *text, const layout *plan, qo_showing which) {
    const qosopt_result *const result = plan->result;
    qo_table table = {0};
    qo_text_puts(text, "\n");
    for (size_t i = 0; i < result->count;) {
        const qo_reservation *const reservation = &result->reservations[i];
        size_t copies = 1;
        while (i + copies < result->count && are_alike(reservation, reservation + copies))
            copies++;
        qo_table_row(&table);
        qo_table_words(&table, "Task", "%s%s%s", reservation->name, copies > 1 ? " to " : "",
                       copies > 1 ? strrchr(reservation[copies - 1].name, '.') : "");
        add_fields(&table, plan, which, reservation);
        qo_table_words(&table, "", "%s", which == QO_IN_TABLE ? remark_on(plan, reservation) : "");
        i += copies;
    }
    qo_table_finish(&table, text);
}

/* One row a task: its copy with the least budget, by name unless all have the same. */
static void write_traces(qo_text *text, const layout *plan) {
    const qosopt_result *const result = plan->result;
    qo_table table = {0};
    for (size_t i = 0; i < result->count; i += result->reservations[i].task->count) {
        const qo_reservation *const reservation = &result->reservations[i];
        if (reservation->trace.jobs == 0)
            continue;
        const qo_reservation *least = reservation;
        bool together = true;
        for (size_t copy = 1; copy < reservation->task->count; copy++) {
            together &= reservation[copy].budget == reservation->budget;
            least = reservation[copy].budget < least->budget ? &reservation[copy] : least;
        }
        qo_table_row(&table);
        qo_table_words(&table, "Trace of", "%s",
                       together && !least->task->choice ? least->task->name : least->name);
        add_fields(&table, plan, QO_IN_TRACE_TABLE, least);
    }
    qo_text_puts(text, table.rows > 0 ? "\n" : "");
    qo_table_finish(&table, text);
}

void qo_write_task_tables(qo_text *text, const qosopt_result *result, bool verbose) {
    layout plan = {.result = result, .columns = qo_task_columns(result), .decimals = 2};
    for (size_t i = 0; i < result->count; i++) {
        const int decimals = result->reservations[i].miss < QO_TOO_RARE
                                 ? 0
                                 : qo_probability_decimals(result->reservations[i].miss);
        plan.decimals = decimals > plan.decimals ? decimals : plan.decimals;
        plan.limits |= !result->reservations[i].limiting && result->verdict != QOSOPT_INFEASIBLE;
    }
    write_tasks(text, &plan, QO_IN_TABLE);
    if (!verbose)
        return;
    write_tasks(text, &plan, QO_IN_VERBOSE_TABLE);
    write_traces(text, &plan);
}
