#include "analysis/trace_findings.h"

#include "base/number.h"
#include "curve/readings.h"
#include "model/platform.h"
#include "solver/runs.h"

#include <math.h>

/* The order is said to matter when it changes the miss rate this many times over, on the evidence
 * of at least this many misses. */
static const double FEWEST_MISSES = 3;
static const double WIDE_RATIO = 3;

/* At which floors are judged when the task gives no confidence, and of the interval. */
static const double USUAL_CONFIDENCE = 0.95;

static bool establishes(const qo_trace_sample *sample, const qo_task *task, int64_t budget) {
    const qo_run_query query = {budget, task->freeze_tail, qo_task_allowed_run(task), true};
    return qo_task_meets_floor(task, qo_upper_confidence(sample, budget, 0, USUAL_CONFIDENCE)) &&
           (task->max_freeze == QO_UNBOUNDED ||
            qo_established_run(sample, query, USUAL_CONFIDENCE) != QO_UNBOUNDED);
}

static void assess_floors(const qo_trace_sample *sample, int64_t budget,
                          qo_reservation *reservation) {
    const qo_task *const task = reservation->task;
    if (task->confidence > 0 || !reservation->meets_floor || !qo_task_has_floor(task) ||
        establishes(sample, task, budget))
        return;
    reservation->trace.unestablished = true;
    const int64_t most = qo_task_most_budget(task) / reservation->budget_step;
    int64_t enough = most + 1;
    for (int64_t step = budget / 16 + 1; enough - budget > 1; step *= 2) {
        const int64_t half = (enough - budget) / 2;
        const int64_t tried = budget + (step < half ? step : half);
        *(establishes(sample, task, tried) ? &enough : &budget) = tried;
        step = step < half ? step : half;
    }
    reservation->trace.establishing_budget = enough <= most ? enough * reservation->budget_step : 0;
}

static qosopt_status fill_readings(const qo_worker *worker, qo_curve *curve, int64_t budget,
                                   bool rough, qo_reservation *reservation) {
    qo_answer independent = {.miss = 1};
    qo_answer recorded;
    qo_trace_sample sample;
    const qo_question bound =
        qo_bound_question(worker, curve, QO_ASK_UPPER_BOUND, budget, QO_FOR_READINGS);
    if (rough && qo_curve_takes(worker, curve, QO_BOUNDED_READINGS) && reservation->miss_error == 0)
        QO_TRY(qo_curve_ask(worker, curve, bound, &independent));
    if (independent.miss >= reservation->miss)
        QO_TRY(
            qo_curve_ask(worker, curve, (qo_question){QO_ASK_SOLVER, budget, 0, 0}, &independent));
    QO_TRY(qo_curve_ask(worker, curve, (qo_question){QO_ASK_REPLAY, budget, 0, 0}, &recorded));
    QO_TRY(qo_trace_sample_init(&sample, &curve->problem, false, worker->error));
    const qo_interval interval = qo_miss_interval(&sample, budget, USUAL_CONFIDENCE);
    reservation->trace = (qo_trace_findings){.jobs = sample.jobs.count,
                                             .recorded_miss = recorded.miss,
                                             .independent_miss = independent.miss,
                                             .low = interval.low,
                                             .high = interval.high};
    qo_trace_sample_clear(&sample);
    return QOSOPT_OK;
}

qosopt_status qo_find_trace_findings(const qo_worker *worker, qo_curve *curve, bool rough,
                                     qo_reservation *reservation) {
    const qosopt_problem *const problem = &curve->problem;
    const qo_workload *const execution = reservation->task->execution;
    const int64_t budget = reservation->budget / reservation->budget_step;
    if (execution->times.shape != QO_TRACE)
        return QOSOPT_OK;
    if (problem->trace)
        QO_TRY(fill_readings(worker, curve, budget, rough, reservation));
    if (!qo_task_has_floor(reservation->task) || reservation->task->confidence > 0)
        return QOSOPT_OK;
    qo_trace_sample sample;
    QO_TRY(
        qo_trace_sample_init(&sample, problem, execution->order == QO_INDEPENDENT, worker->error));
    assess_floors(&sample, budget, reservation);
    qo_trace_sample_clear(&sample);
    return QOSOPT_OK;
}

static qosopt_status warn_of_order(qosopt_result *result, const qo_reservation *reservation,
                                   qo_error *error) {
    const qo_trace_findings *const trace = &reservation->trace;
    const bool bursts = trace->recorded_miss > WIDE_RATIO * trace->independent_miss &&
                        trace->recorded_miss * (double)trace->jobs >= FEWEST_MISSES;
    const bool spreads = trace->independent_miss > WIDE_RATIO * trace->recorded_miss &&
                         trace->independent_miss > trace->high &&
                         isnan(reservation->exact_probability);
    if (!bursts && !spreads)
        return QOSOPT_OK;
    const qo_order order = reservation->task->execution->order;
    const char *const advice =
        order == QO_BOTH                   ? (bursts ? "The worse is used."
                                                     : "The worse is used; if the order always holds, as in a group "
                                                       "of pictures, `order: recorded` needs less bandwidth.")
        : bursts == (order == QO_RECORDED) ? "The worse is used."
                                           : "The better is used; `order: both` is safer.";
    return qo_notes_add(&result->warnings, error,
                        "The order of the jobs matters for task '%s': its miss rate is %s as "
                        "recorded and %s for independent jobs. %s",
                        qo_task_title(reservation->task), qo_show_miss(trace->recorded_miss).text,
                        qo_show_miss(trace->independent_miss).text, advice);
}

static double confidence_of(const qo_task *task) {
    return task->confidence > 0 ? task->confidence : USUAL_CONFIDENCE;
}

bool qo_trace_is_too_short(const qo_task *task) {
    const qo_distribution *const times = &task->execution->times;
    return times->shape == QO_TRACE && qo_task_meets_floor(task, 0) &&
           !qo_task_meets_floor(task, qo_best_confidence(times->count, confidence_of(task)));
}

qosopt_status qo_note_short_trace(qo_notes *notes, const qo_task *task, qo_error *error) {
    const size_t jobs = task->execution->times.count;
    const double confidence = confidence_of(task);
    const double allowed = qo_task_allowed_miss(task);
    char mend[160] = "No trace can show that a job is never late, so lower the floor.";
    if (allowed > 1e-15)
        qo_format(mend, sizeof mend,
                  "Record at least %.0f jobs, and several times as many for a tight budget, or "
                  "lower the floor.",
                  qo_jobs_to_establish(allowed, confidence));
    return qo_notes_add(notes, error,
                        "The floor of task '%s' asks for rarer misses than its trace can show: "
                        "with `confidence: %s`, %zu jobs "
                        "establish a miss rate of %s at best, whatever the budget. %s",
                        qo_task_title(task), qo_show_percent(confidence, 10).text, jobs,
                        qo_show_miss(qo_best_confidence(jobs, confidence)).text, mend);
}

static qosopt_status warn_of_floor(qo_notes *notes, const qo_reservation *reservation,
                                   qo_error *error) {
    const qo_task *const task = reservation->task;
    const qosopt_time enough = reservation->trace.establishing_budget;
    if (qo_trace_is_too_short(task))
        return qo_note_short_trace(notes, task, error);
    char cost[160] = "no budget would do: record a longer trace, or lower the floor";
    if (enough > 0)
        qo_format(
            cost, sizeof cost, "it takes %s%s, which is %s more",
            task->platform->is_fluid ? "" : "a budget of ",
            (task->platform->is_fluid ? qo_describe_allocation(task, enough) : qo_show_time(enough))
                .text,
            qo_show_percent_up((double)enough / (double)reservation->budget - 1, 1).text);
    return qo_notes_add(notes, error,
                        "The floor of task '%s' holds on its trace, but the trace is only a "
                        "sample, and does not establish it for "
                        "the program that was recorded. Add `confidence: 95%%` for that; %s.",
                        qo_task_title(task), cost);
}

static qosopt_status warn_of_length(qo_notes *notes, const qo_task *task, qo_error *error) {
    const size_t jobs = task->execution->times.count;
    const double best = qo_best_confidence(jobs, confidence_of(task));
    if (task->max_freeze != QO_UNBOUNDED && best > task->freeze_tail)
        QO_TRY(
            qo_notes_add(notes, error,
                         "With `confidence: %s`, the %zu jobs of task '%s' can establish its "
                         "`max_freeze` only for %s of jobs. Lower "
                         "`freeze_percentile` to that, or record at least %.0f jobs.",
                         qo_show_percent(confidence_of(task), 10).text, jobs, qo_task_title(task),
                         qo_show_probability(1 - best, 2).text,
                         qo_jobs_to_establish(fmax(task->freeze_tail, 1e-6), confidence_of(task))));
    if (task->confidence == 0 || jobs >= QO_FEW_JOBS)
        return QOSOPT_OK;
    return qo_notes_add(notes, error,
                        "The trace of task '%s' has only %zu jobs, and `confidence` cannot allow "
                        "for a kind of slow spell that it "
                        "does not contain. Record a few thousand.",
                        qo_task_title(task), jobs);
}

qosopt_status qo_warn_of_trace(qosopt_result *result, const qo_reservation *reservation,
                               qo_error *error) {
    const qo_task *const task = reservation->task;
    const bool has_trace = task->execution->times.shape == QO_TRACE;
    if (!has_trace && task->confidence > 0 &&
        qo_workload_shortest(task->execution) < qo_workload_longest(task->execution))
        return qo_notes_add(&result->warnings, error,
                            "`confidence` does nothing for task '%s', whose times are not a trace. "
                            "Its distribution is taken to be the true one.",
                            qo_task_title(task));
    if (!has_trace)
        return QOSOPT_OK;
    /* With a confidence and the worse of both orders, there is nothing left to advise. */
    if (reservation->trace.jobs > 0 && (task->confidence == 0 || task->execution->order != QO_BOTH))
        QO_TRY(warn_of_order(result, reservation, error));
    if (reservation->trace.unestablished && reservation->meets_floor)
        QO_TRY(warn_of_floor(&result->warnings, reservation, error));
    return warn_of_length(&result->warnings, task, error);
}
