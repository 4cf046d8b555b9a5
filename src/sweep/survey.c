/* A look at the points before any is solved: for bad input, and for the columns of the rows. */
#include "solver/resolution.h"
#include "sweep/sweep.h"

#include <string.h>

enum {
    CHEAP_TASKS = 4000, /* built in some tens of milliseconds */
    MOST_WARNINGS = 50
};

static bool is_task(const qo_swept_task *known, const qo_task *task) {
    return known->numbered == task->numbered && strcmp(known->name, task->name) == 0;
}

/* `hint` is where the task is if the point has the same tasks as the first. */
static qosopt_status note_task(qosopt_sweep *sweep, const qosopt_scenario *scenario, size_t hint,
                               qo_error *error) {
    const qo_task *const task = &scenario->tasks[hint];
    size_t at = hint;
    if (at > sweep->task_count || (at < sweep->task_count && !is_task(&sweep->tasks[at], task)) ||
        (at == sweep->task_count && sweep->name))
        for (at = 0; at < sweep->task_count && !is_task(&sweep->tasks[at], task);)
            at++;
    if (at == sweep->task_count) {
        const char *const name = qo_arena_copy(&sweep->axes.arena, task->name);
        if (!name ||
            !qo_reserve(&sweep->tasks, &sweep->task_capacity, at + 1, sizeof *sweep->tasks))
            return qo_no_memory(error);
        sweep->tasks[sweep->task_count++] =
            (qo_swept_task){.name = name, .numbered = task->numbered};
    }
    sweep->has_choices |= task->choice != NULL;
    for (size_t way = 0; way < qo_way_count(task); way++) {
        sweep->wants_freezes |= qo_way(task, way)->wants_freeze;
        sweep->columns = qo_unsolved_columns(scenario, qo_way(task, way));
        for (size_t i = 0; sweep->columns.at[i].kind; i++)
            sweep->tasks[at].needs[i] |= qo_keeps_column(&sweep->columns.at[i]);
    }
    sweep->tasks[at].copies = qo_more(sweep->tasks[at].copies, task->count);
    return QOSOPT_OK;
}

static qosopt_status note_scenario(qosopt_context *context, qosopt_sweep *sweep,
                                   const qosopt_scenario *scenario) {
    qo_error *const error = &context->error;
    sweep->is_fleet = sweep->name ? sweep->is_fleet : scenario->type_count > 0;
    if (sweep->is_fleet != (scenario->type_count > 0))
        return qo_bad_call(error, "some points have `machines` and others have none\n"
                                  "  Sweep fleets and single machines apart.");
    for (size_t i = 0; i < scenario->task_count; i++) {
        const qosopt_solver *solver = NULL;
        qosopt_time resolution = 0;
        QO_TRY(qo_method_for(context, &scenario->tasks[i], &solver, &resolution, error));
        QO_TRY(note_task(sweep, scenario, i, error));
    }
    for (size_t i = 0; i < scenario->warnings.count && sweep->warnings.count < MOST_WARNINGS; i++)
        QO_TRY(qo_notes_add(&sweep->warnings, error, "%s", scenario->warnings.items[i]));
    if (!sweep->name) {
        sweep->name = qo_arena_copy(&sweep->axes.arena, scenario->name);
        sweep->overall =
            qo_overall_fields(&(qosopt_result){.scenario = (qosopt_scenario *)scenario,
                                               .fleet = sweep->is_fleet ? &(qo_fleet){0} : NULL});
    }
    return sweep->name ? QOSOPT_OK : qo_no_memory(error);
}

static qosopt_status check_point(qosopt_context *context, qosopt_sweep *sweep, size_t point) {
    qosopt_scenario *scenario = NULL;
    qosopt_status status = qo_sweep_build(sweep, point, &sweep->files, &scenario, &context->error);
    if (status == QOSOPT_OK)
        status = note_scenario(context, sweep, scenario);
    qosopt_scenario_free(scenario);
    if (status == QOSOPT_BAD_INPUT)
        qo_sweep_blame(sweep, point, &context->error);
    return status;
}

/* Each single value of the axis and the ends of each range, with the other axes all at their first
 * values and all at their last. A range's second value shows a step of the wrong kind. */
static qosopt_status check_edges(qosopt_context *context, qosopt_sweep *sweep, size_t axis) {
    const qo_axes *const axes = &sweep->axes;
    const qo_varied *const varied = &axes->at[axis];
    size_t stride = 1;
    for (size_t later = axis + 1; later < axes->count; later++)
        stride *= axes->at[later].count;
    const size_t far = axes->points - 1 - (varied->count - 1) * stride;
    for (size_t i = 0; i < varied->stretch_count; i++) {
        const qo_stretch *const stretch = &varied->stretches[i];
        const size_t picks[] = {0, 1, stretch->count - 1};
        for (size_t pick = 0; pick < QO_COUNT_OF(picks) && pick < stretch->count; pick++) {
            const size_t point = (stretch->start + picks[pick]) * stride;
            QO_TRY(check_point(context, sweep, point));
            if (far > 0)
                QO_TRY(check_point(context, sweep, far + point));
        }
    }
    return QOSOPT_OK;
}

/* The task key for which the path gives only a default; empty for any other path. */
static qo_excerpt defaulted_key(const char *path, bool *in_defaults) {
    const qo_span first = {path, path + strcspn(path, ".")};
    *in_defaults = *first.end && qo_same_name(first, "defaults");
    if (*in_defaults)
        return qo_quote((qo_span){first.end + 1, first.end + 1 + strcspn(first.end + 1, ".")});
    return qo_quote(qo_word_index(first, "solver resolution") >= 0 ? first : qo_span_of(""));
}

/* A default that no task takes would give the same row for each of its values. */
static qosopt_status check_effect(const qosopt_sweep *sweep, const qo_varied *varied,
                                  qo_error *error) {
    const qo_node *const root = sweep->document->root;
    const qo_node *const tasks = qo_node_find(root, "tasks");
    bool in_defaults = false;
    const qo_excerpt key = defaulted_key(varied->path, &in_defaults);
    if (!*key.text || !tasks)
        return QOSOPT_OK;
    const qo_node *const shared =
        in_defaults ? NULL : qo_node_find(qo_node_find(root, "defaults"), key.text);
    for (size_t i = 0; i < tasks->count; i++) {
        const qo_node *const own = qo_node_find(tasks->entries[i].value, key.text);
        if (!qo_node_given(own ? own : shared))
            return QOSOPT_OK;
    }
    return qo_bad_call(error,
                       "%s %s: this would change nothing, because every task has its own `%s`\n"
                       "  Vary `tasks.*.%s`.",
                       varied->option, varied->path, key.text,
                       in_defaults ? strchr(varied->path, '.') + 1 : varied->path);
}

/* A text at least as long as any of the values. */
static const char *widest_value(qo_arena *arena, const qo_varied *varied) {
    size_t widest = 0;
    for (size_t i = 0; i < varied->stretch_count; i++) {
        const qo_stretch *const stretch = &varied->stretches[i];
        /* Of two neighbours, one has all of the range's decimals. */
        const size_t picks[] = {0, stretch->count - 1, 1, stretch->count - 2};
        for (size_t pick = 0; pick < QO_COUNT_OF(picks) && pick < stretch->count; pick++) {
            qo_label room;
            const char *const value = qo_varied_value(varied, stretch->start + picks[pick], &room);
            widest = qo_more(widest, strlen(value));
        }
    }
    char *const text = qo_arena_alloc(arena, widest + 1, 1);
    return text ? memset(text, '0', widest) : NULL;
}

qosopt_status qo_sweep_survey(qosopt_context *context, qosopt_sweep *sweep) {
    qo_axes *const axes = &sweep->axes;
    QO_TRY(check_point(context, sweep, 0));
    const bool cheap = axes->points <= CHEAP_TASKS / sweep->task_count;
    for (size_t point = 1; cheap && point < axes->points; point++)
        QO_TRY(check_point(context, sweep, point));
    for (size_t i = 0; i < axes->count; i++) {
        if (!cheap)
            QO_TRY(check_edges(context, sweep, i));
        QO_TRY(check_effect(sweep, &axes->at[i], &context->error));
        sweep->widest[i] = widest_value(&axes->arena, &axes->at[i]);
        if (!sweep->widest[i])
            return qo_no_memory(&context->error);
    }
    sweep->task_count = sweep->is_fleet ? 0 : sweep->task_count;
    return QOSOPT_OK;
}
