/* SCHED_DEADLINE: each task is a thread with a reservation on one CPU. */
#include "base/number.h"
#include "platform/deadline/deadline.h"
#include "platform/registry.h"

static qosopt_time budget_unit(const qo_task *task) {
    (void)task;
    return 1;
}

static qosopt_time finest_step(const qo_task *task) {
    (void)task;
    return QO_US;
}

static qo_label show(const qo_task *task, qosopt_time budget) {
    (void)task;
    return qo_label_of("%sus", qo_show_microseconds(budget).text);
}

static qo_label show_in_full(const qo_task *task, qosopt_time budget) {
    return qo_label_of("%s/%s", qo_show_time(budget).text, qo_show_time(task->server_period).text);
}

static qo_label typeset(const qo_task *task, qosopt_time budget) {
    (void)task;
    return qo_label_of("%s\u00a0µs", qo_show_microseconds(budget).text);
}

static qo_label describe_period(const qo_task *task) {
    return qo_label_of(" in every %s", qo_show_time(task->server_period).text);
}

static qo_label describe(const qo_task *task, qosopt_time budget) {
    return qo_label_of("%s%s", qo_show_time(budget).text, describe_period(task).text);
}

static qo_label describe_pinned(const qo_task *task, qosopt_time budget) {
    (void)task;
    return qo_label_of("its budget of %s", qo_show_time(budget).text);
}

static const char *summarise(const qosopt_scenario *scenario, qo_text *row) {
    if (!scenario->reclaim)
        return NULL;
    qo_text_puts(row, "tasks may also use idle CPU time; the figures do not count on it");
    return "Reclaim";
}

static void introduce(const qosopt_result *result, qo_text *paragraph) {
    qo_text_puts(
        paragraph,
        "Give each task's worker thread the policy SCHED_DEADLINE with these parameters. The "
        "runtime is the budget. The deadline here is when the kernel must have supplied that "
        "budget, and is not the deadline of a job.");
    if (result->scenario->reclaim)
        qo_text_puts(paragraph, " Set SCHED_FLAG_RECLAIM too, so that it may use idle CPU time; "
                                "the figures do not count on that.");
    if (result->scenario->cpus > 1)
        qo_text_puts(paragraph, " Keep each thread on its CPU with a cpuset partition.");
}

static int64_t cpu_of(const qosopt_scenario *scenario, const qo_reservation *reservation) {
    (void)scenario;
    return reservation->cpu;
}

static int64_t runtime_of(const qosopt_scenario *scenario, const qo_reservation *reservation) {
    (void)scenario;
    return reservation->budget;
}

static int64_t period_of(const qosopt_scenario *scenario, const qo_reservation *reservation) {
    (void)scenario;
    return reservation->task->server_period;
}

static const qo_parameter PARAMETERS[] = {{"CPU", cpu_of, NULL},
                                          {"Runtime (ns)", runtime_of, NULL},
                                          {"Deadline (ns)", period_of, NULL},
                                          {"Period (ns)", period_of, NULL},
                                          {0}};

static const qo_deployment DEPLOYMENTS[] = {
    {"A shell script that starts a command, or attaches to a running thread",
     "--to chrt -o reserve.sh"},
    {"A systemd unit for each task; --task and --command name its program",
     "--to systemd -o units/"},
    {"The scheduler settings of an OCI container", "--to oci -o containers/"},
    {"A workload for rt-app", "--to rt-app -o rt-app.json"},
    {0}};

const qo_platform qo_deadline_platform = {
    .name = "deadline",
    .budget_unit = budget_unit,
    .finest_step = finest_step,
    .auto_server_period = qo_auto_server_period,
    .check_limits = qo_check_reservations,
    .input = &qo_deadline_input,
    .export = &qo_deadline_export,
    .apply = qo_apply_reservation,
    .check = &qo_deadline_check,
    .verify = &qo_deadline_verify,
    .safe_cap = 0.85,
    .result_fields = (const char *const[]){NULL},
    .show = show,
    .show_in_full = show_in_full,
    .typeset = typeset,
    .describe = describe,
    .describe_pinned = describe_pinned,
    .describe_period = describe_period,
    .summarise = summarise,
    .mechanism = "SCHED_DEADLINE",
    .heading = "Budget",
    .example = "budget: 2ms",
    .task_assumption =
        "Each task is one thread with a SCHED_DEADLINE reservation, and stays on one CPU.",
    .supply_assumption = "A task gets nothing beyond its budget, and gets that as late as the "
                         "scheduler may give it. A lightly loaded CPU does a little better.",
    .period_heading = "Every",
    .cpu_heading = "CPU",
    .report = {
        .title = "Reservations",
        .heading = "Budget",
        .legend = "The budget is the CPU time that the kernel reserves for the task in every "
                  "period shown.",
        .cap_remark = " Linux admits 85% to 95%, depending on its version.",
        .cap_warning =
            "Some points have a cap above 85%, which not every kernel admits. " QO_KERNEL_LIMITS
            ". The report of one point checks its settings against the kernel's limits.",
        .within_limits = "These settings are within Linux's default limits, and pass its admission "
                         "test on CPUs that hold no other deadline task.",
        .introduce = introduce,
        .parameters = PARAMETERS,
        .deployments = DEPLOYMENTS}};
