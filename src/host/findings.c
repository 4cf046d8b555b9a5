/* The findings about a host, and how they are shown. */
#include "base/context.h"
#include "base/unicode.h"
#include "host/operations.h"
#include "output/result.h"

#include <stdlib.h>

void qo_add_finding(qosopt_host_check *check, const char *topic, qo_severity severity,
                    const char *mend, const char *format, ...) {
    if (check->count == QO_MOST_HOST_FINDINGS)
        return;
    qo_host_finding *const finding = &check->findings[check->count++];
    *finding = (qo_host_finding){
        .topic = topic, .severity = severity, .mend = severity == QO_FINE ? "" : mend};
    QO_WITH_ARGUMENTS(format, qo_vformat(finding->text, sizeof finding->text, format, arguments));
}

void qosopt_host_check_free(qosopt_host_check *check) {
    free(check);
}

bool qosopt_host_check_passed(const qosopt_host_check *check) {
    for (size_t i = 0; i < check->count; i++)
        if (check->findings[i].severity == QO_FATAL)
            return false;
    return true;
}

double qosopt_host_check_admitted(const qosopt_host_check *check) {
    return check->admitted;
}

const char *qosopt_host_check_text(const qosopt_host_check *check, size_t finding,
                                   qosopt_host_text text) {
    static const char *const levels[] = {"ok", "warning", "failure"};
    if (finding >= check->count || text > QOSOPT_HOST_MEND)
        return NULL;
    const qo_host_finding *const at = &check->findings[finding];
    return (const char *const[]){at->topic, levels[at->severity], at->text, at->mend}[text];
}

static const char *const FIELDS[] = {"topic", "level", "finding", "mend"};

static void write_json(qo_text *text, const qosopt_host_check *check) {
    qo_json json = {.text = text};
    qo_json_begin_object(&json, NULL);
    qo_json_integer(&json, "version", 1);
    if (check->has_result)
        qo_json_bool(&json, "can_run", qosopt_host_check_passed(check));
    qo_json_string(&json, "kernel", check->host.kernel);
    qo_json_integer(&json, "cpus", check->cpus);
    qo_json_number(&json, "admitted", check->admitted);
    qo_json_begin_array(&json, "findings");
    for (size_t i = 0; i < check->count; i++) {
        qo_json_begin_object(&json, NULL);
        for (qosopt_host_text field = 0; field <= QOSOPT_HOST_MEND; field++)
            qo_json_string(&json, FIELDS[field], qosopt_host_check_text(check, i, field));
        qo_json_end_object(&json);
    }
    qo_json_end_array(&json);
    qo_json_end_object(&json);
}

static void write_csv(qo_text *text, const qosopt_host_check *check) {
    qo_csv csv = {.text = text};
    for (size_t row = 0; row <= check->count; row++) {
        for (qosopt_host_text field = 0; field <= QOSOPT_HOST_MEND; field++)
            qo_csv_string(&csv,
                          row ? qosopt_host_check_text(check, row - 1, field) : FIELDS[field]);
        qo_csv_end_row(&csv);
    }
}

static size_t count_findings(const qosopt_host_check *check, qo_severity severity) {
    size_t count = 0;
    for (size_t i = 0; i < check->count; i++)
        count += check->findings[i].severity == severity;
    return count;
}

/* The gravest come first, each with its fix. */
static void write_table(qo_text *text, const qosopt_host_check *check) {
    const size_t warnings = count_findings(check, QO_DOUBTFUL);
    if (!qosopt_host_check_passed(check))
        qo_text_puts(text, "No: this host cannot run the allocation as promised.\n");
    else
        qo_text_printf(text, "%s, with %zu warning%s.\n",
                       check->has_result ? "Yes: this host can run the allocation"
                                         : "This host was checked",
                       warnings, qo_plural(warnings));
    qo_text_printf(text, "Next: %s\n\n",
                   count_findings(check, QO_FINE) < check->count
                       ? "see the fix below each failure and warning."
                   : check->has_result ? "`qosopt verify` tries the allocation here."
                                       : "name a scenario, to learn whether it can run here.");
    for (int severity = QO_FATAL; severity >= QO_FINE; severity--) {
        for (size_t i = 0; i < check->count; i++) {
            const qo_host_finding *const at = &check->findings[i];
            if ((int)at->severity != severity)
                continue;
            const qo_label lead = qo_label_of(
                "%-8s %-11s ", qosopt_host_check_text(check, i, QOSOPT_HOST_LEVEL), at->topic);
            qo_text_wrapped(text, lead.text, 21, at->text);
            if (*at->mend)
                qo_text_wrapped(text, qo_label_of("%21s", "").text, 21, at->mend);
        }
    }
    qo_text_printf(text, "\nLinux %s on %s\n", check->host.kernel, check->host.machine);
}

qosopt_status qosopt_host_check_render(qosopt_context *context, const qosopt_host_check *check,
                                       qosopt_format format, char **text) {
    *text = NULL;
    QO_TRY(qo_check_format(format, &context->error));
    qo_text made = {0};
    (format == QOSOPT_FORMAT_JSON  ? write_json
     : format == QOSOPT_FORMAT_CSV ? write_csv
                                   : write_table)(&made, check);
    return qo_text_finish(&made, text, &context->error);
}
