#include "optimiser/explain.h"

#include "base/units.h"
#include "optimiser/evidence.h"

#include <math.h>

/* A list of tasks or a run of like sentences stops here. */
enum {
    MOST_NAMED = 8
};

/* Rounded down. */
static qo_label show_probability(double probability) {
    const int decimals = probability > 0.9999 ? 12 : 4;
    const double scale = pow(10, decimals + 2);
    return qo_show_percent((double)qo_round_down(probability * scale) / scale, decimals);
}

/* Rounded up, so that what is over the cap shows as over it. */
static qo_label show_bandwidth(double share) {
    return qo_show_percent((double)qo_round_up(share * 1e6) / 1e6, 4);
}

static qosopt_status explain_floor(qosopt_result *result, const qo_reservation *held,
                                   qo_error *error) {
    const qo_task *const task = held->task;
    char gap[200];
    if (held->quality < task->min_quality)
        qo_format(gap, sizeof gap, "its quality is %.8g and its floor is %.8g", held->quality,
                  task->min_quality);
    else
        qo_format(gap, sizeof gap, "it meets %s of its deadlines and its floor is %s",
                  show_probability(held->probability).text,
                  qo_show_percent(1 - task->max_miss, 12).text);
    if (task->budget)
        return qo_notes_add(&result->reasons, error,
                            "Task '%s' is under its floor: with its budget of %s %s.", task->name,
                            qo_show_time(held->budget).text, gap);
    return qo_notes_add(&result->reasons, error,
                        "No budget reaches the floor of task '%s': even with %s in every %s, %s.",
                        task->name, qo_show_time(held->budget).text,
                        qo_show_time(task->server_period).text, gap);
}

/* What the copies of one task take on a CPU. */
typedef struct user {
    const qo_task *task;
    size_t copies;
    double bandwidth;
} user;

/* Keeps the largest, in order. */
static void rank_user(user *largest, user next) {
    for (size_t i = 0; i < MOST_NAMED && next.task; i++) {
        if (!largest[i].task || next.bandwidth > largest[i].bandwidth) {
            const user displaced = largest[i];
            largest[i] = next;
            next = displaced;
        }
    }
}

/* QO_ANY_CPU lists them all. */
static void list_users(const qosopt_result *result, int cpu, qo_text *text) {
    user largest[MOST_NAMED] = {{0}};
    size_t users = 0;
    for (size_t i = 0; i < result->count;) {
        user next = {.task = result->reservations[i].task};
        for (; i < result->count && result->reservations[i].task == next.task; i++) {
            if (cpu == QO_ANY_CPU || result->reservations[i].cpu == cpu) {
                next.copies++;
                next.bandwidth += result->reservations[i].bandwidth;
            }
        }
        users += next.copies > 0;
        if (next.copies > 0)
            rank_user(largest, next);
    }
    for (size_t i = 0; i < MOST_NAMED && largest[i].task; i++) {
        qo_text_printf(text, "%s'%s' %s", i ? ", " : "", largest[i].task->name,
                       qo_show_percent(largest[i].bandwidth, 2).text);
        if (largest[i].copies > 1)
            qo_text_printf(text, " (%zu copies)", largest[i].copies);
    }
    if (users > MOST_NAMED)
        qo_text_printf(text, " and %zu more", users - MOST_NAMED);
}

static qosopt_status explain_load(qosopt_result *result, int cpu, qo_error *error) {
    const int cpus = result->scenario->cpus;
    const char *const who = result->optimised ? "The floors need" : "The budgets take";
    const qo_label cap = qo_show_percent(result->cap, 10);
    qo_text text = {0};
    if (cpus == 1)
        qo_text_printf(&text, "%s %s of the CPU and the cap is %s: ", who,
                       show_bandwidth(result->used).text, cap.text);
    else if (cpu == QO_ANY_CPU)
        qo_text_printf(&text, "%s %s of one CPU, and %d CPUs capped at %s give %s: ", who,
                       show_bandwidth(result->used).text, cpus, cap.text,
                       qo_show_percent(result->cap * cpus, 8).text);
    else
        qo_text_printf(&text,
                       "%s %s of CPU %d in the best placement found, and the cap is %s: ", who,
                       show_bandwidth(result->loads[cpu].used).text, cpu, cap.text);
    list_users(result, cpu, &text);
    const qosopt_status status =
        text.failed ? qo_no_memory(error)
                    : qo_notes_add(&result->reasons, error, "%s.", qo_text_string(&text));
    qo_text_clear(&text);
    return status;
}

qosopt_status qo_explain_failures(qosopt_result *result, qo_error *error) {
    const qo_task *explained = NULL;
    for (size_t i = 0; i < result->count; i++) {
        const qo_reservation *const held = &result->reservations[i];
        if (!held->meets_floor && held->task != explained) {
            explained = held->task;
            QO_TRY(explain_floor(result, held, error));
        }
    }
    if (result->spare < 0)
        return explain_load(result, QO_ANY_CPU, error);
    for (int cpu = 0, named = 0; cpu < result->scenario->cpus && named < MOST_NAMED; cpu++) {
        if (result->loads[cpu].spare < 0) {
            QO_TRY(explain_load(result, cpu, error));
            named++;
        }
    }
    return QOSOPT_OK;
}

static qosopt_status doubt_reservation(qosopt_result *result, const qo_demand *demand,
                                       const qo_reservation *held, qo_error *error) {
    const qo_task *const task = held->task;
    if (qo_answer_imprecise(demand->solver,
                            (qo_answer){.miss = held->miss, .error = held->miss_error}))
        return qo_notes_add(&result->warnings, error,
                            "The solver '%s' could not reach its accuracy for task '%s'. The miss "
                            "probability is rounded up, by at most %.1e.",
                            held->solver, task->name, held->miss_error);
    if (demand->imprecise && result->optimised)
        return qo_notes_add(&result->warnings, error,
                            "The solver '%s' could not reach its accuracy at some budgets of task "
                            "'%s', so the result is safe but not proved to be the best.",
                            held->solver, task->name);
    if (held->miss < 1 || result->verdict == QOSOPT_INFEASIBLE)
        return QOSOPT_OK;
    if (result->scenario->objective != QO_MAX_MIN && !task->budget)
        return qo_notes_add(&result->warnings, error,
                            "Task '%s' has no floor, and this objective %s. Give it "
                            "`min_probability` or `min_quality` to protect it.",
                            task->name,
                            task->count > 1 ? "lets copies of it miss every deadline"
                                            : "lets it miss every deadline");
    const int64_t overloaded = qo_problem_overloaded_budget(&demand->curve->problem);
    if (held->budget / held->resolution > overloaded + 1)
        return QOSOPT_OK;
    return qo_notes_add(&result->warnings, error,
                        "Task '%s' meets no deadlines in the long run: it needs more than %s in "
                        "every %s just to keep up.",
                        task->name, qo_show_time(overloaded * held->resolution).text,
                        qo_show_time(task->server_period).text);
}

/* Only whole server periods count, so the rest of a period or deadline is bandwidth lost. */
static qosopt_status doubt_alignment(qosopt_result *result, const qo_task *task, qo_error *error) {
    const double release = qo_task_release_waste(task, task->server_period);
    const double deadline = qo_task_deadline_waste(task, task->server_period);
    if (fmax(release, deadline) < (task->arrivals ? 0.1 : 0.02))
        return QOSOPT_OK;
    const qosopt_time better = qo_task_auto_server_period(task);
    const double least =
        fmax(qo_task_release_waste(task, better), qo_task_deadline_waste(task, better));
    char mend[160] = "";
    if (least < fmax(release, deadline) / 2)
        qo_format(mend, sizeof mend, " With `server_period: auto` (%s) it would be %s.",
                  qo_show_time(better).text, qo_show_percent(least, 1).text);
    return qo_notes_add(&result->warnings, error,
                        "Only whole server periods of %s count for task '%s', so %s of its %s is "
                        "lost.%s",
                        qo_show_time(task->server_period).text, task->name,
                        qo_show_percent(fmax(release, deadline), 1).text,
                        deadline > release ? "deadline"
                        : task->arrivals   ? "time between releases"
                                           : "period",
                        mend);
}

static qosopt_status doubt_grid(qosopt_result *result, const qo_demand *demand,
                                const qo_reservation *held, qo_error *error) {
    const qo_task *const task = demand->task;
    const qosopt_time step = demand->resolution;
    if (held->budget % step != 0 && (!held->meets_floor || held->miss == 1))
        return qo_notes_add(&result->warnings, error,
                            "The budget of task '%s' counts as %s on the grid of %s. A finer "
                            "`resolution` would use all of it.",
                            task->name, qo_show_time(held->budget / step * step).text,
                            qo_show_time(step).text);
    const double steps =
        fmin(demand->curve->problem.execution.mean, (double)task->server_period / (double)step);
    if (task->resolution || step <= QO_US || steps >= 25)
        return QOSOPT_OK;
    return qo_notes_add(&result->warnings, error,
                        "The range of times of task '%s' made its grid step %s, which is coarse "
                        "enough to understate the result. Set a finer `resolution`, or cut the "
                        "longest times.",
                        task->name, qo_show_time(step).text);
}

/* A floor that is met only because the longest jobs of a normal shape were cut off. */
static qosopt_status doubt_cut(qosopt_result *result, const qo_task *task, qo_error *error) {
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
        "The distribution of task '%s' is cut off at its `max`, which leaves out %.2g "
        "of the jobs: more than its floor lets it miss. The floor holds only if no "
        "job takes longer.",
        task->name, removed);
}

static qosopt_status doubt_task(qosopt_result *result, const qo_demand *demand,
                                const qo_reservation *held, qo_error *error) {
    QO_TRY(doubt_grid(result, demand, held, error));
    QO_TRY(doubt_cut(result, demand->task, error));
    QO_TRY(qo_doubt_trace(result, held, error));
    if (demand->solver->kind == QOSOPT_SOLVER_ESTIMATE)
        return qo_notes_add(&result->warnings, error,
                            "The solver '%s' gives the safe end of a confidence interval, which "
                            "proves nothing.",
                            demand->solver->name);
    return doubt_alignment(result, demand->task, error);
}

/* Max-min compares qualities as they are, so a probability always loses to decibels. */
static qosopt_status doubt_scales(qosopt_result *result, qo_error *error) {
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
    return qo_notes_add(&result->warnings, error,
                        "Task '%s' has no `quality`, so its on-time probability is compared with the "
                        "far larger quality of '%s', and it is served first until it never misses. "
                        "Give it a `quality` on that scale, or a `max_quality` such as 0.999.",
                        plain->name, large->name);
}

qosopt_status qo_explain_doubts(const qo_plan *plan, qo_error *error) {
    qosopt_result *const result = plan->result;
    QO_TRY(doubt_scales(result, error));
    const size_t most = result->warnings.count + 4 * MOST_NAMED;
    for (size_t i = 0; i < plan->count; i++) {
        if (result->warnings.count >= most)
            return qo_notes_add(&result->warnings, error, "Further warnings are left out.");
        const qo_demand *const demand = plan->claims[i].demand;
        if (i == 0 || demand != plan->claims[i - 1].demand)
            QO_TRY(doubt_task(result, demand, &result->reservations[i], error));
        QO_TRY(doubt_reservation(result, demand, &result->reservations[i], error));
    }
    return QOSOPT_OK;
}
