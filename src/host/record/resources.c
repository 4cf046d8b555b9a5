#include "host/record/resources.h"

#include "base/array.h"
#include "host/system_files.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    MOST_CPUS = 8192
};

/* The work that a further SMT sibling is assumed to add to a core's. */
static const double SIBLING = 0.2;

/* From a list such as "0-3,8". */
static void mark_cpus(const char *path, const char *prefix, bool *marked) {
    qo_line list;
    qo_find_line(path, prefix, &list);
    for (char *at = list.text; *at >= '0' && *at <= '9'; at += *at == ',') {
        const size_t first = strtoul(at, &at, 10);
        const size_t last = *at == '-' ? strtoul(at + 1, &at, 10) : first;
        for (size_t cpu = first; cpu <= last && cpu < MOST_CPUS; cpu++)
            marked[cpu] = true;
    }
}

/* The kernel keeps a thread's affinity within its cpuset. */
static void mark_affinity(const char *process, bool *allowed) {
    DIR *const threads = opendir(qo_path_of("%s/task", process).text);
    for (const struct dirent *thread; threads && (thread = readdir(threads));)
        if (thread->d_name[0] != '.')
            mark_cpus(qo_path_of("%s/task/%s/status", process, thread->d_name).text,
                      "Cpus_allowed_list", allowed);
    if (threads)
        closedir(threads);
}

static void count_cpus(const char *root, const bool *allowed, qo_resources *found) {
    const qo_path folder = qo_path_of("%s/sys/devices/system/cpu", root);
    bool online[MOST_CPUS] = {0};
    bool counted[MOST_CPUS] = {0};
    mark_cpus(qo_path_of("%s/online", folder.text).text, "", online);
    const bool listed = memchr(online, true, sizeof online) != NULL;
    for (int cpu = 0; cpu < MOST_CPUS; cpu++) {
        if (!allowed[cpu] || (listed && !online[cpu]))
            continue;
        found->cpus++;
        if (counted[cpu])
            continue;
        found->cores++;
        mark_cpus(qo_path_of("%s/cpu%d/topology/thread_siblings_list", folder.text, cpu).text, "",
                  counted);
    }
}

/* In CPUs, under v2 or v1. It is not above 0 when there is none. */
static double quota_of(const char *folder) {
    qo_line line;
    if (qo_find_line(qo_path_of("%s/cpu.max", folder).text, "", &line)) {
        char *rest = NULL;
        const double quota = (double)strtoll(line.text, &rest, 10);
        return quota > 0 ? quota / (double)strtoll(rest, NULL, 10) : 0;
    }
    const int64_t quota = qo_find_number(qo_path_of("%s/cpu.cfs_quota_us", folder).text, "");
    const int64_t period = qo_find_number(qo_path_of("%s/cpu.cfs_period_us", folder).text, "");
    return period > 0 ? (double)quota / (double)period : 0;
}

static double tightest_quota(const char *cgroup) {
    qo_path folder = qo_path_of("%s", cgroup);
    double tightest = 0;
    for (char *end = folder.text + strlen(folder.text); end && end > folder.text;
         end = strrchr(folder.text, '/')) {
        *end = '\0';
        const double quota = quota_of(folder.text);
        if (quota > 0 && (tightest == 0 || quota < tightest))
            tightest = quota;
    }
    return tightest;
}

static bool is_accelerator(const char *root, const char *file) {
    static const char *const DEVICES[] = {"dri/",  "nvidia",      "nvhost", "kfd",
                                          "dxg",   "mali",        "vchiq",  "accel/",
                                          "apex_", "mpp_service", "hailo"};
    if (strncmp(file, "/dev/", strlen("/dev/")) != 0)
        return false;
    const char *const name = file + strlen("/dev/");
    for (size_t i = 0; i < QO_COUNT_OF(DEVICES); i++)
        if (strncmp(name, DEVICES[i], strlen(DEVICES[i])) == 0)
            return true;
    /* A V4L2 device may as well be a camera. */
    qo_line label;
    qo_find_line(qo_path_of("%s/sys/class/video4linux/%s/name", root, name).text, "", &label);
    return strcasestr(label.text, "enc") || strcasestr(label.text, "dec");
}

static void find_device(const char *root, const char *process, qo_resources *found) {
    DIR *const files = opendir(qo_path_of("%s/fd", process).text);
    for (const struct dirent *file; files && !*found->device && (file = readdir(files));) {
        char target[sizeof found->device] = "";
        if (readlinkat(dirfd(files), file->d_name, target, sizeof target - 1) > 0 &&
            is_accelerator(root, target))
            memcpy(found->device, target, sizeof target);
    }
    if (files)
        closedir(files);
}

qo_resources qo_find_resources(const char *root, const pid_t *processes, size_t count,
                               const char *cgroup) {
    qo_resources found = {.quota = tightest_quota(cgroup)};
    bool allowed[MOST_CPUS] = {0};
    for (size_t i = 0; i < count; i++) {
        const qo_path process = qo_path_of("%s/proc/%d", root, processes[i]);
        mark_affinity(process.text, allowed);
        find_device(root, process.text, &found);
    }
    count_cpus(root, allowed, &found);
    return found;
}

qo_machine_time qo_read_machine_time(const char *root) {
    qo_line line;
    qo_find_line(qo_path_of("%s/proc/stat", root).text, "cpu", &line);
    const qo_cpu_times times = qo_parse_cpu_times(line.text);
    return (qo_machine_time){.all = times.all, .spare = times.idle + times.nice};
}

double qo_smt_slowdown(const qo_resources *resources) {
    const int siblings = resources->cpus - resources->cores;
    return siblings > 0 ? resources->cpus / (resources->cores + SIBLING * siblings) : 1;
}
