/* Whether the kernel will take the reservations. What it admits is found by asking it, because
 * versions and settings differ too much to tell. */
#include "base/number.h"
#include "platform/deadline/deadline.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define PERIOD (10 * QO_MS)
#define LEAST (2 * QO_US)
#define TO_END (500 * QO_US)

typedef struct holder {
    pthread_t thread;
    pid_t id;
    sem_t ready, done;
} holder;

static void *hold(void *data) {
    holder *const self = data;
    self->id = gettid();
    sem_post(&self->ready);
    qo_await(&self->done);
    return NULL;
}

static int start(holder *next) {
    sem_init(&next->ready, 0, 0);
    sem_init(&next->done, 0, 0);
    const int failure = pthread_create(&next->thread, NULL, hold, next);
    if (!failure)
        qo_await(&next->ready);
    return failure;
}

static qosopt_time largest_budget(pid_t thread) {
    qosopt_time low = LEAST - QO_US;
    for (qosopt_time high = PERIOD; high - low > QO_US;) {
        const qosopt_time middle = (low + high) / 2 / QO_US * QO_US;
        *(qo_set_deadline(thread, middle, PERIOD, 0) == 0 ? &low : &high) = middle;
    }
    return low < LEAST ? 0 : low;
}

/* The deadline bandwidth that is free, where 1 is a CPU. Returns 0 or an errno. Sleeping threads
 * book whole CPUs until one is refused, and that one bisects on its budget. They never run under
 * those reservations, so they take no CPU time from anyone. */
static int probe_admission(int cpus, double *free_bandwidth) {
    holder *const holders = calloc((size_t)cpus, sizeof *holders);
    if (!holders)
        return ENOMEM;
    qosopt_time booked = 0;
    int started = 0;
    int failure = 0;
    while (started < cpus && !failure && !(failure = start(&holders[started]))) {
        const pid_t thread = holders[started++].id;
        failure = qo_set_deadline(thread, PERIOD, PERIOD, 0);
        booked += failure == EBUSY ? largest_budget(thread) : failure ? 0 : PERIOD;
    }
    /* A smaller budget frees the rest at once. Ending frees that too, within a period. */
    for (int i = 0; i < started; i++)
        qo_set_deadline(holders[i].id, TO_END, PERIOD, 0);
    for (int i = 0; i < started; i++) {
        sem_post(&holders[i].done);
        pthread_join(holders[i].thread, NULL);
        sem_destroy(&holders[i].ready);
        sem_destroy(&holders[i].done);
    }
    free(holders);
    qo_sleep_until(qo_read_clock(CLOCK_MONOTONIC) + 3 * PERIOD);
    *free_bandwidth = (double)booked / (double)PERIOD;
    return failure == EBUSY ? 0 : failure;
}

/* In doubles 8.1 / 9 is less than 0.9. */
static bool is_within(double needed, double admitted) {
    return needed <= admitted + 1e-9;
}

void qo_check_bandwidth(qosopt_host_check *check, const qosopt_result *result) {
    const double each = check->admitted / check->cpus;
    char admits[100];
    qo_format(admits, sizeof admits, "The kernel admits %s of each CPU, or %s in all.",
              qo_show_share(each, 2, QO_DOWNWARD).text,
              qo_show_cpus(check->admitted, QO_DOWNWARD).text);
    if (!result) {
        qo_add_finding(check, "admission", is_within(0.9, each) ? QO_FINE : QO_DOUBTFUL,
                       "The default cap is 90% of each CPU. Lower platform.bandwidth to what the "
                       "kernel admits.",
                       "%s", admits);
        return;
    }
    /* Tasks that fit on one CPU are not pinned, so only their total counts. */
    double fullest = 0;
    for (int cpu = 0; result->cpus_used > 1 && cpu < result->scenario->cpus; cpu++)
        fullest = fmax(fullest, result->loads[cpu].used);
    char on_fullest[64] = "";
    if (fullest > 0)
        qo_format(on_fullest, sizeof on_fullest, "%s of their fullest CPU, and ",
                  qo_show_share(fullest, 2, QO_UPWARD).text);
    const bool fits = is_within(result->used, check->admitted) && is_within(fullest, each);
    qo_add_finding(
        check, "admission", fits ? QO_FINE : QO_FATAL,
        "Lower platform.bandwidth to what each CPU admits, or use more CPUs. Deadline tasks that "
        "already run (DLN in `ps -eLo cls,comm`) count against it, and a partition that holds "
        "threads is left out.",
        "%s The tasks need %s%s in all.", admits, on_fullest,
        qo_show_cpus(result->used, QO_UPWARD).text);
}

static void check_admission(qosopt_host_check *check, const qosopt_result *result) {
    double admitted = 0;
    const int refusal = probe_admission(check->cpus, &admitted);
    if (refusal) {
        const qo_denial denial = qo_explain_denial(&check->host);
        qo_add_finding(check, "privilege", result ? QO_FATAL : QO_DOUBTFUL,
                       refusal == EPERM
                           ? denial.mend
                           : "Run it on Linux itself, outside any sandbox or emulator.",
                       "SCHED_DEADLINE is refused: %s.",
                       refusal == EPERM ? denial.cause : strerrordesc_np(refusal));
        return;
    }
    qo_add_finding(check, "privilege", QO_FINE, "", "SCHED_DEADLINE is allowed.");
    /* The probe cannot enter a partition, but an empty one admits no less than any other CPU. */
    const int partitions = result ? qo_count_empty_partitions(result->scenario->cpus) : 0;
    check->admitted = admitted + partitions * admitted / check->cpus;
    check->cpus += partitions;
    qo_check_bandwidth(check, result);
}

static void check_times(qosopt_host_check *check, const qosopt_result *result) {
    const int64_t least = qo_find_number("/proc/sys/kernel/sched_deadline_period_min_us", "");
    const int64_t most = qo_find_number("/proc/sys/kernel/sched_deadline_period_max_us", "");
    for (const qo_reservation *at = result->reservations; at < result->reservations + result->count;
         at++) {
        const qosopt_time period = at->task->server_period;
        if (at->budget >= QO_KERNEL_MIN_RUNTIME && period >= least * QO_US &&
            (most < 0 || period <= most * QO_US))
            continue;
        qo_add_finding(check, "times", QO_FATAL,
                       "Keep the budget at 2us or more, and server_period within "
                       "kernel.sched_deadline_period_min_us and _max_us.",
                       "The kernel does not take a budget of %s in every %s.",
                       qo_show_time(at->budget).text, qo_show_time(period).text);
        return;
    }
}

static void check_partitions(qosopt_host_check *check, const qosopt_result *result) {
    qo_line controllers;
    qo_find_line(QO_CGROUP_ROOT "/cgroup.controllers", "", &controllers);
    const bool possible = qo_list_has(controllers.text, "cpuset");
    const int needed = result ? result->cpus_used : 0;
    if (needed == 1)
        return;
    qo_add_finding(
        check, "partitions",
        possible ? QO_FINE
        : needed ? QO_FATAL
                 : QO_DOUBTFUL,
        "That matters only for reservations on several CPUs. For those, boot with "
        "systemd.unified_cgroup_hierarchy=1.",
        possible ? "cgroup v2 has the cpuset controller, which pins deadline threads."
                 : "There is no cgroup v2 with the cpuset controller, so deadline threads cannot "
                   "be pinned.");
    if (needed >= check->host.online_cpus)
        qo_add_finding(
            check, "cpus", QO_FATAL, "Use a larger host, or lower platform.cpus.",
            "The tasks need %d CPUs to themselves and the host needs one more, but it has only %d.",
            needed, check->host.online_cpus);
}

static void check_kernel(qosopt_host_check *check, const qosopt_result *result) {
    check_admission(check, result);
    if (result)
        check_times(check, result);
    check_partitions(check, result);
}

static bool is_tick_coarse(const qosopt_result *result, qosopt_time tick) {
    return result->count > 1 && qo_shortest_server_period(result) < 2 * tick;
}

static const char *runtime_fault(qo_runtime runtime) {
    if (runtime.runc ? runtime.runc < QO_VERSION(1, 2, 0) : runtime.crun < QO_VERSION(1, 8, 5))
        return "ignores SCHED_DEADLINE in an OCI file, without a word";
    return runtime.crun >= QO_VERSION(1, 19, 0) && runtime.crun < QO_VERSION(1, 25, 0)
               ? "cannot start a container under SCHED_DEADLINE"
               : NULL;
}

const qo_check_operations qo_deadline_check = {
    .check_kernel = check_kernel,
    .is_tick_coarse = is_tick_coarse,
    .tick_mend = "A task can overrun by a tick and delay the others. Make each server period at "
                 "least two ticks, or turn on the scheduler feature HRTICK_DL.",
    .runtime_fault = runtime_fault,
    .runtime_mend =
        "Use runc from 1.2 or crun from 1.25, or run `qosopt apply` on the container's thread."};
