/* Reservations as a shell script for chrt, as systemd units, and in OCI configurations. */
#include "base/unicode.h"
#include "platform/deadline/deadline.h"

#include <inttypes.h>
#include <string.h>

static qosopt_status warn_of_reclaim(const qo_exporter *exporter) {
    if (!exporter->result->scenario->reclaim)
        return QOSOPT_OK;
    return qo_export_warn(
        exporter, "The scenario asks for `platform.reclaim`, which chrt cannot set, so this "
                  "export calls `qosopt apply`. Install qosopt on the host.");
}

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
    qo_text_puts(text, "END\n}\n\n# Puts a task's choice, if it has one, in the environment.\n"
                       "choose() {\n    case $1 in\n");
    for (const qo_export_item *at = exporter->items; at < exporter->items + exporter->count; at++) {
        if (!at->reservation->task->choice)
            continue;
        qo_text_printf(text, "    '%s') act export " QO_CHOICE_VARIABLE "=", at->id.text);
        qo_export_shell_word(text, at->reservation->task->choice);
        qo_text_puts(text, " ;;\n");
    }
    qo_text_puts(text, "    *) ;;\n    esac\n}\n");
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

static qosopt_status export_chrt(const qo_exporter *exporter) {
    QO_TRY(warn_of_reclaim(exporter));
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

/* The slice has no dash in its name, which would nest it: a partition's parent must be one too.
 * The kernel accepts any write to the partition file, and says only on reading whether it held.
 * The only CPU in isolcpus= needs no partition, but an empty list must not pass for that. */
static void write_partition(qo_text *text, const qo_exporter *exporter,
                            const qo_export_item *item) {
    if (!exporter->partitioned)
        return;
    const int cpu = item->host_cpu;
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

/* systemd has no setting for SCHED_DEADLINE, so chrt starts the command. */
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

static qosopt_status export_units(const qo_exporter *exporter) {
    static const qo_unit_lines lines = {
        write_partition, write_reservation,
        "# Lets chrt work when an override sets User=.\n"
        "AmbientCapabilities=CAP_SYS_NICE\n"
        "# Bandwidth stays booked for a moment after a task ends (EBUSY).\n"};
    QO_TRY(warn_of_reclaim(exporter));
    return qo_export_units(exporter, &lines);
}

static void write_process(qo_json *json, const qo_exporter *exporter, const qo_export_item *item) {
    const qo_reservation *const reservation = item->reservation;
    const bool reset_on_fork = exporter->bundle->reset_on_fork;
    const bool reclaim = exporter->result->scenario->reclaim;
    qo_json_begin_object(json, "process");
    qo_json_begin_object(json, "scheduler");
    qo_json_string(json, "policy", "SCHED_DEADLINE");
    qo_json_integer(json, "runtime", reservation->budget);
    qo_json_integer(json, "deadline", reservation->task->server_period);
    qo_json_integer(json, "period", reservation->task->server_period);
    if (reset_on_fork || reclaim) {
        qo_json_begin_array(json, "flags");
        if (reset_on_fork)
            qo_json_string(json, NULL, "SCHED_FLAG_RESET_ON_FORK");
        if (reclaim)
            qo_json_string(json, NULL, "SCHED_FLAG_RECLAIM");
        qo_json_end_array(json);
    }
    qo_json_end_object(json);
    qo_json_end_object(json);
    if (!exporter->partitioned)
        return;
    qo_oci_begin_cpu(json);
    qo_json_string(json, "cpus", qo_label_of("%d", item->host_cpu).text);
    qo_oci_end_cpu(json);
}

static qosopt_status export_oci(const qo_exporter *exporter) {
    QO_TRY(qo_export_oci(exporter, write_process));
    QO_TRY(qo_export_warn(
        exporter,
        "runc before 1.2 and crun before 1.8.5 ignore this file's scheduler without a word, "
        "and crun 1.19 to 1.24 fails on it. `qosopt check` names the host's versions, and "
        "`chrt -p PID` shows whether a container got SCHED_DEADLINE."));
    if (!exporter->partitioned)
        return QOSOPT_OK;
    return qo_export_warn(exporter,
                          "The kernel refuses a deadline thread on one CPU (EPERM) unless that CPU "
                          "is a cpuset partition. Start each container under a parent cgroup that "
                          "has its CPU in cpuset.cpus and 'root' in cpuset.cpus.partition.");
}

const qo_export_operations qo_deadline_export = {
    .write = {[QOSOPT_TARGET_CHRT] = export_chrt,
              [QOSOPT_TARGET_SYSTEMD] = export_units,
              [QOSOPT_TARGET_OCI] = export_oci,
              [QOSOPT_TARGET_RT_APP] = qo_export_rt_app},
    .other_targets =
        "Export to chrt, systemd, oci or rt-app, or use `platform.scheduler: cgroup`."};
