/* What makes a budget worth less than the scenario takes it to be. */
#include "host/check/check.h"
#include "host/system_files.h"

#include <string.h>
#include <unistd.h>

#define CPUS "/sys/devices/system/cpu/"

static void check_speeds(qosopt_host_check *check) {
    int64_t least = INT64_MAX;
    int64_t most = 0;
    qo_line governor = {""};
    for (long cpu = 0; cpu < sysconf(_SC_NPROCESSORS_CONF); cpu++) {
        int64_t speed = qo_find_number(qo_path_of(CPUS "cpu%ld/cpu_capacity", cpu).text, "");
        if (speed < 0)
            speed =
                qo_find_number(qo_path_of(CPUS "cpu%ld/cpufreq/cpuinfo_max_freq", cpu).text, "");
        least = speed > 0 && speed < least ? speed : least;
        most = speed > most ? speed : most;
        qo_line found;
        if (qo_find_line(qo_path_of(CPUS "cpu%ld/cpufreq/scaling_governor", cpu).text, "",
                         &found) &&
            (!*governor.text || strcmp(found.text, "performance") != 0))
            governor = found;
    }
    if (most > 0 && (double)least < 0.9 * (double)most)
        qo_add_finding(check, "speeds", QO_DOUBTFUL,
                       "Keep the tasks on one kind of CPU, and measure their times there.",
                       "The CPUs are unequal: the slowest has %s of the speed of the fastest.",
                       qo_show_percent((double)least / (double)most, 0).text);
    else
        qo_add_finding(check, "speeds", QO_FINE, "",
                       "The kernel reports no CPU as slower than the others.");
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
    const bool shares = result && result->scenario->scheduler == QO_CGROUP;
    bool coarse = shares && result->scenario->lag < 2 * tick;
    for (size_t i = 0; result && !shares && result->count > 1 && i < result->count; i++)
        coarse |= result->reservations[i].task->server_period < 2 * tick;
    qo_add_finding(check, "tick", coarse ? QO_DOUBTFUL : QO_FINE,
                   shares
                       ? "Set platform.lag to at least two ticks."
                       : "A task can overrun by a tick and delay the others. Make each server "
                         "period at least two ticks, or turn on the scheduler feature HRTICK_DL.",
                   "The scheduler's tick is %s.", qo_show_time(tick).text);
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

void qo_check_hardware(qosopt_host_check *check, const qosopt_result *result) {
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
    check_tick(check, result);
    check_stolen_time(check);
}
