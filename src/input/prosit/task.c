/* <task>, whose type tells PROSIT 1 from PROSIT 2. */
#include "input/prosit/conversion.h"
#include "input/scenario/build.h"

#include <inttypes.h>
#include <string.h>

/* <qosfun>, <QoSMin> and <QoSMax>. */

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

static qosopt_status convert_quality(qo_conversion *job, qo_xml *task, bool second_version) {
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

/* The task itself. */

#define TYPES "UserQoSCR UserQoSCompanion UserQoSAnalytic periodic aperiodic"
enum {
    USER_ANALYTIC = 2,
    PERIODIC,
    APERIODIC
};

#define ALGORITHMS "cyclic latouche companion analytic"
enum {
    COMPANION = 2,
    ANALYTIC
};

/* Times are in microseconds, and 0 where there is none. */
typedef struct plan {
    int64_t period, deadline, server_period, budget;
    int64_t step;
    qo_xml *step_node; /* or NULL */
    qo_xml *execution, *arrivals;
    bool analytic;
} plan;

static void write_time(qo_conversion *job, const char *key, int64_t time) {
    if (time > 0)
        qo_yaml_value(&job->yaml, key, "%" PRId64 "us", time);
}

static qosopt_status convert_name(qo_conversion *job, qo_xml *task) {
    const qo_xml *const name = qo_xml_take_attribute(task, "name");
    if (!name || !*name->text || strpbrk(name->text, "\t\n\r\x7F"))
        return qo_bad_input(job->error, task->place,
                            "this <task> needs a name of one line\n  Give it name=\"video\".");
    char unique[QO_XML_MAX_TEXT + 64];
    size_t length = qo_format(unique, sizeof unique, "%s", name->text);
    for (size_t number = job->task_count + 1; qo_index_find(&job->names, unique, length); number++)
        length = qo_format(unique, sizeof unique, "%s-%zu", name->text, number);
    const void **const slot = qo_index_slot(&job->names, unique, length);
    if (!slot)
        return qo_no_memory(job->error);
    *slot = task;
    qo_yaml_item(&job->yaml);
    qo_yaml_quoted(&job->yaml, "name", unique);
    if (length > strlen(name->text))
        qo_remark_on(job, task,
                     "an earlier task is called `%s` too, so this one has a number added",
                     qo_quote(qo_span_of(name->text)).text);
    return QOSOPT_OK;
}

static qosopt_status read_server(qo_conversion *job, qo_xml *task, plan *wanted) {
    QO_TRY(qo_need_whole(job, task, "serverPeriod", 1, &wanted->server_period));
    if (job->optimises) {
        qo_xml *const budget = qo_xml_take(task, "serverBudget");
        if (budget)
            qo_remark_on(job, budget,
                         "<serverBudget> %s is left out: PROSIT replaces it, and a `budget` would "
                         "pin the task",
                         qo_quote(qo_span_of(qo_xml_text(budget))).text);
        return QOSOPT_OK;
    }
    QO_TRY(qo_need_whole(job, task, "serverBudget", 1, &wanted->budget));
    if (wanted->budget > wanted->server_period)
        return qo_bad_input(job->error, qo_xml_peek(task, "serverBudget")->place,
                            "<serverBudget> is longer than <serverPeriod>\n"
                            "  Lower the one or raise the other.");
    return QOSOPT_OK;
}

static qosopt_status read_first_version(qo_conversion *job, qo_xml *task, int type, plan *wanted) {
    wanted->analytic = type == USER_ANALYTIC;
    wanted->step_node = qo_xml_take(task, "Delta");
    QO_TRY(qo_need_whole(job, task, "period", 1, &wanted->period));
    return qo_need_element(job, task, "pmf", "...", &wanted->execution);
}

static qosopt_status read_releases(qo_conversion *job, qo_xml *task, int type, int algorithm,
                                   plan *wanted) {
    /* PROSIT 2 never reads <period>, but two of its methods are for periodic tasks alone. */
    if (type == PERIODIC && qo_xml_peek(task, "period") &&
        (algorithm >= COMPANION || !qo_xml_peek(task, "pmfInterarrival")))
        return qo_need_whole(job, task, "period", 1, &wanted->period);
    /* Its example file spells the element thus. */
    wanted->arrivals =
        qo_xml_peek(task, "pmfInterarrival") ? NULL : qo_xml_take(task, "pmfArrival");
    if (!wanted->arrivals)
        QO_TRY(qo_need_element(job, task, "pmfInterarrival", "<file>gaps.txt</file>",
                               &wanted->arrivals));
    qo_xml *const period = qo_xml_take(task, "period");
    if (period)
        qo_remark_on(job, period,
                     "<period> %s is left out: as in PROSIT 2, releases come from <%s> alone",
                     qo_quote(qo_span_of(qo_xml_text(period))).text, wanted->arrivals->name);
    return QOSOPT_OK;
}

static qosopt_status read_deadline(qo_conversion *job, qo_xml *task, plan *wanted) {
    int64_t periods = 0;
    QO_TRY(qo_need_whole(job, task, "maxDeadline", 1, &periods));
    const qo_xml *const node = qo_xml_peek(task, "maxDeadline");
    wanted->deadline = periods * wanted->server_period;
    if (wanted->deadline > QO_MAX_TIME / QO_US)
        return qo_bad_input(job->error, node->place,
                            "this deadline is longer than %s\n"
                            "  <maxDeadline> counts server periods: lower it.",
                            qo_show_time(QO_MAX_TIME).text);
    if (periods > 1)
        qo_remark_on(job, node,
                     "the deadline is <maxDeadline>, %" PRId64
                     " server periods. PROSIT 2 prints its table "
                     "for a deadline of one server period; add --response-times to see the shorter "
                     "deadlines here",
                     periods);
    return QOSOPT_OK;
}

static qosopt_status read_second_version(qo_conversion *job, qo_xml *task, int type, plan *wanted) {
    int algorithm = 0;
    int fixed_priority = 0;
    QO_TRY(qo_need_choice(job, task, "algorithm", ALGORITHMS, &algorithm));
    QO_TRY(qo_need_choice(job, task, "schedule", "RR FP", &fixed_priority));
    if (fixed_priority)
        qo_remark_on(job, task,
                     "schedule=\"FP\" has no equivalent: the task gets a reservation, as it does "
                     "in PROSIT 2");
    QO_TRY(qo_need_element(job, task, "pmfComputation", "...", &wanted->execution));
    QO_TRY(read_releases(job, task, type, algorithm, wanted));
    QO_TRY(read_deadline(job, task, wanted));
    wanted->analytic =
        algorithm == ANALYTIC && !wanted->arrivals && wanted->deadline >= wanted->period;
    if (algorithm == ANALYTIC && !wanted->analytic)
        qo_remark_on(job, task,
                     "the analytic bound holds only with a period and a deadline at least as "
                     "long, so the solver is `exact`");
    wanted->step_node =
        wanted->analytic ? qo_xml_take(task, "Delta") : qo_xml_take(wanted->execution, "step");
    return QOSOPT_OK;
}

/* The model counts whole server periods between releases, and here there would be none. */
static qosopt_status shorten_server(qo_conversion *job, const qo_xml *task, plan *wanted) {
    const qo_xml *const node = qo_xml_peek(task, "serverPeriod");
    wanted->budget = wanted->budget * wanted->period / wanted->server_period;
    if (wanted->budget == 0 && !job->optimises)
        return qo_bad_input(job->error, node->place,
                            "<serverPeriod> is longer than the period, and grants under 1 us in "
                            "each\n  Shorten it, or raise <serverBudget>.");
    qo_remark_on(job, node,
                 "<serverPeriod> %" PRId64 " is longer than the period, which has no equivalent: "
                 "it is cut to the period, and any budget in proportion",
                 wanted->server_period);
    wanted->server_period = wanted->period;
    return QOSOPT_OK;
}

static qosopt_status convert_solver(qo_conversion *job, plan *wanted) {
    wanted->step = 1;
    QO_TRY(qo_field_whole(job, wanted->step_node, INT32_MIN, &wanted->step));
    const bool halves_budget = wanted->analytic && wanted->step < 0;
    const int64_t most = wanted->budget > 0 ? wanted->budget : wanted->server_period;
    if (!halves_budget && (wanted->step < 1 || wanted->step > most)) {
        qo_remark_on(job, wanted->step_node,
                     "<%s> %" PRId64 " is left out: a grid step must be from 1 to the budget",
                     wanted->step_node->name, wanted->step);
        wanted->step = 1;
    }
    qo_yaml_value(&job->yaml, "solver", wanted->analytic ? "analytic" : "exact");
    if (halves_budget)
        qo_yaml_value(&job->yaml, "delta", "Q/2");
    else if (wanted->analytic)
        write_time(job, "delta", wanted->step);
    if (wanted->step > 1)
        write_time(job, "resolution", wanted->step);
    return QOSOPT_OK;
}

qosopt_status qo_convert_task(qo_conversion *job, qo_xml *task) {
    plan wanted = {0};
    int type = 0;
    QO_TRY(convert_name(job, task));
    QO_TRY(qo_need_choice(job, task, "type", TYPES, &type));
    QO_TRY(read_server(job, task, &wanted));
    QO_TRY(type >= PERIODIC ? read_second_version(job, task, type, &wanted)
                            : read_first_version(job, task, type, &wanted));
    if (!wanted.arrivals && wanted.server_period > wanted.period)
        QO_TRY(shorten_server(job, task, &wanted));
    write_time(job, "period", wanted.period);
    if (wanted.arrivals)
        QO_TRY(qo_convert_distribution(job, wanted.arrivals, "arrivals"));
    write_time(job, "deadline", wanted.deadline);
    write_time(job, "server_period", wanted.server_period);
    write_time(job, "budget", wanted.budget);
    QO_TRY(qo_convert_distribution(job, wanted.execution, "execution"));
    QO_TRY(convert_quality(job, task, type >= PERIODIC));
    QO_TRY(convert_solver(job, &wanted));
    qo_remark_on_unused(job, task);
    qo_yaml_end(&job->yaml, 1);
    job->bandwidth += (double)wanted.budget / (double)wanted.server_period;
    job->task_count++;
    return QOSOPT_OK;
}
