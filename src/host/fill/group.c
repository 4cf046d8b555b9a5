#include "host/fill/group.h"

#include "base/array.h"
#include "base/clock.h"
#include "base/units.h"
#include "host/fill/memory.h"

#include <stdlib.h>

static const double ROUND = 0.2; /* between checks of the memory, and for copies that have ended */
static const double SCAN_WHILE_STARTING = 0.3, SCAN_WHEN_STEADY = 3;
static const double FLUSH = 0.5; /* at the end of a command, when it empties its queues */

qosopt_status qo_group_add(qo_group *group, qo_error *error) {
    if (!qo_reserve((void *)&group->copies, &group->room, group->count + 1, sizeof *group->copies))
        return qo_no_memory(error);
    qo_copy *const copy = &group->copies[group->count++];
    *copy = (qo_copy){0};
    return qo_copy_start(copy, group->command, group->count, error);
}

static void keep_first(qo_group *group, size_t count) {
    for (size_t i = count; i < group->count; i++)
        qo_keeper_dismiss(&group->copies[i].keeper);
    for (; group->count > count; group->count--) {
        qo_copy *const copy = &group->copies[group->count - 1];
        qo_copy_stop(copy);
        free(copy->threads);
        free(copy->readings);
    }
}

void qo_group_clear(qo_group *group) {
    keep_first(group, 0);
    free(group->copies);
    group->copies = NULL;
    group->room = 0;
}

static void note_trouble(qo_group *group, qosopt_trial_outcome trouble, size_t culprit) {
    group->trouble = trouble;
    group->culprit = culprit;
}

static bool is_allowed(const qo_group *group, size_t count) {
    return !group->memory_allowed || (int64_t)count * group->copy_memory <= group->memory_allowed;
}

/* Copies that are still starting will grow to the size of the others. */
static bool has_room_for_another(const qo_group *group) {
    int64_t needed = group->copy_memory;
    for (size_t i = 0; i < group->count; i++)
        needed += group->copies[i].steady ? 0 : group->copy_memory - group->copies[i].memory;
    const qo_memory memory = qo_memory_left("/proc/meminfo", group->memory_cgroup);
    return needed < memory.left - memory.reserve && is_allowed(group, group->count + 1);
}

bool qo_group_goes_on(qo_group *group) {
    const qo_memory memory = qo_memory_left("/proc/meminfo", group->memory_cgroup);
    if (memory.left < memory.reserve / 2 || !is_allowed(group, group->count))
        note_trouble(group, QOSOPT_TRIAL_MEMORY, group->count);
    const double elapsed = qo_now() - group->start;
    if (group->watcher && !group->watcher(group->user, (qosopt_time)(1e9 * elapsed),
                                          (qosopt_time)(1e9 * group->duration)))
        group->over = true;
    return !group->over && !group->trouble;
}

static qosopt_status restart(qo_group *group, size_t index, qo_error *error) {
    qo_copy *const copy = &group->copies[index];
    const double flush = qo_now() - ROUND - FLUSH;
    for (size_t i = copy->count; i > 0 && copy->readings[i - 1].at > flush; i--)
        copy->readings[i - 1].steady = false;
    qo_copy_stop(copy);
    return qo_copy_start(copy, group->command, index + 1, error);
}

static qosopt_status tend_ended(qo_group *group, qo_error *error) {
    for (size_t i = 0; i < group->count && !group->trouble; i++) {
        qo_keeper *const keeper = &group->copies[i].keeper;
        if (!qo_keeper_ended(keeper))
            continue;
        /* Some programs exit with 0 when they are refused what they need. */
        if (keeper->status == 0 && qo_now() - group->copies[i].started > QO_WARM_UP) {
            group->restarts++;
            QO_TRY(restart(group, i, error));
        } else {
            note_trouble(group, QOSOPT_TRIAL_DIED, i + 1);
            group->last_words = qo_keeper_last_words(keeper);
        }
    }
    return QOSOPT_OK;
}

/* At most one in each step, so that the readings stay on time. */
static qosopt_status scan_next(qo_group *group, double now, qo_error *error) {
    for (size_t tried = 0; tried < group->count; tried++) {
        qo_copy *const copy = &group->copies[group->next_scan++ % group->count];
        if (now - copy->scanned < (copy->steady ? SCAN_WHEN_STEADY : SCAN_WHILE_STARTING))
            continue;
        QO_TRY(qo_copy_scan(copy, error));
        group->copy_memory = copy->memory > group->copy_memory ? copy->memory : group->copy_memory;
        break;
    }
    return QOSOPT_OK;
}

static qosopt_status take_step(qo_group *group, qo_error *error) {
    qo_sleep_until((qosopt_time)(1e9 * group->next_step));
    for (size_t i = 0; i < group->count; i++)
        if (!qo_copy_read(&group->copies[i], &group->pace))
            return qo_no_memory(error);
    const double now = qo_now();
    group->next_step = qo_most(group->next_step + group->pace.step, now + group->pace.step / 2);
    QO_TRY(scan_next(group, now, error));
    if (now < group->next_round)
        return QOSOPT_OK;
    group->next_round = now + ROUND;
    return qo_group_goes_on(group) ? tend_ended(group, error) : QOSOPT_OK;
}

qosopt_status qo_group_watch(qo_group *group, double until, qo_error *error) {
    until = qo_least(until, group->end);
    while (!group->over && !group->trouble && qo_now() < until) {
        if (group->next_step > until)
            qo_sleep_until((qosopt_time)(1e9 * until));
        else
            QO_TRY(take_step(group, error));
    }
    group->over |= qo_now() >= group->end;
    return QOSOPT_OK;
}

qosopt_status qo_group_resize(qo_group *group, size_t count, qo_error *error) {
    keep_first(group, count);
    group->trouble = QOSOPT_TRIAL_HELD;
    for (size_t i = 0; i < group->count; i++)
        if (qo_keeper_ended(&group->copies[i].keeper))
            QO_TRY(restart(group, i, error));
    while (group->count < count && !group->over && !group->trouble) {
        if (!has_room_for_another(group)) {
            note_trouble(group, QOSOPT_TRIAL_MEMORY, group->count + 1);
            break;
        }
        const double next = qo_now() + group->spacing;
        QO_TRY(qo_group_add(group, error));
        QO_TRY(qo_group_watch(group, next, error));
    }
    return QOSOPT_OK;
}
