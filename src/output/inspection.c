#include "output/inspection.h"

#include "base/context.h"
#include "output/format.h"

qosopt_status qosopt_inspection_render(qosopt_context *context, const qosopt_inspection *inspection,
                                       qosopt_format format, const char *model_path, char **text) {
    *text = NULL;
    QO_TRY(qo_check_format(format, &context->error));
    qo_text execution = {0};
    qo_write_execution(&execution, inspection, model_path);
    qo_text output = {.failed = execution.failed};
    if (format == QOSOPT_FORMAT_TABLE) {
        qo_write_inspection_tables(&output, inspection, qo_text_string(&execution));
    } else if (format == QOSOPT_FORMAT_JSON) {
        qo_json json = {.text = &output};
        qo_json_begin_object(&json, NULL);
        qo_write_inspection_members(&json, inspection, qo_text_string(&execution), !model_path);
        qo_json_end_object(&json);
    } else {
        qo_write_inspection_rows(&(qo_csv){.text = &output}, inspection);
    }
    qo_text_clear(&execution);
    return qo_text_finish(&output, text, &context->error);
}

qosopt_status qosopt_inspection_render_model(qosopt_context *context,
                                             const qosopt_inspection *inspection,
                                             qosopt_format format, char **text) {
    qo_text output = {0};
    *text = NULL;
    if (!inspection->fit.model)
        return qo_bad_input(&context->error, (qo_place){0},
                            "no model has been fitted\n  Call qosopt_inspection_fit first.");
    if (format == QOSOPT_FORMAT_JSON) {
        qo_json json = {.text = &output};
        qo_json_begin_object(&json, NULL);
        qo_write_model_member(&json, &inspection->fit.model->modes);
        qo_json_end_object(&json);
    } else {
        qo_write_model_yaml(&output, inspection);
    }
    return qo_text_finish(&output, text, &context->error);
}
