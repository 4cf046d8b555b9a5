/* Short trials close in on the limit from below, since too many copies leave a backlog that takes
 * long to clear. The rest of the time confirms the most that held, and steps down if that fails. */
#include "host/fill/search.h"

#include "base/units.h"

#include <math.h>

static const double SEARCHING = 0.6; /* of the duration, at most */
static const double GROWTH = 16;     /* at most, lest a lock be met with hundreds of copies */
static const double SIMILAR = 0.7;   /* a count, as a part of another */
static const double LONGEST = 180;   /* trial, which bounds the memory for readings */

static size_t failures_of(const qo_search *search, size_t copies) {
    size_t failures = 0;
    for (size_t i = 0; i < search->count; i++)
        failures += search->trials[i].copies == copies && search->trials[i].outcome;
    return failures;
}

static bool has_held_since(const qo_search *search, const qosopt_trial *trial) {
    for (const qosopt_trial *later = trial; later < search->trials + search->count; later++)
        if (!later->outcome && later->copies >= trial->copies)
            return true;
    return false;
}

const qosopt_trial *qo_search_failed(const qo_search *search) {
    const qosopt_trial *fewest = NULL;
    for (size_t i = 0; i < search->count; i++) {
        const qosopt_trial *const trial = &search->trials[i];
        if (!has_held_since(search, trial) && (!fewest || trial->copies <= fewest->copies))
            fewest = trial;
    }
    return fewest;
}

const qosopt_trial *qo_search_held(const qo_search *search) {
    const qosopt_trial *const failed = qo_search_failed(search);
    const qosopt_trial *most = NULL;
    for (size_t i = 0; i < search->count; i++) {
        const qosopt_trial *const trial = &search->trials[i];
        if (trial->outcome || (failed && trial->copies >= failed->copies))
            continue;
        if (!most || trial->copies > most->copies ||
            (trial->copies == most->copies && trial->length > most->length))
            most = trial;
    }
    return most;
}

/* Far fewer copies cost more each, for other reasons: their CPUs sleep and their caches go cold. */
double qo_search_slowest(const qo_search *search, const qosopt_trial *held) {
    const double each = held->load / (double)held->copies;
    double slowest = each;
    for (const qosopt_trial *at = search->trials; at < search->trials + search->count; at++)
        if (at->outcome <= QOSOPT_TRIAL_LATE &&
            (double)at->copies >= SIMILAR * (double)held->copies)
            slowest = qo_most(slowest, at->load / (double)at->copies);
    return each > 0 ? slowest / each : 1;
}

/* A stall of the machine or a chance crash should not end the search. */
static bool deserves_another_try(const qo_search *search, const qosopt_trial *last) {
    if (!last->outcome || last->outcome == QOSOPT_TRIAL_MEMORY ||
        failures_of(search, last->copies) > 1)
        return false;
    if (last->outcome == QOSOPT_TRIAL_DIED)
        return last->culprit < last->copies;
    return last->copies == 1 || (last->idle > 0.15 && last->worst.late < last->worst.frames / 2);
}

/* What else runs on the CPUs is taken to stay as it is, though it gives way to a light load. */
static double count_for_busy_share(const qo_search *search, const qosopt_trial *trial,
                                   double busy) {
    const double each = qo_most(trial->load / (double)trial->copies, 1e-4);
    return qo_most((double)trial->copies + (busy - 1 + trial->idle) * search->cpus / each,
                   0.2 * search->cpus / each);
}

/* Finer steps than this cost more time than they gain copies. */
static double stride_at(size_t copies) {
    return ceil((double)copies / 30);
}

static double count_below(const qosopt_trial *failed, double held) {
    const double copies = (double)failed->copies;
    if (failed->outcome == QOSOPT_TRIAL_DIED && (double)failed->culprit > held + 1)
        return qo_least((double)failed->culprit, copies) - 1;
    const bool overloaded = failed->worst.late > failed->worst.frames / 2;
    if (failed->outcome == QOSOPT_TRIAL_BLOCKED)
        return floor((held + copies) / 2);
    if (failed->outcome == QOSOPT_TRIAL_LATE && overloaded)
        return qo_most(floor(0.85 * copies), floor((held + copies) / 2));
    return qo_most(floor(0.94 * copies), floor((held + copies) / 2));
}

/* 0 when there is none worth trying between those that held and failed. */
static size_t count_between(const qo_search *search, const qosopt_trial *held,
                            const qosopt_trial *failed) {
    const double low = (double)held->copies;
    const double stride = stride_at(held->copies);
    if (!failed) {
        const double aim = count_for_busy_share(search, held, held->copies == 1 ? 0.75 : 0.88);
        const double most = qo_least(GROWTH * low, QOSOPT_MOST_COPIES);
        const double next = qo_least(qo_most(floor(aim), low + stride), most);
        return next > low ? (size_t)next : 0;
    }
    if (failed->outcome == QOSOPT_TRIAL_MEMORY)
        return failed->copies - 1 > held->copies ? failed->copies - 1 : 0;
    return (double)failed->copies > low + stride ? (size_t)count_below(failed, low) : 0;
}

static qo_trial_plan plan_of(const qo_search *search, size_t copies, double least, double most) {
    return (qo_trial_plan){copies, least, most, search->shortest};
}

static qo_trial_plan confirmation(const qo_search *search, size_t copies, double left) {
    const double length = left / ceil(left / LONGEST);
    return plan_of(search, copies, length, length);
}

qo_trial_plan qo_search_next(const qo_search *search, double elapsed) {
    const qosopt_trial *const last = &search->trials[search->count - 1];
    const qosopt_trial *const held = qo_search_held(search);
    const qosopt_trial *const failed = qo_search_failed(search);
    const double left = search->duration - elapsed;
    const double probe = qo_least(qo_most(search->duration / 20, search->shortest), LONGEST / 3);
    const bool searching = elapsed < SEARCHING * search->duration;
    if (left < search->shortest)
        return plan_of(search, 0, 0, 0);
    if (searching && (!search->wanted || !held) && deserves_another_try(search, last))
        return plan_of(search, last->copies, probe, 3 * probe);
    if (!held)
        return plan_of(search, 0, 0, 0);
    if (search->wanted && !failed)
        return confirmation(search, search->wanted, left);
    const size_t between = count_between(search, held, failed);
    if (searching && between)
        return plan_of(search, between, probe, 3 * probe);
    /* A count may fail at the very end of its confirmation, so time is kept to try a few fewer. */
    const double reserve = 2 * probe + search->shortest;
    if (last == held && last->length > 3 * probe && left <= reserve)
        return plan_of(search, 0, 0, 0);
    /* With no time to search, the best guess below a failure is confirmed. */
    return confirmation(search, between && last->outcome ? between : held->copies,
                        left > 2.5 * reserve ? left - reserve : left);
}
