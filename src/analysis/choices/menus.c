#include "analysis/choices/menus.h"

#include "analysis/final_check.h"
#include "analysis/solve.h"
#include "model/resources.h"
#include "pool/pool.h"

#include <math.h>
#include <string.h>

/* A curve runs from the floor, or the mean load if that is more, to this many times as much. */
static const double CURVE_SPAN = 2.5;

static qosopt_status trace_curve(const qo_worker *worker, const qo_reservation *floor,
                                 qo_menu_entry *entry) {
    const qo_task *const task = floor->task;
    const double first = (double)floor->budget * fmax(floor->load, 1);
    qo_curve *curve = NULL;
    QO_TRY(qo_curve_of(worker, floor, &curve));
    for (; entry->points < QO_MENU_POINTS; entry->points++) {
        const double part = (double)entry->points / (QO_MENU_POINTS - 1);
        const double budget =
            fmin(first * pow(CURVE_SPAN, part * part), (double)qo_task_most_budget(task));
        qo_answer answer;
        QO_TRY(
            qo_curve_miss(worker, curve, (qosopt_time)budget / floor->budget_step, false, &answer));
        entry->shares[entry->points] = budget / (double)task->server_period;
        entry->qualities[entry->points] = qo_task_capped_quality(task, answer.miss);
    }
    return QOSOPT_OK;
}

static bool beats(const qo_menu_entry *a, const qo_menu_entry *b) {
    for (size_t i = 0; i < a->choice->uses.count; i++) {
        const qo_amount *const own = &a->choice->uses.at[i];
        const qo_amount *const other = qo_find_amount(&b->choice->uses, own->name);
        if (own->value > (other ? other->value : 0))
            return false;
    }
    return a->is_possible && a->quality >= b->best_quality && a->share <= b->share &&
           a->cpu <= b->cpu && (a->quality > b->best_quality || a->cpu < b->cpu);
}

static qosopt_status describe(const qo_worker *worker, const qosopt_scenario *picked,
                              const qo_task *task, const qosopt_result *floors,
                              const qo_cpu_pool *pool, qo_menu_entry *entries) {
    for (size_t i = 0; i < task->choice_count; i++) {
        const qo_reservation *const floor = &floors->reservations[i];
        const qo_task *const choice = &task->choices[i];
        entries[i] = (qo_menu_entry){.choice = choice,
                                     .is_possible = floor->meets_floor,
                                     .share = floor->bandwidth,
                                     .cpu = pool->count ? qo_member_load(pool, &pool->members[i])
                                                        : floor->bandwidth,
                                     .quality = fmin(floor->quality, choice->max_quality),
                                     .best_quality = qo_task_capped_quality(choice, 0)};
        for (const qo_task *at = picked->tasks; at < picked->tasks + picked->task_count; at++)
            entries[i].copies += at->whole == task && at->choice == choice->choice ? at->count : 0;
        if (floor->meets_floor && !pool->count && !choice->budget &&
            entries[i].best_quality > entries[i].quality)
            QO_TRY(trace_curve(worker, floor, &entries[i]));
    }
    for (qo_menu_entry *at = entries; at < entries + task->choice_count; at++)
        for (const qo_menu_entry *other = entries; other < entries + task->choice_count; other++)
            at->beaten_by = beats(other, at) ? other->choice : at->beaten_by;
    return QOSOPT_OK;
}

static qosopt_status measure(const qo_worker *worker, const qosopt_result *result,
                             const qo_task *task, qo_menu_entry *entries) {
    qosopt_scenario *const all = qo_scenario_of_ways(result->asked, task, 1);
    if (!all)
        return qo_no_memory(worker->error);
    qosopt_result *floors = NULL;
    qo_cpu_pool pool = {0};
    qosopt_status status = qo_solve(worker, all, qo_meet_floors, QO_ONLY_FIGURES, &floors);
    if (status == QOSOPT_OK && result->scenario->pooled)
        status = qo_pool_of_tasks(worker, all, &pool);
    if (status == QOSOPT_OK)
        status = describe(worker, result->scenario, task, floors, &pool, entries);
    qo_cpu_pool_clear(&pool);
    qosopt_result_free(floors);
    qosopt_scenario_free(all);
    return status;
}

/* False when some open task has no choice of that name. */
static bool pin_all(qosopt_scenario *scenario, const char *name, qo_task *tasks) {
    for (size_t i = 0; i < scenario->task_count; i++) {
        const qo_task *const task = &scenario->tasks[i];
        const qo_task *way = qo_way(task, 0);
        while (task->is_open && strcmp(way->choice, name) != 0)
            if (++way == task->choices + task->choice_count)
                return false;
        tasks[i] = *way;
        tasks[i].count = task->count;
        tasks[i].numbered = task->numbered;
    }
    qo_scenario_set_tasks(scenario, tasks, scenario->task_count);
    return true;
}

static qosopt_status try_uniform(const qo_worker *worker, const qosopt_scenario *asked,
                                 const char *name, qo_menus *menus) {
    qosopt_scenario *const pinned = qo_scenario_derive(asked);
    qo_task *const tasks =
        pinned ? qo_arena_alloc(&pinned->arena, asked->task_count, sizeof *tasks) : NULL;
    qosopt_result *tried = NULL;
    qosopt_status status = tasks ? QOSOPT_OK : qo_no_memory(worker->error);
    if (tasks && pin_all(pinned, name, tasks))
        status = qo_solve(worker, pinned, qo_optimise, QO_ONLY_FIGURES, &tried);
    qosopt_scenario_free(pinned);
    menus->uniform_count += tried != NULL;
    const bool keeps =
        tried && tried->verdict != QOSOPT_INFEASIBLE && qo_result_beats(tried, menus->uniform);
    qosopt_result_free(keeps ? menus->uniform : tried);
    menus->uniform = keeps ? tried : menus->uniform;
    menus->uniform_name = keeps ? name : menus->uniform_name;
    return status;
}

qosopt_status qo_compare_choices(const qo_worker *worker, const qosopt_result *result,
                                 qo_menus *menus) {
    const qosopt_scenario *const asked = result->asked;
    for (const qo_task *task = asked->tasks; task < asked->tasks + asked->task_count; task++) {
        menus->left_out += task->is_open && menus->count == QO_MOST_MENUS;
        if (!task->is_open || menus->count == QO_MOST_MENUS)
            continue;
        qo_menu_entry *const entries =
            qo_arena_alloc(&menus->arena, task->choice_count, sizeof *entries);
        QO_TRY(entries ? measure(worker, result, task, entries) : qo_no_memory(worker->error));
        for (size_t i = 0; menus->count == 0 && i < task->choice_count; i++)
            QO_TRY(try_uniform(worker, asked, task->choices[i].choice, menus));
        menus->entries[menus->count++] = entries;
    }
    return QOSOPT_OK;
}

void qo_menus_clear(qo_menus *menus) {
    qosopt_result_free(menus->uniform);
    qo_arena_clear(&menus->arena);
}
