#include "output/fleet.h"

#include "base/unicode.h"
#include "model/platform.h"
#include "model/resources.h"
#include "output/result.h"
#include "output/table.h"
#include "output/wording.h"

#include <string.h>

enum {
    MOST_THINGS_SHOWN = 3
};

qo_label qo_show_cost(double cost) {
    return qo_show_digits(cost, 10, QO_UPWARD);
}

qo_label qo_show_stream_cost(double cost) {
    return qo_show_digits(cost, cost < 1000 ? 3 : 6, QO_UPWARD);
}

qo_label qo_show_cpus_taken(const qosopt_result *result, const qo_machine_group *group) {
    const double room = result->cap * group->type->cpus;
    return qo_label_of(
        "%s of %s", qo_show_digits(qo_cpus_taken(group->result), room < 10 ? 3 : 4, QO_UPWARD).text,
        qo_show_digits(room, 4, QO_UPWARD).text);
}

qo_label qo_show_thing_taken(const qo_machine_group *group, size_t thing) {
    const qo_amount *const has = &group->type->has.at[thing];
    if (has->value == 0 || !group->result)
        return (qo_label){""};
    const double used = qo_amount_used(group->result->scenario, has) / has->multiple;
    return qo_label_of("%s of %s", qo_show_digits(used, used < 100 ? 3 : 6, QO_UPWARD).text,
                       qo_show_amount(has->value, has).text);
}

void qo_say_machines(qo_text *text, const qo_fleet *fleet, const qo_machine_group *group) {
    qo_text_puts(text, fleet->machines[group->first].name);
    if (group->count > 1)
        qo_text_printf(text, " to %s",
                       strrchr(fleet->machines[group->first + group->count - 1].name, '.'));
}

void qo_say_fleet_answer(qo_text *text, const qosopt_result *result) {
    const size_t streams = qo_scenario_copies(result->scenario);
    const size_t machines = result->fleet->machine_count;
    if (result->verdict == QOSOPT_INFEASIBLE)
        qo_text_puts(text, qo_is_proved_infeasible(result)
                               ? "No fleet of these machines holds every task"
                               : "No fleet was found that holds every task, though one may exist");
    else
        qo_text_printf(text, "%zu machine%s hold%s %zu stream%s at a cost of %s", machines,
                       qo_plural(machines), machines == 1 ? "s" : "", streams, qo_plural(streams),
                       qo_show_cost(result->value).text);
}

static bool is_limited_by(const qo_bill_line *line, const char *limit) {
    return line->limit && strcmp(line->limit, limit) == 0;
}

static size_t first_limited_by(const qosopt_result *result, const char *limit) {
    size_t type = 0;
    while (!is_limited_by(&result->fleet->bill[type], limit))
        type++;
    return type;
}

static void say_limits(qo_text *text, const qosopt_result *result) {
    const qosopt_scenario *const scenario = result->scenario;
    size_t said = 0;
    for (size_t i = 0; i < scenario->type_count; i++) {
        const qo_bill_line *const line = &result->fleet->bill[i];
        if (!line->limit || first_limited_by(result, line->limit) < i)
            continue;
        const bool is_cpu = !qo_find_amount(&scenario->types[i].has, line->limit);
        qo_text_printf(text, "%s%s%s%s on '%s'", said++ ? "; " : " What runs out is ",
                       is_cpu ? "the " : "'", line->limit, is_cpu ? "" : "'",
                       scenario->types[i].name);
        for (size_t k = i + 1; k < scenario->type_count; k++)
            if (is_limited_by(&result->fleet->bill[k], line->limit))
                qo_text_printf(text, ", '%s'", scenario->types[k].name);
    }
    qo_text_puts(text, said ? "." : " Every machine has room for more.");
    for (size_t i = 0; i < scenario->type_count; i++)
        if (result->fleet->bill[i].count == scenario->types[i].available &&
            scenario->types[i].available)
            qo_text_printf(text, " It takes the whole stock of '%s'.", scenario->types[i].name);
}

void qo_say_fleet_grounds(qo_text *text, const qosopt_result *result) {
    const qosopt_scenario *const scenario = result->scenario;
    qo_text_printf(text, "That is %s for each stream. ",
                   qo_show_stream_cost(result->fleet->stream_cost).text);
    if (result->verdict == QOSOPT_OPTIMAL)
        qo_text_printf(text, "No fleet is cheaper%s.", qo_verdict_proviso(result));
    else if (result->bound <= 0)
        qo_text_puts(text, "A cheaper fleet may exist.");
    else
        qo_text_printf(text, "A cheaper fleet may exist, but none below %s%s.",
                       qo_show_digits(result->bound, 5, QO_DOWNWARD).text,
                       scenario->pooled ? ", which the mean loads alone need" : "");
    if (scenario->spare > 0)
        qo_text_printf(text, " Every task still fits after any %zu machine%s fail%s.",
                       scenario->spare, qo_plural(scenario->spare),
                       scenario->spare == 1 ? "s" : "");
    say_limits(text, result);
}

static void write_bill(qo_text *text, const qosopt_result *result) {
    const qosopt_scenario *const scenario = result->scenario;
    qo_table table = {0};
    for (size_t i = 0; i < scenario->type_count; i++) {
        const qo_bill_line *const line = &result->fleet->bill[i];
        if (line->count == 0)
            continue;
        qo_table_row(&table);
        qo_table_words(&table, "Type", "%s", scenario->types[i].name);
        qo_table_printf(&table, "Count", "%zu", line->count);
        qo_table_cell(&table, "Standing by",
                      scenario->spare ? qo_label_of("%zu", line->standby).text : "");
        qo_table_printf(&table, "CPUs each", "%d", scenario->types[i].cpus);
        qo_table_cell(&table, "Cost each", qo_show_cost(scenario->types[i].cost).text);
        qo_table_cell(&table, "Cost", qo_show_cost(line->cost).text);
    }
    qo_table_finish(&table, text);
}

static void add_machines(qo_table *table, const qo_fleet *fleet, const qo_machine_group *group) {
    qo_text name = {0};
    if (group)
        qo_say_machines(&name, fleet, group);
    qo_table_row(table);
    qo_table_words(table, "Machine", "%s", qo_text_string(&name));
    qo_text_clear_part(&name, &table->cells);
}

static void write_loads(qo_text *text, const qosopt_result *result) {
    const qo_fleet *const fleet = result->fleet;
    const qo_amounts *const things = &result->scenario->types->has;
    qo_table table = {0};
    for (const qo_machine_group *at = fleet->groups; at < fleet->groups + fleet->group_count;
         at++) {
        add_machines(&table, fleet, at);
        qo_table_cell(&table, result->scenario->pooled ? "CPUs, on average" : "CPUs reserved",
                      qo_show_cpus_taken(result, at).text);
        for (size_t i = 0; i < things->count && i < MOST_THINGS_SHOWN; i++)
            qo_table_cell(&table, things->at[i].name, qo_show_thing_taken(at, i).text);
        qo_table_words(&table, "Runs out", "%s",
                       !at->result ? "(stands by)"
                       : at->limit ? at->limit
                                   : "");
    }
    qo_table_finish(&table, text);
}

static void write_placement(qo_text *text, const qosopt_result *result) {
    const qo_fleet *const fleet = result->fleet;
    const qo_platform *const platform = result->scenario->platform;
    qo_table table = {0};
    for (const qo_machine_group *at = fleet->groups; at < fleet->groups + fleet->group_count;
         at++) {
        for (size_t i = 0; at->result && i < at->result->count;
             i += at->result->reservations[i].task->count) {
            const qo_reservation *const first = &at->result->reservations[i];
            add_machines(&table, fleet, i == 0 ? at : NULL);
            qo_table_printf(&table, "Each runs", "%zu", first->task->count);
            qo_table_words(&table, "Task", "%s", qo_task_title(first->task));
            qo_table_cell(&table, platform->heading,
                          platform->show_in_full(first->task, first->budget).text);
            qo_table_cell(
                &table, "On time",
                qo_show_probability(first->probability, qo_probability_decimals(first->miss)).text);
        }
    }
    qo_table_finish(&table, text);
}

static void write_costs(qo_text *text, const qosopt_result *result) {
    qo_table table = {0};
    for (size_t i = 0; i < result->scenario->task_count; i++) {
        qo_table_row(&table);
        qo_table_words(&table, "Task", "%s", result->scenario->tasks[i].name);
        qo_table_printf(&table, "Streams", "%zu", result->scenario->tasks[i].count);
        qo_table_cell(&table, "Cost each", qo_show_stream_cost(result->fleet->copy_costs[i]).text);
    }
    qo_table_finish(&table, text);
}

void qo_write_fleet_summary(qo_text *text, const qosopt_result *result) {
    qo_text sentences = {0};
    qo_say_fleet_answer(&sentences, result);
    if (result->verdict == QOSOPT_INFEASIBLE) {
        qo_text_puts(&sentences, ".");
    } else {
        qo_text_printf(&sentences, ": %s.\n", result->fleet->summary);
        qo_say_fleet_grounds(&sentences, result);
        qo_text_puts(
            &sentences,
            "\nNext: `qosopt report` writes the bill, and `qosopt export` each machine's files.");
    }
    qo_text_paragraph(text, &sentences);
    qo_write_reasons(text, result);
    void (*const tables[])(qo_text *, const qosopt_result *) = {write_bill, write_loads,
                                                                write_placement, write_costs};
    for (size_t i = 0;
         result->verdict != QOSOPT_INFEASIBLE && i < 3U + (result->scenario->task_count > 1); i++) {
        qo_text_puts(text, "\n");
        tables[i](text, result);
    }
}
