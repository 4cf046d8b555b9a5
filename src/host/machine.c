#include "host/machine.h"

#include <linux/capability.h>
#include <sched.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <sys/utsname.h>
#include <time.h>
#include <unistd.h>

enum {
    CPU_SETS = 8 /* of 1,024 CPUs each */
};

static bool has_privilege(void) {
    struct __user_cap_header_struct header = {.version = _LINUX_CAPABILITY_VERSION_3};
    struct __user_cap_data_struct sets[_LINUX_CAPABILITY_U32S_3] = {0};
    return syscall(SYS_capget, &header, sets) == 0 && (sets[0].effective >> CAP_SYS_NICE & 1U);
}

int qo_thread_cpus(pid_t thread) {
    cpu_set_t allowed[CPU_SETS];
    return sched_getaffinity(thread, sizeof allowed, allowed) == 0
               ? CPU_COUNT_S(sizeof allowed, allowed)
               : 0;
}

qo_line qo_isolated_cpus(void) {
    qo_line list;
    qo_find_line("/sys/devices/system/cpu/isolated", "", &list);
    return list;
}

int qo_balanced_cpus(const qo_host *host) {
    cpu_set_t allowed[CPU_SETS];
    qo_line isolated = qo_isolated_cpus();
    if (sched_getaffinity(0, sizeof allowed, allowed) != 0)
        return host->cpus;
    for (char *at = isolated.text; *at >= '0' && *at <= '9'; at += *at == ',') {
        const size_t first = strtoul(at, &at, 10);
        const size_t last = *at == '-' ? strtoul(at + 1, &at, 10) : first;
        for (size_t cpu = first; cpu <= last && cpu < 8 * sizeof allowed; cpu++)
            CPU_CLR_S(cpu, sizeof allowed, allowed);
    }
    return CPU_ISSET_S((size_t)sched_getcpu(), sizeof allowed, allowed)
               ? CPU_COUNT_S(sizeof allowed, allowed)
               : host->cpus;
}

qo_host qo_host_survey(void) {
    qo_host host = {.cpus = qo_thread_cpus(0),
                    .online_cpus = (int)sysconf(_SC_NPROCESSORS_ONLN),
                    .privileged = has_privilege()};
    if (host.cpus == 0)
        host.cpus = host.online_cpus;

    /* The coarse clock moves once a tick. */
    struct timespec tick = {0};
    clock_getres(CLOCK_MONOTONIC_COARSE, &tick);
    host.tick = tick.tv_nsec;

    struct utsname system = {0};
    qo_line model;
    uname(&system);
    qo_find_line("/proc/cpuinfo", "model name", &model);
    qo_format(host.kernel, sizeof host.kernel, "%s", system.release);
    qo_format(host.machine, sizeof host.machine, "%s", *model.text ? model.text : system.machine);
    return host;
}

qosopt_time qo_host_stolen_time(void) {
    qo_line line;
    qo_find_line("/proc/stat", "cpu ", &line);
    return (qosopt_time)(qo_parse_cpu_times(line.text).stolen * QO_SECOND);
}
