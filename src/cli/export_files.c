#include "export_files.h"

#include "destination.h"
#include "scenario.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* Even under --quiet, since there is no result to show the cause. */
static qo_exit refuse(const qosopt_export *bundle) {
    qo_say("qosopt: nothing was exported");
    for (size_t i = 0; qosopt_export_refusal(bundle, i); i++)
        qo_say("  %s", qosopt_export_refusal(bundle, i));
    return QO_EXIT_NO;
}

/* Whoever may read a script may run it. It still works through `sh` where that cannot be set. */
static qo_exit write_file(const char *path, const char *text) {
    const qo_exit code = qo_write_text(path, text);
    struct stat file;
    if (code == QO_EXIT_DONE && path && strncmp(text, "#!", 2) == 0 && stat(path, &file) == 0 &&
        S_ISREG(file.st_mode))
        chmod(path, (file.st_mode & 0777) | (file.st_mode & 0444) >> 2);
    return code;
}

static bool is_stale(const qosopt_export *bundle, const char *name) {
    const char *const ours = strrchr(qosopt_export_file_name(bundle, 0), '.');
    const char *const extension = strrchr(name, '.');
    if (strncmp(name, "qosopt-", strlen("qosopt-")) != 0 || !ours || !extension ||
        strcmp(extension, ours) != 0)
        return false;
    for (size_t i = 0; i < qosopt_export_file_count(bundle); i++)
        if (strcmp(name, qosopt_export_file_name(bundle, i)) == 0)
            return false;
    return true;
}

static void warn_of_stale(const qo_call *call, const qosopt_export *bundle, const char *folder,
                          const char *slash) {
    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, NULL, alphasort);
    if (count < 0)
        qo_remark(call, "warning: cannot look for earlier exports in %s: %s", folder,
                  strerror(errno));
    for (int i = 0; i < count; i++) {
        if (is_stale(bundle, entries[i]->d_name))
            qo_remark(call,
                      "warning: %s%s%s is not part of this export, and using it too can break "
                      "the cap. Delete it if its task is gone.",
                      folder, slash, entries[i]->d_name);
        free(entries[i]);
    }
    free(entries);
}

static qo_exit write_folder(const qo_call *call, const qosopt_export *bundle, const char *folder,
                            bool is_whole) {
    const char *const slash = folder[strlen(folder) - 1] == '/' ? "" : "/";
    qo_exit code = qo_make_folder(folder);
    for (size_t i = 0; i < qosopt_export_file_count(bundle) && code == QO_EXIT_DONE; i++) {
        char *path = NULL;
        if (asprintf(&path, "%s%s%s", folder, slash, qosopt_export_file_name(bundle, i)) < 0)
            return qo_out_of_memory();
        code = write_file(path, qosopt_export_file_text(bundle, i));
        if (code == QO_EXIT_DONE)
            qo_remark(call, "wrote %s", path);
        free(path);
    }
    if (code == QO_EXIT_DONE && is_whole)
        warn_of_stale(call, bundle, folder, slash);
    return code;
}

static qo_exit write_files(const qo_call *call, const qosopt_export *bundle, bool is_whole) {
    const char *const path = qo_output_path(call);
    const size_t count = qosopt_export_file_count(bundle);
    struct stat found;
    const bool exists = path && stat(path, &found) == 0;
    const bool folder =
        path && *path &&
        (exists ? S_ISDIR(found.st_mode) : count > 1 || path[strlen(path) - 1] == '/');
    if (folder)
        return write_folder(call, bundle, path, is_whole);
    if (count > 1)
        return qo_usage_error(call,
                              "there is a file for each of the %zu tasks; name a folder with -o "
                              "DIR, or one task or copy with --task NAME",
                              count);
    const char *const text = qosopt_export_file_text(bundle, 0);
    QO_STEP(write_file(path, text));
    qo_announce_file(call, "the tasks fit, and these are their settings",
                     *text == '#' ? "use it as its opening comments say"
                                  : "`qosopt check` tests the host");
    return QO_EXIT_DONE;
}

/* A machine that stands by has nothing to export. */
static qo_exit build_for(const qo_call *call, size_t machine) {
    const qosopt_result *const load = qosopt_fleet_machine(call->result, machine);
    if (!load || (machine > 0 && load == qosopt_fleet_machine(call->result, machine - 1)))
        return QO_EXIT_DONE;
    QO_CHECK(call, qosopt_export_build(call->context, call->bundle, load));
    return qosopt_export_refusal(call->bundle, 0) ? refuse(call->bundle) : QO_EXIT_DONE;
}

static qo_exit write_machine(const qo_call *call, size_t machine, bool is_new) {
    const char *const name = qosopt_fleet_machine_text(call->result, machine, QOSOPT_MACHINE_NAME);
    const char *const top = qo_output_path(call);
    char *folder = NULL;
    QO_STEP(build_for(call, machine));
    if (asprintf(&folder, "%s%s%s", top, top[strlen(top) - 1] == '/' ? "" : "/", name) < 0)
        return qo_out_of_memory();
    const qo_exit code = write_folder(call, call->bundle, folder, true);
    free(folder);
    for (size_t i = 0; is_new && qosopt_export_warning(call->bundle, i); i++)
        qo_remark(call, "warning: %s and its like: %s", name,
                  qosopt_export_warning(call->bundle, i));
    return code;
}

static void warn_of_stale_machines(const qo_call *call) {
    struct dirent **entries = NULL;
    const int count = scandir(qo_output_path(call), &entries, NULL, alphasort);
    size_t written = 0;
    size_t found = 0;
    for (size_t i = 0; i < qosopt_fleet_machine_count(call->result); i++)
        written += qosopt_fleet_machine(call->result, i) != NULL;
    for (int i = 0; i < count; i++) {
        const char *const dot = strrchr(entries[i]->d_name, '.');
        found += dot && dot[1] && !dot[1 + strspn(dot + 1, "0123456789")];
        free(entries[i]);
    }
    free(entries);
    if (found > written)
        qo_remark(call,
                  "warning: %s also has folders of machines that this fleet does not use. "
                  "Export to an empty folder to be rid of them.",
                  qo_output_path(call));
}

/* Every machine is checked before anything is written. */
static qo_exit write_fleet(const qo_call *call) {
    const size_t count = qosopt_fleet_machine_count(call->result);
    if (!qo_output_path(call))
        return qo_usage_error(call,
                              "a fleet has files for each machine; name a folder with -o DIR, "
                              "or one machine, as in --machine %s",
                              qosopt_fleet_machine_text(call->result, 0, QOSOPT_MACHINE_NAME));
    for (size_t i = 0; i < count; i++)
        QO_STEP(build_for(call, i));
    for (size_t i = 0; i < count; i++) {
        const qosopt_result *const load = qosopt_fleet_machine(call->result, i);
        if (load)
            QO_STEP(write_machine(call, i,
                                  i == 0 || load != qosopt_fleet_machine(call->result, i - 1)));
    }
    warn_of_stale_machines(call);
    qo_print_warnings(call);
    return QO_EXIT_DONE;
}

qo_exit qo_write_export(qo_call *call, const qo_option *task) {
    const qosopt_export *const bundle = call->bundle;
    if (!call->machine)
        return qo_value_of(call, task)
                   ? qo_usage_error(call, "in a fleet, %s goes with --machine", task->name)
                   : write_fleet(call);
    QO_CHECK(call, qosopt_export_build(call->context, call->bundle, call->machine));
    QO_STEP(qosopt_export_refusal(bundle, 0) ? refuse(bundle)
                                             : write_files(call, bundle, !qo_value_of(call, task)));
    for (size_t i = 0; qosopt_export_warning(bundle, i); i++)
        qo_remark(call, "warning: %s", qosopt_export_warning(bundle, i));
    qo_print_warnings(call);
    return QO_EXIT_DONE;
}
