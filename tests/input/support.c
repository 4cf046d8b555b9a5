#include "input/support.h"

#include <iconv.h>
#include <stdio.h>
#include <string.h>

qosopt_document *qo_parsed(const char *text) {
    qosopt_context *const context = qosopt_context_new();
    qosopt_document *document = NULL;
    cr_assert_eq(qosopt_document_parse(context, text, strlen(text), "s.yaml", NULL, &document),
                 QOSOPT_OK, "%s", qosopt_context_error(context));
    qosopt_context_free(context);
    return document;
}

qosopt_scenario *qo_built(const qosopt_document *document) {
    qosopt_context *const context = qosopt_context_new();
    qosopt_scenario *scenario = NULL;
    cr_assert_eq(qosopt_scenario_build(context, document, &scenario), QOSOPT_OK, "%s",
                 qosopt_context_error(context));
    qosopt_context_free(context);
    return scenario;
}

qosopt_scenario *qo_loaded(const char *text) {
    qosopt_document *const document = qo_parsed(text);
    qosopt_scenario *const scenario = qo_built(document);
    qosopt_document_free(document);
    return scenario;
}

void qo_expect_message(const char *message, qo_refusal refusal) {
    const char *const mend = strstr(message, "\n  ");
    cr_expect(strncmp(message, refusal.fault, strlen(refusal.fault)) == 0 && mend &&
                  strstr(mend, refusal.mend),
              "wanted \"%s\" and \"%s\", got: %s", refusal.fault, refusal.mend, message);
}

void qo_expect_refused_bytes(const char *bytes, size_t size, qo_refusal refusal) {
    qosopt_context *const context = qosopt_context_new();
    qosopt_document *document = NULL;
    qosopt_scenario *scenario = NULL;
    qosopt_status status = qosopt_document_parse(context, bytes, size, "s.yaml", NULL, &document);
    if (status == QOSOPT_OK)
        status = qosopt_scenario_build(context, document, &scenario);
    cr_expect(status == QOSOPT_BAD_INPUT && !scenario, "not refused: %s", refusal.fault);
    qo_expect_message(qosopt_context_error(context), refusal);
    qosopt_scenario_free(scenario);
    qosopt_document_free(document);
    qosopt_context_free(context);
}

void qo_expect_refused(const qo_refusal *refusals, size_t count) {
    for (size_t i = 0; i < count; i++)
        qo_expect_refused_bytes(refusals[i].text, strlen(refusals[i].text), refusals[i]);
}

void qo_write_bytes(const char *path, const char *bytes, size_t size) {
    FILE *const file = fopen(path, "wb");
    cr_assert_not_null(file);
    cr_assert_eq(fwrite(bytes, 1, size, file), size);
    cr_assert_eq(fclose(file), 0);
}

size_t qo_encode(const char *text, const char *encoding, char *bytes, size_t room) {
    iconv_t converter = iconv_open(encoding, "UTF-8");
    char *from = (char *)text;
    char *to = bytes;
    size_t left = strlen(text);
    cr_assert_eq(iconv(converter, &from, &left, &to, &room), 0);
    iconv_close(converter);
    return (size_t)(to - bytes);
}
