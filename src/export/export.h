/* The inside of an export, and what the writers of its targets share. */
#ifndef QO_EXPORT_EXPORT_H
#define QO_EXPORT_EXPORT_H

#include "model/platform.h"
#include "output/json.h"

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
    const char *workload; /* or NULL */
    bool reset_on_fork, replicas, no_parent;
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

enum {
    QO_TARGETS = QOSOPT_TARGET_PODMAN + 1
};

/* A platform's part in an export. */
typedef struct qo_export_operations {
    /* For a result within the kernel's limits, each adds its files, or refusals of its own. NULL
     * for a target that cannot set the allocation, and `other_targets` is then the mend. */
    qosopt_status (*write[QO_TARGETS])(const qo_exporter *exporter);
    const char *other_targets;

    /* Refuses the settings that mean nothing to it. May be NULL. */
    qosopt_status (*check_settings)(const qosopt_export *bundle, qo_error *error);
} qo_export_operations;

/* Adds a warning, or a refusal, and gives a status. */
#define qo_export_warn(exporter, ...)                                                              \
    qo_notes_add(&(exporter)->bundle->notes.warnings, (exporter)->error, __VA_ARGS__)
#define qo_export_refuse(exporter, ...)                                                            \
    qo_notes_add(&(exporter)->bundle->notes.refusals, (exporter)->error, __VA_ARGS__)

/* Takes over `text`, as the file qosopt-ID.EXTENSION. */
qosopt_status qo_export_add_file(const qo_exporter *exporter, const char *id, const char *extension,
                                 qo_text *text);

/* The items from this one on that are copies of one task, with one choice. */
size_t qo_count_like_items(const qo_exporter *exporter, size_t first);

/* A comment line, for a script or a unit, that says where the file comes from. */
void qo_export_write_origin(const qo_exporter *exporter, qo_text *text);

/* The environment variable that carries a task's choice. */
#define QO_CHOICE_VARIABLE "QOSOPT_CHOICE"

/* A choice's name, which has no control character: for a shell, and for YAML that is read by a tool
 * which expands `$`. */
void qo_export_shell_word(qo_text *text, const char *word);
void qo_export_yaml_word(qo_text *text, const char *word);

/* The lines of a systemd unit that hold an allocation. */
typedef struct qo_unit_lines {
    void (*settings)(qo_text *text, const qo_exporter *exporter, const qo_export_item *item);
    /* ExecStart=, up to the user's command. */
    void (*start)(qo_text *text, const qo_exporter *exporter, const qo_export_item *item);
    const char *after_start;
} qo_unit_lines;

/* A unit for each item. */
qosopt_status qo_export_units(const qo_exporter *exporter, const qo_unit_lines *lines);

/* A part of config.json for each item, whose allocation `members` writes. */
qosopt_status qo_export_oci(const qo_exporter *exporter,
                            void (*members)(qo_json *json, const qo_exporter *exporter,
                                            const qo_export_item *item));

/* Opens, and closes, linux.resources.cpu among those members. */
void qo_oci_begin_cpu(qo_json *json);
void qo_oci_end_cpu(qo_json *json);

#endif
