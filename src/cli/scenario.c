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

static qo_exit override(const qo_call *call, const qo_option *option, const char *path) {
    const char *const value = qo_value_of(call, option);
    return value ? qo_check(call, qosopt_document_set(call->context, call->document, path, value))
                 : QO_EXIT_DONE;
}

qo_exit qo_list_data(qo_call *call) {
    qosopt_files_free(call->files);
    call->files = NULL;
    QO_CHECK(call, qosopt_document_files(call->context, call->document, &call->files));
    return qo_protect_files(call, call->files);
}

qo_exit qo_load_document(qo_call *call) {
    const char *const path = qo_operand(call, 0);
    QO_STEP(strcmp(path, "-") == 0
                ? parse_standard_input(call, &call->document)
                : qo_check(call, qosopt_document_read(call->context, path, &call->document)));
    /* A file that --set displaces is still the scenario's data. */
    if (qo_output_path(call) && qo_value_of(call, &qo_option_set))
        QO_STEP(qo_list_data(call));
    QO_STEP(check_solver(call));
    for (const char **set = qo_all_values(call, &qo_option_set); *set; set++)
        QO_STEP(assign(call, call->document, *set));
    QO_STEP(override(call, &qo_option_solver, "tasks.*.solver"));
    QO_STEP(override(call, &qo_option_resolution, "tasks.*.resolution"));
    return qo_output_path(call) ? qo_list_data(call) : QO_EXIT_DONE;
}

qo_exit qo_load_scenario(qo_call *call) {
    QO_STEP(qo_load_document(call));
    QO_CHECK(call, qosopt_scenario_build(call->context, call->document, &call->scenario));
    qosopt_document_free(call->document);
    call->document = NULL;
    return QO_EXIT_DONE;
}

qo_exit qo_allocate(qo_call *call) {
    const bool given = qosopt_scenario_has_budgets(call->scenario);
    return qo_check(call, (given ? qosopt_analyse : qosopt_optimise)(call->context, call->scenario,
                                                                     &call->result));
}

qo_exit qo_allocate_all(qo_call *call) {
    return qosopt_scenario_has_machines(call->scenario)
               ? qo_check(call, qosopt_fleet(call->context, call->scenario, &call->result))
               : qo_allocate(call);
}

const qo_option qo_option_machine = {"--machine", NULL, "NAME",
                                     "Only this machine of a fleet, such as small.2"};

qo_exit qo_choose_machine(qo_call *call) {
    const char *const name = qo_value_of(call, &qo_option_machine);
    const qosopt_result *const fleet = call->result;
    if (!qosopt_scenario_has_machines(call->scenario)) {
        call->machine = call->result;
        return name ? qo_usage_error(call, "--machine needs a scenario with `machines`")
                    : QO_EXIT_DONE;
    }
    if (qosopt_result_verdict(fleet) == QOSOPT_INFEASIBLE) {
        qo_say("qosopt: there is no fleet");
        for (size_t i = 0; qosopt_result_reason(fleet, i); i++)
            qo_say("  %s", qosopt_result_reason(fleet, i));
        return QO_EXIT_NO;
    }
    for (size_t i = 0; name && i < qosopt_fleet_machine_count(fleet); i++)
        if (strcmp(name, qosopt_fleet_machine_text(fleet, i, QOSOPT_MACHINE_NAME)) == 0)
            return (call->machine = qosopt_fleet_machine(fleet, i))
                       ? QO_EXIT_DONE
                       : qo_usage_error(call, "%s stands by, and has no tasks", name);
    return name ? qo_usage_error(
                      call, "the fleet has no machine '%s'; 'qosopt fleet' lists them, such as %s",
                      name, qosopt_fleet_machine_text(fleet, 0, QOSOPT_MACHINE_NAME))
                : QO_EXIT_DONE;
}

qo_exit qo_allocate_machine(qo_call *call) {
    QO_STEP(qo_allocate_all(call));
    QO_STEP(qo_choose_machine(call));
    return call->machine
               ? QO_EXIT_DONE
               : qo_usage_error(
                     call,
                     "the scenario is of a fleet; say which machine this is, as in --machine %s",
                     qosopt_fleet_machine_text(call->result, 0, QOSOPT_MACHINE_NAME));
}

bool qo_has_budgets(const qo_call *call) {
    return qosopt_scenario_has_budgets(call->scenario) ||
           qosopt_result_verdict(call->result) != QOSOPT_INFEASIBLE;
}

void qo_print_reasons(const qo_call *call) {
    for (size_t i = 0; qosopt_result_reason(call->result, i); i++)
        qo_remark(call, "infeasible: %s", qosopt_result_reason(call->result, i));
}

qo_exit qo_write_result(qo_call *call) {
    qo_exit code = qo_check(call, qosopt_result_render(call->context, call->result,
                                                       call->format == QOSOPT_FORMAT_TABLE &&
                                                               qo_value_of(call, &qo_option_verbose)
                                                           ? QOSOPT_FORMAT_VERBOSE_TABLE
                                                           : call->format,
                                                       &call->text));
    if (code == QO_EXIT_DONE)
        code = qo_write_text(qo_output_path(call), call->text);
    qo_print_warnings(call);
    if (code != QO_EXIT_DONE || qosopt_result_verdict(call->result) != QOSOPT_INFEASIBLE)
        return code;

    /* Exit 3 should never come without a reason in sight. */
    if (call->format == QOSOPT_FORMAT_CSV || qo_output_path(call))
        qo_print_reasons(call);
    return QO_EXIT_NO;
}
