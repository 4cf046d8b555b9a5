/* <qosfun>, <QoSMin> and <QoSMax>. */
#include "input/prosit/conversion.h"
#include "input/scenario/build.h"

#include <string.h>

static qosopt_status need_real(const qo_conversion *job, qo_xml *function, const char *name,
                               double least, double most, double *value) {
    qo_xml *node = NULL;
    QO_TRY(qo_need_element(job, function, name, "1", &node));
    return qo_field_real(job, node, least, most, value);
}

static qosopt_status read_formula(qo_conversion *job, qo_xml *function, bool second_version,
                                  qo_formula *formula) {
    int quadratic = 0;
    double pmin = 0;
    double unused = 0;
    QO_TRY(qo_need_choice(job, function, "type", "linear quadratic", &quadratic));
    QO_TRY(need_real(job, function, "scale", 0, QO_MAX_QUALITY, &unused));
    QO_TRY(need_real(job, function, "pmin", 0, 1, &pmin));
    QO_TRY(need_real(job, function, "pmax", pmin, 1, &unused));
    /* PROSIT 1's quadratic function has no offset. */
    qo_xml *const offset = quadratic && !second_version ? NULL : qo_xml_take(function, "offset");
    QO_TRY(qo_field_real(job, offset, -QO_MAX_QUALITY, QO_MAX_QUALITY, &unused));
    const char *const usual_offset = second_version ? "0.95" : "0";
    *formula = (qo_formula){.kind = quadratic ? "quadratic" : "linear",
                            .scale = qo_xml_peek(function, "scale")->text,
                            .offset = offset ? offset->text : usual_offset,
                            .pmin = qo_xml_peek(function, "pmin")->text,
                            .pmax = qo_xml_peek(function, "pmax")->text};
    if (second_version && !offset)
        qo_remark_on(job, function, "there is no <offset>, so PROSIT 2's default of 0.95 is used");
    if (second_version)
        qo_remark_on(job, function,
                     "quality follows this <qosfun>; PROSIT 2 takes the first task's, and gives "
                     "its top value to any probability above <pmin>");
    return QOSOPT_OK;
}

static qosopt_status convert_function(qo_conversion *job, qo_xml *task, bool second_version) {
    qo_xml *const function = qo_xml_take(task, "qosfun");
    qo_formula formula = second_version ? job->first_formula : (qo_formula){0};
    if (function)
        QO_TRY(read_formula(job, function, second_version, &formula));
    else
        qo_remark_on(job, task, "this task has no <qosfun>, so its quality is %s",
                     formula.kind ? "by the first task's, as in PROSIT 2" : "its probability");
    if (job->task_count == 0)
        job->first_formula = formula;
    if (!formula.kind)
        return QOSOPT_OK;
    qo_yaml_map(&job->yaml, "quality");
    qo_yaml_map(&job->yaml, formula.kind);
    qo_yaml_value(&job->yaml, "scale", "%s", formula.scale);
    qo_yaml_value(&job->yaml, "offset", "%s", formula.offset);
    qo_yaml_value(&job->yaml, "pmin", "%s", formula.pmin);
    qo_yaml_value(&job->yaml, "pmax", "%s", formula.pmax);
    qo_yaml_end(&job->yaml, 2);
    return QOSOPT_OK;
}

qosopt_status qo_convert_quality(qo_conversion *job, qo_xml *task, bool second_version) {
    QO_TRY(convert_function(job, task, second_version));
    qo_xml *const min = qo_xml_take(task, "QoSMin");
    qo_xml *const max = qo_xml_take(task, "QoSMax");
    double level = -QO_MAX_QUALITY;
    QO_TRY(qo_field_real(job, min, level, QO_MAX_QUALITY, &level));
    QO_TRY(qo_field_real(job, max, level, QO_MAX_QUALITY, &level));
    if (min && (!max || second_version))
        qo_remark_on(job, min, "<QoSMin> is kept as a floor, though PROSIT ignores it here");
    if (min)
        qo_yaml_value(&job->yaml, "min_quality", "%s", min->text);
    if (max)
        qo_yaml_value(&job->yaml, "max_quality", "%s", max->text);
    return QOSOPT_OK;
}
