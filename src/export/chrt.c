/* A POSIX shell script that applies the reservations with chrt. */
#include "base/unicode.h"
#include "export/chrt_script.h"
#include "export/export.h"

#include <inttypes.h>
#include <string.h>

/* Names stand only in a quoted here-document, where the shell expands nothing. Each row is one
 * line that starts with a digit, so none can end it. */
static void write_tasks(const qo_exporter *exporter, qo_text *text) {
    qo_text_puts(text, "# CPU, runtime and period in ns, task, and its name if that differs.\n"
                       "tasks() {\n"
                       "    cat <<'END'\n");
    for (size_t i = 0; i < exporter->count; i++) {
        const qo_export_item *const item = &exporter->items[i];
        qo_text_printf(text, "%d %" PRId64 " %" PRId64 " %s", item->reservation->cpu,
                       item->reservation->budget, item->reservation->task->server_period,
                       item->id.text);
        if (strcmp(item->id.text, item->reservation->name) != 0) {
            qo_text_puts(text, " ");
            qo_text_printable(text, item->reservation->name, false);
        }
        qo_text_puts(text, "\n");
    }
    qo_text_puts(text, "END\n}\n");
}

static void write_partitions(const qo_exporter *exporter, qo_text *text) {
    const char *gap = "";
    qo_text_puts(text, "\n# Pairs of a CPU above and the host's CPU for it.\npartitions='");
    for (int cpu = 0; exporter->partitioned && cpu < exporter->result->scenario->cpus; cpu++) {
        for (size_t i = 0; i < exporter->count; i++) {
            if (exporter->items[i].reservation->cpu == cpu) {
                qo_text_printf(text, "%s%d:%d", gap, cpu, exporter->items[i].host_cpu);
                gap = " ";
                break;
            }
        }
    }
    qo_text_puts(text, "'\n");
}

qosopt_status qo_export_chrt(const qo_exporter *exporter) {
    QO_TRY(qo_export_needs_qosopt(exporter));
    qo_text text = {0};
    qo_text_puts(&text, "#!/bin/sh\n# Applies SCHED_DEADLINE reservations; --help says how.\n");
    qo_export_write_origin(exporter, &text);
    qo_text_puts(&text, "set -eu\n\n");
    write_tasks(exporter, &text);
    write_partitions(exporter, &text);
    qo_text_printf(&text, "reset='%s'\n", exporter->bundle->reset_on_fork ? "1" : "");
    qo_text_printf(&text, "reclaim='%s'\n", exporter->result->scenario->reclaim ? "1" : "");
    qo_write_chrt_script(&text);
    return qo_export_add_file(exporter, "chrt", "sh", &text);
}
