/* The JSON of a run of `verify`. An `@` stands for the next task's fingerprint. */
#include "support.h"

#include "model/result.h"
#include "model/verification.h"

static qosopt_scenario *scenario;
static qo_trial trials[2];

static qosopt_result *analysed(void) {
    qosopt_result *result = NULL;
    fuzz_require(qosopt_analyse(fuzz_context, scenario, &result) == QOSOPT_OK,
                 qosopt_context_error(fuzz_context));
    return result;
}

void fuzz_prepare(void) {
    qosopt_document *const document = fuzz_document(
        "tasks: [{name: a, period: 10ms, budget: 2ms, count: 2, execution: {constant: 1ms}}]");
    fuzz_require(qosopt_scenario_build(fuzz_context, document, &scenario) == QOSOPT_OK,
                 qosopt_context_error(fuzz_context));
    qosopt_document_free(document);
    qosopt_result *const result = analysed();
    qo_fingerprint_trials(result, trials);
    qosopt_result_free(result);
}

static void render(const qosopt_result *result) {
    for (qosopt_format format = QOSOPT_FORMAT_TABLE; format <= QOSOPT_FORMAT_CSV; format++) {
        char *text = NULL;
        fuzz_require(qosopt_verification_render(fuzz_context, result, format, &text) == QOSOPT_OK,
                     "a run that was read cannot be shown");
        fuzz_require(!text[qo_valid_utf8(qo_span_of(text))], "what is shown is not UTF-8");
        qosopt_text_free(text);
    }
}

void fuzz_one(qo_span input) {
    qo_text json = {0};
    for (size_t marks = 0; input.start < input.end; marks++) {
        const qo_span part = fuzz_take(&input, '@');
        qo_text_append(&json, part.start, qo_span_length(part));
        qo_text_puts(&json, part.end < input.end ? trials[marks % 2].fingerprint : "");
    }
    const char *const bytes = qo_text_string(&json);
    const fuzz_path path = fuzz_write("run.json", (qo_span){bytes, bytes + json.length});
    qo_text_clear(&json);

    qosopt_result *const result = analysed();
    if (fuzz_accepted(qosopt_result_read_verification(fuzz_context, result, path.text)))
        render(result);
    else
        fuzz_require(qosopt_result_finding(result) == QOSOPT_NOT_VERIFIED,
                     "a refused run altered the result");
    qosopt_result_free(result);
}
