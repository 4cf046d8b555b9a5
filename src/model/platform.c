#include "model/platform.h"

#include <string.h>

bool qo_platform_has_field(const qo_platform *platform, const char *name) {
    for (const char *const *field = platform->result_fields; *field; field++)
        if (strcmp(*field, name) == 0)
            return true;
    return false;
}

qosopt_status qo_check_kernel(const qosopt_result *result, qo_kernel_check *check,
                              qo_error *error) {
    const qo_platform *const platform = result->scenario->platform;
    return platform->check_limits ? platform->check_limits(result, check, error) : QOSOPT_OK;
}

void qo_kernel_check_clear(qo_kernel_check *check) {
    qo_notes_clear(&check->refusals);
    qo_notes_clear(&check->warnings);
}
