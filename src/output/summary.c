/* A result for people: the answer, what limits it, what to do next, and then the figures. */
#include "base/unicode.h"
#include "model/platform.h"
#include "output/result.h"
#include "output/table.h"
#include "output/wording.h"

#include <math.h>

void qo_write_reasons(qo_text *text, const qosopt_result *result) {
    for (size_t i = 0; i < result->reasons.count; i++)
        qo_text_wrapped(text, "  - ", 4, result->reasons.items[i]);
}

static void write_refusal(qo_text *text, const qosopt_result *result) {
    qo_text words = {0};
    qo_text_printf(&words, "Infeasible%s: %s.", qo_verdict_proviso(result), qo_refusal_of(result));
    qo_text_paragraph(text, &words);
    qo_write_reasons(text, result);
    qo_text_wrapped(text, "Next: ", 6,
                    result->capacity.task ? "change what is named above, and ask again."
                    : result->scenario->type_count > 0
                        ? "`qosopt fleet` spreads the tasks over the scenario's `machines`."
                    : result->optimised
                        ? "change what is named above. `qosopt capacity` says how many copies fit."
                        : "leave out the budgets, and `qosopt optimise` chooses them.");
    if (result->optimised && !result->scenario->pooled)
        qo_text_puts(text, "\nThe least budgets that meet each floor, or else come closest:\n");
}

static void write_capacity(qo_text *text, const qosopt_result *result) {
    const qo_capacity *const capacity = &result->capacity;
    const size_t *const costs = capacity->costs;
    const bool pooled = result->scenario->pooled;
    qo_text words = {0};
    if (capacity->copies == 0)
        qo_text_puts(&words, "Not even one copy");
    else
        qo_text_printf(&words, "%s%zu %s", capacity->proved || pooled ? "" : "At least ",
                       capacity->copies, capacity->copies == 1 ? "copy" : "copies");
    qo_text_printf(&words, " of '%s' %s with every floor met", capacity->task->name,
                   capacity->copies > 1 ? "fit" : "fits");
    if (pooled && capacity->copies > 0)
        qo_text_printf(&words,
                       " if the machine is theirs,\nand %zu whatever the neighbours do, with the "
                       "larger shares of `pooled: false`",
                       capacity->isolated);
    qo_text_printf(&words, ".\n%s", capacity->copies > 0 ? capacity->limit : "");
    if (pooled)
        qo_text_printf(&words,
                       "%sWithout one of the safety margins, this many more would fit: %zu without "
                       "the cap, %zu without the scheduler's lag, %zu without `scale`, "
                       "%zu without `confidence`. Isolation would cost %zu.",
                       capacity->copies > 0 ? "\n" : "", costs[QO_MARGIN_CAP], costs[QO_MARGIN_LAG],
                       costs[QO_MARGIN_SCALE], costs[QO_MARGIN_CONFIDENCE],
                       costs[QO_MARGIN_ISOLATION]);
    else if (capacity->copies > 0)
        qo_text_printf(&words,
                       "\nThat many fit whatever the neighbours do. If the machine is theirs, "
                       "%s`platform.pooled: true` counts what they can share.",
                       result->scenario->platform->pool_caveat ? "" : "`scheduler: cgroup` with ");
    qo_text_paragraph(text, &words);
}

static void say_answer(qo_text *words, const qosopt_result *result) {
    /* A bound cannot overstate a probability, so it needs no mention beside "feasible". */
    const bool is_optimal = result->verdict == QOSOPT_OPTIMAL;
    qo_text_printf(words, "%s%s: ", is_optimal ? "Optimal" : "Feasible",
                   is_optimal                           ? qo_verdict_proviso(result)
                   : result->scenario->platform->caveat ? " by estimate"
                                                        : "");
    if (!result->optimised)
        qo_text_puts(words, "every requirement holds");
    else if (result->count == 1)
        qo_text_puts(words, "the task fits");
    else
        qo_text_printf(words, result->count == 2 ? "both tasks fit" : "all %zu tasks fit",
                       result->count);
    if (qo_goal_of(result) == QO_BANDWIDTH)
        qo_text_printf(words, ", and the %s %s", result->optimised ? "floors need" : "budgets take",
                       qo_show_objective(result).text);
    else if (isfinite(result->value))
        qo_text_printf(words, ", and the %s is %s", qo_goal_noun(qo_goal_of(result)),
                       qo_show_objective(result).text);
    qo_text_puts(words, ".\n");
}

static void say_price(qo_text *words, const qosopt_result *result) {
    const bool in_percent = qo_goal_of(result) == QO_WORST_PROBABILITY;
    const double gain = result->price / (in_percent ? 1 : 100);
    if (gain >= 1e-4)
        qo_text_printf(words, " 1%% more of a CPU would add about %s%s.",
                       qo_with_unit(qo_show_digits(gain, 2, QO_DOWNWARD),
                                    in_percent ? NULL : qo_quality_unit(result))
                           .text,
                       in_percent ? "%" : "");
    else if (isfinite(gain))
        qo_text_puts(words, " A little more CPU would gain next to nothing.");
}

/* Returns whether the objective has been given far more than it can use. */
static bool say_limit(qo_text *words, const qosopt_result *result) {
    const qosopt_scenario *const scenario = result->scenario;
    const qo_label room = qo_show_room(scenario);
    const bool is_least = scenario->objective == QO_MIN_BANDWIDTH;
    double worst = 0;
    for (size_t i = 0; i < result->count; i++)
        worst = fmax(worst, result->reservations[i].miss);
    const bool is_roomy = result->optimised && !is_least && worst < QO_TOO_RARE;
    if (is_roomy)
        qo_text_printf(words, "The CPU is no limit: with the times given, %s.",
                       worst > 0 ? "each task misses under 1 in a billion deadlines"
                                 : "no deadline is missed");
    else if (scenario->pooled)
        qo_text_printf(words, "The mean load is %s, of the %s under the cap.",
                       qo_show_cpus(result->pool.load, QO_UPWARD).text, room.text);
    else if (result->spare < 0.005 * result->used)
        qo_text_printf(words, "The CPU is the limit: they take all that the cap allows, %s.",
                       room.text);
    else
        qo_text_printf(words, "The tasks leave %s spare, of the %s under the cap.",
                       qo_show_cpus(result->spare, QO_DOWNWARD).text, room.text);
    if (is_least && scenario->cpus > 1)
        qo_text_printf(words, " They run on %d of the %d CPUs.", result->cpus_used, scenario->cpus);
    if (!is_least && !is_roomy)
        say_price(words, result);
    if (result->optimised && result->verdict == QOSOPT_FEASIBLE && !is_roomy &&
        !scenario->is_in_fleet)
        qo_text_puts(words, " This is not proved optimal.");
    if (result->verdict == QOSOPT_FEASIBLE && isfinite(result->bound) && !scenario->pooled &&
        !is_roomy)
        qo_text_printf(words, " No budgets do better than %s.", qo_show_bound(result).text);
    return is_roomy;
}

static void write_verdict(qo_text *text, const qosopt_result *result) {
    qo_text words = {0};
    if (result->capacity.task)
        write_capacity(text, result);
    if (result->verdict == QOSOPT_INFEASIBLE) {
        write_refusal(text, result);
        return;
    }
    if (result->capacity.task) {
        qo_text_printf(&words,
                       "Next: give the task `count: %zu`, and `qosopt export` writes the settings.",
                       result->capacity.copies);
    } else {
        say_answer(&words, result);
        qo_text_puts(&words,
                     say_limit(&words, result)
                         ? "\nNext: `--set objective=min-bandwidth` shows what the floors need."
                         : "\nNext: `qosopt export` writes the settings, and `qosopt report` a "
                           "page to sign.");
    }
    qo_text_paragraph(text, &words);
}

static void write_cpus(qo_text *text, const qosopt_result *result) {
    const qo_cpu_load *const loads = result->loads;
    for (int first = 0, last = 0; first < result->scenario->cpus; first = ++last) {
        while (last + 1 < result->scenario->cpus && loads[last + 1].used == loads[first].used)
            last++;
        const bool over = loads[first].spare < 0;
        qo_write_labelled(
            text,
            (last > first ? qo_label_of("CPUs %d-%d", first, last) : qo_label_of("CPU %d", first))
                .text,
            "%s used, %s %s%s", qo_show_load(loads[first].used, result->cap, QO_UPWARD).text,
            qo_show_load(fabs(loads[first].spare), result->cap, over ? QO_UPWARD : QO_DOWNWARD)
                .text,
            over ? "over" : "spare", last > first ? ", each" : "");
    }
}

/* Where tasks differ in their solver or grid, their table has the column instead. */
static void write_totals(qo_text *text, const qosopt_result *result) {
    const qosopt_scenario *const scenario = result->scenario;
    const bool over = result->spare < 0;
    qo_text_puts(text, "\n");
    if (*scenario->name)
        qo_write_labelled(text, "Scenario", "%s", scenario->name);
    if (isfinite(result->value))
        qo_write_labelled(text, "Objective", "%s: %s, %s%s",
                          qo_objective_names[scenario->objective], qo_show_objective(result).text,
                          qo_verdict_name(result->verdict), qo_verdict_proviso(result));
    qo_write_labelled(text, "Bandwidth", "%s used and %s %s, with a cap of %s",
                      qo_show_cpus(result->used, QO_UPWARD).text,
                      qo_show_cpus(fabs(result->spare), over ? QO_UPWARD : QO_DOWNWARD).text,
                      over ? "over" : "spare", qo_show_percent(result->cap, 10).text);
    if (scenario->cpus > 1)
        write_cpus(text, result);
    qo_text row = {0};
    const char *const heading = scenario->platform->summarise(scenario, &row);
    if (heading)
        qo_write_labelled(text, heading, "%s", qo_text_string(&row));
    qo_text_clear_part(&row, text);
    if (!qo_has_column(result, "solver"))
        qo_write_labelled(text, "Solver", "%s%s",
                          scenario->pooled ? "a replay of the pool; in isolation, " : "",
                          result->reservations[0].solver);
    if (!qo_has_column(result, "resolution_us"))
        qo_write_labelled(text, "Grid", "%s",
                          qo_show_time(result->reservations[0].resolution).text);
}

void qo_write_result_summary(qo_text *text, const qosopt_result *result, bool verbose) {
    write_verdict(text, result);
    qo_write_task_tables(text, result, verbose);
    if (verbose)
        write_totals(text, result);
}
