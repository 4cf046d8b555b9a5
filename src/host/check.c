/* Surveying a host: its kernel, what makes a budget worth less than the scenario takes it to be,
 * and its container runtimes. */
#include "base/context.h"
#include "host/operations.h"
#include "model/platform.h"

#include <fcntl.h>
#include <math.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define CPUS "/sys/devices/system/cpu/"

/* The slowest CPU's figure over the fastest's; 1 when the kernel gives none. */
static double speed_ratio(const char *figure) {
    int64_t least = INT64_MAX;
    int64_t most = 0;
    for (long cpu = 0; cpu < sysconf(_SC_NPROCESSORS_CONF); cpu++) {
        const int64_t speed = qo_find_number(qo_path_of(CPUS "cpu%ld/%s", cpu, figure).text, "");
        least = speed > 0 && speed < least ? speed : least;
        most = speed > most ? speed : most;
    }
    return most > 0 ? (double)least / (double)most : 1;
}

/* With SMT, intel_pstate gives every CPU of a hybrid processor the same capacity. Each kind of core
 * still has its own performance counters. */
static void check_speeds(qosopt_host_check *check) {
    static const char FIX[] = "Keep the tasks on one kind of CPU, and measure their times there.";
    const double ratio = fmin(speed_ratio("cpu_capacity"), speed_ratio("cpufreq/cpuinfo_max_freq"));
    qo_line fast;
    qo_line slow;
    qo_find_line("/sys/devices/cpu_core/cpus", "", &fast);
    qo_find_line("/sys/devices/cpu_atom/cpus", "", &slow);
    if (*fast.text && *slow.text)
        qo_add_finding(check, "speeds", QO_DOUBTFUL, FIX,
                       "The processor is hybrid: CPUs %.60s are performance cores, and %.60s are "
                       "slower efficiency cores.",
                       fast.text, slow.text);
    else if (ratio < 0.9)
        qo_add_finding(check, "speeds", QO_DOUBTFUL, FIX,
                       "The CPUs are unequal: the slowest has %s of the speed of the fastest.",
                       qo_show_percent(ratio, 0).text);
    else
        qo_add_finding(check, "speeds", QO_FINE, "",
                       "The kernel reports no CPU as slower than the others.");
}

static void check_governor(qosopt_host_check *check) {
    qo_line governor = {""};
    for (long cpu = 0; cpu < sysconf(_SC_NPROCESSORS_CONF); cpu++) {
        qo_line found;
        if (qo_find_line(qo_path_of(CPUS "cpu%ld/cpufreq/scaling_governor", cpu).text, "",
                         &found) &&
            (!*governor.text || strcmp(found.text, "performance") != 0))
            governor = found;
    }
    if (*governor.text)
        qo_add_finding(
            check, "governor", strcmp(governor.text, "performance") == 0 ? QO_FINE : QO_DOUBTFUL,
            "Jobs take longer on a slowed CPU. Run `cpupower frequency-set -g performance`.",
            "The frequency governor is %.40s.", governor.text);
    else
        qo_add_finding(check, "governor", QO_FINE, "",
                       "This kernel does not control the CPUs' frequency.");
}

static void check_tick(qosopt_host_check *check, const qosopt_result *result) {
    const qosopt_time tick = check->host.tick;
    // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): every scenario has a platform
    const qo_check_operations *const operations = result ? result->scenario->platform->check : NULL;
    const bool coarse = operations && operations->is_tick_coarse(result, tick);
    qo_add_finding(check, "tick", coarse ? QO_DOUBTFUL : QO_FINE,
                   coarse ? operations->tick_mend : "", "The scheduler's tick is %s.",
                   qo_show_time(tick).text);
}

static void check_stolen_time(qosopt_host_check *check) {
    const double seconds = (double)qo_find_number("/proc/uptime", "") + 1;
    const double share = seconds > 0 ? (double)qo_host_stolen_time() / (double)QO_SECOND / seconds /
                                           check->host.online_cpus
                                     : 0;
    qo_add_finding(
        check, "stolen time", share > 1e-3 ? QO_DOUBTFUL : QO_FINE,
        "No allocation protects against that. Use dedicated virtual CPUs, or longer deadlines.",
        "A hypervisor has kept %s of the CPUs' time since boot.", qo_show_percent(share, 2).text);
}

static void check_hardware(qosopt_host_check *check, const qosopt_result *result) {
    const qo_line isolated = qo_isolated_cpus();
    if (*isolated.text)
        qo_add_finding(
            check, "isolation", QO_DOUBTFUL,
            "Tasks in cgroups do not use them, and with more than one isolated CPU the kernel may "
            "refuse to make them partitions. Choose other CPUs, or boot without isolcpus.",
            "These CPUs are isolated: %.100s.", isolated.text);
    else
        qo_add_finding(check, "isolation", QO_FINE, "", "No CPU is isolated.");
    if (qo_find_number(CPUS "smt/active", "") > 0)
        qo_add_finding(check, "cores", QO_DOUBTFUL,
                       "Measure times with the machine full, or leave a margin with `scale`.",
                       "Some CPUs share a core, so a job is slower while its sibling is busy.");
    check_speeds(check);
    check_governor(check);
    check_tick(check, result);
    check_stolen_time(check);
}

/* From a line such as "runc version 1.1.15+ds1"; 0 when there is no such program. */
static long version_of(const char *program) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return 0;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    pid_t child = 0;
    const char *const words[] = {program, "--version", NULL};
    const bool started =
        posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO) == 0 &&
        posix_spawnp(&child, program, &actions, NULL, (char *const *)words, environ) == 0;
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    char text[1024] = "";
    size_t length = 0;
    for (ssize_t got = 1; started && got > 0; length += got > 0 ? (size_t)got : 0)
        got = read(ends[0], text + length, sizeof text - 1 - length);
    close(ends[0]);
    if (started)
        waitpid(child, NULL, 0);
    char *at = text + strcspn(text, "0123456789");
    long version = strtol(at, &at, 10) % 1000;
    for (int part = 1; part < 3; part++)
        version = 1000 * version + (*at == '.' ? strtol(at + 1, &at, 10) % 1000 : 0);
    return version;
}

static void judge_runtime(qosopt_host_check *check, const qo_platform *const *platforms,
                          const char *name, qo_runtime runtime) {
    const long version = runtime.runc + runtime.crun;
    const char *fault = NULL;
    const char *mend = "";
    for (; *platforms && !fault; platforms++) {
        fault = (*platforms)->check->runtime_fault(runtime);
        mend = (*platforms)->check->runtime_mend;
    }
    qo_add_finding(check, "runtime", fault ? QO_DOUBTFUL : QO_FINE, mend, "%s %ld.%ld.%ld %s.",
                   name, version / 1000000, version / 1000 % 1000, version % 1000,
                   fault ? fault : "applies the OCI export");
}

static void check_runtimes(qosopt_host_check *check, const qo_platform *const *platforms) {
    const long runc = version_of("runc");
    const long crun = version_of("crun");
    if (runc)
        judge_runtime(check, platforms, "runc", (qo_runtime){.runc = runc});
    if (crun)
        judge_runtime(check, platforms, "crun", (qo_runtime){.crun = crun});
    if (!runc && !crun)
        qo_add_finding(check, "runtime", QO_FINE, "", "Neither runc nor crun is on the PATH.");
}

qosopt_status qosopt_host_check_new(qosopt_context *context, const qosopt_result *result,
                                    qosopt_host_check **check) {
    *check = NULL;
    QO_TRY(qo_check_one_machine(result, &context->error));
    *check = calloc(1, sizeof **check);
    if (!*check)
        return qo_no_memory(&context->error);
    (*check)->host = qo_host_survey();
    (*check)->cpus = qo_balanced_cpus(&(*check)->host);
    (*check)->has_result = result != NULL;
    (*check)->admitted = NAN;
    if (result && result->verdict == QOSOPT_INFEASIBLE) {
        qo_add_finding(*check, "scenario", QO_FATAL, "`qosopt optimise` says what the floors need.",
                       "The scenario is infeasible on any host.");
        result = NULL;
    }
    const qo_platform *const own[] = {result ? result->scenario->platform : NULL, NULL};
    const qo_platform *const *const platforms = result ? own : context->platforms;
    for (size_t i = 0; platforms[i]; i++)
        platforms[i]->check->check_kernel(*check, result);
    check_hardware(*check, result);
    check_runtimes(*check, platforms);
    return QOSOPT_OK;
}
