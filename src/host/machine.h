/* What this machine is, as far as it bears on a run. Everything is only read. */
#ifndef QO_HOST_MACHINE_H
#define QO_HOST_MACHINE_H

#include "host/system_files.h"
#include "model/result.h"

#include <sys/types.h>

typedef struct qo_host {
    char kernel[80];
    char machine[120];
    int cpus; /* that this thread may use */
    int online_cpus;
    bool privileged;  /* it has CAP_SYS_NICE */
    qosopt_time tick; /* 0 when unknown */
} qo_host;

qo_host qo_host_survey(void);

/* How many CPUs a thread may use, or 0 when that is not known. Thread 0 is the caller. */
int qo_thread_cpus(pid_t thread);

/* Those of isolcpus=, as in "2,4-7". */
qo_line qo_isolated_cpus(void);

/* Of the host's `cpus`, those that the scheduler spreads this thread over: isolcpus= takes the
 * others out. On an isolated CPU, it is all of them. */
int qo_balanced_cpus(const qo_host *host);

/* The time that a hypervisor has kept from all the CPUs since boot. */
qosopt_time qo_host_stolen_time(void);

#endif
