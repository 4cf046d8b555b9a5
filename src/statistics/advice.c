/* What to do about an inspection's findings, in plain words. */
#include "base/number.h"
#include "statistics/steps.h"

#include <math.h>

/* As for the warning on a result. */
static const double WIDE_RATIO = 3;

static qosopt_status advise_on_trends(const qosopt_inspection *inspection, qo_notes *advice,
                                      qo_error *error) {
    const qo_patterns *const found = &inspection->patterns;
    const size_t skip = inspection->sample->skipped + found->warm_up;
    if (found->warm_up)
        QO_TRY(qo_notes_add(advice, error,
                            "The trace starts slower than it ever is again. Unless start-up must "
                            "meet deadlines too, leave it out with `skip: %zu`, and inspect or fit "
                            "again with --skip %zu.",
                            skip, skip));
    if (!found->drifts)
        return QOSOPT_OK;
    return qo_notes_add(advice, error,
                        "Jobs get %s along the trace, so it may not show the long run. Look for a "
                        "cause, such as heat, clock scaling or a change of input, and record for "
                        "longer%s.",
                        found->late > found->early ? "slower" : "faster",
                        found->late > found->early ? " or add a margin with `scale`" : "");
}

static qosopt_status advise_on_order(const qosopt_inspection *inspection, qo_notes *advice,
                                     qo_error *error) {
    const qo_patterns *const found = &inspection->patterns;
    const size_t jobs = inspection->sample->workload->times.count;
    const char *const fit = inspection->fit.model ? "" : " For rarer misses, try --fit auto.";
    if (!found->correlated && !found->drifts)
        return qo_notes_add(advice, error,
                            "The jobs show no correlation, so `order: independent` suits them and "
                            "a Markov model would add nothing. The default, `order: both`, is safe "
                            "too.");
    double most = 1;
    double least = 1;
    for (size_t i = 0; i < inspection->checks.count; i++) {
        const qo_check_row *const row = &inspection->checks.rows[i];
        most = fmax(most, qo_replay_ratio(row, row->independent, jobs));
        least = fmin(least, qo_replay_ratio(row, row->independent, jobs));
    }
    if (most >= WIDE_RATIO)
        return qo_notes_add(advice, error,
                            "Slow jobs come in runs: as recorded they miss over %.0f times as "
                            "often as independent jobs would. Keep the default, `order: both`, and "
                            "do not reduce this trace to a PMF.%s",
                            floor(most), fit);
    if (found->period && least * WIDE_RATIO <= 1)
        return qo_notes_add(advice, error,
                            "The times repeat every %zu jobs, which spreads the slow ones out. If "
                            "that always holds, as in a group of pictures, `order: recorded` or a "
                            "`gop` model needs less bandwidth than the default, `order: both`.%s",
                            found->period, fit);
    return qo_notes_add(advice, error,
                        "The jobs are not independent, so keep the default, `order: both`.%s", fit);
}

static qosopt_status advise_on_fit(const qo_fitted_model *fit, qo_notes *advice, qo_error *error) {
    if (!fit->model || isnan(fit->factor))
        return QOSOPT_OK;
    const bool optimistic = fit->shortfall > QO_GOOD_FACTOR;
    const double factor = ceil((optimistic ? fit->shortfall : fit->factor) * 10) / 10;
    if (fit->factor <= QO_GOOD_FACTOR)
        return qo_notes_add(
            advice, error,
            "The model's miss rates are within a factor of %.1f of the replayed trace's, wherever "
            "the trace has enough misses to tell. Rarer misses are an estimate, not a measurement, "
            "and the model has no job slower than the trace's slowest.",
            factor);
    return qo_notes_add(advice, error,
                        "The model predicts up to %.1f times too %s misses, so %s. Try %s or "
                        "another --seed, or use the trace itself.",
                        factor, optimistic ? "few" : "many",
                        optimistic ? "budgets from it are not safe" : "it may waste bandwidth",
                        fit->model->modes.count < QO_MAX_MODES ? "more modes" : "fewer modes");
}

static qosopt_status advise_on_loads(const qosopt_inspection *inspection, qo_notes *advice,
                                     qo_error *error) {
    const qosopt_sample *const sample = inspection->sample;
    QO_TRY(qo_notes_add(advice, error,
                        "A load hides the peaks of single frames. It shows how many copies keep "
                        "up, and promises no deadline shorter than the sampling interval. `qosopt "
                        "record` measures each frame."));
    if (sample->interval == 0)
        return qo_notes_add(advice, error,
                            "The file does not show how far apart its samples are. Say so beside "
                            "`load`, as in `interval: 2s`.");
    return qo_notes_add(advice, error,
                        "The samples are %s apart. Give the task that `period`, and its "
                        "probability is the share of samples in which it keeps up.",
                        qo_show_time(llround(sample->interval)).text);
}

qosopt_status qo_advise(const qosopt_inspection *inspection, qo_notes *advice, qo_error *error) {
    const qo_distribution *const times = &inspection->sample->workload->times;
    if (inspection->sample->is_load)
        return advise_on_loads(inspection, advice, error);
    if (times->shape != QO_TRACE)
        return qo_notes_add(advice, error,
                            "A PMF has no order, so its jobs count as independent. If slow jobs "
                            "come in runs, misses are more frequent than predicted: inspect a "
                            "trace of the task to find out.");
    if (inspection->patterns.tested) {
        QO_TRY(advise_on_trends(inspection, advice, error));
        QO_TRY(advise_on_order(inspection, advice, error));
    } else if (times->min == times->max && times->count > 1) {
        QO_TRY(qo_notes_add(advice, error,
                            "Every job takes the same time. If that is a surprise, check the "
                            "column and the clock's resolution."));
    }
    QO_TRY(advise_on_fit(&inspection->fit, advice, error));
    if (!inspection->patterns.tested && inspection->rarest_miss > 0.1)
        return qo_notes_add(advice, error,
                            "So few jobs say next to nothing about misses. Record at least 300 for "
                            "a miss rate of 1%%, and 3000 for 0.1%%.");
    return qo_notes_add(advice, error,
                        "%zu jobs support a miss rate of %s (1 in %zu) at best. For a stricter "
                        "floor, record more jobs or add a margin with `scale`.",
                        times->count, qo_show_digits(inspection->rarest_miss, 2, QO_UPWARD).text,
                        times->count / 3);
}
