#include "destination.h"
#include "scenario.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* The folder that the scenario will be read from. It stays NULL for standard output, a pipe or a
 * link, since there is no telling where the text will end up. */
static qo_exit find_destination(const char *path, char **folder) {
    struct stat file;
    if (!path || (lstat(path, &file) == 0 && !S_ISREG(file.st_mode)))
        return QO_EXIT_DONE;
    const char *const slash = strrchr(path, '/');
    *folder = slash ? strndup(path, (size_t)(slash - path) + 1) : strdup(".");
    if (!*folder)
        return qo_out_of_memory();
    return stat(*folder, &file) == 0 ? QO_EXIT_DONE : qo_system_error("write", path);
}

static qo_exit read_xml(const qo_call *call, const char *folder, qosopt_import **imported) {
    const char *const path = qo_operand(call, 0);
    if (strcmp(path, "-") != 0)
        return qo_check(call, qosopt_import_read(call->context, path, folder, imported));
    const size_t most = (size_t)40 << 20; /* past the library's limit in any encoding */
    char *const xml = malloc(most);
    if (!xml)
        return qo_out_of_memory();
    const size_t size = fread(xml, 1, most, stdin);
    const qo_exit code =
        ferror(stdin) ? qo_system_error("read", "standard input")
                      : qo_check(call, qosopt_import_parse(call->context, xml, size, "<stdin>",
                                                           NULL, folder, imported));
    free(xml);
    return code;
}

/* A fault in a data file does not hold the scenario back, but the user should hear of it now. */
static qo_exit try_out(qo_call *call) {
    const qosopt_status status =
        qosopt_scenario_build(call->context, call->document, &call->scenario);
    if (status != QOSOPT_BAD_INPUT)
        return qo_check(call, status);
    qo_remark(call, "warning: the scenario does not run yet: %s",
              qosopt_context_error(call->context));
    return QO_EXIT_DONE;
}

static qo_exit write_scenario(qo_call *call, const char *text, const char *folder) {
    const char *const path = qo_output_path(call);
    QO_CHECK(call, qosopt_document_parse(call->context, text, strlen(text),
                                         path ? path : "<stdout>", folder, &call->document));
    QO_STEP(qo_list_data(call));
    QO_STEP(try_out(call));
    return qo_write_text(path, text);
}

static qo_exit run(qo_call *call) {
    char *folder = NULL;
    qosopt_import *imported = NULL;
    qo_exit code = find_destination(qo_output_path(call), &folder);
    if (code == QO_EXIT_DONE)
        code = read_xml(call, folder, &imported);
    for (size_t i = 0; imported && qosopt_import_warning(imported, i); i++)
        qo_remark(call, "warning: %s", qosopt_import_warning(imported, i));
    if (code == QO_EXIT_DONE)
        code = write_scenario(call, qosopt_import_scenario(imported), folder);
    qosopt_import_free(imported);
    free(folder);
    return code;
}

const qo_command qo_command_import = {
    .name = "import",
    .operand = "FILE.xml",
    .is_serial = true,
    .summary = "Print a PROSIT file as a scenario",
    .description =
        "Reads the XML of PROSIT 1 or 2, taking its times as microseconds. Run the result\n"
        "of <solve> with `analyse`, and that of <optimisation> with `optimise`. What has\n"
        "no equivalent is named in a warning and in a comment. Data files are named\n"
        "relative to the folder of -o, and otherwise by absolute paths.\n"
        "\n"
        "Examples:\n"
        "  qosopt import tasks.xml -o tasks.yaml\n"
        "  qosopt import tasks.xml | qosopt optimise -\n",
    .options = QO_OPTIONS(&qo_option_output, QO_COMMON_OPTIONS),
    .run = run,
};
