/* The verdict above a result's table of tasks, and the totals below it. */
#include "base/number.h"
#include "base/unicode.h"
#include "model/platform.h"
#include "output/goal.h"
#include "output/result.h"
#include "output/table.h"

#include <math.h>

static const char *objective_noun(const qosopt_result *result) {
    return qo_goal_noun(qo_goal_of(result));
}

static qo_label show_load(const qosopt_result *result, double share, qo_direction direction) {
    return qo_show_load(share, result->cap, direction);
}

const char *qo_verdict_proviso(const qosopt_result *result) {
    for (size_t i = 0; i < result->count; i++)
        if (!isnan(result->reservations[i].exact_probability))
            return " by the solver's bound";
    const bool estimated = qo_platform_of(result->scenario)->caveat ||
                           (result->rests_on_estimates && !result->placement_open);
    return estimated ? " by estimate" : "";
}

void qo_write_reasons(qo_text *text, const qosopt_result *result) {
    for (size_t i = 0; i < result->reasons.count; i++) {
        qo_text_puts(text, "  - ");
        qo_text_printable(text, result->reasons.items[i], false);
        qo_text_puts(text, "\n");
    }
}

static void write_refusal(qo_text *text, const qosopt_result *result) {
    qo_text_printf(text, "Infeasible%s: %s.\n", qo_verdict_proviso(result),
                   result->placement_open ? "no placement was found, though one may exist"
                   : result->optimised    ? "no budgets on the grid meet every requirement"
                                          : "these budgets break a requirement");
    qo_write_reasons(text, result);
    if (result->optimised)
        qo_text_puts(text, "\nThe least budgets that meet each floor, or else come closest:\n");
}

static void write_capacity(qo_text *text, const qo_capacity *capacity) {
    if (capacity->copies == 0)
        qo_text_puts(text, "Not even one copy of '");
    else
        qo_text_printf(text, "%s%zu %s of '", capacity->proved ? "" : "At least ", capacity->copies,
                       capacity->copies == 1 ? "copy" : "copies");
    qo_text_printable(text, capacity->task->name, false);
    qo_text_printf(text, "' %s with every floor met.\n", capacity->copies > 1 ? "fit" : "fits");
    if (capacity->copies > 0) {
        qo_text_printable(text, capacity->limit, false);
        qo_text_puts(text, "\n");
    }
    qo_text_puts(text, "\n");
}

static void write_verdict(qo_text *text, const qosopt_result *result) {
    if (result->verdict == QOSOPT_INFEASIBLE) {
        write_refusal(text, result);
        return;
    }
    /* A bound cannot overstate a probability, so it needs no mention beside "feasible". */
    const char *const estimate = qo_platform_of(result->scenario)->caveat ? " by estimate" : "";
    if (result->verdict == QOSOPT_OPTIMAL)
        qo_text_printf(text, "Optimal%s: no budgets on the grid do better.",
                       qo_verdict_proviso(result));
    else if (result->optimised)
        qo_text_printf(text, "Feasible%s, but not proved optimal.", estimate);
    else
        qo_text_printf(text, "Feasible%s: every requirement holds.", estimate);
    if (isfinite(result->value))
        qo_text_printf(text, " The %s is %s.", objective_noun(result),
                       qo_show_objective(result).text);
    if (result->scenario->objective == QO_MIN_BANDWIDTH &&
        qo_scenario_total_cpus(result->scenario) > 1)
        qo_text_printf(text, " It takes %d of the %d CPUs.", result->cpus_used,
                       qo_scenario_total_cpus(result->scenario));
    qo_text_puts(text, "\n");
}

static void add_load(qo_table *table, const qosopt_result *result, qo_cpu_load load,
                     const char *suffix) {
    const bool over = load.spare < 0;
    qo_table_printf(table, "%s used, %s %s%s", show_load(result, load.used, QO_UPWARD).text,
                    show_load(result, fabs(load.spare), over ? QO_UPWARD : QO_DOWNWARD).text,
                    over ? "over" : "spare", suffix);
}

static void add_cpus(qo_table *table, const qosopt_result *result) {
    const qo_cpu_load *const loads = result->loads;
    for (int first = 0; first < result->scenario->cpus;) {
        int last = first;
        while (last + 1 < result->scenario->cpus && loads[last + 1].used == loads[first].used &&
               loads[last + 1].spare == loads[first].spare)
            last++;
        if (last > first)
            qo_table_printf(table, "  CPUs %d-%d", first, last);
        else
            qo_table_printf(table, "  CPU %d", first);
        add_load(table, result, loads[first], last > first ? ", each" : "");
        first = last + 1;
    }
}

static void add_bandwidth(qo_table *table, const qosopt_result *result) {
    const int cpus = qo_scenario_total_cpus(result->scenario);
    const qo_label cap = qo_show_percent(result->cap, 10);
    char limit[96];
    if (cpus > 1)
        qo_format(limit, sizeof limit, " (cap %s on each of %d CPUs)", cap.text, cpus);
    else
        qo_format(limit, sizeof limit, " (cap %s)", cap.text);

    bool floors_met = true;
    for (size_t i = 0; i < result->count; i++)
        floors_met &= result->reservations[i].meets_floor;
    if (isfinite(result->needed) && floors_met) {
        qo_table_cell(table, "Needed");
        qo_table_printf(table, "%s of a CPU", show_load(result, result->needed, QO_UPWARD).text);
    }
    if (isfinite(result->used)) {
        qo_table_cell(table, "Bandwidth");
        add_load(table, result, (qo_cpu_load){result->used, result->spare}, limit);
        if (result->scenario->cpus > 1)
            add_cpus(table, result);
    }
}

static void add_prospects(qo_table *table, const qosopt_result *result) {
    const bool minimised = result->scenario->objective == QO_MIN_BANDWIDTH;
    if (result->verdict == QOSOPT_FEASIBLE && isfinite(result->bound)) {
        qo_table_cell(table, "Bound");
        qo_table_printf(table, "no budgets give a %s %s %s", objective_noun(result),
                        minimised ? "below" : "above", qo_show_bound(result).text);
    }
    if (minimised || !isfinite(result->price))
        return;
    qo_table_cell(table, "Price");
    const bool in_percent = qo_goal_of(result) == QO_WORST_PROBABILITY;
    const qo_label gain = qo_show_digits(result->price / (in_percent ? 1 : 100), 2, QO_DOWNWARD);
    if (result->price > 0)
        qo_table_printf(table, "1%% more of a CPU adds about %s%s to the %s",
                        qo_with_unit(gain, in_percent ? NULL : qo_quality_unit(result)).text,
                        in_percent ? "%" : "", objective_noun(result));
    else
        qo_table_printf(table, "a little more bandwidth would not raise the %s",
                        objective_noun(result));
}

/* Where tasks differ, their table has the column instead. */
static void add_method(qo_table *table, const qosopt_result *result) {
    if (result->count > 0 && qo_has_one_solver(result)) {
        qo_table_cell(table, "Solver");
        qo_table_cell(table, result->reservations[0].solver);
    }
    if (result->count > 0 && qo_has_one_resolution(result)) {
        qo_table_cell(table, "Grid");
        qo_table_cell(table, qo_show_time(result->reservations[0].resolution).text);
    }
}

void qo_write_result_summary(qo_text *text, const qosopt_result *result) {
    static const qo_column columns[] = {{"", QO_LEFT}, {"", QO_LEFT}};
    if (result->capacity.task)
        write_capacity(text, &result->capacity);
    write_verdict(text, result);
    qo_text_puts(text, "\n");
    qo_write_task_table(text, result);
    qo_write_trace_table(text, result);
    qo_text_puts(text, "\n");

    qo_table totals = qo_table_new(columns, 2);
    if (*result->scenario->name) {
        qo_table_cell(&totals, "Scenario");
        qo_table_cell(&totals, result->scenario->name);
    }
    add_bandwidth(&totals, result);
    if (result->scenario->reclaim) {
        qo_table_cell(&totals, "Reclaim");
        qo_table_cell(&totals, "tasks may also use idle CPU time; the figures do not count on it");
    }
    if (result->scenario->scheduler == QO_CGROUP) {
        qo_table_cell(&totals, "Scheduler");
        qo_table_printf(&totals, "cgroup weights%s, allowing for a lag of %s; 1000m is one CPU",
                        result->scenario->limit ? " and quotas" : "",
                        qo_show_time(result->scenario->lag).text);
    }
    add_prospects(&totals, result);
    add_method(&totals, result);
    qo_table_finish(&totals, text);
}
