#include "base/context.h"
#include "base/spelling.h"
#include "base/unicode.h"
#include "output/fleet.h"
#include "output/result.h"

#include <qosopt/verify.h>

#include <stdlib.h>
#include <string.h>

qosopt_status qo_check_format(qosopt_format format, qo_error *error) {
    if ((unsigned)format > QOSOPT_FORMAT_CSV)
        return qo_bad_call(error, "there is no format %d", (int)format);
    return QOSOPT_OK;
}

static qosopt_status render(qosopt_context *context, const qosopt_result *result, bool verified,
                            qosopt_format format, char **text) {
    qo_text output = {0};
    *text = NULL;
    if (verified && !result->verification)
        return qo_bad_call(&context->error, "the result has not been verified");
    const bool verbose = format == QOSOPT_FORMAT_VERBOSE_TABLE;
    QO_TRY(qo_check_format(verbose ? QOSOPT_FORMAT_TABLE : format, &context->error));
    if (format == QOSOPT_FORMAT_JSON) {
        qo_json json = {.text = &output};
        qo_json_begin_object(&json, NULL);
        qo_write_result_members(&json, result);
        if (verified)
            qo_write_verification_member(&json, result);
        qo_json_end_object(&json);
    } else if (format == QOSOPT_FORMAT_CSV) {
        (verified ? qo_write_verification_rows : qo_write_result_rows)(&(qo_csv){.text = &output},
                                                                       result);
    } else if (verified) {
        qo_write_verification_summary(&output, result);
    } else if (result->fleet) {
        qo_write_fleet_summary(&output, result);
    } else {
        qo_write_result_summary(&output, result, verbose);
        qo_write_detail_tables(&output, result);
    }
    return qo_text_finish(&output, text, &context->error);
}

qosopt_status qosopt_result_render(qosopt_context *context, const qosopt_result *result,
                                   qosopt_format format, char **text) {
    return render(context, result, false, format, text);
}

qosopt_status qosopt_verification_render(qosopt_context *context, const qosopt_result *result,
                                         qosopt_format format, char **text) {
    return render(context, result, true, format, text);
}

void qosopt_text_free(char *text) {
    free(text);
}

char *qosopt_text_printable(const char *message) {
    qo_text text = {0};
    qo_error error;
    char *printable = NULL;
    qo_text_printable(&text, message, true);
    return qo_text_finish(&text, &printable, &error) == QOSOPT_OK ? printable : NULL;
}

bool qosopt_text_resembles(const char *word, const char *name) {
    const size_t length = strlen(word);
    return (length >= 3 && strncmp(word, name, length) == 0) ||
           qo_edit_distance(word, name) <= (length + 2) / 4;
}
