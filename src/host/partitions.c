#include "host/partitions.h"

#include "host/machine.h"

#include <string.h>

qo_path qo_partition_folder(int cpu) {
    return qo_path_of(QO_CGROUP_ROOT "/qosopt-cpu%d", cpu);
}

/* The only CPU in isolcpus= is already a scheduling domain of its own. */
bool qo_is_partition(const char *folder) {
    qo_line state;
    qo_line cpus;
    qo_find_line(qo_path_of("%s/cpuset.cpus.partition", folder).text, "", &state);
    qo_find_line(qo_path_of("%s/cpuset.cpus", folder).text, "", &cpus);
    return strcmp(state.text, "root") == 0 || strcmp(state.text, "isolated") == 0 ||
           (*cpus.text && strcmp(cpus.text, qo_isolated_cpus().text) == 0);
}

int qo_count_empty_partitions(int cpus) {
    int count = 0;
    for (int cpu = 0; cpu < cpus; cpu++) {
        const qo_path folder = qo_partition_folder(cpu);
        count += qo_is_partition(folder.text) &&
                 qo_find_number(qo_path_of("%s/cgroup.threads", folder.text).text, "") < 0;
    }
    return count;
}
