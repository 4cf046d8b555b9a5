/* Giving a running thread or process its allocation. */
#include "base/context.h"
#include "host/operations.h"
#include "model/platform.h"

#include <inttypes.h>
#include <string.h>
#include <unistd.h>

qosopt_status qosopt_result_apply(qosopt_context *context, const qosopt_result *result,
                                  const char *name, int64_t thread, unsigned flags,
                                  const char *parent) {
    qo_error *const error = &context->error;
    QO_TRY(qo_check_one_machine(result, error));
    QO_TRY(qo_check_task_name(result, name, error));
    const qo_reservation *found = result->reservations;
    while (!qo_reservation_is_called(found, name))
        found++;
    if (qo_whole_task(found->task)->count > 1 && strcmp(found->name, name) != 0)
        return qo_bad_call(error, "task '%s' has %zu copies\n  Name one, such as '%s'.", name,
                           qo_whole_task(found->task)->count, found->name);
    if (result->verdict == QOSOPT_INFEASIBLE)
        return qo_bad_call(error, "the scenario is infeasible, so there is nothing to apply");
    if (thread <= 0 || thread > INT32_MAX ||
        access(qo_path_of("/proc/%" PRId64, thread).text, F_OK) != 0)
        return qo_bad_call(
            error, "there is no process or thread %" PRId64 "\n  `ps -eL` lists them.", thread);
    return result->scenario->platform->apply(
        &(qo_application){result, found, (pid_t)thread, flags, parent, error});
}
