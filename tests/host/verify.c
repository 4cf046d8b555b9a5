/* Runs under the real scheduler, and its refusals. */
#include "host/fixture.h"

#include "base/units.h"
#include "host/verify/run.h"
#include "model/verification.h"
#include "support/outcome.h"

#include <dirent.h>
#include <errno.h>
#include <linux/capability.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

static qosopt_context *context;
static qosopt_result *result;

static void begin(void) {
    context = qosopt_context_new();
}

static void end(void) {
    qosopt_result_free(result);
    qosopt_context_free(context);
}

TestSuite(verify_run, .init = begin, .fini = end);

#define LIGHT "tasks: [{name: a, period: 20ms, budget: 2ms, execution: {constant: 1ms}}]"

static qosopt_status verify(const char *yaml, qosopt_time duration, qosopt_verify_watcher watcher,
                            void *user) {
    qosopt_result_free(result);
    result = outcome_of(context, qosopt_analyse, "%s", yaml);
    return qosopt_result_verify(context, result, duration, watcher, user);
}

static void expect_failure(qosopt_status status, const char *cause, const char *mend) {
    const char *const message = qosopt_context_error(context);
    cr_expect(status == QOSOPT_FAILED && strstr(message, cause) && strstr(message, mend), "%s",
              message);
    cr_expect_eq(qosopt_result_finding(result), QOSOPT_NOT_VERIFIED);
}

/* Without the budget no job of `a` would be late, and with less none of `full` would be on time. A
 * stalled machine only adds misses, so the best of a few runs is taken for the upper limit. */
Test(verify_run, misses_agree_with_the_model) {
    require_deadline_scheduler();
    bool close = false;
    for (int attempt = 0; attempt < 5 && !close; attempt++) {
        cr_assert_eq(verify("defaults: {period: 40ms, server_period: 20ms, budget: 2ms}\n"
                            "tasks:\n"
                            "- {name: a, execution: {pmf: [[1, 0.7], [5.5, 0.3]], unit: ms}}\n"
                            "- {name: full, server_period: 40ms, execution: {constant: 2ms}}",
                            1600 * QO_MS, NULL, NULL),
                     QOSOPT_OK, "%s", qosopt_context_error(context));
        const qo_trial *const trials = result->verification->trials;
        cr_assert(trials[0].jobs == 40 && trials[0].predicted >= 8 && trials[1].predicted == 0);
        cr_assert_geq(trials[0].missed + 2, trials[0].predicted);
        close = trials[0].missed <= trials[0].predicted + 4 && trials[1].missed <= 4;
    }
    cr_expect(close, "missed %zu and %zu, not %zu and 0", result->verification->trials[0].missed,
              result->verification->trials[1].missed, result->verification->trials[0].predicted);
}

/* Each job takes its whole budget, so a microsecond of overhead would make the next one late. */
Test(verify_run, long_sleeps_cost_the_budget_nothing) {
    require_deadline_scheduler();
    cr_assert_eq(verify("tasks: [{name: a, count: 3, period: 400ms, budget: 1ms,"
                        " execution: {constant: 1ms}}]",
                        1600 * QO_MS, NULL, NULL),
                 QOSOPT_OK, "%s", qosopt_context_error(context));
    const qo_trial *const trials = result->verification->trials;
    cr_expect_eq(trials[0].jobs, 4);
    cr_expect_leq(trials[0].missed + trials[1].missed + trials[2].missed, 3);
}

static int deadline_threads(void) {
    DIR *const threads = opendir("/proc/self/task");
    cr_assert(threads);
    int count = 0;
    for (const struct dirent *entry; (entry = readdir(threads));)
        count += sched_getscheduler((pid_t)strtol(entry->d_name, NULL, 10)) == SCHED_DEADLINE;
    closedir(threads);
    return count;
}

static bool count_and_stop(void *user, qosopt_time elapsed, qosopt_time duration) {
    *(int *)user = deadline_threads();
    return elapsed < duration / 100;
}

Test(verify_run, the_watcher_stops_a_thread_for_each_copy) {
    require_deadline_scheduler();
    int threads = 0;
    cr_assert_eq(verify("platform: {cpus: 2}\n"
                        "defaults: {period: 20ms, budget: 1ms, execution: {constant: 100us}}\n"
                        "tasks: [{name: a, count: 2, cpu: 0}, {name: b, cpu: 1, period: 4s}]",
                        20 * QO_SECOND, count_and_stop, &threads),
                 QOSOPT_OK, "%s", qosopt_context_error(context));
    const qo_verification *const run = result->verification;
    cr_expect_eq(threads, 3);
    cr_expect(run->interrupted && run->duration >= 200 * QO_MS && run->duration < 4 * QO_SECOND);
    cr_expect_eq(run->trials[1].jobs, (size_t)(run->duration / (20 * QO_MS)));
    cr_expect_eq(qosopt_result_task_finding(result, 2), QOSOPT_TOO_FEW_JOBS);
    cr_expect(!run->placement_enforced);
    bool said = false;
    for (size_t i = 0; i < run->note_count; i++)
        said |= strstr(run->notes[i], "placement was not enforced") != NULL;
    cr_expect(said);
}

/* Left to its reservation, this thread would need minutes just to notice the end. */
Test(verify_run, an_overloaded_and_throttled_task_ends_too) {
    require_deadline_scheduler();
    const qosopt_time start = qo_read_clock(CLOCK_MONOTONIC);
    cr_assert_eq(verify("tasks: [{name: a, period: 4s, budget: 2us, execution: {constant: 900s},"
                        " resolution: 1us}]",
                        100 * QO_MS, NULL, NULL),
                 QOSOPT_OK, "%s", qosopt_context_error(context));
    cr_expect_lt(qo_read_clock(CLOCK_MONOTONIC) - start, 3500 * QO_MS);
}

Test(verify_run, explains_a_want_of_privilege) {
    struct __user_cap_header_struct header = {.version = _LINUX_CAPABILITY_VERSION_3};
    struct __user_cap_data_struct none[_LINUX_CAPABILITY_U32S_3] = {0};
    cr_assert_eq(syscall(SYS_capget, &header, none), 0);
    none[0].effective &= ~(1U << CAP_SYS_NICE);
    cr_assert_eq(syscall(SYS_capset, &header, none), 0);
    expect_failure(verify(LIGHT, QO_MS, NULL, NULL), "2ms every 20ms for 'a': EPERM",
                   "CAP_SYS_NICE\n  Run it with sudo");
}

Test(verify_run, explains_a_narrow_affinity) {
    require_deadline_scheduler();
    cpu_set_t cpus;
    if (sched_getaffinity(0, sizeof cpus, &cpus) != 0 || CPU_COUNT(&cpus) < 2)
        cr_skip_test("there is only one CPU");
    CPU_ZERO(&cpus);
    CPU_SET((size_t)sched_getcpu(), &cpus);
    cr_assert_eq(sched_setaffinity(0, sizeof cpus, &cpus), 0);
    expect_failure(verify(LIGHT, QO_MS, NULL, NULL), "EPERM: this process may use only 1 of",
                   "without taskset");
}

Test(verify_run, explains_times_outside_the_limits) {
    require_deadline_scheduler();
    expect_failure(
        verify("tasks: [{name: a, period: 9ms, budget: 1us, execution: {constant: 1us}}]", QO_MS,
               NULL, NULL),
        "EINVAL", "Give it a budget of 2us or more");
}

static bool count_calls(void *user, qosopt_time elapsed, qosopt_time duration) {
    ++*(int *)user;
    return elapsed < duration;
}

/* Really filling the machine would refuse the tests beside this one, so a filter on this thread
 * gives the kernel's answer. */
Test(verify_run, retries_and_explains_a_busy_host) {
    struct sock_filter rules[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_sched_setattr, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EBUSY),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW)};
    if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0 ||
        prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &(struct sock_fprog){4, rules}) != 0)
        cr_skip_test("there are no seccomp filters here");
    int retries = 0;
    expect_failure(verify(LIGHT, QO_MS, count_calls, &retries),
                   "EBUSY: the reservations add up to 10%", "Other deadline tasks");
    cr_expect_eq(retries, 10);
}

Test(verify_run, refuses_a_small_host_and_a_bad_duration) {
    char yaml[200];
    const long cpus = 2 * sysconf(_SC_NPROCESSORS_ONLN);
    qo_format(
        yaml, sizeof yaml,
        "platform: {cpus: %ld}\n"
        "tasks: [{name: a, count: %ld, period: 1s, budget: 0.8s, execution: {constant: 1ms}}]",
        cpus, cpus);
    expect_failure(verify(yaml, QO_MS, NULL, NULL), "this host is too small", "Use a larger host");
    cr_expect_eq(verify(LIGHT, 0, NULL, NULL), QOSOPT_BAD_INPUT);
    cr_expect_eq(verify(LIGHT, QOSOPT_LONGEST_DURATION + 1, NULL, NULL), QOSOPT_BAD_INPUT);
}

Test(verify_run, threads_that_could_spread_were_not_held_to_their_placement) {
    require_deadline_scheduler();
    cr_assert_eq(
        verify(
            "tasks: [{name: a, count: 2, period: 20ms, budget: 1ms, execution: {constant: 100us}}]",
            20 * QO_MS, NULL, NULL),
        QOSOPT_OK, "%s", qosopt_context_error(context));
    cr_expect_eq(result->verification->placement_enforced, result->verification->host_cpus == 1);
    cr_expect(qo_placement_holds(result, 1) && !qo_placement_holds(result, 2));
}
