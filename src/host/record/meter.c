#include "host/record/meter.h"

#include "base/array.h"
#include "base/units.h"
#include "host/cgroups.h"
#include "host/record/clients.h"
#include "host/record/resources.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct process_state {
    bool zombie;
    long threads;
    qosopt_time reaped;
    const qo_client *client;
} process_state;

static process_state state_of(pid_t id) {
    enum {
        CHILD_USER_TIME = 16,
        CHILD_SYSTEM_TIME = 17,
        THREADS = 20 /* fields of proc_pid_stat(5) */
    };
    process_state state = {.zombie = true};
    qo_line line;
    qo_find_line(qo_path_of("/proc/%d/stat", id).text, "", &line);
    char *at = strrchr(line.text, ')');
    if (!at || strlen(at) < 4)
        return state;
    const char letter = at[2];
    *at = '\0';
    state.client = qo_find_client(line.text + strcspn(line.text, "(") + 1);
    at += 3;
    for (int field = 4; field <= THREADS; field++) {
        const long long value = strtoll(at, &at, 10);
        if (field == CHILD_USER_TIME || field == CHILD_SYSTEM_TIME)
            state.reaped += value * (QO_SECOND / sysconf(_SC_CLK_TCK));
        state.threads = (long)value;
    }
    state.zombie = letter == 'Z' && state.threads <= 1;
    return state;
}

static qosopt_time read_clock(clockid_t clock) {
    struct timespec now;
    return clock_gettime(clock, &now) == 0 ? now.tv_sec * QO_SECOND + now.tv_nsec : -1;
}

static void add_process(qo_meter *meter, pid_t id) {
    for (size_t i = 0; i < meter->count; i++)
        if (meter->processes[i].id == id)
            return;
    qo_metered added = {.id = id};
    if (id <= 0 || id == getpid() || clock_getcpuclockid(id, &added.clock) != 0)
        return;
    added.used = read_clock(added.clock);
    if (added.used < 0)
        return;
    if (meter->started) {
        meter->found += added.used;
    } else {
        added.before = added.used;
        added.reaped = state_of(id).reaped;
    }
    if (qo_reserve((void *)&meter->processes, &meter->capacity, meter->count + 1, sizeof added))
        meter->processes[meter->count++] = added;
    else
        meter->out_of_memory = true;
}

static void add_listed(qo_meter *meter, const char *path) {
    FILE *const file = fopen(path, "re");
    char word[16];
    while (file && fscanf(file, "%15s", word) == 1)
        add_process(meter, (pid_t)strtol(word, NULL, 10));
    if (file)
        fclose(file);
}

static void add_children(qo_meter *meter, pid_t id) {
    DIR *const threads = opendir(qo_path_of("/proc/%d/task", id).text);
    for (const struct dirent *thread; threads && (thread = readdir(threads));)
        if (thread->d_name[0] != '.')
            add_listed(meter, qo_path_of("/proc/%d/task/%s/children", id, thread->d_name).text);
    if (threads)
        closedir(threads);
}

qosopt_time qo_meter_search(qo_meter *meter) {
    if (meter->counter >= 0)
        return 0;
    meter->found = 0;
    if (meter->cgroup)
        add_listed(meter, qo_path_of("%s/cgroup.procs", meter->cgroup).text);
    bool living = false;
    for (size_t i = 0; i < meter->count; i++) {
        const process_state state = state_of(meter->processes[i].id);
        meter->client = meter->client ? meter->client : state.client;
        if (state.zombie)
            continue;
        living = true;
        if (state.reaped > meter->processes[i].reaped) {
            qo_meter_read(meter);
            meter->unreaped -= state.reaped - meter->processes[i].reaped;
            meter->processes[i].reaped = state.reaped;
        }
        add_children(meter, meter->processes[i].id);
    }
    /* What parents have reaped beyond that was used by children that came and went unseen. */
    if (meter->unreaped < 0) {
        meter->found -= meter->unreaped;
        meter->unreaped = 0;
    }
    size_t kept = 0;
    for (size_t i = 0; i < meter->count; i++)
        if (meter->processes[i].used >= 0)
            meter->processes[kept++] = meter->processes[i];
    meter->count = kept;
    meter->ended = !living && !meter->cgroup;
    return meter->found;
}

static qosopt_time read_counter(qo_meter *meter) {
    char text[64] = "";
    if (pread(meter->counter, text, sizeof text - 1, 0) > 0)
        meter->total = strtoll(text + strcspn(text, "0123456789"), NULL, 10) * meter->counter_unit;
    else
        meter->ended = true;
    return meter->total;
}

qosopt_time qo_meter_read(qo_meter *meter) {
    if (meter->counter >= 0)
        return read_counter(meter);
    for (qo_metered *at = meter->processes; at < meter->processes + meter->count; at++) {
        if (at->used < 0)
            continue;
        const qosopt_time used = read_clock(at->clock);
        if (used >= at->used)
            meter->total += used - at->used;
        else
            meter->unreaped += at->used + at->reaped;
        at->used = used >= at->used ? used : -1;
    }
    return meter->total;
}

/* Under v1, a folder of the `cpu` controller alone has no counter, and its processes are read. */
static qosopt_status open_cgroup(qo_meter *meter, qo_error *error) {
    const qo_path statistics = qo_path_of("%s/cpu.stat", meter->cgroup);
    const bool v2 = qo_find_number(statistics.text, "usage_usec") >= 0;
    meter->counter_unit = v2 ? QO_US : 1;
    meter->counter = open(v2 ? statistics.text : qo_path_of("%s/cpuacct.usage", meter->cgroup).text,
                          O_RDONLY | O_CLOEXEC);
    if (meter->counter >= 0 || access(qo_path_of("%s/cgroup.procs", meter->cgroup).text, R_OK) == 0)
        return QOSOPT_OK;
    return qo_bad_input(error, (qo_place){.file = meter->cgroup},
                        "cannot read this as a cgroup: %s\n  Give a folder under /sys/fs/cgroup; "
                        "/proc/PID/cgroup names that of a process.",
                        strerrordesc_np(errno));
}

/* A process that has ended but is still listed passes, and gives a recording that is too short. */
static qosopt_status open_process(qo_meter *meter, qo_error *error) {
    const process_state state = state_of(meter->root);
    if (!state.zombie)
        add_process(meter, meter->root);
    if (meter->count > 0 || meter->out_of_memory || (state.zombie && state.threads > 0))
        return QOSOPT_OK;
    return qo_bad_input(
        error, (qo_place){0},
        "there is no process %d\n  Give the id of a running process, not of one of its threads.",
        meter->root);
}

qosopt_status qo_meter_open(qo_meter *meter, pid_t process, const char *cgroup, qo_error *error) {
    *meter = (qo_meter){.root = process, .cgroup = cgroup, .counter = -1};
    QO_TRY(cgroup ? open_cgroup(meter, error) : open_process(meter, error));
    qo_meter_search(meter);
    meter->started = true;
    return QOSOPT_OK;
}

void qo_meter_close(qo_meter *meter) {
    if (meter->counter >= 0)
        close(meter->counter);
    free(meter->processes);
}

enum {
    MOST_SURVEYED = 64
};

/* A shell that waits may have CPUs that its worker has not, so only the busy ones count. */
static size_t list_workers(const qo_meter *meter, pid_t *ids) {
    const qo_metered *const end = meter->processes + meter->count;
    qosopt_time most = 0;
    for (const qo_metered *at = meter->processes; at < end; at++)
        most = at->used - at->before > most ? at->used - at->before : most;
    size_t count = 0;
    for (const qo_metered *at = meter->processes; at < end && count < MOST_SURVEYED; at++)
        if (at->used - at->before >= most / 4)
            ids[count++] = at->id;
    return count;
}

/* A cgroup whose processes are all further down is taken to have our own CPUs. */
static size_t list_members(const char *cgroup, pid_t *ids) {
    FILE *const file = fopen(qo_path_of("%s/cgroup.procs", cgroup).text, "re");
    size_t count = 0;
    char word[16];
    while (file && count < MOST_SURVEYED && fscanf(file, "%15s", word) == 1)
        ids[count++] = (pid_t)strtol(word, NULL, 10);
    if (file)
        fclose(file);
    if (count == 0)
        ids[count++] = getpid();
    return count;
}

qo_resources qo_meter_resources(const qo_meter *meter) {
    pid_t ids[MOST_SURVEYED];
    const size_t count = meter->count    ? list_workers(meter, ids)
                         : meter->cgroup ? list_members(meter->cgroup, ids)
                                         : 0;
    if (count == 0)
        return (qo_resources){0};
    if (!meter->cgroup) {
        const qo_cgroups cgroups = qo_find_cgroups();
        return qo_find_resources("", ids, count, qo_cgroup_of(&cgroups, ids[0]).text);
    }
    /* The cgroup's own quota holds one copy. Those above it would hold them all. */
    qo_path parent = {""};
    char *const slash = realpath(meter->cgroup, parent.text) ? strrchr(parent.text, '/') : NULL;
    *(slash ? slash : parent.text) = '\0';
    return qo_find_resources("", ids, count, parent.text);
}

static int64_t memory_of(pid_t process) {
    const qo_path status = qo_path_of("/proc/%d/status", process);
    return qo_find_bytes(status.text, "RssAnon") + qo_find_bytes(status.text, "RssShmem");
}

int64_t qo_meter_memory(const qo_meter *meter, pid_t except) {
    pid_t ids[MOST_SURVEYED];
    const size_t members =
        meter->count == 0 && meter->cgroup ? list_members(meter->cgroup, ids) : 0;
    int64_t bytes = 0;
    for (size_t i = 0; i < members + meter->count; i++) {
        const pid_t process = members ? ids[i] : meter->processes[i].id;
        bytes += process == except || process == getpid() ? 0 : memory_of(process);
    }
    return bytes;
}

int64_t qo_meter_throttlings(const qo_meter *meter) {
    const qo_cgroups cgroups = qo_find_cgroups();
    qo_path folder =
        meter->cgroup ? qo_path_of("%s", meter->cgroup) : qo_cgroup_of(&cgroups, meter->root);
    int64_t total = 0;
    for (char *end = folder.text + strlen(folder.text); end && end > folder.text;
         end = strrchr(folder.text, '/')) {
        *end = '\0';
        const int64_t times =
            qo_find_number(qo_path_of("%s/cpu.stat", folder.text).text, "nr_throttled");
        total += times > 0 ? times : 0;
    }
    return total;
}
