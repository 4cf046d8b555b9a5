/* Naming a data file so that the scenario finds it from where it is kept. */
#include "input/prosit/conversion.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The folder without links or dots, ending in a slash. */
static bool resolve(const char *folder, char resolved[PATH_MAX + 1]) {
    if (!realpath(*folder ? folder : ".", resolved))
        return false;
    const size_t length = strlen(resolved);
    if (length > 1)
        memcpy(resolved + length, "/", sizeof "/");
    return true;
}

/* Both are resolved. Folders that share only the root are unlikely to move together. */
static void write_route(qo_text *path, const char *from, const char *to) {
    size_t shared = 0;
    for (size_t i = 0; from[i] && from[i] == to[i]; i++)
        if (from[i] == '/')
            shared = i + 1;
    if (shared > 1)
        for (const char *at = from + shared; *at; at++)
            qo_text_puts(path, *at == '/' ? "../" : "");
    qo_text_puts(path, shared > 1 ? to + shared : to);
}

static bool exists(const char *folder, const char *file) {
    char path[PATH_MAX];
    return qo_format(path, sizeof path, "%s%s%s", folder, *folder ? "/" : "", file) < sizeof path &&
           access(path, F_OK) == 0;
}

/* PROSIT looks in the working directory, which is usually the XML's too. */
static const char *choose_folder(qo_conversion *job, const qo_xml *node) {
    const char *const beside = *node->text == '/' ? "" : job->directory;
    if (exists(beside, node->text))
        return beside;
    const qo_excerpt name = qo_quote(qo_span_of(node->text));
    if (exists("", node->text)) {
        qo_remark_on(job, node, "`%s` is not beside the XML, so the working directory's is used",
                     name.text);
        return "";
    }
    qo_remark_on(job, node, "`%s` was not found: put it in place, or correct the path", name.text);
    return beside;
}

static qosopt_status refuse_folder(const qo_conversion *job, const char *folder) {
    if (errno == ENOMEM)
        return qo_no_memory(job->error);
    return qo_bad_input(job->error, ((qo_place){.file = *folder ? folder : "."}),
                        "this folder cannot be reached\n  Create it, or correct its name.");
}

qosopt_status qo_locate_data(qo_conversion *job, qo_xml *node, qo_text *path) {
    const char *const file = qo_xml_text(node);
    if (!*file || strpbrk(file, "\t\n\r\x7F"))
        return qo_bad_input(job->error, node->place,
                            "<%s> must name one file\n  Write, for example, <%s>times.pmf</%s>.",
                            node->name, node->name, node->name);
    const char *const folder = choose_folder(job, node);
    if (*file != '/') {
        char from[PATH_MAX + 1] = "";
        char to[PATH_MAX + 1];
        if (job->destination && !resolve(job->destination, from))
            return refuse_folder(job, job->destination);
        if (!resolve(folder, to))
            return refuse_folder(job, folder);
        write_route(path, from, to);
    }
    qo_text_puts(path, file);
    if (path->failed)
        return qo_no_memory(job->error);
    if (qo_valid_utf8(qo_span_of(qo_text_string(path))) < path->length)
        return qo_bad_input(job->error, node->place,
                            "the path to this file is not UTF-8, so a scenario cannot hold it\n"
                            "  Rename its folder, or write the scenario there with -o.");
    return QOSOPT_OK;
}
