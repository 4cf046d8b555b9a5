/* cgroups: each task has a share of a pool of CPUs, under the fair scheduler. */
#include "platform/cgroup/cgroup.h"
#include "platform/registry.h"

#include <inttypes.h>
#include <math.h>

static qo_label show(const qo_task *task, qosopt_time budget) {
    return qo_label_of("%" PRId64 "m", qo_millicores(task, budget));
}

static qo_label describe(const qo_task *task, qosopt_time budget) {
    return qo_label_of("%" PRId64 " millicores", qo_millicores(task, budget));
}

static qo_label describe_period(const qo_task *task) {
    (void)task;
    return (qo_label){""};
}

static const char *summarise(const qosopt_scenario *scenario, qo_text *row) {
    qo_text_printf(row, "cgroup weights%s, allowing for a lag of %s; 1000m is one CPU",
                   scenario->pooled  ? " in a pool"
                   : scenario->limit ? " and quotas"
                                     : "",
                   qo_show_time(scenario->lag).text);
    return "Scheduler";
}

static void introduce(const qosopt_result *result, qo_text *paragraph) {
    qo_text_printf(
        paragraph,
        "Give each task a container, or another cgroup, with these settings. %s at most %" PRId64
        " millicores.",
        result->scenario->pooled
            ? "Whatever else runs on these CPUs must be limited to"
            : "The shares of all other cgroups under the same parent must add up to",
        qo_millicores_left(result));
}

static int64_t millicores_of(const qosopt_scenario *scenario, const qo_reservation *reservation) {
    (void)scenario;
    return qo_share_of(reservation);
}

static int64_t shares_of(const qosopt_scenario *scenario, const qo_reservation *reservation) {
    (void)scenario;
    return qo_cpu_shares(qo_share_of(reservation));
}

static int64_t weight_of(const qosopt_scenario *scenario, const qo_reservation *reservation) {
    return qo_cpu_weight(scenario, qo_share_of(reservation));
}

static int64_t quota_of(const qosopt_scenario *scenario, const qo_reservation *reservation) {
    (void)scenario;
    return qo_cpu_quota(qo_share_of(reservation));
}

static bool has_quota(const qosopt_scenario *scenario) {
    return scenario->limit;
}

static const qo_parameter PARAMETERS[] = {{"Millicores", millicores_of, NULL},
                                          {"cpu.shares", shares_of, NULL},
                                          {"cpu.weight", weight_of, NULL},
                                          {"Quota (µs in 100 ms)", quota_of, has_quota},
                                          {0}};

static const qo_deployment DEPLOYMENTS[] = {
    {"A Compose file, with the flags for docker run", "--to docker -o compose.override.yaml"},
    {"A patch for a Kubernetes workload",
     "--to kubernetes --workload Deployment/NAME -o patch.yaml"},
    {"A systemd unit for each task; --task and --command name its program",
     "--to systemd -o units/"},
    {"The CPU settings of an OCI container", "--to oci -o containers/"},
    {0}};

const qo_platform qo_cgroup_platform = {
    .name = "cgroup",
    .budget_unit = qo_millicore,
    .finest_step = qo_millicore,
    .input = &qo_cgroup_input,
    .is_fluid = true,
    .export = &qo_cgroup_export,
    .apply = qo_apply_share,
    .check = &qo_cgroup_check,
    .verify = &qo_cgroup_verify,
    .safe_cap = INFINITY,
    .sizing_rules = QO_SIZED_BY_MEAN | QO_SIZED_BY_VPA | QO_SIZED_BY_PEAK,
    .result_fields = (const char *const[]){"estimate", "platform", "millicores", "threads", NULL},
    .show = show,
    .show_in_full = show,
    .typeset = show,
    .describe = describe,
    .describe_pinned = describe,
    .describe_period = describe_period,
    .summarise = summarise,
    .mechanism = "cgroup weights",
    .caveat = "These probabilities are an estimate, because Linux's fair scheduler gives no "
              "guarantee. They assume that each task has a cgroup of its own under one parent, "
              "that the weights of all the neighbours there add up to no more than the CPU "
              "that the tasks leave, and that nothing outside that parent takes the CPUs. They "
              "hold whatever those neighbours do; "
              "if the machine is the tasks' own, `platform.pooled: true` gives better ones.",
    .pool_caveat =
        "These probabilities are an estimate, from replaying the tasks together through a "
        "model of Linux's fair scheduler. They assume that nothing else uses the CPU under "
        "the cap. The isolated ones hold when every other task uses its whole share.",
    .heading = "Share",
    .example = "millicores: 250",
    .task_assumption =
        "Each task is a cgroup, and its threads can use all of its share whenever it has work.",
    .supply_assumption =
        "The neighbours are always busy, so a task gets only its share, less an allowance for "
        "the scheduler's lag. Idle neighbours leave it more, unless it has a limit. With "
        "`platform.pooled` that is counted, and nothing else may use the CPU under the cap.",
    .report = {.title = "Shares",
               .heading = "Millicores",
               .unit = "millicores",
               .legend = "1000 millicores are one CPU.",
               .introduce = introduce,
               .parameters = PARAMETERS,
               .deployments = DEPLOYMENTS}};
