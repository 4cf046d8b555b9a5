/* <solve> and <optimisation>, and the public functions. */
#include "base/context.h"
#include "input/prosit/conversion.h"

#include <qosopt/import.h>

#include <stdlib.h>
#include <string.h>

struct qosopt_import {
    char *scenario;
    qo_notes warnings;
};

static qosopt_status convert_platform(qo_conversion *job, qo_xml *root, double *cap) {
    qo_xml *const total = qo_xml_take(root, "totalBandwidth");
    QO_TRY(qo_field_real(job, total, 1e-9, 1e9, cap));
    if (*cap > 1)
        qo_remark_on(job, total,
                     "<totalBandwidth> %g is more than one CPU, which has no equivalent: it is cut "
                     "to 100%%. Set `platform.cpus` to place the tasks on several",
                     *cap);
    const bool given = total && *cap <= 1;
    qo_yaml_map(&job->yaml, "platform");
    qo_yaml_value(&job->yaml, "bandwidth", "%s", given ? total->text : "100%");
    qo_yaml_end(&job->yaml, 1);
    if (!given)
        qo_yaml_aside(&job->yaml, "as in PROSIT; Linux admits less");
    *cap = qo_least(*cap, 1);
    return QOSOPT_OK;
}

static qosopt_status convert_heading(qo_conversion *job, qo_xml *root) {
    job->optimises = strcmp(root->name, "optimisation") == 0;
    if (!job->optimises && strcmp(root->name, "solve") != 0)
        return qo_bad_input(job->error, root->place,
                            "this is not a PROSIT file: it starts with <%s>\n"
                            "  Put the tasks in <solve> or <optimisation>.",
                            qo_quote(qo_span_of(root->name)).text);
    qo_yaml_comment(&job->yaml, "Imported from PROSIT's %s, for `qosopt %s`.",
                    qo_quote(qo_span_of(basename(root->place.file))).text,
                    job->optimises ? "optimise" : "analyse");
    qo_yaml_comment(&job->yaml, "PROSIT's times have no unit, and are taken as microseconds.");
    qo_yaml_value(&job->yaml, "version", "1");
    if (job->optimises) {
        int method = 0;
        QO_TRY(qo_need_choice(job, root, "method", "infinity", &method));
        qo_yaml_value(&job->yaml, "objective", "max-min");
    }
    return QOSOPT_OK;
}

static qosopt_status convert(qo_conversion *job, qo_xml *root) {
    double cap = 1;
    qo_xml *first = NULL;
    QO_TRY(convert_heading(job, root));
    QO_TRY(convert_platform(job, root, &cap));
    QO_TRY(qo_need_element(job, root, "task", "...", &first));
    for (qo_xml *node = first; node; node = node->next)
        node->used |= strcmp(node->name, "task") == 0;
    qo_remark_on_unused(job, root);

    qo_yaml_block(&job->yaml, "tasks");
    for (qo_xml *node = first; node; node = node->next)
        if (strcmp(node->name, "task") == 0)
            QO_TRY(qo_convert_task(job, node));
    qo_yaml_end(&job->yaml, 1);
    if (job->bandwidth > cap + 1e-12)
        qo_remark_on(job, root,
                     "the budgets take %s of a CPU, which PROSIT does not check: `analyse` will "
                     "give each probability, and report the cap as broken",
                     qo_show_percent(job->bandwidth, 2).text);
    return QOSOPT_OK;
}

static qosopt_status fill(qo_conversion *job, qo_lines *lines, const char *name,
                          qosopt_import *made) {
    qo_xml *root = NULL;
    QO_TRY(qo_xml_read(lines, name, &job->arena, &root, job->error));
    QO_TRY(convert(job, root));
    QO_TRY(qo_list_remarks(job, &made->warnings));
    return qo_text_finish(&job->yaml.text, &made->scenario, job->error);
}

/* Closes `lines`. */
static qosopt_status import(qo_lines *lines, const char *name, qo_span directory,
                            const char *destination, qosopt_import **imported, qo_error *error) {
    char *const folder = strndup(directory.start, qo_span_length(directory));
    qo_conversion job = {.directory = folder, .destination = destination, .error = error};
    qosopt_import *const made = calloc(1, sizeof *made);
    const qosopt_status status =
        made && folder ? fill(&job, lines, name, made) : qo_no_memory(error);
    if (status == QOSOPT_OK)
        *imported = made;
    else
        qosopt_import_free(made);
    qo_text_clear(&job.yaml.text);
    qo_index_clear(&job.names);
    qo_arena_clear(&job.arena);
    qo_lines_close(lines);
    free(folder);
    return status;
}

qosopt_status qosopt_import_read(qosopt_context *context, const char *path, const char *destination,
                                 qosopt_import **imported) {
    *imported = NULL;
    qo_lines *lines = NULL;
    QO_TRY(qo_lines_open(path, (qo_place){0}, &lines, &context->error));
    return import(lines, path, (qo_span){path, basename(path)}, destination, imported,
                  &context->error);
}

qosopt_status qosopt_import_parse(qosopt_context *context, const char *xml, size_t size,
                                  const char *name, const char *directory, const char *destination,
                                  qosopt_import **imported) {
    *imported = NULL;
    name = name ? name : "XML";
    qo_lines *lines = NULL;
    QO_TRY(qo_lines_from_memory(size ? (qo_span){xml, xml + size} : qo_span_of(""), name, &lines,
                                &context->error));
    return import(lines, name, qo_span_of(directory ? directory : ""), destination, imported,
                  &context->error);
}

const char *qosopt_import_scenario(const qosopt_import *imported) {
    return imported->scenario;
}

const char *qosopt_import_warning(const qosopt_import *imported, size_t index) {
    return index < imported->warnings.count ? imported->warnings.items[index] : NULL;
}

void qosopt_import_free(qosopt_import *imported) {
    if (!imported)
        return;
    free(imported->scenario);
    qo_notes_clear(&imported->warnings);
    free(imported);
}
