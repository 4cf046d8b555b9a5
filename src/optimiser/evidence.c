#include "optimiser/evidence.h"

#include "base/number.h"
#include "solver/replay.h"

#include <math.h>

/* With no miss in n jobs, 95% confidence goes no lower than 3 / n. */
static const double FEWEST_MISSES = 3;
static const double WIDE_RATIO = 3;

qosopt_status qo_weigh_trace(const qo_lane *lane, const qo_demand *demand, int64_t budget,
                             qo_reservation *held) {
    const qosopt_problem *const problem = &demand->curve->problem;
    if (!problem->trace)
        return QOSOPT_OK;
    qo_answer independent;
    QO_TRY(qo_curve_solved(lane, demand->curve, QO_PROVED, budget, &independent));
    const qo_interval interval = qo_replay_interval(problem, budget);
    held->trace = (qo_trace_evidence){.jobs = demand->task->execution->times.count,
                                      .recorded_miss = qo_curve_replayed(demand->curve, budget),
                                      .independent_miss = independent.miss,
                                      .low = interval.low,
                                      .high = interval.high};
    return QOSOPT_OK;
}

static qosopt_status doubt_order(qosopt_result *result, const qo_reservation *held,
                                 qo_error *error) {
    const qo_trace_evidence *const trace = &held->trace;
    const bool bursts = trace->recorded_miss > WIDE_RATIO * trace->independent_miss &&
                        trace->recorded_miss * (double)trace->jobs >= FEWEST_MISSES;
    const bool spreads = trace->independent_miss > WIDE_RATIO * trace->recorded_miss &&
                         trace->independent_miss > trace->high && isnan(held->exact_probability);
    if (!bursts && !spreads)
        return QOSOPT_OK;
    const qo_order order = held->task->execution->order;
    const char *const advice =
        order == QO_BOTH                   ? (bursts ? "The worse is used."
                                                     : "The worse is used; if the order always holds, as in a group "
                                                       "of pictures, `order: recorded` needs less bandwidth.")
        : bursts == (order == QO_RECORDED) ? "The worse is used."
                                           : "The better is used; `order: both` is safer.";
    return qo_notes_add(&result->warnings, error,
                        "The order of the jobs matters for task '%s': its miss rate is %s as "
                        "recorded and %s for independent jobs. %s",
                        held->task->name, qo_show_miss(trace->recorded_miss).text,
                        qo_show_miss(trace->independent_miss).text, advice);
}

qosopt_status qo_doubt_trace(qosopt_result *result, const qo_reservation *held, qo_error *error) {
    const qo_task *const task = held->task;
    if (task->execution->times.shape != QO_TRACE)
        return QOSOPT_OK;
    if (held->trace.jobs > 0)
        QO_TRY(doubt_order(result, held, error));
    const size_t jobs = task->execution->times.count;
    const double rarest = FEWEST_MISSES / (double)jobs;
    if (qo_task_meets_floor(task, fmin(rarest, 1)) || !qo_task_meets_floor(task, 0))
        return QOSOPT_OK;
    return qo_notes_add(&result->warnings, error,
                        "The floor of task '%s' asks for rarer misses than its trace can show: %zu "
                        "jobs support a miss rate of %s at best. Record more jobs, or add a "
                        "margin with `scale`.",
                        task->name, jobs, qo_show_miss(fmin(rarest, 1)).text);
}
