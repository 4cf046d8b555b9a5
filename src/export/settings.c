#include "base/array.h"
#include "base/context.h"
#include "export/export.h"

#include <inttypes.h>

enum {
    LAST_HOST_CPU = 8191, /* the most that Linux can be built for */
    MOST_SECONDS = 86400,
    SLOWEST_LOOP = 1000000
};

qosopt_status qosopt_export_set_text(qosopt_context *context, qosopt_export *bundle,
                                     qosopt_export_setting setting, const char *text) {
    if (setting != QOSOPT_EXPORT_TASK && setting != QOSOPT_EXPORT_WORD)
        return qo_bad_input(&context->error, (qo_place){0}, "export setting %d takes no text",
                            (int)setting);
    qo_words *const words = setting == QOSOPT_EXPORT_TASK ? &bundle->tasks : &bundle->command;
    const char *const copy = qo_arena_copy(&bundle->arena, text);
    if (!copy ||
        !qo_reserve((void *)&words->at, &words->capacity, words->count + 1, sizeof *words->at))
        return qo_no_memory(&context->error);
    words->at[words->count++] = copy;
    return QOSOPT_OK;
}

static qosopt_status check_range(const char *what, int64_t number, int64_t least, int64_t most,
                                 qo_error *error) {
    if (number >= least && number <= most)
        return QOSOPT_OK;
    return qo_bad_input(error, (qo_place){0},
                        "%s must be from %" PRId64 " to %" PRId64 ", not %" PRId64, what, least,
                        most, number);
}

static qosopt_status add_host_cpu(qosopt_export *bundle, int64_t cpu, qo_error *error) {
    QO_TRY(check_range("a host CPU", cpu, 0, LAST_HOST_CPU, error));
    for (size_t i = 0; i < bundle->host_cpu_count; i++)
        if (bundle->host_cpus[i] == cpu)
            return qo_bad_input(error, (qo_place){0},
                                "host CPU %" PRId64 " is named twice\n"
                                "  Each of the scenario's CPUs needs one of its own.",
                                cpu);
    if (!qo_reserve((void *)&bundle->host_cpus, &bundle->host_cpu_capacity,
                    bundle->host_cpu_count + 1, sizeof *bundle->host_cpus))
        return qo_no_memory(error);
    bundle->host_cpus[bundle->host_cpu_count++] = (int)cpu;
    return QOSOPT_OK;
}

qosopt_status qosopt_export_set_number(qosopt_context *context, qosopt_export *bundle,
                                       qosopt_export_setting setting, int64_t number) {
    qo_error *const error = &context->error;
    switch (setting) {
    case QOSOPT_EXPORT_HOST_CPU:
        return add_host_cpu(bundle, number, error);
    case QOSOPT_EXPORT_RESET_ON_FORK:
        bundle->reset_on_fork = number != 0;
        return QOSOPT_OK;
    case QOSOPT_EXPORT_SECONDS:
        QO_TRY(check_range("the duration in seconds", number, 1, MOST_SECONDS, error));
        bundle->seconds = number;
        return QOSOPT_OK;
    case QOSOPT_EXPORT_CALIBRATION:
        QO_TRY(check_range("the calibration", number, 1, SLOWEST_LOOP, error));
        bundle->calibration = number;
        return QOSOPT_OK;
    default:
        return qo_bad_input(error, (qo_place){0}, "export setting %d takes no number",
                            (int)setting);
    }
}
