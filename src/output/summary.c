/* A result for people: the verdict, tables with the columns of model/fields.c, and the totals. */
#include "base/unicode.h"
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

static void add_fields(qo_table *table, const layout *plan, qo_showing which,
                       const qo_reservation *copy, size_t copies) {
    const qo_result_fields fields = qo_task_fields(plan->result, copy);
    size_t order[QO_MOST_FIELDS];
    for (size_t i = 0, count = qo_order_columns(&plan->columns, which, order); i < count; i++) {
        const qo_result_field *const field = &fields.at[order[i]];
        const qo_label shown =
            isnan(field->number) ? (qo_label){""} : qo_show_field(field, copy, plan->decimals);
        if (field->kind == QO_AS_FLOORS)
            add_floor(table, field->heading, copy->task);
        else if (field->kind == QO_AS_TEXT)
            qo_table_words(table, field->heading, "%s", field->text ? field->text : "");
        else if (field->kind == QO_AS_ODDS || field->kind == QO_AS_INTERVAL)
            qo_table_words(table, field->heading, "%s", shown.text);
        else if (field->kind == QO_AS_SHARE && copies > 1 && *shown.text)
            qo_table_printf(table, field->heading, "%zu x %s", copies, shown.text);
        else
            qo_table_cell(table, field->heading, shown.text);
    }
}

static const char *remark_on(const layout *plan, const qo_reservation *reservation) {
    const bool pinned = plan->result->optimised && reservation->task->budget > 0;
    const bool worst = plan->limits && reservation->limiting;
    if (!reservation->meets_floor)
        return pinned ? "<- pinned, below its floor" : "<- below its floor";
    if (!qo_lacks_budgets(plan->result) && qo_is_on_cliff(reservation))
        return worst ? "<- worst, on a cliff" : pinned ? "<- pinned, on a cliff" : "<- on a cliff";
    if (worst)
        return pinned ? "<- pinned, worst" : "<- worst";
    return pinned ? "<- pinned" : "";
}

static bool are_alike(const qo_reservation *a, const qo_reservation *b) {
    return a->task == b->task && a->task->numbered && a->cpu == b->cpu && a->budget == b->budget &&
           a->miss == b->miss && a->limiting == b->limiting;
}

static void write_tasks(qo_text *text, const layout *plan) {
    const qosopt_result *const result = plan->result;
    qo_table table = {0};
    for (size_t i = 0; i < result->count;) {
        const qo_reservation *const reservation = &result->reservations[i];
        size_t copies = 1;
        while (i + copies < result->count && are_alike(reservation, reservation + copies))
            copies++;
        qo_table_row(&table);
        qo_table_words(&table, "Task", "%s%s%s", reservation->name, copies > 1 ? " to " : "",
                       copies > 1 ? strrchr(reservation[copies - 1].name, '.') : "");
        add_fields(&table, plan, QO_IN_TABLE, reservation, copies);
        qo_table_words(&table, "", "%s", remark_on(plan, reservation));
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
        add_fields(&table, plan, QO_IN_TRACE_TABLE, least, 1);
    }
    qo_text_puts(text, table.rows > 0 ? "\n" : "");
    qo_table_finish(&table, text);
}

/* The table of tasks, and then one of those that have a trace. */
static void write_task_tables(qo_text *text, const qosopt_result *result) {
    layout plan = {.result = result, .columns = qo_task_columns(result)};
    for (size_t i = 0; i < result->count; i++) {
        const int decimals = qo_probability_decimals(result->reservations[i].miss);
        plan.decimals = decimals > plan.decimals ? decimals : plan.decimals;
        plan.limits |= !result->reservations[i].limiting && result->verdict != QOSOPT_INFEASIBLE;
    }
    write_tasks(text, &plan);
    write_traces(text, &plan);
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
                   : result->optimised && result->scenario->pooled
                       ? "no weights were found that meet every requirement"
                   : result->optimised ? "no budgets on the grid meet every requirement"
                                       : "these budgets break a requirement");
    qo_write_reasons(text, result);
    if (result->optimised && !result->scenario->pooled)
        qo_text_puts(text, "\nThe least budgets that meet each floor, or else come closest:\n");
}

static void write_capacity(qo_text *text, const qosopt_result *result) {
    const qo_capacity *const capacity = &result->capacity;
    const bool pooled = result->scenario->pooled;
    if (capacity->copies == 0)
        qo_text_puts(text, "Not even one copy of '");
    else
        qo_text_printf(text, "%s%zu %s of '", capacity->proved || pooled ? "" : "At least ",
                       capacity->copies, capacity->copies == 1 ? "copy" : "copies");
    qo_text_printable(text, capacity->task->name, false);
    qo_text_printf(text, "' %s with every floor met", capacity->copies > 1 ? "fit" : "fits");
    if (pooled && capacity->copies > 0)
        qo_text_printf(text, " if the machine is theirs, and %zu whatever the neighbours do",
                       capacity->isolated);
    qo_text_puts(text, ".\n");
    if (capacity->copies > 0) {
        qo_text_printable(text, capacity->limit, false);
        qo_text_puts(text, "\n");
    }
    if (pooled) {
        const size_t *const costs = capacity->costs;
        qo_text_printf(text,
                       "Copies that each margin costs: the cap %zu, the lag %zu, `scale` %zu, "
                       "`confidence` %zu. Isolation would cost %zu.\n",
                       costs[QO_MARGIN_CAP], costs[QO_MARGIN_LAG], costs[QO_MARGIN_SCALE],
                       costs[QO_MARGIN_CONFIDENCE], costs[QO_MARGIN_ISOLATION]);
    } else if (capacity->copies > 0) {
        qo_text_printf(text,
                       "That many fit whatever the neighbours do. If the machine is theirs, "
                       "%s`platform.pooled: true` counts what they can share.\n",
                       result->scenario->platform->pool_caveat ? "" : "`scheduler: cgroup` with ");
    }
    qo_text_puts(text, "\n");
}

static void write_verdict(qo_text *text, const qosopt_result *result) {
    if (result->verdict == QOSOPT_INFEASIBLE) {
        write_refusal(text, result);
        return;
    }
    /* A bound cannot overstate a probability, so it needs no mention beside "feasible". */
    const char *const estimate = result->scenario->platform->caveat ? " by estimate" : "";
    if (result->verdict == QOSOPT_OPTIMAL)
        qo_text_printf(text, "Optimal%s: no budgets on the grid do better.",
                       qo_verdict_proviso(result));
    else if (result->optimised)
        qo_text_printf(text, "Feasible%s, but not proved optimal.", estimate);
    else
        qo_text_printf(text, "Feasible%s: every requirement holds.", estimate);
    if (isfinite(result->value))
        qo_text_printf(text, " The %s is %s.", qo_goal_noun(qo_goal_of(result)),
                       qo_show_objective(result).text);
    if (result->scenario->objective == QO_MIN_BANDWIDTH &&
        qo_scenario_total_cpus(result->scenario) > 1)
        qo_text_printf(text, " It takes %d of the %d CPUs.", result->cpus_used,
                       qo_scenario_total_cpus(result->scenario));
    qo_text_puts(text, "\n");
}

static void add_load(qo_table *table, const qosopt_result *result, const char *label,
                     qo_cpu_load load, const char *suffix) {
    const bool over = load.spare < 0;
    qo_table_line(table, label, "%s used, %s %s%s",
                  qo_show_load(load.used, result->cap, QO_UPWARD).text,
                  qo_show_load(fabs(load.spare), result->cap, over ? QO_UPWARD : QO_DOWNWARD).text,
                  over ? "over" : "spare", suffix);
}

static void add_cpus(qo_table *table, const qosopt_result *result) {
    const qo_cpu_load *const loads = result->loads;
    for (int first = 0; first < result->scenario->cpus;) {
        int last = first;
        while (last + 1 < result->scenario->cpus && loads[last + 1].used == loads[first].used &&
               loads[last + 1].spare == loads[first].spare)
            last++;
        const qo_label label = last > first ? qo_label_of("  CPUs %d-%d", first, last)
                                            : qo_label_of("  CPU %d", first);
        add_load(table, result, label.text, loads[first], last > first ? ", each" : "");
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
    if (isfinite(result->needed) && floors_met)
        qo_table_line(table, "Needed", "%s of a CPU",
                      qo_show_load(result->needed, result->cap, QO_UPWARD).text);
    if (isfinite(result->used)) {
        add_load(table, result, "Bandwidth", (qo_cpu_load){result->used, result->spare}, limit);
        if (result->scenario->cpus > 1)
            add_cpus(table, result);
    }
}

static void add_prospects(qo_table *table, const qosopt_result *result) {
    const bool minimised = result->scenario->objective == QO_MIN_BANDWIDTH;
    if (result->scenario->pooled) {
        qo_table_line(table, "Pool",
                      "a mean load of %s on %s CPUs. \"Isolated\" holds when every other task "
                      "uses its whole share",
                      qo_show_digits(result->pool.load, 4, QO_UPWARD).text,
                      qo_show_digits(result->pool.cpus, 4, QO_DOWNWARD).text);
    } else if (result->verdict == QOSOPT_FEASIBLE && isfinite(result->bound)) {
        qo_table_line(table, "Bound", "no budgets give a %s %s %s",
                      qo_goal_noun(qo_goal_of(result)), minimised ? "below" : "above",
                      qo_show_bound(result).text);
    }
    if (minimised || !isfinite(result->price))
        return;
    const bool in_percent = qo_goal_of(result) == QO_WORST_PROBABILITY;
    const qo_label gain = qo_show_digits(result->price / (in_percent ? 1 : 100), 2, QO_DOWNWARD);
    if (result->price > 0)
        qo_table_line(table, "Price", "1%% more of a CPU adds about %s%s to the %s",
                      qo_with_unit(gain, in_percent ? NULL : qo_quality_unit(result)).text,
                      in_percent ? "%" : "", qo_goal_noun(qo_goal_of(result)));
    else
        qo_table_line(table, "Price", "a little more bandwidth would not raise the %s",
                      qo_goal_noun(qo_goal_of(result)));
}

static void add_platform(qo_table *table, const qosopt_scenario *scenario) {
    qo_text row = {0};
    const char *const heading = scenario->platform->summarise(scenario, &row);
    if (heading)
        qo_table_line(table, heading, "%s", qo_text_string(&row));
    qo_text_clear_part(&row, &table->cells);
}

/* Where tasks differ, their table has the column instead. */
static void add_method(qo_table *table, const qosopt_result *result) {
    if (!qo_has_column(result, "solver")) {
        qo_table_line(table, "Solver", "%s%s",
                      result->scenario->pooled ? "a replay of the pool; in isolation, " : "",
                      result->reservations[0].solver);
    }
    if (!qo_has_column(result, "resolution_us"))
        qo_table_line(table, "Grid", "%s", qo_show_time(result->reservations[0].resolution).text);
}

void qo_write_result_summary(qo_text *text, const qosopt_result *result) {
    if (result->capacity.task)
        write_capacity(text, result);
    write_verdict(text, result);
    qo_text_puts(text, "\n");
    write_task_tables(text, result);
    qo_text_puts(text, "\n");

    qo_table totals = {0};
    if (*result->scenario->name)
        qo_table_line(&totals, "Scenario", "%s", result->scenario->name);
    add_bandwidth(&totals, result);
    add_platform(&totals, result->scenario);
    add_prospects(&totals, result);
    add_method(&totals, result);
    qo_table_finish(&totals, text);
}
