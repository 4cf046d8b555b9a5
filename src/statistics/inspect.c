#include "base/context.h"
#include "statistics/steps.h"

#include <math.h>
#include <stdlib.h>

enum {
    FEWEST_TESTED = 30
};

/* Likelihood favours the usual jobs, being so many. When that leaves no mode for the slow ones, the
 * fit is tried again blind to the differences among these shares of the jobs. */
static const double BULKS[] = {0, 0.9, 0.99};

static qosopt_status examine(qosopt_inspection *made, qo_error *error) {
    qo_workload *const workload = made->sample->workload;
    const qo_distribution *const times = &workload->times;
    const bool trace = times->shape == QO_TRACE;
    /* With no miss in n jobs, 95% confidence goes no lower than 3 / n. */
    made->rarest_miss = trace ? fmin(3 / (double)times->count, 1) : NAN;
    if (!qo_describe_times(times, &made->summary))
        return qo_no_memory(error);
    if (trace && !made->sample->is_load && times->count >= FEWEST_TESTED &&
        times->min < times->max) {
        if (!qo_find_patterns(times, &made->patterns))
            return qo_no_memory(error);
        QO_TRY(qo_check_trace(workload, &made->summary, &made->checks, error));
    }
    return qo_advise(made, &made->advice, error);
}

qosopt_status qosopt_inspect(qosopt_context *context, const qosopt_sample *sample,
                             qosopt_inspection **inspection) {
    *inspection = NULL;
    qosopt_inspection *const made = calloc(1, sizeof *made);
    if (!made)
        return qo_no_memory(&context->error);
    made->sample = sample;
    const qosopt_status status = examine(made, &context->error);
    if (status == QOSOPT_OK)
        *inspection = made;
    else
        qosopt_inspection_free(made);
    return status;
}

static void clear(qosopt_inspection *inspection) {
    qo_workload_release(inspection->fit.model);
    qo_notes_clear(&inspection->advice);
}

void qosopt_inspection_free(qosopt_inspection *inspection) {
    if (inspection)
        clear(inspection);
    free(inspection);
}

static qosopt_status check_request(const qosopt_sample *sample, size_t modes, qo_error *error) {
    const qo_distribution *const times = &sample->workload->times;
    const qo_place file = {.file = sample->path};
    if (sample->is_load)
        return qo_bad_input(error, file,
                            "loads have no jobs to fit a model to\n"
                            "  Use the series itself, or measure each job with `qosopt record`.");
    if (times->shape != QO_TRACE)
        return qo_bad_input(error, file,
                            "a PMF has no order of jobs to fit a model to\n"
                            "  Give a trace, with one time for each job.");
    if (modes > QO_MAX_MODES)
        return qo_bad_call(error, "a model has at most %d modes, not %zu\n  Ask for fewer.",
                           QO_MAX_MODES, modes);
    if (modes > 1 && modes * QO_FEWEST_JOBS_PER_MODE > times->count)
        return qo_bad_input(error, file,
                            "%zu modes need at least %zu jobs, and this trace has %zu\n"
                            "  Ask for fewer modes, or record more jobs.",
                            modes, modes * QO_FEWEST_JOBS_PER_MODE, times->count);
    return QOSOPT_OK;
}

/* Keeps the new model if it is the first, or clearly closer to the replay. */
static qosopt_status try_fit(qosopt_context *context, qo_fit_request request,
                             qosopt_inspection *best) {
    const qo_distribution *const trace = &best->sample->workload->times;
    qo_fitted_model fit = {.chosen = request.modes == 0, .seed = request.seed};
    qo_checks checks = best->checks;
    QO_TRY(qo_fit_markov(trace, request, context->pool, &fit.model, &context->error));
    const qosopt_status status =
        qo_check_fit(trace, &best->summary, &fit, &checks, &context->error);
    if (status == QOSOPT_OK && (!best->fit.model || 1.25 * fit.factor < best->fit.factor)) {
        qo_workload_release(best->fit.model);
        best->fit = fit;
        best->checks = checks;
    } else {
        qo_workload_release(fit.model);
    }
    return status;
}

static qosopt_status fit_and_advise(qosopt_context *context, qo_fit_request request,
                                    qosopt_inspection *made) {
    for (size_t i = 0; i < sizeof BULKS / sizeof *BULKS; i++) {
        request.bulk = BULKS[i];
        QO_TRY(try_fit(context, request, made));
        if (!(made->fit.shortfall > QO_GOOD_FACTOR))
            break;
    }
    return qo_advise(made, &made->advice, &context->error);
}

qosopt_status qosopt_inspection_fit(qosopt_context *context, qosopt_inspection *inspection,
                                    size_t modes, uint64_t seed) {
    QO_TRY(check_request(inspection->sample, modes, &context->error));
    qosopt_inspection made = *inspection;
    made.fit = (qo_fitted_model){0};
    made.advice = (qo_notes){0};
    const qo_fit_request request = {.modes = modes, .period = made.patterns.period, .seed = seed};
    const qosopt_status status = fit_and_advise(context, request, &made);
    clear(status == QOSOPT_OK ? inspection : &made);
    if (status == QOSOPT_OK)
        *inspection = made;
    return status;
}
