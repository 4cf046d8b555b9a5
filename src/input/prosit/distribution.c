/* <pmf>, <pmfComputation> and <pmfInterarrival>, and the data files that they name. */
#include "input/prosit/conversion.h"
#include "input/scenario/pairs.h"

#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    BETA,
    UNIFORM,
    FROM_FILE
};

typedef struct range {
    int64_t min, max, step;
} range;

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

/* Appends the path by which the scenario finds the data file that `node` names. */
static qosopt_status locate_data(qo_conversion *job, qo_xml *node, qo_text *path) {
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

static qosopt_status convert_file(qo_conversion *job, qo_xml *file, const char *key) {
    qo_text path = {0};
    const qosopt_status status = locate_data(job, file, &path);
    qo_yaml_map(&job->yaml, key);
    qo_yaml_quoted(&job->yaml, "pmf", qo_text_string(&path));
    qo_yaml_value(&job->yaml, "unit", "us");
    qo_yaml_end(&job->yaml, 1);
    qo_text_clear(&path);
    return status;
}

static qosopt_status read_range(qo_conversion *job, qo_xml *pmf, range *times) {
    QO_TRY(qo_need_whole(job, pmf, "cmin", 0, &times->min));
    QO_TRY(qo_need_whole(job, pmf, "cmax", 1, &times->max));
    QO_TRY(qo_need_whole(job, pmf, "step", 1, &times->step));
    const int64_t width = times->max - times->min;
    if (width < 0)
        return qo_bad_input(job->error, qo_xml_peek(pmf, "cmax")->place,
                            "<cmax> is below <cmin>\n  Raise the one or lower the other.");
    if (width % times->step != 0 || width / times->step >= QO_MAX_PAIRS)
        return qo_bad_input(job->error, qo_xml_peek(pmf, "step")->place,
                            "<step> must divide the %" PRId64 " from <cmin> to <cmax> evenly, "
                            "into fewer than %d parts\n  Change the step, or move <cmax>.",
                            width, QO_MAX_PAIRS);
    return QOSOPT_OK;
}

static qosopt_status open_beta(qo_conversion *job, qo_xml *pmf, const range *times,
                               const char *key) {
    qo_xml *a = NULL;
    qo_xml *b = NULL;
    double unused = 0;
    QO_TRY(qo_need_element(job, pmf, "a", "2", &a));
    QO_TRY(qo_need_element(job, pmf, "b", "7", &b));
    QO_TRY(qo_field_real(job, a, 1, 1e6, &unused));
    QO_TRY(qo_field_real(job, b, 1, 1e6, &unused));
    if (times->max - times->min < 2 * times->step)
        return qo_bad_input(job->error, qo_xml_peek(pmf, "step")->place,
                            "no point of this beta lies between <cmin> and <cmax>\n"
                            "  Shorten <step>, or widen the range.");
    qo_yaml_map(&job->yaml, key);
    qo_yaml_map(&job->yaml, "beta");
    qo_yaml_value(&job->yaml, "a", "%s", a->text);
    qo_yaml_value(&job->yaml, "b", "%s", b->text);
    return QOSOPT_OK;
}

static qosopt_status convert_formula(qo_conversion *job, qo_xml *pmf, int kind, const char *key) {
    range times = {.step = 1};
    QO_TRY(read_range(job, pmf, &times));
    if (kind == BETA) {
        QO_TRY(open_beta(job, pmf, &times, key));
    } else if (times.min < times.max) {
        qo_yaml_map(&job->yaml, key);
        qo_yaml_map(&job->yaml, "uniform");
    } else {
        qo_yaml_map(&job->yaml, key);
        qo_yaml_value(&job->yaml, "constant", "%" PRId64 "us", times.max);
        qo_yaml_end(&job->yaml, 1);
        return QOSOPT_OK;
    }
    qo_yaml_value(&job->yaml, "min", "%" PRId64 "us", times.min);
    qo_yaml_value(&job->yaml, "max", "%" PRId64 "us", times.max);
    qo_yaml_value(&job->yaml, "step", "%" PRId64 "us", times.step);
    qo_yaml_end(&job->yaml, 2);
    return QOSOPT_OK;
}

qosopt_status qo_convert_distribution(qo_conversion *job, qo_xml *pmf, const char *key) {
    /* In PROSIT 2 a <file> wins, whatever the type says. */
    qo_xml *file = strcmp(pmf->name, "pmf") != 0 ? qo_xml_take(pmf, "file") : NULL;
    if (file) {
        qo_xml_take_attribute(pmf, "type");
        return convert_file(job, file, key);
    }
    int kind = BETA;
    QO_TRY(qo_need_choice(job, pmf, "type", "beta uniform file", &kind));
    if (kind != FROM_FILE)
        return convert_formula(job, pmf, kind, key);
    QO_TRY(qo_need_element(job, pmf, "fileName", "times.pmf", &file));
    return convert_file(job, file, key);
}
