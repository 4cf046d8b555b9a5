/* The table of a result's tasks. */
#include "base/number.h"
#include "output/result.h"
#include "output/table.h"

#include <math.h>
#include <string.h>

static const qo_column COLUMNS[] = {
    {"Task", QO_LEFT},       {"CPU", QO_RIGHT},       {"Budget", QO_RIGHT},  {"Every", QO_RIGHT},
    {"Bandwidth", QO_RIGHT}, {"Deadline", QO_RIGHT},  {"On time", QO_RIGHT}, {"At most", QO_RIGHT},
    {"Exact", QO_RIGHT},     {"Miss rate", QO_RIGHT}, {"", QO_LEFT},         {"Quality", QO_RIGHT},
    {"Floor", QO_RIGHT},     {"Solver", QO_LEFT},     {"Grid", QO_RIGHT},    {"", QO_LEFT},
};

/* What the rows have in common, and which columns would say something. */
typedef struct layout {
    int decimals;
    bool cpus, deadlines, qualities, solvers, resolutions, limits, pins;
} layout;

bool qo_qualities_are_probabilities(const qosopt_result *result) {
    for (size_t i = 0; i < result->count; i++)
        if (!qo_quality_is_default(&result->reservations[i].task->quality))
            return false;
    return true;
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
                   .qualities = !qo_qualities_are_probabilities(result),
                   .solvers = !qo_has_one_solver(result),
                   .resolutions = !qo_has_one_resolution(result),
                   .pins = result->optimised};
    for (size_t i = 0; i < result->count; i++) {
        const qo_reservation *const held = &result->reservations[i];
        const int decimals = qo_probability_decimals(held->miss);
        plan.decimals = decimals > plan.decimals ? decimals : plan.decimals;
        plan.deadlines |= held->task->deadline != held->task->period;
        plan.limits |= !held->limiting && result->verdict != QOSOPT_INFEASIBLE;
    }
    return plan;
}

static void add_if(qo_table *table, bool wanted, qo_label label) {
    qo_table_cell(table, wanted ? label.text : "");
}

static void add_reservation(qo_table *table, const layout *plan, const qo_reservation *held,
                            size_t copies) {
    if (copies > 1)
        qo_table_printf(table, "%s to %s", held->name, strrchr(held[copies - 1].name, '.'));
    else
        qo_table_cell(table, held->name);
    add_if(table, plan->cpus, qo_show_exact(held->cpu));
    qo_table_printf(table, "%sus", qo_show_microseconds(held->budget).text);
    qo_table_cell(table, qo_show_time(held->task->server_period).text);
    const qo_label bandwidth = qo_show_share(held->bandwidth, 2, QO_UPWARD);
    if (copies > 1)
        qo_table_printf(table, "%zu x %s", copies, bandwidth.text);
    else
        qo_table_cell(table, bandwidth.text);
    add_if(table, plan->deadlines, qo_show_time(held->task->deadline));
}

static void add_floor(qo_table *table, const qo_task *task) {
    const bool on_quality = isfinite(task->min_quality);
    const bool on_probability = task->max_miss < 1;
    const qo_label quality = qo_show_exact(task->min_quality);
    const qo_label probability = qo_show_percent(1 - task->max_miss, 13);
    qo_table_printf(table, "%s%s%s", on_quality ? quality.text : "",
                    on_quality && on_probability ? ", " : "",
                    on_probability ? probability.text : "");
}

static const char *remark_on(const layout *plan, const qo_reservation *held) {
    const bool pinned = plan->pins && held->task->budget > 0;
    if (!held->meets_floor)
        return pinned ? "<- pinned, below its floor" : "<- below its floor";
    if (plan->limits && held->limiting)
        return pinned ? "<- pinned, limits" : "<- limits";
    return pinned ? "<- pinned" : "";
}

static void add_outcome(qo_table *table, const layout *plan, const qo_reservation *held) {
    add_if(table, !isnan(held->probability),
           qo_show_probability(held->probability, plan->decimals));
    qo_table_cell(table, qo_show_interval_top(held->miss, held->miss_error, plan->decimals).text);
    add_if(table, !isnan(held->exact_probability),
           qo_show_probability(held->exact_probability, plan->decimals));
    add_if(table, !isnan(held->miss), qo_show_miss(held->miss));
    add_if(table, !isnan(held->miss), qo_show_odds(held->miss));
    add_if(table, plan->qualities && !isnan(held->quality),
           qo_show_digits(held->quality, 5, QO_DOWNWARD));
    add_floor(table, held->task);
    qo_table_cell(table, plan->solvers ? held->solver : "");
    add_if(table, plan->resolutions, qo_show_time(held->resolution));
    qo_table_cell(table, remark_on(plan, held));
}

static bool are_alike(const qo_reservation *a, const qo_reservation *b) {
    return a->task == b->task && a->task->numbered && a->cpu == b->cpu && a->budget == b->budget &&
           a->miss == b->miss && a->limiting == b->limiting;
}

void qo_write_task_table(qo_text *text, const qosopt_result *result) {
    const layout plan = layout_of(result);
    qo_table table = qo_table_new(COLUMNS, sizeof COLUMNS / sizeof *COLUMNS);
    for (size_t i = 0; i < result->count;) {
        const qo_reservation *const held = &result->reservations[i];
        size_t copies = 1;
        while (i + copies < result->count && are_alike(held, held + copies))
            copies++;
        add_reservation(&table, &plan, held, copies);
        add_outcome(&table, &plan, held);
        i += copies;
    }
    qo_table_finish(&table, text);
}
