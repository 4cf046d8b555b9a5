/* Single values of the XML. */
#include "input/prosit/conversion.h"
#include "input/text/decimal.h"

#include <inttypes.h>
#include <string.h>

qosopt_status qo_need_element(const qo_conversion *job, qo_xml *parent, const char *name,
                              const char *example, qo_xml **element) {
    *element = qo_xml_take(parent, name);
    if (*element)
        return QOSOPT_OK;
    for (const qo_xml *node = parent->first; node; node = node->next)
        if (!node->is_attribute && qo_same_name(qo_span_of(node->name), name))
            return qo_bad_input(job->error, node->place,
                                "PROSIT does not know <%s>\n  Spell it <%s>.",
                                qo_quote(qo_span_of(node->name)).text, name);
    return qo_bad_input(job->error, parent->place,
                        "this <%s> has no <%s>\n  Add one, as in <%s>%s</%s>.", parent->name, name,
                        name, example, name);
}

static int position_among(const char *word, const char *choices) {
    for (int index = 0; *choices; index++) {
        const size_t length = strcspn(choices, " ");
        if (qo_same_name((qo_span){choices, choices + length}, word))
            return index;
        choices += length + (choices[length] == ' ');
    }
    return -1;
}

qosopt_status qo_need_choice(const qo_conversion *job, qo_xml *parent, const char *name,
                             const char *choices, int *index) {
    const qo_xml *const node = qo_xml_take_attribute(parent, name);
    *index = node ? position_among(node->text, choices) : -1;
    if (*index >= 0)
        return QOSOPT_OK;
    if (!node)
        return qo_bad_input(job->error, parent->place,
                            "this <%s> has no `%s`\n  Add %s=\"...\" with one of: %s.",
                            parent->name, name, name, choices);
    return qo_bad_input(job->error, parent->place,
                        "PROSIT has no <%s> with %s=\"%s\"\n  Use one of: %s.", parent->name, name,
                        qo_quote(qo_span_of(node->text)).text, choices);
}

static bool scan(qo_xml *node, qo_decimal *number) {
    const qo_span text = qo_span_of(qo_xml_text(node));
    return qo_decimal_scan(text, '.', number) == text.end;
}

static qosopt_status refuse(const qo_conversion *job, const qo_xml *node, const char *expected,
                            const char *mend) {
    return qo_bad_input(job->error, node->place, "<%s> must be %s, not `%s`\n  %s", node->name,
                        expected, qo_quote(qo_span_of(node->text)).text, mend);
}

qosopt_status qo_field_real(const qo_conversion *job, qo_xml *node, double least, double most,
                            double *value) {
    if (!node)
        return QOSOPT_OK;
    qo_decimal number;
    if (!scan(node, &number))
        return refuse(job, node, "a number", "Write it with a decimal point and no unit: 0.95.");
    if (!(number.value >= least && number.value <= most))
        return refuse(job, node, qo_label_of("from %g to %g", least, most).text,
                      "Bring it within that range.");
    *value = number.value;
    return QOSOPT_OK;
}

qosopt_status qo_field_whole(qo_conversion *job, qo_xml *node, int least, int64_t *value) {
    if (!node)
        return QOSOPT_OK;
    qo_decimal number;
    /* PROSIT stops at the first character that is no digit, so that 3e4 and 3ms are both 3. */
    if (!scan(node, &number) || strpbrk(node->text, "eE"))
        return refuse(job, node, "a whole number",
                      "Write digits alone, as in 30000. Times are in microseconds.");
    if (!(number.value >= least && number.value <= INT32_MAX))
        return refuse(job, node, qo_label_of("from %d to %d", least, INT32_MAX).text,
                      "Bring it within that range.");
    *value = (int64_t)number.value;
    if ((double)*value != number.value)
        qo_remark_on(job, node, "<%s> %s is taken as %" PRId64 ", as PROSIT takes it", node->name,
                     qo_quote(qo_span_of(node->text)).text, *value);
    return QOSOPT_OK;
}

qosopt_status qo_need_whole(qo_conversion *job, qo_xml *parent, const char *name, int least,
                            int64_t *value) {
    qo_xml *node = NULL;
    QO_TRY(qo_need_element(job, parent, name, "1000", &node));
    return qo_field_whole(job, node, least, value);
}
