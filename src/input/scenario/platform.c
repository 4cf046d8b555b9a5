#include "input/scenario/platform.h"

#include "input/scenario/values.h"
#include "model/cgroup.h"
#include "model/platform.h"

enum {
    CPUS,
    BANDWIDTH,
    RECLAIM,
    SCHEDULER,
    LIMIT,
    LAG,
    KEY_COUNT
};

static const qo_key TABLE[] = {[CPUS] = {.name = "cpus"},       [BANDWIDTH] = {.name = "bandwidth"},
                               [RECLAIM] = {.name = "reclaim"}, [SCHEDULER] = {.name = "scheduler"},
                               [LIMIT] = {.name = "limit"},     [LAG] = {.name = "lag"}};

const qo_keys qo_platform_keys = {"`platform`", "`platform: {cpus: 2, bandwidth: 95%}`",
                                  QO_KEYS(TABLE)};

qosopt_status qo_check_scheduler_key(const qo_build *build, qo_field field, qo_scheduler owner,
                                     const char *mend) {
    if (!field.node || build->scenario->scheduler == owner || qo_is_word(field, "auto"))
        return QOSOPT_OK;
    return qo_bad_input(build->error, field.node->place,
                        "`%s` is only for `platform.scheduler: %s`\n  %s", field.name,
                        build->platforms[owner]->name, mend);
}

static qosopt_status read_cap(qo_field field, qosopt_scenario *scenario, qo_error *error) {
    _Static_assert(QO_WHOLE_CPU == 1000000000000, "a CPU has 10^12 parts");
    if (!field.node)
        return QOSOPT_OK;
    qo_decimal share;
    bool exact = false;
    QO_TRY(qo_read_share(field, &share, error));
    scenario->cap = qo_decimal_floor(&share, 12, &exact);
    if (scenario->cap == 0)
        return qo_refuse(field, "above zero",
                         "Give the share of each CPU that the tasks may use, as in `90%`.", error);
    return QOSOPT_OK;
}

static qosopt_status read_scheduler(qo_build *build, const qo_field *fields) {
    static const char mend[] = "Remove it, or change the scheduler.";
    qosopt_scenario *const scenario = build->scenario;
    const char *const names[] = {build->platforms[0]->name, build->platforms[1]->name};
    size_t scheduler = QO_DEADLINE;
    QO_TRY(qo_read_choice(fields[SCHEDULER], names, QO_SCHEDULERS, &scheduler, build->error));
    scenario->platform = build->platforms[scheduler];
    scenario->scheduler = (qo_scheduler)scheduler;
    QO_TRY(qo_read_flag(fields[RECLAIM], &scenario->reclaim, build->error));
    QO_TRY(qo_read_flag(fields[LIMIT], &scenario->limit, build->error));
    if (scenario->reclaim)
        QO_TRY(qo_check_scheduler_key(
            build, fields[RECLAIM], QO_DEADLINE,
            "Remove it: a cgroup with no `limit` already uses idle CPU time."));
    if (scenario->limit)
        QO_TRY(qo_check_scheduler_key(build, fields[LIMIT], QO_CGROUP, mend));
    return qo_check_scheduler_key(build, fields[LAG], QO_CGROUP, mend);
}

qosopt_status qo_read_platform(qo_build *build, const qo_node *node) {
    qosopt_scenario *const scenario = build->scenario;
    qo_field fields[KEY_COUNT];
    QO_TRY(qo_keys_read(&qo_platform_keys, node, fields, build->error));
    QO_TRY(qo_read_whole(fields[CPUS], 1, QO_MAX_CPUS, &scenario->cpus, build->error));
    QO_TRY(read_cap(fields[BANDWIDTH], scenario, build->error));
    QO_TRY(read_scheduler(build, fields));
    if (!qo_platform_of(scenario)->pools_cpus)
        return QOSOPT_OK;
    scenario->width = scenario->cpus;
    scenario->cpus = 1;
    double lag = (double)QO_DEFAULT_LAG;
    QO_TRY(qo_read_duration(fields[LAG], 0, &lag, build->error));
    if (lag > (double)QO_SECOND)
        return qo_refuse(fields[LAG], "at most 1s", "Check its unit.", build->error);
    scenario->lag = qo_round_up(lag);
    return QOSOPT_OK;
}
