/* Naming what does not carry over. */
#include "base/spelling.h"
#include "input/prosit/conversion.h"

#include <string.h>

static const struct {
    const char *name, *reason;
} IDLE[] = {
    {"verbose", "use --stats to see the work done"},
    {"epsilon", "the optimum is exact, with no tolerance"},
    {"size", "memory is sized from the data"},
    {"dump", "no file is written"},
};

static const char *const ELEMENTS[] = {"task",
                                       "totalBandwidth",
                                       "period",
                                       "serverPeriod",
                                       "serverBudget",
                                       "pmf",
                                       "qosfun",
                                       "pmfComputation",
                                       "pmfInterarrival",
                                       "QoSMin",
                                       "QoSMax",
                                       "Delta",
                                       "maxDeadline",
                                       "fileName",
                                       "file",
                                       "cmin",
                                       "cmax",
                                       "step",
                                       "offset",
                                       "scale",
                                       "pmin",
                                       "pmax",
                                       "a",
                                       "b"};
static const char *const ATTRIBUTES[] = {"name", "type", "method", "schedule", "algorithm"};

static void tally(qo_conversion *job, qo_place place, const char *text) {
    for (size_t i = 0; i < job->remark_count; i++) {
        if (strcmp(job->remarks[i].text, text) == 0) {
            job->remarks[i].count++;
            return;
        }
    }
    if (job->remark_count == QO_MAX_REMARKS) {
        job->unlisted++;
        return;
    }
    const char *const kept = qo_arena_copy(&job->arena, text);
    if (kept)
        job->remarks[job->remark_count++] = (qo_remark_tally){kept, place, 1};
    else
        job->yaml.text.failed = true;
}

void qo_remark_on(qo_conversion *job, const qo_xml *node, const char *format, ...) {
    char text[512];
    QO_WITH_ARGUMENTS(format, qo_vformat(text, sizeof text, format, arguments));
    qo_yaml_comment(&job->yaml, "%s", text);
    tally(job, node->place, text);
}

static void explain_unused(const qo_xml *parent, const qo_xml *node, char *reason, size_t size) {
    for (size_t i = 0; i < QO_COUNT_OF(IDLE); i++) {
        if (strcmp(node->name, IDLE[i].name) == 0) {
            qo_format(reason, size, "%s", IDLE[i].reason);
            return;
        }
    }
    const char *const nearest =
        node->is_attribute ? qo_nearest_name(node->name, ATTRIBUTES, QO_COUNT_OF(ATTRIBUTES))
                           : qo_nearest_name(node->name, ELEMENTS, QO_COUNT_OF(ELEMENTS));
    if (node->repeated)
        qo_format(reason, size, "only the first counts, as in PROSIT");
    else if (strcmp(nearest, node->name) == 0)
        qo_format(reason, size, "it has no effect in this <%s>", parent->name);
    else if (3 * qo_edit_distance(node->name, nearest) <= strlen(nearest))
        qo_format(reason, size, "PROSIT does not know it. Did you mean `%s`?", nearest);
    else
        qo_format(reason, size, "PROSIT does not know it");
}

static void remark_on_one(qo_conversion *job, const qo_xml *parent, const qo_xml *node) {
    char reason[128];
    explain_unused(parent, node, reason, sizeof reason);
    const qo_excerpt name = qo_quote(qo_span_of(node->name));
    const qo_excerpt text = qo_quote(qo_span_of(node->text));
    if (node->is_attribute)
        qo_remark_on(job, node, "%s=\"%s\" is left out: %s", name.text, text.text, reason);
    else
        qo_remark_on(job, node, "<%s>%s%s is left out: %s", name.text, *text.text ? " " : "",
                     text.text, reason);
}

// NOLINTNEXTLINE(misc-no-recursion): no deeper than QO_XML_MAX_DEPTH
void qo_remark_on_unused(qo_conversion *job, const qo_xml *parent) {
    if (*parent->text && !parent->text_used)
        qo_remark_on(job, parent,
                     "the text `%s` in <%s> is left out: it is in no element of its own",
                     qo_quote(qo_span_of(parent->text)).text, parent->name);
    for (const qo_xml *node = parent->first; node; node = node->next) {
        if (!node->used)
            remark_on_one(job, parent, node);
        else if (!node->is_attribute && strcmp(node->name, "task") != 0)
            qo_remark_on_unused(job, node);
    }
}

qosopt_status qo_list_remarks(const qo_conversion *job, qo_notes *warnings) {
    for (size_t i = 0; i < job->remark_count; i++) {
        const qo_remark_tally *const remark = &job->remarks[i];
        char times[40] = "";
        if (remark->count > 1)
            qo_format(times, sizeof times, " (%zu times)", remark->count);
        QO_TRY(qo_notes_add(warnings, job->error, "%s:%zu:%zu: %s%s", remark->place.file,
                            remark->place.line, remark->place.column, remark->text, times));
    }
    return job->unlisted == 0
               ? QOSOPT_OK
               : qo_notes_add(warnings, job->error,
                              "%zu more warnings are in the scenario's comments", job->unlisted);
}
