/* The values of options that are written as a scenario's are. */
#include "base/context.h"
#include "base/units.h"
#include "input/scenario/values.h"

#include <qosopt/record.h>
#include <qosopt/verify.h>

#include <string.h>

qosopt_status qosopt_duration_parse(qosopt_context *context, const char *text, const char *name,
                                    qosopt_time *duration) {
    const qo_node node = {.kind = QO_SCALAR, .place = {.file = name}, .text = text};
    if (*text && !text[strspn(text, "0123456789")])
        return qo_bad_input(&context->error, node.place,
                            "`duration` has no unit\n  Write `%ss` if you mean seconds.",
                            qo_quote(qo_span_of(text)).text);
    qosopt_time time = 0;
    QO_TRY(qo_read_time((qo_field){"duration", &node, true}, &time, &context->error));
    if (time > QOSOPT_LONGEST_DURATION)
        return qo_bad_input(&context->error, node.place,
                            "a run may last at most %s, not `%s`\n  Repeat it to see more jobs.",
                            qo_show_time(QOSOPT_LONGEST_DURATION).text,
                            qo_quote(qo_span_of(text)).text);
    *duration = time;
    return QOSOPT_OK;
}

qosopt_status qosopt_rate_parse(qosopt_context *context, const char *text, const char *name,
                                qosopt_time *period) {
    const qo_node node = {.kind = QO_SCALAR, .place = {.file = name}, .text = text};
    return qo_read_rate((qo_field){"rate", &node, true}, period, &context->error);
}
