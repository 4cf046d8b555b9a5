#include "support/outcome.h"

#include <criterion/criterion.h>
#include <string.h>

static qosopt_scenario *build(qosopt_context *context, const char *format, va_list arguments) {
    qo_text yaml = {0};
    qosopt_document *document = NULL;
    qosopt_scenario *scenario = NULL;
    qo_text_vprintf(&yaml, format, arguments);
    if (qosopt_document_parse(context, yaml.data, yaml.length, "test.yaml", SOURCE_DIR,
                              &document) == QOSOPT_OK)
        qosopt_scenario_build(context, document, &scenario);
    cr_assert(scenario, "%s", qosopt_context_error(context));
    qosopt_document_free(document);
    qo_text_clear(&yaml);
    return scenario;
}

qosopt_scenario *scenario_from(qosopt_context *context, const char *format, ...) {
    qosopt_context *const own = context ? NULL : qosopt_context_new();
    va_list arguments;
    va_start(arguments, format);
    qosopt_scenario *const scenario = build(own ? own : context, format, arguments);
    va_end(arguments);
    qosopt_context_free(own);
    return scenario;
}

qosopt_result *outcome_of(qosopt_context *context, library_call call, const char *format, ...) {
    qosopt_context *const own = context ? NULL : qosopt_context_new();
    context = own ? own : context;
    va_list arguments;
    va_start(arguments, format);
    qosopt_scenario *const scenario = build(context, format, arguments);
    va_end(arguments);
    qosopt_result *result = NULL;
    cr_assert_eq(call(context, scenario, &result), QOSOPT_OK, "%s", qosopt_context_error(context));
    qosopt_scenario_free(scenario);
    qosopt_context_free(own);
    return result;
}

void expect_refusal(qosopt_context *context, library_call call, const char *yaml,
                    qosopt_status status, const char *expected) {
    qosopt_context *const own = context ? NULL : qosopt_context_new();
    context = own ? own : context;
    qosopt_scenario *const scenario = scenario_from(context, "%s", yaml);
    qosopt_result *result = NULL;
    cr_expect_eq(call(context, scenario, &result), status);
    cr_expect_null(result);
    cr_expect(strstr(qosopt_context_error(context), expected), "%s", qosopt_context_error(context));
    qosopt_scenario_free(scenario);
    qosopt_context_free(own);
}

bool has_note(const qo_notes *notes, const char *part) {
    for (size_t i = 0; i < notes->count; i++)
        if (strstr(notes->items[i], part))
            return true;
    return false;
}
