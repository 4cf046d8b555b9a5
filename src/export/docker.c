/* A Compose file to merge with the user's own, and the same settings as flags of `docker run`. */
#include "export/export.h"

#include <inttypes.h>

qosopt_status qo_export_docker(const qo_exporter *exporter) {
    const bool limit = exporter->result->scenario->limit;
    const int64_t period = QO_QUOTA_PERIOD / QO_US;
    qo_text text = {0};
    qo_export_write_origin(exporter, &text);
    qo_text_puts(&text, "# Save it as compose.override.yaml, beside a compose.yaml that gives each "
                        "of these\n# services its image and command. Without Compose, use the "
                        "flags in the comments.\nservices:\n");
    for (size_t i = 0; i < exporter->count; i++) {
        const int64_t millicores = qo_export_millicores(&exporter->items[i]);
        const int64_t shares = qo_cpu_shares(millicores);
        const int64_t quota = qo_cpu_quota(millicores);
        qo_text_printf(&text, "  \"%s\":\n    # docker run --cpu-shares %" PRId64,
                       exporter->items[i].id.text, shares);
        if (limit)
            qo_text_printf(&text, " --cpu-period %" PRId64 " --cpu-quota %" PRId64, period, quota);
        qo_text_printf(&text, "\n    cpu_shares: %" PRId64 "\n", shares);
        if (limit)
            qo_text_printf(&text, "    cpu_period: %" PRId64 "\n    cpu_quota: %" PRId64 "\n",
                           period, quota);
    }
    return qo_export_add_file(exporter, "compose", "yaml", &text);
}
