#include "destination.h"

#include "program/files.h"
#include "program/progress.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

const char *qo_output_path(const qo_call *call) {
    const char *const path = qo_value_of(call, &qo_option_output);
    return path && strcmp(path, "-") != 0 ? path : NULL;
}

void qo_announce_file(const qo_call *call, const char *what, const char *next) {
    if (qo_output_path(call) && isatty(STDERR_FILENO))
        qo_remark(call, "Wrote %s: %s.\nNext: %s.", qo_output_path(call), what, next);
}

qo_exit qo_protect_operands(const qo_call *call) {
    const char *const path = qo_output_path(call);
    struct stat output;
    if (!path || stat(path, &output) != 0 || !S_ISREG(output.st_mode))
        return QO_EXIT_DONE;
    for (size_t i = 0; qo_operand(call, i); i++) {
        const char *const operand = qo_operand(call, i);
        struct stat input;
        if (strcmp(operand, "-") == 0 ? qo_is_open_as(&output, STDIN_FILENO)
                                      : stat(operand, &input) == 0 && qo_same_file(&input, &output))
            return qo_usage_error(call, "-o %s would overwrite the input; name another file", path);
    }
    return QO_EXIT_DONE;
}

qo_exit qo_protect_file(const qo_call *call, const char *input) {
    const char *const path = qo_output_path(call);
    struct stat written;
    struct stat kept;
    if (path && input && stat(path, &written) == 0 && S_ISREG(written.st_mode) &&
        stat(input, &kept) == 0 && qo_same_file(&kept, &written))
        return qo_usage_error(call, "-o %s would overwrite a data file; name another", path);
    return QO_EXIT_DONE;
}

qo_exit qo_protect_files(const qo_call *call, const qosopt_files *files) {
    for (size_t i = 0; qosopt_files_path(files, i); i++)
        QO_STEP(qo_protect_file(call, qosopt_files_path(files, i)));
    return QO_EXIT_DONE;
}

qo_exit qo_choose_format(const qo_call *call, qosopt_format *format) {
    static const char *const names[] = {[QOSOPT_FORMAT_TABLE] = "table",
                                        [QOSOPT_FORMAT_JSON] = "json",
                                        [QOSOPT_FORMAT_CSV] = "csv"};
    const char *const given = qo_value_of(call, &qo_option_format);
    const char *const path = qo_output_path(call);
    const char *const dot = path ? strrchr(path, '.') : NULL;
    const char *const name = given ? given : dot ? dot + 1 : "";
    *format = QOSOPT_FORMAT_TABLE;
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        if (strcasecmp(name, names[i]) == 0) {
            *format = (qosopt_format)i;
            return QO_EXIT_DONE;
        }
    }
    return given ? qo_usage_error(call, "unknown format '%s'; use table, json or csv", given)
                 : QO_EXIT_DONE;
}

int qo_output_stream(const qo_call *call) {
    const char *const path = qo_output_path(call);
    struct stat file;
    if (!path)
        return STDOUT_FILENO;
    for (int stream = STDOUT_FILENO; stream <= STDERR_FILENO; stream++)
        if (stat(path, &file) == 0 && qo_is_open_as(&file, stream))
            return stream;
    return -1;
}

qo_exit qo_open_sweep_output(qo_call *call) {
    const char *const path = qo_output_path(call);
    const int stream = qo_output_stream(call);
    call->output = stream < 0 ? qosopt_sweep_output_new(path)
                              : qosopt_sweep_output_for(stream, path ? path : "standard output");
    return call->output ? QO_EXIT_DONE : qo_out_of_memory();
}

qo_exit qo_write_text(const char *path, const char *text) {
    qo_progress_hide();
    return qo_file_write(path, text) ? QO_EXIT_DONE
                                     : qo_system_error("write", path ? path : "standard output");
}

qo_exit qo_make_folder(const char *folder) {
    if (!qo_folder_make(folder))
        return qo_system_error("make the folder", folder);
    char inside[PATH_MAX];
    snprintf(inside, sizeof inside, "%s/", folder);
    return access(inside, W_OK) == 0 ? QO_EXIT_DONE
                                     : qo_system_error("write to the folder", folder);
}
