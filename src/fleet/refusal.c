#include "fleet/refusal.h"

#include "base/number.h"
#include "fleet/bill.h"
#include "model/platform.h"
#include "model/resources.h"

#include <math.h>

enum {
    MOST_TASKS = 8,
    MOST_CLAUSES = 6
};

static void say_why_not(qo_text *text, const qo_catalogue *catalogue, size_t type, size_t way) {
    const qo_machine_type *const given = &catalogue->scenario->types[type];
    const qo_fleet_type *const machine = &catalogue->problem.types[type];
    const qo_reservation *const floor = &catalogue->floors[type]->reservations[way];
    const qo_task *const task = floor->task;
    qo_text_printf(text, " On '%s'%s%s%s ", given->name, task->choice ? ", as '" : "",
                   task->choice ? task->choice : "", task->choice ? "'," : "");
    for (size_t i = 0; i < given->has.count; i++) {
        const qo_amount *const used = qo_find_amount(&task->uses, given->has.at[i].name);
        if (used && used->value > machine->has[i]) {
            qo_text_printf(text, "'%s' runs out: one copy uses %s, and the machine has %s.",
                           used->name, qo_show_amount(used->value, used).text,
                           given->has.at[i].value > 0
                               ? qo_show_amount(given->has.at[i].value, &given->has.at[i]).text
                               : "none");
            return;
        }
    }
    if (!qo_task_meets_floor(task, 0))
        qo_text_puts(text, "its quality is under `min_quality` even with every job on time.");
    else if (floor->meets_floor)
        qo_text_printf(
            text, "it needs %s CPUs, and the cap leaves %s%s.",
            qo_show_digits(floor->bandwidth, 3, QO_UPWARD).text,
            qo_show_digits(qo_scale_fraction(&catalogue->scale, machine->cap), 3, QO_DOWNWARD).text,
            task->platform->is_fluid ? "" : " on each");
    else if (task->budget)
        qo_text_printf(text, "it is under its floor with %s.",
                       task->platform->describe_pinned(task, task->budget).text);
    else if (qo_task_threads(task) > 1 || task->platform->is_fluid)
        qo_text_printf(text,
                       "it is under its floor even with all that `threads: %d` can use; raise that "
                       "if it has more.",
                       qo_task_threads(task));
    else
        qo_text_puts(text, "it is under its floor even with a whole CPU.");
}

static bool fits_somewhere(const qo_fleet_problem *problem, size_t first, size_t end) {
    for (size_t way = first; way < end; way++)
        for (size_t type = 0; type < problem->type_count; type++)
            if (problem->types[type].sizes[way] != QO_MOST_SHARE)
                return true;
    return false;
}

qosopt_status qo_explain_misfits(const qo_catalogue *catalogue, qosopt_result *result,
                                 qo_error *error) {
    const qosopt_scenario *const scenario = catalogue->scenario;
    for (size_t task = 0, end = 0;
         task < scenario->task_count && result->reasons.count < MOST_TASKS; task++) {
        const size_t ways = qo_way_count(&scenario->tasks[task]);
        end += ways;
        if (fits_somewhere(&catalogue->problem, end - ways, end))
            continue;
        qo_text text = {0};
        qo_text_printf(&text, "Task '%s' fits no machine.", scenario->tasks[task].name);
        for (size_t i = 0; i < ways * scenario->type_count && i < MOST_CLAUSES; i++)
            say_why_not(&text, catalogue, i / ways, end - ways + i % ways);
        if (ways * scenario->type_count > MOST_CLAUSES)
            qo_text_puts(&text, " The others do no better.");
        QO_TRY(qo_notes_take(&result->reasons, &text, error));
    }
    return QOSOPT_OK;
}

static qosopt_status explain_thing(const qosopt_scenario *scenario, size_t thing,
                                   qosopt_result *result, qo_error *error) {
    const qo_amount *like = &scenario->types[0].has.at[thing];
    double has = 0;
    double used = 0;
    for (const qo_machine_type *at = scenario->types; at < scenario->types + scenario->type_count;
         at++) {
        has += at->has.at[thing].value * (double)at->available;
        like = like->value > 0 ? like : &at->has.at[thing];
    }
    for (const qo_task *at = scenario->tasks; at < scenario->tasks + scenario->task_count; at++) {
        double least = INFINITY;
        for (size_t way = 0; way < qo_way_count(at); way++)
            least = fmin(least, qo_task_uses(qo_way(at, way), like->name));
        used += least * (double)at->count;
    }
    if (used <= has * (1 + 1e-12))
        return QOSOPT_OK;
    return qo_notes_add(
        &result->reasons, error,
        "'%s' runs out: the tasks use at least %s, and all the machines in stock have %s.",
        like->name, qo_show_amount(used, like).text, qo_show_amount(has, like).text);
}

qosopt_status qo_explain_stock(const qo_catalogue *catalogue, const size_t *machines,
                               qosopt_result *result, qo_error *error) {
    const qosopt_scenario *const scenario = catalogue->scenario;
    qo_text text = {0};
    qo_text_puts(&text, "The stock is too small: `available` allows only");
    const char *separator = "";
    for (const qo_machine_type *at = scenario->types; at < scenario->types + scenario->type_count;
         at++) {
        if (at->available == SIZE_MAX)
            continue;
        qo_text_printf(&text, "%s %zu %s", separator, at->available, at->name);
        separator = ",";
    }
    if (scenario->spare > 0)
        qo_text_printf(&text, ", and `spare` lets %zu fail", scenario->spare);
    qo_text_puts(&text, ". With no such limit the fleet would be ");
    qo_list_machines(&text, scenario, machines);
    qo_text_puts(&text, ".");
    QO_TRY(qo_notes_take(&result->reasons, &text, error));
    for (size_t thing = 0; thing < catalogue->problem.thing_count; thing++)
        QO_TRY(explain_thing(scenario, thing, result, error));
    return QOSOPT_OK;
}
