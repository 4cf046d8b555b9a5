/* What the files of the SCHED_DEADLINE platform share. A budget is the kernel's runtime, and a
 * server period is both its deadline and its period. */
#ifndef QO_PLATFORM_DEADLINE_DEADLINE_H
#define QO_PLATFORM_DEADLINE_DEADLINE_H

#include "export/export.h"
#include "host/operations.h"
#include "host/verify/run.h"
#include "input/scenario/schema.h"

/* What Linux, with its default settings, asks of a reservation. */
#define QO_KERNEL_MIN_RUNTIME ((qosopt_time)1024)
#define QO_KERNEL_MIN_PERIOD (100 * QO_US)
#define QO_KERNEL_MAX_PERIOD (4194304 * QO_US)

/* Admission counts in these units. Linux admits 95% of each CPU, less what its own servers book: 5%
 * from 6.12 to the last 6.x, and 10% in 7.0 and 7.1. */
enum {
    QO_KERNEL_WHOLE_CPU = 1 << 20,
    QO_KERNEL_LIMIT = QO_KERNEL_WHOLE_CPU * 95 / 100,
    QO_KERNEL_ONE_SERVER_LIMIT = QO_KERNEL_LIMIT - QO_KERNEL_WHOLE_CPU * 5 / 100,
    QO_KERNEL_TWO_SERVERS_LIMIT = QO_KERNEL_ONE_SERVER_LIMIT - QO_KERNEL_WHOLE_CPU * 5 / 100
};

/* floor(runtime * 2^20 / period). Rounding down means that reservations whose exact sum is at a
 * limit pass it. */
int64_t qo_kernel_units(qosopt_time runtime, qosopt_time period);

typedef enum qo_admission {
    QO_ADMITTED,
    QO_ADMITTED_AT_90, /* by a kernel that admits 90% */
    QO_ADMITTED_AT_95,
    QO_NOT_ADMITTED
} qo_admission;

#define QO_KERNEL_LIMITS                                                                           \
    "Linux 7.0 and 7.1 admit 85% of each CPU, 6.12 and later 6.x admit 90%, and other versions "   \
    "95%"

/* For one CPU that holds no other deadline task. */
qo_admission qo_kernel_admission(int64_t units);

/* Checks each reservation's times, and the load of each CPU. A load between 85% and 95% is a
 * warning. */
qosopt_status qo_check_reservations(const qosopt_result *result, qo_kernel_check *check,
                                    qo_error *error);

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
