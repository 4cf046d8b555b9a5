/* A task's `choices`, and the `choice` that pins it to one. */
#include "base/spelling.h"
#include "input/scenario/build.h"
#include "model/resources.h"

#include <string.h>

enum {
    MOST_CHOICES = 256
};

#define EXAMPLE "`choices: [{name: fast, quality: 40, execution: {constant: 3ms}}]`"

/* A choice that adds an encoder session still needs the task's memory. */
static qosopt_status inherit_uses(qo_build *build, const qo_field *task, qo_amounts *uses) {
    qo_amounts shared = {0};
    QO_TRY(qo_read_amounts(build, (qo_field){"uses", qo_given(task, "uses"), true}, &shared));
    if (shared.count == 0)
        return QOSOPT_OK;
    qo_amount *const all =
        qo_arena_alloc(&build->scenario->arena, uses->count + shared.count, sizeof *all);
    if (!all)
        return qo_no_memory(build->error);
    size_t count = 0;
    for (; count < uses->count; count++)
        all[count] = uses->at[count];
    for (size_t i = 0; i < shared.count; i++)
        if (!qo_find_amount(uses, shared.at[i].name))
            all[count++] = shared.at[i];
    *uses = (qo_amounts){all, count};
    return QOSOPT_OK;
}

/* What it does not give comes from the task. */
static qosopt_status read_choice(qo_build *build, const qo_field *task, const qo_node *node,
                                 qo_task *choice) {
    const qo_keys *const keys = &build->schema->in[QO_IN_TASK];
    qo_field fields[QO_MAX_KEYS] = {0};
    QO_TRY(qo_keys_read(keys, node, fields, build->error));
    const qo_field own_name = {.name = "name", .node = qo_given(fields, "name")};
    const char *name = "";
    QO_TRY(qo_read_text(own_name, &name, build->error));
    if (!*name)
        return qo_bad_input(build->error, node->place,
                            "this choice has no name\n  For example: " EXAMPLE);
    for (qo_field *field = fields; field->name; field++) {
        field->written &= strcmp(field->name, "name") != 0;
        if (field->written &&
            qo_word_index(qo_span_of(field->name), "count weight cpu aligned choices choice") >= 0)
            return qo_bad_input(build->error, (field->node ? field->node : node)->place,
                                "`%s` is the same for all of a task's choices\n"
                                "  Move it to the task.",
                                field->name);
    }
    qo_keys_inherit(keys, task, fields);
    QO_TRY(qo_read_task(build, fields, node->place, choice));
    QO_TRY(inherit_uses(build, task, &choice->uses));
    const size_t size = strlen(choice->name) + strlen(name) + sizeof " ()";
    char *const title = qo_arena_alloc(&build->scenario->arena, size, 1);
    if (!title)
        return qo_no_memory(build->error);
    qo_format(title, size, "%s (%s)", choice->name, name);
    choice->title = title;
    return qo_build_keep_text(build, name, &choice->choice);
}

static qosopt_status check_choice(const qo_task *first, const qo_task *choice, qo_error *error) {
    for (const qo_task *at = first; at < choice; at++)
        if (strcmp(at->choice, choice->choice) == 0)
            return qo_bad_input(error, choice->place,
                                "choices %td and %td of task `%s` are both called `%s`\n"
                                "  Rename one.",
                                at - first + 1, choice - first + 1, choice->name, choice->choice);
    const bool is_plain = qo_quality_is_default(&choice->quality);
    if (is_plain != qo_quality_is_default(&first->quality))
        return qo_bad_input(error, (is_plain ? choice : first)->place,
                            "choice `%s` of task `%s` has no `quality`, so it cannot be compared "
                            "with `%s`\n  Give it one, as in `quality: 40`.",
                            (is_plain ? choice : first)->choice, choice->name,
                            (is_plain ? first : choice)->choice);
    return QOSOPT_OK;
}

/* The index of the choice that `pin` names. */
static qosopt_status find_pinned(const qo_task *task, const qo_node *pin, size_t *index,
                                 qo_error *error) {
    const char *nearest = task->choices->choice;
    for (*index = 0; *index < task->choice_count; ++*index) {
        const char *const name = task->choices[*index].choice;
        if (strcmp(name, pin->text) == 0)
            return QOSOPT_OK;
        nearest = qo_nearest_name(pin->text, (const char *const[]){nearest, name}, 2);
    }
    return qo_bad_input(error, pin->place, "task `%s` has no choice `%s`\n  The nearest is `%s`.",
                        task->choices->name, qo_quote(qo_span_of(pin->text)).text, nearest);
}

qosopt_status qo_read_choices(qo_build *build, const qo_field *fields, qo_place place,
                              qo_task *task) {
    const qo_node *const list = qo_given(fields, "choices");
    const qo_node *const pin = qo_given(fields, "choice");
    if (!list)
        return qo_bad_input(build->error, pin->place,
                            "`choice` names one of the task's `choices`, and it has none\n"
                            "  Remove it, or add some, as in " EXAMPLE ".");
    if (list->kind != QO_LIST || list->count == 0 || list->count > MOST_CHOICES)
        return qo_bad_input(build->error, list->place,
                            "`choices` must be a list of 1 to %d ways to run the task\n"
                            "  For example: " EXAMPLE,
                            MOST_CHOICES);
    qo_task *const choices = qo_arena_alloc(&build->scenario->arena, list->count, sizeof *choices);
    if (!choices)
        return qo_no_memory(build->error);
    *task = (qo_task){.choices = choices, .choice_count = list->count};
    for (size_t i = 0; i < list->count; i++) {
        QO_TRY(read_choice(build, fields, list->entries[i].value, &choices[i]));
        QO_TRY(check_choice(choices, &choices[i], build->error));
        choices[i].choices = choices;
        choices[i].choice_count = list->count;
    }
    size_t pinned = 0;
    if (pin)
        QO_TRY(find_pinned(task, pin, &pinned, build->error));
    *task = choices[pinned];
    task->is_open = !pin && list->count > 1;
    qo_workload_share(task->execution);
    qo_workload_share(task->arrivals);
    return qo_build_keep_place(build, place, &task->place);
}

qosopt_status qo_check_units(const qosopt_scenario *scenario, qo_error *error) {
    const qo_task *first = NULL;
    const bool are_compared = qo_has_open_task(scenario);
    for (size_t i = 0; are_compared && i < scenario->task_count; i++) {
        /* The least bandwidth compares no task's quality with another's. */
        first = scenario->objective == QO_MIN_BANDWIDTH ? NULL : first;
        for (size_t k = 0; k < qo_way_count(&scenario->tasks[i]); k++) {
            const qo_task *const way = qo_way(&scenario->tasks[i], k);
            first = first || !way->quality.unit ? first : way;
            if (way->quality.unit && strcmp(way->quality.unit, first->quality.unit) != 0)
                return qo_bad_input(error, way->place,
                                    "this quality is in %s, and one of task `%s` is in %s\n"
                                    "  Choices are picked by comparing qualities, so give them all "
                                    "in one unit.",
                                    way->quality.unit, first->name, first->quality.unit);
        }
    }
    return QOSOPT_OK;
}
