/* A share in the units of the kernel. */
#include "platform/cgroup/cgroup.h"

int64_t qo_millicores(const qo_task *task, qosopt_time budget) {
    return (budget * QO_MILLICORES + task->server_period - 1) / task->server_period;
}

int64_t qo_millicores_left(const qosopt_result *result) {
    const int64_t all = (int64_t)result->scenario->width * QO_MILLICORES;
    int64_t used = 0;
    for (size_t i = 0; i < result->count; i++)
        used += qo_share_of(&result->reservations[i]);
    /* A pool counts on all of its CPUs, even where its shares add up to less. */
    used = (int64_t)qo_most((double)used, result->pool.cpus * QO_MILLICORES + 0.5);
    return all > used ? all - used : 0;
}

int64_t qo_cpu_shares(int64_t millicores) {
    const int64_t shares = (millicores * 1024 + QO_MILLICORES - 1) / QO_MILLICORES;
    return shares < QO_LEAST_SHARES  ? QO_LEAST_SHARES
           : shares > QO_MOST_SHARES ? QO_MOST_SHARES
                                     : shares;
}

int64_t qo_cpu_weight(const qosopt_scenario *scenario, int64_t millicores) {
    const int64_t divisor = ((int64_t)scenario->width * QO_MILLICORES - 1) / QO_MOST_WEIGHT + 1;
    return millicores > 0 ? (millicores + divisor - 1) / divisor : 1;
}

int64_t qo_cpu_quota(int64_t millicores) {
    const int64_t quota = millicores * (QO_QUOTA_PERIOD / QO_US) / QO_MILLICORES;
    return quota < 1000 ? 1000 : quota;
}
