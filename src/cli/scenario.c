#include "scenario.h"

#include "destination.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static qo_exit parse_standard_input(const qo_call *call, qosopt_document **document) {
    const size_t most = (size_t)64 << 20;
    char *text = NULL;
    size_t size = 0;
    for (size_t room = 1 << 16; size < most && !feof(stdin) && !ferror(stdin); room *= 2) {
        char *const larger = realloc(text, room);
        if (!larger) {
            free(text);
            return qo_out_of_memory();
        }
        text = larger;
        size += fread(text + size, 1, room - size, stdin);
    }
    qo_exit code;
    if (ferror(stdin))
        code = qo_system_error("read", "standard input");
    else if (size >= most)
        code = qo_usage_error(call, "standard input holds 64 MB or more; put data in its own file");
    else
        code = qo_check(
            call, qosopt_document_parse(call->context, text, size, "<stdin>", NULL, document));
    free(text);
    return code;
}

static qo_exit assign(const qo_call *call, qosopt_document *document, const char *assignment) {
    const char *const equals = strchr(assignment, '=');
    if (!equals || equals == assignment)
        return qo_usage_error(
            call, "--set needs PATH=VALUE, as in platform.bandwidth=80%%, not '%s'", assignment);
    char *const path = strndup(assignment, (size_t)(equals - assignment));
    if (!path)
        return qo_out_of_memory();
    const qosopt_status status = qosopt_document_set(call->context, document, path, equals + 1);
    free(path);
    return qo_check(call, status);
}

static qo_exit check_solver(const qo_call *call) {
    const char *const name = qo_value_of(call, &qo_option_solver);
    if (!name || qosopt_solver_find(call->context, name))
        return QO_EXIT_DONE;
    for (size_t i = 0; qosopt_solver_at(call->context, i); i++) {
        const char *const known = qosopt_solver_at(call->context, i)->name;
        if (qosopt_text_resembles(name, known))
            return qo_usage_error(call, "unknown solver '%s'; did you mean '%s'?", name, known);
    }
    return qo_usage_error(call, "unknown solver '%s'", name);
}

static qo_exit override(const qo_call *call, qosopt_document *document, const qo_option *option,
                        const char *path) {
    const char *const value = qo_value_of(call, option);
    return value ? qo_check(call, qosopt_document_set(call->context, document, path, value))
                 : QO_EXIT_DONE;
}

static qo_exit edit(const qo_call *call, qosopt_document *document) {
    qo_exit code = check_solver(call);
    for (size_t i = 0; i < call->argument_count && code == QO_EXIT_DONE; i++)
        if (call->arguments[i].option == &qo_option_set)
            code = assign(call, document, call->arguments[i].value);
    if (code == QO_EXIT_DONE)
        code = override(call, document, &qo_option_solver, "tasks.*.solver");
    if (code == QO_EXIT_DONE)
        code = override(call, document, &qo_option_resolution, "tasks.*.resolution");
    return code;
}

static qo_exit protect_data(const qo_call *call, const qosopt_document *document) {
    qosopt_files *files = NULL;
    qo_exit code = qo_check(call, qosopt_document_files(call->context, document, &files));
    if (code == QO_EXIT_DONE)
        code = qo_protect_files(call, files);
    qosopt_files_free(files);
    return code;
}

qo_exit qo_load_document(const qo_call *call, qosopt_document **document) {
    const char *const path = qo_operand(call, 0);
    *document = NULL;
    qo_exit code = strcmp(path, "-") == 0
                       ? parse_standard_input(call, document)
                       : qo_check(call, qosopt_document_read(call->context, path, document));
    /* A file that --set displaces is still the scenario's data. */
    if (code == QO_EXIT_DONE && qo_output_path(call) && qo_value_of(call, &qo_option_set))
        code = protect_data(call, *document);
    if (code == QO_EXIT_DONE)
        code = edit(call, *document);
    if (code == QO_EXIT_DONE && qo_output_path(call))
        code = protect_data(call, *document);
    if (code != QO_EXIT_DONE) {
        qosopt_document_free(*document);
        *document = NULL;
    }
    return code;
}

qo_exit qo_load_scenario(const qo_call *call, qosopt_scenario **scenario) {
    qosopt_document *document = NULL;
    *scenario = NULL;
    qo_exit code = qo_load_document(call, &document);
    if (code == QO_EXIT_DONE)
        code = qo_check(call, qosopt_scenario_build(call->context, document, scenario));
    qosopt_document_free(document);
    return code;
}

qo_exit qo_allocate(const qo_call *call, const qosopt_scenario *scenario, qosopt_result **result) {
    return qo_check(call, qosopt_scenario_has_budgets(scenario)
                              ? qosopt_analyse(call->context, scenario, result)
                              : qosopt_optimise(call->context, scenario, result));
}

bool qo_has_budgets(const qosopt_scenario *scenario, const qosopt_result *result) {
    return qosopt_scenario_has_budgets(scenario) ||
           qosopt_result_verdict(result) != QOSOPT_INFEASIBLE;
}

void qo_print_warnings(const qo_call *call, const qosopt_result *result) {
    for (size_t i = 0; qosopt_result_warning(result, i); i++)
        qo_remark(call, "warning: %s", qosopt_result_warning(result, i));
}

void qo_print_reasons(const qo_call *call, const qosopt_result *result) {
    for (size_t i = 0; qosopt_result_reason(result, i); i++)
        qo_remark(call, "infeasible: %s", qosopt_result_reason(result, i));
}

qo_exit qo_write_result(const qo_call *call, const qosopt_result *result, qosopt_format format) {
    char *text = NULL;
    qo_exit code = qo_check(call, qosopt_result_render(call->context, result, format, &text));
    if (code == QO_EXIT_DONE)
        code = qo_write_text(qo_output_path(call), text);
    qosopt_text_free(text);
    qo_print_warnings(call, result);
    if (code != QO_EXIT_DONE || qosopt_result_verdict(result) != QOSOPT_INFEASIBLE)
        return code;

    /* Exit 3 should never come without a reason in sight. */
    if (format == QOSOPT_FORMAT_CSV || qo_output_path(call))
        qo_print_reasons(call, result);
    return QO_EXIT_NO;
}
