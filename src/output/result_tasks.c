/* The table of a result's tasks. */
#include "base/number.h"
#include "model/platform.h"
#include "output/goal.h"
#include "output/result.h"
#include "output/table.h"

#include <math.h>
#include <string.h>

static const qo_column COLUMNS[] = {
    {"Task", QO_LEFT},       {"CPU", QO_RIGHT},       {"Budget", QO_RIGHT},  {"Every", QO_RIGHT},
    {"Bandwidth", QO_RIGHT}, {"Deadline", QO_RIGHT},  {"On time", QO_RIGHT}, {"At most", QO_RIGHT},
    {"Exact", QO_RIGHT},     {"Miss rate", QO_RIGHT}, {"", QO_LEFT},         {"Quality", QO_RIGHT},
    {"Freeze", QO_RIGHT},    {"Floor", QO_RIGHT},     {"Solver", QO_LEFT},   {"Grid", QO_RIGHT},
    {"", QO_LEFT},
};

/* What the rows have in common, and which columns would say something. */
typedef struct layout {
    int decimals;
    bool cpus, periods, deadlines, qualities, freezes, solvers, resolutions, limits, pins, cliffs;
} layout;

bool qo_qualities_are_probabilities(const qosopt_result *result) {
    for (size_t i = 0; i < result->count; i++)
        if (!qo_quality_is_default(&result->reservations[i].task->quality))
            return false;
    return true;
}

const char *qo_quality_unit(const qosopt_result *result) {
    const qosopt_scenario *const scenario = result->scenario;
    const char *const unit = scenario->task_count > 0 ? scenario->tasks[0].quality.unit : NULL;
    for (size_t i = 1; unit && i < scenario->task_count; i++)
        if (!scenario->tasks[i].quality.unit || strcmp(scenario->tasks[i].quality.unit, unit) != 0)
            return NULL;
    return unit;
}

bool qo_shows_freezes(const qosopt_result *result) {
    for (size_t i = 0; i < result->count; i++) {
        const qo_reservation *const reservation = &result->reservations[i];
        if (reservation->task->wants_freeze ||
            (reservation->trace.jobs > 0 && reservation->freeze != QO_FREEZE_UNKNOWN))
            return true;
    }
    return false;
}

bool qo_has_one_solver(const qosopt_result *result) {
    for (size_t i = 1; i < result->count; i++)
        if (strcmp(result->reservations[i].solver, result->reservations[0].solver) != 0)
            return false;
    return true;
}

bool qo_has_one_resolution(const qosopt_result *result) {
    for (size_t i = 1; i < result->count; i++)
        if (result->reservations[i].resolution != result->reservations[0].resolution)
            return false;
    return true;
}

static layout layout_of(const qosopt_result *result) {
    layout plan = {.cpus = result->scenario->cpus > 1,
                   .periods = !qo_platform_of(result->scenario)->pools_cpus,
                   .qualities = !qo_qualities_are_probabilities(result),
                   .freezes = qo_shows_freezes(result),
                   .solvers = !qo_has_one_solver(result),
                   .resolutions = !qo_has_one_resolution(result),
                   .pins = result->optimised,
                   .cliffs = !qo_lacks_budgets(result)};
    for (size_t i = 0; i < result->count; i++) {
        const qo_reservation *const reservation = &result->reservations[i];
        const int decimals = qo_probability_decimals(reservation->miss);
        plan.decimals = decimals > plan.decimals ? decimals : plan.decimals;
        plan.deadlines |= reservation->task->deadline != reservation->task->period;
        plan.limits |= !reservation->limiting && result->verdict != QOSOPT_INFEASIBLE;
    }
    return plan;
}

static void add_if(qo_table *table, bool wanted, qo_label label) {
    qo_table_cell(table, wanted ? label.text : "");
}

static void add_reservation(qo_table *table, const layout *plan, const qo_reservation *reservation,
                            size_t copies) {
    if (copies > 1)
        qo_table_printf(table, "%s to %s", reservation->name,
                        strrchr(reservation[copies - 1].name, '.'));
    else
        qo_table_cell(table, reservation->name);
    add_if(table, plan->cpus, qo_show_exact(reservation->cpu));
    qo_table_cell(table, qo_show_allocation(reservation->task, reservation->budget).text);
    add_if(table, plan->periods, qo_show_time(reservation->task->server_period));
    const qo_label bandwidth = qo_show_share(reservation->bandwidth, 2, QO_UPWARD);
    if (copies > 1)
        qo_table_printf(table, "%zu x %s", copies, bandwidth.text);
    else
        qo_table_cell(table, bandwidth.text);
    add_if(table, plan->deadlines, qo_show_time(reservation->task->deadline));
}

static void add_floor(qo_table *table, const qo_task *task) {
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
    qo_table_cell(table, qo_text_string(&floors));
    table->cells.failed |= floors.failed;
    qo_text_clear(&floors);
}

static const char *remark_on(const layout *plan, const qo_reservation *reservation) {
    const bool pinned = plan->pins && reservation->task->budget > 0;
    if (!reservation->meets_floor)
        return pinned ? "<- pinned, below its floor" : "<- below its floor";
    if (plan->cliffs && qo_is_on_cliff(reservation))
        return plan->limits && reservation->limiting ? "<- worst, on a cliff"
               : pinned                              ? "<- pinned, on a cliff"
                                                     : "<- on a cliff";
    if (plan->limits && reservation->limiting)
        return pinned ? "<- pinned, worst" : "<- worst";
    return pinned ? "<- pinned" : "";
}

static void add_outcome(qo_table *table, const layout *plan, const qo_reservation *reservation) {
    add_if(table, !isnan(reservation->probability),
           qo_show_probability(reservation->probability, plan->decimals));
    qo_table_cell(
        table,
        qo_show_interval_top(reservation->miss, reservation->miss_error, plan->decimals).text);
    add_if(table, !isnan(reservation->exact_probability),
           qo_show_probability(reservation->exact_probability, plan->decimals));
    add_if(table, !isnan(reservation->miss), qo_show_miss(reservation->miss));
    add_if(table, !isnan(reservation->miss), qo_show_odds(reservation->miss));
    add_if(table, plan->qualities && !isnan(reservation->quality),
           qo_with_unit(qo_show_digits(reservation->quality, 5, QO_DOWNWARD),
                        reservation->task->quality.unit));
    add_if(table, plan->freezes && reservation->freeze != QO_FREEZE_UNKNOWN,
           qo_show_freeze(reservation->freeze));
    add_floor(table, reservation->task);
    qo_table_cell(table, plan->solvers ? reservation->solver : "");
    add_if(table, plan->resolutions, qo_show_time(reservation->resolution));
    qo_table_cell(table, remark_on(plan, reservation));
}

static bool are_alike(const qo_reservation *a, const qo_reservation *b) {
    return a->task == b->task && a->task->numbered && a->cpu == b->cpu && a->budget == b->budget &&
           a->miss == b->miss && a->limiting == b->limiting;
}

void qo_write_task_table(qo_text *text, const qosopt_result *result) {
    const layout plan = layout_of(result);
    qo_column columns[sizeof COLUMNS / sizeof *COLUMNS];
    memcpy(columns, COLUMNS, sizeof columns);
    columns[2].heading = qo_platform_of(result->scenario)->heading;
    qo_table table = qo_table_new(columns, sizeof COLUMNS / sizeof *COLUMNS);
    for (size_t i = 0; i < result->count;) {
        const qo_reservation *const reservation = &result->reservations[i];
        size_t copies = 1;
        while (i + copies < result->count && are_alike(reservation, reservation + copies))
            copies++;
        add_reservation(&table, &plan, reservation, copies);
        add_outcome(&table, &plan, reservation);
        i += copies;
    }
    qo_table_finish(&table, text);
}
