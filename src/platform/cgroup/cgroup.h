/* What the files of the cgroup platform share. docs/containers.md has the model. */
#ifndef QO_PLATFORM_CGROUP_CGROUP_H
#define QO_PLATFORM_CGROUP_CGROUP_H

#include "export/export.h"
#include "host/cgroups.h"
#include "host/operations.h"
#include "host/verify/run.h"
#include "input/scenario/schema.h"
#include "model/cgroup.h"

/* In millicores. */
static inline int64_t qo_share_of(const qo_reservation *reservation) {
    return qo_millicores(reservation->task, reservation->budget);
}

/* Gives a cgroup the weight for a share, and its quota when `limit`, and reads both back. It
 * returns 0 or an errno, which is EIO when a value did not take. */
int qo_cgroup_set_share(const qo_cgroups *cgroups, const char *folder,
                        const qosopt_scenario *scenario, int64_t millicores, bool limit);

qosopt_status qo_apply_share(const qo_application *work);

extern const qo_input_operations qo_cgroup_input;
extern const qo_export_operations qo_cgroup_export;
extern const qo_check_operations qo_cgroup_check;
extern const qo_verify_operations qo_cgroup_verify;

#endif
