/* The warnings of a result. */
#include "analysis/reasons.h"

#include "analysis/final_check.h"
#include "analysis/loads.h"
#include "analysis/trace_findings.h"
#include "base/number.h"
#include "curve/readings.h"
#include "model/density.h"
#include "model/platform.h"
#include "model/resources.h"

#include <math.h>

enum {
    MOST_WARNINGS = 32
};

static qosopt_status warn_of_reservation(qosopt_result *result, const qo_curve *curve,
                                         const qo_reservation *reservation, qo_error *error) {
    const qo_task *const task = reservation->task;
    if (qo_answer_imprecise(curve->key.solver, (qo_answer){.miss = reservation->miss,
                                                           .error = reservation->miss_error}))
        return qo_notes_add(&result->warnings, error,
                            "The solver '%s' could not reach its accuracy for task '%s'. The miss "
                            "probability is rounded up, by at most %s.",
                            reservation->solver, qo_task_title(task),
                            qo_show_digits(reservation->miss_error, 2, QO_UPWARD).text);
    if (reservation->claim.imprecise && result->optimised)
        return qo_notes_add(&result->warnings, error,
                            "The solver '%s' could not reach its accuracy at some budgets of task "
                            "'%s', so the result is safe but not proved to be the best.",
                            reservation->solver, qo_task_title(task));
    if (reservation->miss < 1 || result->verdict == QOSOPT_INFEASIBLE)
        return QOSOPT_OK;
    if (result->scenario->objective != QO_MAX_MIN && !task->budget)
        return qo_notes_add(&result->warnings, error,
                            "Task '%s' has no floor, and this objective %s. Give it "
                            "`min_probability` or `min_quality` to protect it.",
                            qo_task_title(task),
                            task->count > 1 ? "lets copies of it miss every deadline"
                                            : "lets it miss every deadline");
    const int64_t overloaded = qo_problem_overloaded_budget(&curve->problem);
    if (reservation->budget / reservation->budget_step > overloaded + 1)
        return QOSOPT_OK;
    return qo_notes_add(
        &result->warnings, error,
        "Task '%s' meets no deadlines in the long run: it needs more than %s just to keep up.",
        qo_task_title(task),
        qo_describe_allocation(task, overloaded * reservation->budget_step).text);
}

static qosopt_status warn_of_cliff(qosopt_result *result, const qo_reservation *reservation,
                                   qo_error *error) {
    /* A constant is usually a stated worst case, and the table's remark is enough. */
    const qo_workload *const times = reservation->task->execution;
    if (!qo_is_on_cliff(reservation) || qo_lacks_budgets(result) ||
        qo_workload_shortest(times) == qo_workload_longest(times))
        return QOSOPT_OK;
    return qo_notes_add(
        &result->warnings, error,
        "The budget of task '%s' is on a cliff: it is %s above the mean work, so if jobs get that "
        "much slower the task "
        "no longer keeps up, and misses nearly every deadline. Leave a margin with `scale`.",
        qo_task_title(reservation->task),
        qo_show_share(fmax(1 / reservation->load - 1, 0), 1, QO_DOWNWARD).text);
}

/* The miss probability of the same bandwidth with another server period, or 1 if it is not known.
 */
static qosopt_status miss_with(const qo_worker *worker, const qo_curve *curve,
                               const qo_reservation *reservation, qosopt_time server_period,
                               double *miss) {
    qo_task task = *reservation->task;
    task.server_period = server_period;
    qo_answer answer = {.miss = 1};
    if ((qo_problem_needs(&task) & ~curve->key.solver->covers) == 0 && !task.arrivals)
        QO_TRY(qo_evaluate_once(worker, &task, curve->key.solver, reservation->resolution,
                                (qosopt_time)(reservation->bandwidth * (double)server_period),
                                &answer, NULL));
    *miss = answer.miss;
    return QOSOPT_OK;
}

/* Only whole server periods count, so the rest of a period or deadline is bandwidth lost. */
static qosopt_status warn_of_alignment(const qo_worker *worker, qosopt_result *result,
                                       const qo_curve *curve, const qo_reservation *reservation) {
    const qo_task *const task = reservation->task;
    qo_error *const error = worker->error;
    if (task->keeps_shorter_period)
        return qo_notes_add(
            &result->warnings, error,
            "The budget of task '%s' is taken to be for a server period of %s, but without a "
            "budget `auto` chooses %s. Set `server_period` to the one that is meant.",
            qo_task_title(task), qo_show_time(task->server_period).text,
            qo_show_time(task->platform->auto_server_period(task)).text);
    const double release = qo_task_release_waste(task, task->server_period);
    const double deadline = qo_task_deadline_waste(task, task->server_period);
    if (fmax(release, deadline) < (task->arrivals ? 0.1 : 0.02))
        return QOSOPT_OK;
    const qosopt_time better = task->platform->auto_server_period(task);
    const double least =
        fmax(qo_task_release_waste(task, better), qo_task_deadline_waste(task, better));
    double miss = 1;
    char mend[200] = "";
    if (better == task->server_period && !task->arrivals && fmax(release, deadline) < 0.1)
        return QOSOPT_OK;
    if (better != task->server_period)
        QO_TRY(miss_with(worker, curve, reservation, better, &miss));
    if (miss < reservation->miss ||
        ((task->arrivals || reservation->miss == 0 || reservation->miss == 1) &&
         least < fmax(release, deadline) / 2))
        qo_format(mend, sizeof mend, " With `server_period: auto` (%s) it would be %s.",
                  qo_show_time(better).text, qo_show_percent(least, 1).text);
    return qo_notes_add(&result->warnings, error,
                        "Only whole server periods of %s count for task '%s', so %s of its %s is "
                        "lost.%s",
                        qo_show_time(task->server_period).text, qo_task_title(task),
                        qo_show_percent(fmax(release, deadline), 1).text,
                        deadline > release ? "deadline"
                        : task->arrivals   ? "time between releases"
                                           : "period",
                        mend);
}

static qosopt_status warn_of_grid(qosopt_result *result, const qo_curve *curve,
                                  const qo_reservation *reservation, qo_error *error) {
    const qo_task *const task = reservation->task;
    const qosopt_time step = reservation->resolution;
    if (reservation->budget % reservation->budget_step != 0 &&
        (!reservation->meets_floor || reservation->miss == 1))
        return qo_notes_add(
            &result->warnings, error,
            "The budget of task '%s' counts as %s on the grid of %s. A finer "
            "`resolution` would use all of it.",
            qo_task_title(task),
            qo_show_time(reservation->budget - reservation->budget % reservation->budget_step).text,
            qo_show_time(step).text);
    const double steps = fmin(curve->problem.execution.mean,
                              (double)task->server_period / (double)reservation->budget_step);
    if (task->resolution || step <= QO_US || steps >= 25)
        return QOSOPT_OK;
    return qo_notes_add(&result->warnings, error,
                        "The range of times of task '%s' made its grid step %s, which is coarse "
                        "enough to understate the result. %s",
                        qo_task_title(task), qo_show_time(step).text,
                        task->platform->is_fluid
                            ? "Cut the longest times."
                            : "Set a finer `resolution`, or cut the longest times.");
}

/* A floor that is met only because the longest jobs of a normal shape were cut off. */
static qosopt_status warn_of_cut(qosopt_result *result, const qo_task *task, qo_error *error) {
    const qo_modes *const modes = &task->execution->modes;
    double removed = 0;
    for (size_t i = 0; i < (modes->count ? modes->count : 1); i++) {
        const qo_distribution *const times =
            modes->count ? &modes->times[i] : &task->execution->times;
        if (times->shape == QO_NORMAL || times->shape == QO_LOGNORMAL)
            removed +=
                (modes->count ? modes->shares[i] : 1) * qo_distribution_mass_above_max(times);
    }
    if (qo_task_meets_floor(task, removed) || !qo_task_meets_floor(task, 0))
        return QOSOPT_OK;
    return qo_notes_add(
        &result->warnings, error,
        "The distribution of task '%s' is cut off at its `max`, which leaves out %s "
        "of the jobs: more than its floor lets it miss. The floor holds only if no "
        "job takes longer.",
        qo_task_title(task), qo_show_digits(removed, 2, QO_UPWARD).text);
}

/* Keys that say less than they may seem to, so that streams peak together more than is modelled. */
static qosopt_status warn_of_peaks(qosopt_result *result, const qo_task *task, qo_error *error) {
    if (task->shared_spells > 0 && !qo_task_plays_in_order(task))
        QO_TRY(qo_notes_add(&result->warnings, error,
                            "`shared_spells` of task '%s' has no effect: it needs a periodic trace "
                            "that is played in order. Use `aligned: true` to make the copies peak "
                            "together.",
                            task->name));
    const qo_task *first = NULL;
    size_t before = 0;
    for (const qo_task *at = result->scenario->tasks; task->aligned && at < task && before < 2;
         at++)
        if (at->aligned && qo_whole_task(at) != qo_whole_task(task) && before++ == 0)
            first = at;
    if (before != 1)
        return QOSOPT_OK;
    return qo_notes_add(&result->warnings, error,
                        "Tasks '%s' and '%s' are taken to peak at different times, as `aligned` "
                        "ties only the copies of one task. If they carry one source, record them "
                        "together as one task.",
                        first->name, task->name);
}

static qosopt_status warn_of_pool(qosopt_result *result, const qo_reservation *reservation,
                                  qo_error *error) {
    const qo_task *const task = reservation->task;
    QO_TRY(warn_of_peaks(result, task, error));
    if (reservation->floor_is_rare && !(task->confidence > 0 && qo_trace_is_too_short(task)))
        return qo_notes_add(&result->warnings, error,
                            "A replay of the pool has too few jobs of task '%s' to establish its "
                            "floor, so the task falls back on its exact isolated figure, and "
                            "gains nothing from what the others leave idle.",
                            qo_task_title(task));
    if (task->execution->times.shape != QO_TRACE || task->confidence > 0 ||
        !qo_task_has_floor(task) || !reservation->meets_floor)
        return QOSOPT_OK;
    return qo_notes_add(
        &result->warnings, error,
        "The floor of task '%s' holds on its trace, but the trace is only a sample. "
        "Add `confidence: 95%%` to establish it for the program that was recorded.",
        qo_task_title(task));
}

/* Once for each name. */
static qosopt_status warn_of_resources(qosopt_result *result, const qo_task *task,
                                       qo_error *error) {
    for (size_t i = 0; i < task->uses.count; i++) {
        const char *const name = task->uses.at[i].name;
        bool is_known = qo_find_amount(&result->scenario->has, name);
        for (const qo_task *at = result->scenario->tasks; at < task && !is_known; at++)
            is_known = qo_find_amount(&at->uses, name);
        if (!is_known)
            QO_TRY(qo_notes_add(&result->warnings, error,
                                "Task '%s' uses '%s', which is not counted, because %s "
                                "does not say how much there is.",
                                qo_task_title(task), name,
                                result->scenario->is_in_fleet ? "the machines' `has`"
                                                              : "`platform.has`"));
    }
    return QOSOPT_OK;
}

static qosopt_status warn_of_task(const qo_worker *worker, qosopt_result *result,
                                  const qo_curve *curve, const qo_reservation *reservation) {
    qo_error *const error = worker->error;
    QO_TRY(qo_warn_of_load(result, reservation->task, error));
    QO_TRY(warn_of_grid(result, curve, reservation, error));
    QO_TRY(warn_of_cliff(result, reservation, error));
    QO_TRY(warn_of_cut(result, reservation->task, error));
    QO_TRY(qo_warn_of_trace(result, reservation, error));
    QO_TRY(warn_of_resources(result, reservation->task, error));
    if (result->scenario->pooled)
        return warn_of_pool(result, reservation, error);
    if (curve->key.solver->kind == QOSOPT_SOLVER_ESTIMATE)
        return qo_notes_add(&result->warnings, error,
                            "The solver '%s' gives the safe end of a confidence interval, which "
                            "proves nothing.",
                            curve->key.solver->name);
    if (!result->scenario->platform->auto_server_period)
        return QOSOPT_OK;
    return warn_of_alignment(worker, result, curve, reservation);
}

/* Max-min compares qualities as they are, so a probability always loses to decibels. */
static qosopt_status warn_of_scales(qosopt_result *result, qo_error *error) {
    const qo_task *plain = NULL;
    const qo_task *large = NULL;
    for (size_t i = result->scenario->task_count; i-- > 0;) {
        const qo_task *const task = &result->scenario->tasks[i];
        if (task->budget)
            continue;
        if (qo_quality_is_default(&task->quality) && task->max_quality > 1)
            plain = task;
        else if (qo_task_quality(task, 0.5) > 2)
            large = task;
    }
    if (!plain || !large || !result->optimised || result->scenario->objective != QO_MAX_MIN)
        return QOSOPT_OK;
    return qo_notes_add(
        &result->warnings, error,
        "Task '%s' has no `quality`, so its on-time probability is compared with the "
        "far larger quality of '%s', and it is served first until it never misses. "
        "Give it a `quality` on that scale, or a `max_quality` such as 0.999.",
        plain->name, large->name);
}

static qosopt_status warn_of_placement(qosopt_result *result, qo_error *error) {
    qo_notes *const warnings = &result->warnings;
    if (result->placement_open)
        return qo_notes_add(
            warnings, error,
            "No placement under the cap was found, but it is not proved that there is "
            "none. `cpu` can pin tasks to one that you know.");
    if (result->choices_open && result->verdict == QOSOPT_INFEASIBLE)
        return qo_notes_add(warnings, error,
                            "No choices were found that hold, but it is not proved that there are "
                            "none. `choice` can pin tasks to some that you know.");
    if (result->fewer_cpus_might_do)
        return qo_notes_add(warnings, error,
                            "The bandwidth is the least possible, but it is not proved that fewer "
                            "CPUs cannot hold it.");
    return QOSOPT_OK;
}

/* Of the copies that start here. */
static const qo_reservation *least_served(const qo_reservation *first) {
    const qo_reservation *least = first;
    for (size_t copy = 1; copy < first->task->count; copy++)
        least = first[copy].budget < least->budget ? &first[copy] : least;
    return least;
}

qosopt_status qo_add_warnings(const qo_worker *worker, qosopt_result *result) {
    qo_error *const error = worker->error;
    const char *const caveat = qo_caveat_of(result->scenario);
    if (caveat)
        QO_TRY(qo_notes_add(&result->warnings, error, "%s", caveat));
    QO_TRY(warn_of_placement(result, error));
    QO_TRY(warn_of_scales(result, error));
    const size_t most = result->warnings.count + MOST_WARNINGS;
    qo_curve *curve = NULL;
    for (const qo_reservation *at = result->reservations; at < result->reservations + result->count;
         at++) {
        if (result->warnings.count >= most)
            return qo_notes_add(&result->warnings, error, "Further warnings are left out.");
        if (!curve || at->task != at[-1].task) {
            QO_TRY(qo_curve_of(worker, at, &curve));
            QO_TRY(warn_of_task(worker, result, curve, least_served(at)));
        }
        QO_TRY(warn_of_reservation(result, curve, at, error));
    }
    return QOSOPT_OK;
}
