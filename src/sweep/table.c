/* Rows for people. They stream, so each is laid out as a table of its own, beside a row of widest
 * values that holds every column at its usual width. */
#include "output/table.h"
#include "base/number.h"
#include "model/platform.h"
#include "output/fleet.h"
#include "output/wording.h"
#include "sweep/sweep.h"

#include <math.h>
#include <string.h>

enum {
    MOST_TASKS_SHOWN = 4
};

/* Among the tasks that ask for theirs, which at some points may be none. */
static qo_label longest_freeze(const qosopt_result *result) {
    qosopt_time longest = QO_FREEZE_UNKNOWN;
    for (size_t i = 0; i < result->count; i++)
        if (result->reservations[i].task->wants_freeze && result->reservations[i].freeze > longest)
            longest = result->reservations[i].freeze;
    return longest == QO_FREEZE_UNKNOWN ? (qo_label){"-"} : qo_show_freeze(longest);
}

/* With the row of widest values. */
static qo_table begin(const qosopt_sweep *sweep, bool values_only) {
    qo_table table = {.is_one_piece = true};
    qo_table_row(&table);
    for (size_t i = 0; i < sweep->axes.count; i++)
        qo_table_cell(&table, sweep->axes.at[i].path, sweep->widest[i]);
    if (values_only)
        return table;
    qo_table_words(&table, "Status", "infeasible");
    if (sweep->is_fleet) {
        qo_table_cell(&table, "Cost", "1000000.00");
        qo_table_cell(&table, "For each stream", "0");
        qo_table_words(&table, "Machines", "0");
        return table;
    }
    qo_table_cell(&table, "Objective", "0.000123456");
    qo_table_cell(&table, "Bandwidth", "100.00%");
    if (sweep->wants_freezes)
        qo_table_cell(&table, "Freeze", "unbounded");
    if (sweep->has_choices) {
        qo_table_words(&table, "Choices", "0");
        return table;
    }
    if (sweep->task_count > MOST_TASKS_SHOWN) {
        qo_table_cell(&table, "On time", "99.9999%");
        qo_table_words(&table, "Least often on time", "0");
        return table;
    }
    for (size_t i = 0; i < sweep->task_count; i++) {
        qo_table_cell(&table, sweep->tasks[i].name, "100000us");
        qo_table_cell(&table, "On time", "99.9999%");
    }
    return table;
}

/* Appends one line of the table, counted from 0. */
static void finish(qo_table *table, size_t line, qo_text *text) {
    qo_text lines = {0};
    qo_table_finish(table, &lines);
    const char *start = qo_text_string(&lines);
    for (; line > 0 && strchr(start, '\n'); line--)
        start = strchr(start, '\n') + 1;
    qo_text_append(text, start, strcspn(start, "\n"));
    qo_text_clear_part(&lines, text);
}

void qo_write_sweep_headings(qo_text *text, const qosopt_sweep *sweep) {
    qo_table table = begin(sweep, false);
    finish(&table, 0, text);
}

static const qo_reservation *worst_of(const qo_reservation *reservation, size_t count) {
    const qo_reservation *worst = reservation;
    for (size_t i = 1; i < count; i++)
        worst = reservation[i].miss > worst->miss ? &reservation[i] : worst;
    return worst;
}

static void add_figures(qo_table *table, const qosopt_sweep *sweep, const qosopt_result *result) {
    const bool is_cost = result->scenario->objective == QO_MIN_BANDWIDTH;
    qo_table_cell(table, "", qo_verdict_name(result->verdict));
    if (result->fleet) {
        const qo_fleet *const fleet = result->fleet;
        qo_table_cell(table, "", fleet->bill ? qo_show_cost(result->value).text : "-");
        qo_table_cell(table, "", fleet->bill ? qo_show_stream_cost(fleet->stream_cost).text : "-");
        qo_table_cell(table, "", fleet->bill ? fleet->summary : "-");
        return;
    }
    qo_table_cell(table, "",
                  isnan(result->value)
                      ? "-"
                      : qo_show_digits(result->value, 6, is_cost ? QO_UPWARD : QO_DOWNWARD).text);
    qo_table_cell(table, "", qo_show_load(result->used, result->cap, QO_UPWARD).text);
    if (sweep->wants_freezes)
        qo_table_cell(table, "", longest_freeze(result).text);
    if (sweep->has_choices) {
        qo_text choices = {0};
        qo_write_choices(&choices, result);
        qo_table_cell(table, "", choices.failed ? "?" : qo_text_string(&choices));
        qo_text_clear(&choices);
        return;
    }
    if (sweep->task_count > MOST_TASKS_SHOWN) {
        const qo_reservation *const worst = worst_of(result->reservations, result->count);
        qo_table_cell(table, "", qo_show_probability(worst->probability, 4).text);
        qo_table_cell(table, "", worst->name);
        return;
    }
    for (size_t i = 0, cursor = 0; i < sweep->task_count; i++) {
        const qo_reservation *reservation = qo_swept_copies(result, &sweep->tasks[i], &cursor);
        reservation =
            reservation ? worst_of(reservation, qo_whole_task(reservation->task)->count) : NULL;
        qo_table_cell(table, "",
                      reservation ? qo_show_allocation(reservation->task, reservation->budget).text
                                  : "");
        qo_table_cell(table, "",
                      reservation ? qo_show_probability(reservation->probability, 4).text : "");
    }
}

void qo_write_sweep_line(qo_text *text, const qosopt_sweep *sweep, size_t point,
                         const qosopt_result *result) {
    qo_table table = begin(sweep, !result);
    qo_table_row(&table);
    for (size_t i = 0; i < sweep->axes.count; i++) {
        qo_label room;
        qo_table_cell(&table, "", qo_axes_value(&sweep->axes, point, i, &room));
    }
    if (result)
        add_figures(&table, sweep, result);
    finish(&table, 2, text);
}
