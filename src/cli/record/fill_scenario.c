#include "cli/record/fill_scenario.h"

#include "yaml/amend.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static double figure(const qo_filled *filled, qosopt_fill_figure which) {
    return qosopt_fill_figure_of(filled->fill, which);
}

static double megabytes_of(const qo_filled *filled) {
    return fmax(ceil(figure(filled, QOSOPT_FILL_COPY_MEMORY) / 1e6), 1);
}

static void set_limit(qo_filled *filled, const char *name, double each, const char *unit) {
    snprintf(filled->limit, sizeof filled->limit, "%s", name);
    filled->each = each;
    filled->unit = unit;
}

void qo_write_filled_task(qo_yaml *yaml, const qo_filled *filled, qosopt_time period,
                          const char *trace) {
    const double deadline = figure(filled, QOSOPT_FILL_DEADLINE_USED);
    if (fmod(deadline, (double)period) == 0)
        qo_yaml_value(yaml, "deadline", "%.0f frames", deadline / (double)period);
    else
        qo_yaml_value(yaml, "deadline", "%.10gms", floor(deadline / 1e3) / 1e3);
    qo_yaml_value(yaml, "min_probability", "%g%%", 100 * figure(filled, QOSOPT_FILL_FLOOR_USED));
    qo_yaml_value(yaml, "confidence", "95%%");
    qo_yaml_value(yaml, "shared_spells", "%g",
                  ceil(100 * figure(filled, QOSOPT_FILL_SHARED_SPELLS)) / 100);
    qo_yaml_aside(yaml, "how far slow seconds hit all the copies at once");
    qo_yaml_map(yaml, "uses");
    qo_yaml_value(yaml, "memory", "%.0fMB", megabytes_of(filled));
    if (*filled->limit && strcmp(filled->limit, "memory") != 0)
        qo_yaml_value(yaml, filled->limit, "%.0f%s", filled->each, filled->unit);
    qo_yaml_end(yaml, 1);
    qo_yaml_map(yaml, "execution");
    qo_yaml_quoted(yaml, "trace", trace);
    qo_yaml_value(yaml, "column", "cpu_us");
    qo_yaml_value(yaml, "scale", "%.10g", filled->scale);
    qo_yaml_end(yaml, 1);
    char aside[80];
    snprintf(aside, sizeof aside, "calibrated to the trial, in which %zu held", filled->copies);
    qo_yaml_aside(yaml, aside);
}

typedef struct calibration {
    const qo_call *call;
    const char *scenario, *folder, *name;
    size_t held;
} calibration;

static qosopt_status build(const calibration *of, double scale, bool as_held,
                           qosopt_scenario **scenario) {
    qosopt_context *const context = of->call->context;
    char number[32];
    qosopt_document *document = NULL;
    qosopt_status status = qosopt_document_parse(context, of->scenario, strlen(of->scenario),
                                                 "scenario.yaml", of->folder, &document);
    snprintf(number, sizeof number, "%.10g", scale);
    if (status == QOSOPT_OK)
        status = qosopt_document_set(context, document, "tasks.*.execution.scale", number);
    snprintf(number, sizeof number, "%zu", of->held);
    if (status == QOSOPT_OK && as_held)
        status = qosopt_document_set(context, document, "tasks.*.count", number);
    /* That spares the search for the least pool. */
    if (status == QOSOPT_OK && as_held)
        status = qosopt_document_set(context, document, "objective", "max-min");
    if (status == QOSOPT_OK)
        status = qosopt_scenario_build(context, document, scenario);
    qosopt_document_free(document);
    return status;
}

static qo_exit try_scale(const calibration *of, double scale, bool *fits) {
    qosopt_scenario *scenario = NULL;
    qosopt_result *result = NULL;
    qosopt_status status = build(of, scale, true, &scenario);
    if (status == QOSOPT_OK)
        status = qosopt_optimise(of->call->context, scenario, &result);
    *fits = status == QOSOPT_OK && qosopt_result_verdict(result) != QOSOPT_INFEASIBLE;
    qosopt_result_free(result);
    qosopt_scenario_free(scenario);
    return qo_check(of->call, status);
}

static qo_exit count_copies(const calibration *of, qo_filled *filled) {
    qosopt_scenario *scenario = NULL;
    qosopt_result *result = NULL;
    qosopt_status status = build(of, filled->scale, false, &scenario);
    if (status == QOSOPT_OK)
        status = qosopt_capacity(of->call->context, scenario, of->name, &result);
    if (status == QOSOPT_OK)
        filled->capacity = (size_t)qosopt_result_figure(result, QOSOPT_COPIES);
    qosopt_result_free(result);
    qosopt_scenario_free(scenario);
    return qo_check(of->call, status);
}

static double in_thousandths(double scale) {
    return floor(1000 * scale + 1e-6) / 1000;
}

/* The greatest from `*scale` to `most` with which the copies that held still fit, to within
 * `ratio`. Of the scales that give this count, it promises the least for a mix or another machine.
 */
static qo_exit find_scale(const calibration *of, double most, double ratio, double *scale) {
    double high = INFINITY;
    while (*scale < most && high > *scale * ratio) {
        const double next =
            in_thousandths(isinf(high) ? fmin(*scale * *scale * 1.2, most) : sqrt(*scale * high));
        bool fits = false;
        QO_STEP(try_scale(of, next, &fits));
        *(fits ? scale : &high) = next;
    }
    return QO_EXIT_DONE;
}

static void limit_to_trial(qo_filled *filled, const char *name) {
    char limit[sizeof filled->limit];
    snprintf(limit, sizeof limit, "%s_tried", name);
    set_limit(filled, limit, 1, "");
    filled->untried = true;
}

qo_filled qo_filled_from(const qosopt_fill *fill) {
    return (qo_filled){
        .fill = fill, .copies = qosopt_trial_copies(qosopt_fill_held(fill)), .scale = 1};
}

void qo_find_limit(qo_filled *filled, const char *name) {
    const qosopt_trial *const failed = qosopt_fill_failed(filled->fill);
    if (!failed)
        limit_to_trial(filled, name);
    else if (qosopt_trial_outcome_of(failed) == QOSOPT_TRIAL_MEMORY)
        set_limit(filled, "memory", megabytes_of(filled), "MB");
    else if (qosopt_trial_outcome_of(failed) != QOSOPT_TRIAL_LATE)
        set_limit(filled, "sessions", 1, "");
}

qo_exit qo_calibrate(const qo_call *call, const char *scenario, const char *folder,
                     const char *name, double usual_scale, qo_filled *filled) {
    const calibration of = {call, scenario, folder, name, filled->copies};
    const double ratio = 1 + fmax(fmin(0.3 / (double)filled->copies, 0.01), 0.003);
    const double least = filled->scale = in_thousandths(figure(filled, QOSOPT_FILL_SLOWEST));
    /* Copies that did not fill the CPUs do not show what a full machine costs. */
    QO_STEP(find_scale(&of, *filled->limit ? usual_scale : INFINITY, ratio, &filled->scale));
    QO_STEP(count_copies(&of, filled));
    /* At the very edge, `capacity` may judge otherwise. */
    for (double back = ratio; filled->capacity < filled->copies && filled->scale > least;
         back *= back) {
        filled->scale = fmax(in_thousandths(filled->scale / back), least);
        QO_STEP(count_copies(&of, filled));
    }
    /* Once one job alone outlasts the deadline, the count falls to 0 at a stroke. No scale then
     * gives the count that held, so it is stated outright. */
    if (filled->capacity > filled->copies) {
        limit_to_trial(filled, name);
        filled->capacity = filled->copies;
    }
    return QO_EXIT_DONE;
}

void qo_explain_filled(const qo_call *call, const qo_filled *filled, const qo_text *old) {
    qo_remark(call, "With `scale: %.10g`, capacity is %zu for this task alone%s.", filled->scale,
              filled->capacity,
              filled->capacity < filled->copies
                  ? ", fewer than held, since it allows for the slowest trial and promises only "
                    "what the trace establishes"
                  : "");
    if (filled->untried)
        qo_remark(
            call,
            "`%s` keeps it within the count that held. Delete that to let the model go further.",
            filled->limit);
    if (old->length == 0)
        return;
    if (!qo_yaml_has(old, "platform.pooled", "true"))
        qo_say("warning: the scenario was there before, and is not pooled. The task is calibrated "
               "for `pooled: true` and `bandwidth: 100%%` under `platform`.");
    if (!*filled->limit)
        return;
    char amount[32];
    snprintf(amount, sizeof amount, "%.0f%s", qo_limit_of(filled), filled->unit);
    char key[sizeof filled->limit + 16];
    snprintf(key, sizeof key, "platform.has.%s", filled->limit);
    if (!qo_yaml_has(old, key, amount))
        qo_say("warning: the scenario was there before. Put `%s: %s` in its `platform.has`, "
               "or capacity will pass the limit.",
               filled->limit, amount);
}
