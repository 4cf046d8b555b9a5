/* The kernel gives only an errno. These say why, and what to do. */
#include "base/cleanup.h"
#include "base/number.h"
#include "platform/deadline/deadline.h"

#include <errno.h>
#include <string.h>

qo_denial qo_explain_denial(const qo_host *host) {
    if (!host->privileged)
        return (qo_denial){"this process lacks the capability CAP_SYS_NICE",
                           "Run it with sudo. In Docker, add --cap-add SYS_NICE."};
    if (host->cpus >= host->online_cpus)
        return (qo_denial){"a sandbox or a kernel setting forbids it",
                           "Run it outside any user namespace or seccomp filter, and check that "
                           "kernel.sched_rt_runtime_us is not 0."};
    qo_denial denial = {
        .mend = "Run it without taskset or --cpuset-cpus, or inside a cpuset partition."};
    qo_format(denial.cause, sizeof denial.cause,
              "this process may use only %d of the %d CPUs, and a deadline thread must be free to "
              "use every CPU of the host, or of its cpuset partition",
              host->cpus, host->online_cpus);
    return denial;
}

/* The total cannot tell the cause: in a partition, one full CPU is enough. */
static void explain_admission(qo_text *text, const qosopt_result *result) {
    int64_t units = 0;
    for (size_t i = 0; i < result->count; i++)
        units += qo_kernel_units(result->reservations[i].budget,
                                 result->reservations[i].task->server_period);
    qo_text_printf(
        text,
        "EBUSY: the reservations add up to %s of a CPU, and the kernel has too little free\n"
        "  Run `qosopt check`, and lower platform.bandwidth to what it finds: %s"
        ". Other deadline tasks count against that (DLN in `ps -eLo cls,tid,comm`).",
        qo_show_percent_up((double)units / QO_KERNEL_WHOLE_CPU, 2).text, QO_KERNEL_LIMITS);
}

static void explain_times(qo_text *text, const qosopt_result *result) {
    qo_kernel_check check = {0};
    qo_error ignored;
    const bool known = qo_check_reservations(result, &check, &ignored) == QOSOPT_OK &&
                       check.refusals.count > 0 && strstr(check.refusals.items[0], "EINVAL");
    qo_text_printf(text, "EINVAL: its times are outside the kernel's limits\n  %s",
                   known ? check.refusals.items[0]
                         : "Keep server_period between kernel.sched_deadline_period_min_us and "
                           "kernel.sched_deadline_period_max_us.");
    qo_kernel_check_clear(&check);
}

qosopt_status qo_explain_refusal(const qo_host *host, const qosopt_result *result,
                                 const qo_reservation *reservation, int refusal, qo_error *error) {
    QO_CLEARED_BY(qo_text_clear) qo_text cause = {0};
    const qo_denial denial = qo_explain_denial(host);
    if (refusal == EPERM)
        qo_text_printf(&cause, "EPERM: %s\n  %s", denial.cause, denial.mend);
    else if (refusal == EBUSY)
        explain_admission(&cause, result);
    else if (refusal == EINVAL)
        explain_times(&cause, result);
    else if (refusal == EIO)
        qo_text_puts(&cause, "the kernel accepted it, but it read back differently\n  Check "
                             "whether another program sets this thread's policy.");
    else
        qo_text_printf(&cause, "%s\n  Run it on Linux itself, outside any sandbox or emulator.",
                       strerrordesc_np(refusal));
    if (cause.failed)
        return qo_no_memory(error);
    return qo_failed(error, "cannot reserve %s every %s for '%s': %s",
                     qo_show_time(reservation->budget).text,
                     qo_show_time(reservation->task->server_period).text, reservation->name,
                     qo_text_string(&cause));
}
