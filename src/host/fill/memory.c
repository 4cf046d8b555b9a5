#include "host/fill/memory.h"

#include <string.h>

static int64_t number_in(const qo_path *folder, const char *file, const char *name) {
    return qo_find_number(qo_path_of("%s/%s", folder->text, file).text, name);
}

static qo_memory with_reserve(int64_t left, int64_t total) {
    return (qo_memory){left, total / 10};
}

/* Cached files that are not in use count as free. */
static qo_memory left_in_cgroup(const qo_path *folder) {
    const bool v2 = number_in(folder, "memory.current", "") >= 0;
    int64_t limit = number_in(folder, v2 ? "memory.max" : "memory.limit_in_bytes", "");
    const int64_t high = v2 ? number_in(folder, "memory.high", "") : -1;
    if (high > 0 && (limit <= 0 || high < limit))
        limit = high;
    if (limit <= 0)
        return (qo_memory){INT64_MAX, 0};
    const int64_t used = number_in(folder, v2 ? "memory.current" : "memory.usage_in_bytes", "");
    const int64_t cached =
        number_in(folder, "memory.stat", v2 ? "inactive_file" : "total_inactive_file");
    return with_reserve(limit - (used > cached ? used - cached : 0), limit);
}

qo_memory qo_memory_left(const char *meminfo, qo_path folder) {
    qo_memory least =
        with_reserve(qo_find_bytes(meminfo, "MemAvailable"), qo_find_bytes(meminfo, "MemTotal"));
    for (char *end = folder.text + strlen(folder.text); end && end > folder.text;
         end = strrchr(folder.text, '/')) {
        *end = '\0';
        const qo_memory here = left_in_cgroup(&folder);
        if (here.left - here.reserve < least.left - least.reserve)
            least = here;
    }
    return least;
}

int64_t qo_swapped_in(void) {
    return qo_find_number("/proc/vmstat", "pswpin");
}
