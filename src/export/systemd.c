/* A unit for each task. systemd has no setting for SCHED_DEADLINE, so chrt starts the command. */
#include "base/unicode.h"
#include "export/export.h"
#include "model/platform.h"

#include <inttypes.h>
#include <string.h>

/* The closing words keep a backslash in the name from joining the next line. */
static void write_description(qo_text *text, const char *name, const char *mechanism) {
    qo_text printable = {0};
    qo_text_printable(&printable, name, false);
    text->failed |= printable.failed;
    qo_text_puts(text, "Description=Task ");
    for (const char *at = qo_text_string(&printable); *at; at++)
        qo_text_append(text, *at == '%' ? "%%" : at, *at == '%' ? 2 : 1);
    qo_text_printf(text, " under %s\n", mechanism);
    qo_text_clear(&printable);
}

/* Quotes do not stop systemd from expanding % and $. */
static void write_word(qo_text *text, const char *word) {
    qo_text_puts(text, " \"");
    for (; *word; word++) {
        const unsigned char byte = (unsigned char)*word;
        if (byte < ' ' || byte > '~')
            qo_text_printf(text, "\\x%02x", byte);
        else if (strchr("%$", byte))
            qo_text_printf(text, "%c%c", byte, byte);
        else
            qo_text_printf(text, "%s%c", strchr("\"\\", byte) ? "\\" : "", byte);
    }
    qo_text_puts(text, "\"");
}

/* The slice has no dash in its name, which would nest it: a partition's parent must be one too.
 * The kernel accepts any write to the partition file, and says only on reading whether it held.
 * The only CPU in isolcpus= needs no partition, but an empty list must not pass for that. */
static void write_partition(qo_text *text, int cpu) {
    char slice[32];
    qo_format(slice, sizeof slice, "qosopt_cpu%d.slice", cpu);
    qo_text_printf(text,
                   "# CPU %d becomes a cpuset partition, until `systemctl stop %s`.\n"
                   "Slice=%s\n"
                   "ExecStartPre=+systemctl set-property --runtime %s AllowedCPUs=%d\n"
                   "ExecStartPre=+sh -c 'cd /sys/fs/cgroup/%s && for kind in root isolated; do "
                   "echo $$kind >cpuset.cpus.partition; grep -qx $$kind cpuset.cpus.partition && "
                   "exit; done; grep -q . cpuset.cpus && "
                   "grep -qxf cpuset.cpus /sys/devices/system/cpu/isolated || "
                   "{ cat cpuset.cpus.partition; exit 1; }'\n",
                   cpu, slice, slice, slice, cpu, slice);
}

static void write_share(qo_text *text, const qosopt_scenario *scenario,
                        const qo_export_item *item) {
    const int64_t millicores = qo_export_millicores(item);
    const int64_t permille = qo_cpu_quota(millicores) * QO_MILLICORES / (QO_QUOTA_PERIOD / QO_US);
    qo_text_printf(
        text,
        "# Weights count only among the units of one slice.\nSlice=qosopt.slice\nCPUWeight=%" PRId64
        "\n",
        qo_cpu_weight(scenario, millicores));
    if (scenario->limit)
        qo_text_printf(text, "CPUQuota=%" PRId64 ".%" PRId64 "%%\nCPUQuotaPeriodSec=%s\n",
                       permille / 10, permille % 10, qo_show_time(QO_QUOTA_PERIOD).text);
}

static void write_reservation(qo_text *text, const qo_exporter *exporter,
                              const qo_export_item *item) {
    const qosopt_export *const bundle = exporter->bundle;
    const qosopt_time period = item->reservation->task->server_period;
    qo_text_puts(text, bundle->reset_on_fork
                           ? "# Only the first thread is reserved; its children run outside.\n"
                           : "# The program cannot fork or make threads (EAGAIN).\n");
    if (exporter->result->scenario->reclaim)
        qo_text_printf(
            text,
            "ExecStart=qosopt apply%s --reclaim --budget %" PRId64 "ns --every %" PRId64 "ns --",
            bundle->reset_on_fork ? " --reset-on-fork" : "", item->reservation->budget, period);
    else
        qo_text_printf(text, "ExecStart=chrt%s -d -T %" PRId64 " -D %" PRId64 " -P %" PRId64 " 0",
                       bundle->reset_on_fork ? " -R" : "", item->reservation->budget, period,
                       period);
}

static void write_start(qo_text *text, const qo_exporter *exporter, const qo_export_item *item) {
    const qosopt_export *const bundle = exporter->bundle;
    if (bundle->command.count == 0)
        qo_text_printf(text,
                       "# Name the program with `systemctl edit qosopt-%s.service`:\n"
                       "#   [Service]\n"
                       "#   Environment=\"COMMAND=/usr/bin/program --option\"\n"
                       "ExecStartPre=sh -c 'test -n \"$$COMMAND\" || "
                       "{ echo \"Set COMMAND with: systemctl edit %%n\"; exit 1; }'\n",
                       item->id.text);
    if (item->reservation->task->scheduler == QO_DEADLINE)
        write_reservation(text, exporter, item);
    else
        qo_text_puts(text, "ExecStart=env --");
    for (size_t i = 0; i < bundle->command.count; i++)
        write_word(text, bundle->command.at[i]);
    qo_text_puts(text, bundle->command.count == 0 ? " $COMMAND\n" : "\n");
}

qosopt_status qo_export_systemd(const qo_exporter *exporter) {
    const qosopt_scenario *const scenario = exporter->result->scenario;
    QO_TRY(qo_export_needs_qosopt(exporter));
    for (size_t i = 0; i < exporter->count; i++) {
        const qo_export_item *const item = &exporter->items[i];
        qo_text text = {0};
        qo_export_write_origin(exporter, &text);
        qo_text_puts(&text, "[Unit]\n");
        write_description(&text, item->reservation->name, qo_platform_of(scenario)->mechanism);
        qo_text_puts(&text, "\n[Service]\n");
        if (exporter->partitioned)
            write_partition(&text, item->host_cpu);
        if (scenario->scheduler == QO_CGROUP)
            write_share(&text, scenario, item);
        write_start(&text, exporter, item);
        if (scenario->scheduler == QO_DEADLINE)
            qo_text_puts(&text,
                         "# Lets chrt work when an override sets User=.\n"
                         "AmbientCapabilities=CAP_SYS_NICE\n"
                         "# Bandwidth stays booked for a moment after a task ends (EBUSY).\n");
        qo_text_puts(&text, "Restart=on-failure\n"
                            "RestartSec=1\n"
                            "\n[Install]\n"
                            "WantedBy=multi-user.target\n");
        QO_TRY(qo_export_add_file(exporter, item->id.text, "service", &text));
    }
    if (exporter->bundle->command.count > 0)
        return QOSOPT_OK;
    return qo_notes_add(&exporter->bundle->notes.warnings, exporter->error,
                        "No command was given, so a unit starts only once an override sets "
                        "COMMAND. Its comments show how.");
}
