#include "output/wording.h"

#include "model/platform.h"

#include <math.h>
#include <string.h>

const char *qo_verdict_proviso(const qosopt_result *result) {
    for (size_t i = 0; result->fleet && i < result->fleet->group_count; i++)
        if (result->fleet->groups[i].result)
            return qo_verdict_proviso(result->fleet->groups[i].result);
    for (size_t i = 0; i < result->count; i++)
        if (!isnan(result->reservations[i].exact_probability))
            return " by the solver's bound";
    const bool estimated = result->scenario->platform->caveat ||
                           (result->rests_on_estimates && !result->placement_open);
    return estimated ? " by estimate" : "";
}

const char *qo_refusal_of(const qosopt_result *result) {
    return result->placement_open     ? "no placement was found, though one may exist"
           : !result->optimised       ? "these budgets break a requirement"
           : result->scenario->pooled ? "no weights were found that meet every requirement"
                                      : "no budgets meet every requirement";
}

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

qo_goal qo_goal_for(qo_objective objective, bool only_probabilities) {
    return objective == QO_MAX_MIN && only_probabilities ? QO_WORST_PROBABILITY
                                                         : (qo_goal)objective;
}

qo_goal qo_goal_of(const qosopt_result *result) {
    return qo_goal_for(result->scenario->objective, qo_qualities_are_probabilities(result));
}

const char *qo_goal_name(qo_goal goal) {
    static const char *const names[] = {[QO_WORST_QUALITY] = "Worst quality",
                                        [QO_QUALITY_SUM] = "Weighted quality",
                                        [QO_BANDWIDTH] = "CPU reserved",
                                        [QO_WORST_PROBABILITY] = "Worst on-time rate",
                                        [QO_COST] = "Cost"};
    return names[goal];
}

const char *qo_goal_noun(qo_goal goal) {
    static const char *const nouns[] = {[QO_WORST_QUALITY] = "worst quality",
                                        [QO_QUALITY_SUM] = "weighted sum of qualities",
                                        [QO_BANDWIDTH] = "bandwidth",
                                        [QO_WORST_PROBABILITY] = "worst on-time probability",
                                        [QO_COST] = "cost"};
    return nouns[goal];
}

qo_label qo_show_load(double share, double cap, qo_direction direction) {
    const int64_t parts = llround(cap * (double)QO_WHOLE_CPU);
    int decimals = 2;
    for (int64_t step = QO_WHOLE_CPU / 10000; step > 1 && parts % step != 0; step /= 10)
        decimals++;
    return qo_show_share(share, decimals, direction);
}

qo_label qo_show_value(qo_goal goal, double value, double cap) {
    if (goal == QO_BANDWIDTH)
        return qo_show_load(value, cap, QO_UPWARD);
    if (goal == QO_WORST_PROBABILITY)
        return qo_show_probability(value, qo_probability_decimals(1 - value));
    return goal == QO_COST ? qo_show_digits(value, 10, QO_UPWARD)
                           : qo_show_digits(value, 5, QO_DOWNWARD);
}

qo_label qo_show_bound(const qosopt_result *result) {
    const qo_goal goal = qo_goal_of(result);
    if (goal == QO_BANDWIDTH)
        return qo_show_cpus(result->bound, QO_DOWNWARD);
    if (goal == QO_WORST_PROBABILITY)
        return qo_show_share(result->bound, qo_probability_decimals(1 - result->value), QO_UPWARD);
    return qo_show_digits(result->bound, 5, QO_UPWARD);
}

qo_label qo_with_unit(qo_label figure, const char *unit) {
    return qo_label_of("%s%s%s", figure.text, unit ? " " : "", unit ? unit : "");
}

qo_label qo_show_objective(const qosopt_result *result) {
    const qo_goal goal = qo_goal_of(result);
    if (isnan(result->value))
        return (qo_label){"unknown"};
    if (goal == QO_BANDWIDTH)
        return qo_show_cpus(result->value, QO_UPWARD);
    return qo_with_unit(qo_show_value(goal, result->value, result->cap),
                        goal == QO_WORST_QUALITY ? qo_quality_unit(result) : NULL);
}

qo_label qo_show_psnr(double psnr) {
    return isnan(psnr) ? (qo_label){""} : qo_label_of("%.2f dB", floor(psnr * 100 + 1e-7) / 100);
}

qo_label qo_show_field(const qo_result_field *field, const qo_reservation *copy, int decimals) {
    const double number = field->number;
    switch (field->kind) {
    case QO_AS_FLAG:
        return number != 0 ? (qo_label){"yes"} : (qo_label){"no"};
    case QO_AS_PERCENT:
        return qo_show_percent(number, 10);
    case QO_AS_SHARE:
        return qo_show_share(number, 2, QO_UPWARD);
    case QO_AS_CPUS:
        return qo_show_digits(number, 3, QO_UPWARD);
    case QO_AS_PROBABILITY:
        return qo_show_probability(number, decimals);
    case QO_AS_MISS:
        return qo_show_miss(number);
    case QO_AS_ODDS:
        return qo_show_odds(number);
    case QO_AS_MISS_ERROR:
        return qo_show_interval_top(copy->miss, number, decimals);
    case QO_AS_INTERVAL:
        return qo_label_of("%s to %s", qo_show_digits(number, 2, QO_DOWNWARD).text,
                           qo_show_digits(field[1].number, 2, QO_UPWARD).text);
    case QO_AS_QUALITY:
        return qo_with_unit(qo_show_digits(number, 5, QO_DOWNWARD), copy->task->quality.unit);
    case QO_AS_TIME:
        return qo_show_time(qo_field_time(field));
    case QO_AS_BUDGET:
        return qo_show_allocation(copy->task, qo_field_time(field));
    case QO_AS_FREEZE:
        return qo_show_freeze(qo_field_time(field));
    default:
        return qo_show_exact(number);
    }
}

void qo_write_choices(qo_text *text, const qosopt_result *result) {
    enum {
        MOST_SAID = 24
    };
    const qosopt_scenario *const scenario = result->scenario;
    size_t said = 0;
    for (size_t i = 0; i < scenario->task_count && result->verdict != QOSOPT_INFEASIBLE; i++) {
        const qo_task *const task = &scenario->tasks[i];
        if (!task->choice)
            continue;
        if (said++ == MOST_SAID) {
            qo_text_puts(text, "; and more");
            return;
        }
        if (task->first_copy == 0)
            qo_text_printf(text, "%s%s: ", said > 1 ? "; " : "", task->name);
        else
            qo_text_puts(text, ", ");
        if (task->numbered)
            qo_text_printf(text, "%zu ", task->count);
        qo_text_puts(text, task->choice);
    }
}

qo_label qo_show_room(const qosopt_scenario *scenario) {
    const double cpus = qo_scenario_room(scenario);
    return qo_label_of("%s CPU%s", qo_show_digits(cpus, 9, QO_DOWNWARD).text, cpus == 1 ? "" : "s");
}
