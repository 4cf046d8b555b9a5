#include "report/page/words.h"

#include "report/page/html.h"

#include <math.h>
#include <string.h>

static const qo_label DASH = {"–"};

qo_label qo_word_value(qo_goal goal, double value, double cap) {
    return isfinite(value) ? qo_show_value(goal, value, cap) : DASH;
}

qo_label qo_word_time(qosopt_time time) {
    if (time >= 10 * QO_MS && time % QO_MS != 0)
        return qo_label_of("%s\u00a0ms", qo_show_microseconds((time + QO_US / 2) / QO_US).text);
    const qo_label plain = qo_show_time(time);
    const size_t digits = strspn(plain.text, "0123456789.");
    const char *const unit = plain.text + digits;
    return qo_label_of("%.*s\u00a0%s", (int)digits, plain.text,
                       strcmp(unit, "us") == 0 ? "µs" : unit);
}

qo_label qo_word_rough_time(double time) {
    static const char *const units[] = {"ns", "µs", "ms", "s"};
    const int unit = (time >= 1e3) + (time >= 1e6) + (time >= 1e9);
    return qo_label_of("%s\u00a0%s", qo_show_digits(time / pow(1e3, unit), 3, QO_UPWARD).text,
                       units[unit]);
}

qo_label qo_word_on_time(double miss) {
    return isnan(miss)
               ? DASH
               : qo_show_probability(qo_probability_from_miss(miss), qo_probability_decimals(miss));
}

qo_label qo_word_miss(double miss) {
    return isnan(miss)                      ? DASH
           : miss > 0 && miss < QO_TOO_RARE ? qo_show_odds(miss)
                                            : qo_show_miss(miss);
}

qo_label qo_word_odds(double miss) {
    if (!(miss >= 0.25))
        return isnan(miss) ? DASH : qo_show_odds(miss);
    if (miss <= 0.99)
        return qo_label_of("%d in 100", (int)qo_round_up(100 * miss));
    return miss < 1 ? (qo_label){"nearly all"} : (qo_label){"every job"};
}

qo_label qo_word_quality(double quality, const char *unit) {
    return isfinite(quality) ? qo_with_unit(qo_show_digits(quality, 5, QO_DOWNWARD), unit) : DASH;
}

qo_label qo_word_freeze(qosopt_time freeze) {
    if (freeze == QO_FREEZE_UNKNOWN)
        return DASH;
    return freeze == 0 || freeze == QO_UNBOUNDED ? qo_show_freeze(freeze)
                                                 : qo_word_rough_time((double)freeze);
}

qo_label qo_word_load(double share) {
    return isfinite(share) ? qo_show_share(share, 2, QO_UPWARD) : DASH;
}

qo_label qo_word_total(double share, double cap, int cpus) {
    if (cpus == 1 || !isfinite(share))
        return qo_word_value(QO_BANDWIDTH, share, cap);
    /* Sums of shares have an absolute error, so round as shares do. */
    const qo_label count = qo_show_load(share / 100, cap / 100, QO_UPWARD);
    return qo_label_of("%.*s\u00a0CPUs", (int)strcspn(count.text, "%"), count.text);
}

qo_label qo_word_percent(double share) {
    return qo_show_percent(share, 10);
}

qo_label qo_word_headroom(double factor) {
    if (isnan(factor))
        return (qo_label){"none"};
    /* Factors are whole thousandths. */
    const long extra = lround((factor - 1) * 1000);
    if (factor >= QO_MOST_HEADROOM)
        return qo_label_of("≥\u00a0%ld%%", extra / 10);
    return extra >= 100 ? qo_label_of("%ld%%", extra / 10)
                        : qo_label_of("%ld.%ld%%", extra / 10, extra % 10);
}

void qo_say_task(qo_text *page, const qo_task *task) {
    qo_html_element(page, "bdi", "%s", qo_task_title(task));
}

void qo_say_batch(qo_text *page, const qo_batch *batch) {
    qo_html_element(page, "bdi", "%s",
                    batch->copies > 1 ? qo_task_title(batch->reservation->task)
                                      : batch->reservation->name);
    if (batch->copies > 1)
        qo_html_element(page, "small", "×\u00a0%zu", batch->copies);
}

static void say_floor(qo_text *page, const qo_task *task) {
    if (isfinite(task->min_quality))
        qo_html_element(page, "div", "≥\u00a0%s",
                        qo_with_unit(qo_show_exact(task->min_quality), task->quality.unit).text);
    if (task->max_miss < 1)
        qo_html_element(page, "div", "≥\u00a0%s on time",
                        qo_show_percent(1 - task->max_miss, 13).text);
    if (task->max_freeze != QO_UNBOUNDED)
        qo_html_element(page, "div", "freeze ≤\u00a0%s", qo_word_time(task->max_freeze).text);
    if (!qo_task_has_floor(task))
        qo_html_say(page, "%s", DASH.text);
}

static qo_label word_field(const qo_result_field *field, const qo_reservation *copy, double cap) {
    switch (field->kind) {
    case QO_AS_SHARE:
        return qo_word_total(field->number, cap, 1);
    case QO_AS_ODDS:
        return qo_word_odds(field->number);
    case QO_AS_QUALITY:
        return qo_word_quality(field->number, copy->task->quality.unit);
    case QO_AS_TIME:
        return qo_word_time(qo_field_time(field));
    case QO_AS_BUDGET:
        return qo_word_allocation(copy->task, qo_field_time(field));
    case QO_AS_FREEZE:
        return qo_word_freeze(qo_field_time(field));
    default:
        return qo_show_field(field, copy, qo_probability_decimals(copy->miss));
    }
}

void qo_say_field(qo_text *page, const qo_result_field *field, const qo_reservation *copy,
                  double cap) {
    if (field->kind == QO_AS_FLOORS)
        say_floor(page, copy->task);
    else if (field->kind == QO_AS_TEXT || isnan(field->number))
        qo_html_say(page, "%s", field->text ? field->text : DASH.text);
    else
        qo_html_say(page, "%s", word_field(field, copy, cap).text);
}

void qo_say_outcome(qo_text *page, const qo_key_figures *key_figures) {
    if (key_figures->verdict != QOSOPT_INFEASIBLE)
        qo_html_element(page, "span class=\"tag good\"", "feasible");
    else if (key_figures->below_floor > 0)
        qo_html_element(page, "span class=\"tag bad\"", "%zu below floor",
                        key_figures->below_floor);
    else
        qo_html_element(page, "span class=\"tag bad\"", "infeasible");
}

qo_label qo_word_allocation(const qo_task *task, qosopt_time budget) {
    return task->platform->typeset(task, budget);
}
