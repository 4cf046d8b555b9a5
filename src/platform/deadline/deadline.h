/* What the files of the SCHED_DEADLINE platform share. A budget is the kernel's runtime, and a
 * server period is both its deadline and its period. */
#ifndef QO_PLATFORM_DEADLINE_DEADLINE_H
#define QO_PLATFORM_DEADLINE_DEADLINE_H

#include "export/export.h"
#include "host/operations.h"
#include "host/verify/run.h"
#include "input/scenario/schema.h"
#include "model/kernel.h"

#define QO_CGROUP_ROOT "/sys/fs/cgroup"

qosopt_time qo_auto_server_period(const qo_task *task);
qosopt_time qo_shortest_server_period(const qosopt_result *result);

/* The kernel's SCHED_FLAG values. */
enum {
    QO_RESET_ON_FORK = 1,
    QO_RECLAIM = 2
};

/* The bandwidth of a thread that has just ended stays booked for a moment, so EBUSY is worth trying
 * again for this long. */
#define QO_BUSY_PATIENCE (1000 * QO_MS)

/* Sets it and reads it back. 0 or an errno, which is EIO when it did not take. */
int qo_set_deadline(pid_t thread, qosopt_time runtime, qosopt_time period, unsigned flags);

qosopt_status qo_apply_reservation(const qo_application *work);

/* How many of the scenario's first `cpus` have a partition that holds no thread yet. */
int qo_count_empty_partitions(int cpus);

/* Why the kernel answers EPERM to a reservation, as a clause, and the mend, which is a literal. */
typedef struct qo_denial {
    char cause[160];
    const char *mend;
} qo_denial;

qo_denial qo_explain_denial(const qo_host *host);

/* Always fails, with the cause and mend of the errno that the kernel gave for a reservation. */
qosopt_status qo_explain_refusal(const qo_host *host, const qosopt_result *result,
                                 const qo_reservation *reservation, int refusal, qo_error *error);

/* The finding for check->admitted. `result` may be NULL. */
void qo_check_bandwidth(qosopt_host_check *check, const qosopt_result *result);

/* The functions and the main part of the script. */
void qo_write_chrt_script(qo_text *text);

qosopt_status qo_export_rt_app(const qo_exporter *exporter);

extern const qo_input_operations qo_deadline_input;
extern const qo_export_operations qo_deadline_export;
extern const qo_check_operations qo_deadline_check;
extern const qo_verify_operations qo_deadline_verify;

#endif
