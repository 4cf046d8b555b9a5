/* The cpuset partitions that the chrt script makes, one for each CPU of a scenario. */
#ifndef QO_HOST_PARTITIONS_H
#define QO_HOST_PARTITIONS_H

#include "host/system_files.h"

#define QO_CGROUP_ROOT "/sys/fs/cgroup"

qo_path qo_partition_folder(int cpu);
bool qo_is_partition(const char *folder);

/* How many of the scenario's first `cpus` have a partition that holds no thread yet. */
int qo_count_empty_partitions(int cpus);

#endif
