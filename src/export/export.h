/* The inside of an export, and what the writers of its targets share. */
#ifndef QO_EXPORT_EXPORT_H
#define QO_EXPORT_EXPORT_H

#include "model/cgroup.h"
#include "model/kernel.h"

#include <qosopt/export.h>

typedef struct qo_words {
    const char **at;
    size_t count, capacity;
} qo_words;

typedef struct qo_export_file {
    char name[96];
    char *text;
} qo_export_file;

struct qosopt_export {
    qosopt_target target;
    qo_arena arena; /* holds the words */
    qo_words tasks, command;
    int *host_cpus;
    size_t host_cpu_count, host_cpu_capacity;
    bool reset_on_fork;
    int64_t seconds;
    int64_t calibration; /* 0 leaves it to rt-app */

    qo_kernel_check notes;
    qo_export_file *files;
    size_t file_count, file_capacity;
};

/* A reservation to export. */
typedef struct qo_export_item {
    const qo_reservation *reservation;
    size_t index; /* in the result */
    qo_task_id id;
    int host_cpu;
} qo_export_item;

/* One build. */
typedef struct qo_exporter {
    qosopt_export *bundle;
    const qosopt_result *result;
    qo_export_item *items;
    size_t count;
    bool partitioned; /* each CPU in use needs a cpuset partition */
    qo_error *error;
} qo_exporter;

/* Fills in the items, which the caller frees even after a failure, and `partitioned`. */
qosopt_status qo_export_choose(qo_exporter *exporter);

/* Takes over `text`, as the file qosopt-ID.EXTENSION. */
qosopt_status qo_export_add_file(const qo_exporter *exporter, const char *id, const char *extension,
                                 qo_text *text);

/* A comment line, for a script or a unit, that says where the file comes from. */
void qo_export_write_origin(const qo_exporter *exporter, qo_text *text);

/* If the scenario asks for reclaiming, warns that the export needs qosopt on the host. */
qosopt_status qo_export_needs_qosopt(const qo_exporter *exporter);

/* For a result that the kernel admits. Each adds its files, or refusals of its own. */
qosopt_status qo_export_chrt(const qo_exporter *exporter);
qosopt_status qo_export_systemd(const qo_exporter *exporter);
qosopt_status qo_export_oci(const qo_exporter *exporter);
qosopt_status qo_export_rt_app(const qo_exporter *exporter);
qosopt_status qo_export_docker(const qo_exporter *exporter);
qosopt_status qo_export_kubernetes(const qo_exporter *exporter);

/* Says what the neighbours may have, and names each rule that would leave a task less than its
 * share when it turns the target's values into weights. */
qosopt_status qo_export_check_weights(const qo_exporter *exporter);

static inline int64_t qo_export_millicores(const qo_export_item *item) {
    return qo_millicores(item->reservation->task, item->reservation->budget);
}

#endif
