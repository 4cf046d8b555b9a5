#include "input/prosit/xml.h"
#include "support/outcome.h"
#include "support/reference.h"

#include <criterion/criterion.h>
#include <string.h>

#define TIMES "<period>100</period><serverPeriod>50</serverPeriod><serverBudget>20</serverBudget>"
#define RANGE "<cmin>10</cmin><cmax>50</cmax><step>10</step>"
#define PMF "<pmf type='uniform'>" RANGE "</pmf>"
#define FORMULA "<pmin>0.1</pmin><pmax>0.9</pmax><scale>2</scale>"
#define LINEAR "<qosfun type='linear'>" FORMULA "</qosfun>"
#define NAMED(name, body) "<task type='UserQoSCR' name='" name "'>" body "</task>"
#define SOLVE(body) "<solve>" NAMED("t", body) "</solve>"
#define ANALYTIC(body) "<solve><task type='UserQoSAnalytic' name='t'>" body "</task></solve>"
#define WITH(extra) SOLVE(TIMES PMF LINEAR extra)

#define COMPUTATION "<pmfComputation type='beta'>" RANGE "<a>2</a><b>2</b></pmfComputation>"
#define GAPS "<cmin>50</cmin><cmax>200</cmax><step>50</step><a>2</a><b>2</b>"
#define ARRIVALS "<pmfInterarrival type='beta'>" GAPS "</pmfInterarrival>"
#define TASK_2(name, type, algorithm, body)                                                        \
    "<task name='" name "' schedule='RR' type='" type "' algorithm='" algorithm                    \
    "'>" TIMES COMPUTATION body "</task>"
#define SOLVE_2(type, algorithm, body) "<solve>" TASK_2("t", type, algorithm, body) "</solve>"
#define DEADLINE(periods) "<maxDeadline>" #periods "</maxDeadline>"

static qosopt_context *context;
static qosopt_import *imported;

static void start(void) {
    context = qosopt_context_new();
}

static void finish(void) {
    qosopt_import_free(imported);
    qosopt_context_free(context);
}

TestSuite(prosit, .init = start, .fini = finish);

static qosopt_status import_bytes(const char *xml, size_t size) {
    qosopt_import_free(imported);
    return qosopt_import_parse(context, xml, size, "p.xml", NULL, NULL, &imported);
}

/* Asserts that the XML converts, to a valid scenario. */
static const char *yaml_of(const char *xml) {
    cr_assert_eq(import_bytes(xml, strlen(xml)), QOSOPT_OK, "%s", qosopt_context_error(context));
    qosopt_scenario_free(scenario_from(context, "%s", qosopt_import_scenario(imported)));
    return qosopt_import_scenario(imported);
}

static void expect_yaml(const char *xml, const char *part) {
    const char *const yaml = yaml_of(xml);
    cr_expect(strstr(yaml, part), "no `%s` in\n%s", part, yaml);
}

/* In a warning and in a comment. */
static void expect_remark(const char *xml, const char *part) {
    expect_yaml(xml, part);
    bool warned = false;
    for (size_t i = 0; qosopt_import_warning(imported, i); i++)
        warned |= strstr(qosopt_import_warning(imported, i), part) != NULL;
    cr_expect(warned, "no warning has `%s`", part);
}

static void expect_error(const char *xml, const char *part) {
    cr_expect_eq(import_bytes(xml, strlen(xml)), QOSOPT_BAD_INPUT, "%s", part);
    const char *const message = qosopt_context_error(context);
    cr_expect(!imported && strncmp(message, "p.xml:", 6) == 0 && strstr(message, "\n  "), "%s",
              message);
    cr_expect(strstr(message, part), "no `%s` in: %s", part, message);
}

static double probability_of(const char *xml) {
    qosopt_result *const result = outcome_of(context, qosopt_analyse, "%s", yaml_of(xml));
    const double probability = qosopt_result_task_figure(result, 0, QOSOPT_TASK_PROBABILITY);
    qosopt_result_free(result);
    return probability;
}

Test(prosit, converts_a_solve_file) {
    cr_expect_str_eq(
        yaml_of(WITH("<QoSMin> 0.5\n</QoSMin><QoSMax>3</QoSMax><Delta>5</Delta>")),
        "# Imported from PROSIT's p.xml, for `qosopt analyse`.\n"
        "# PROSIT's times have no unit, and are taken as microseconds.\n"
        "version: 1\n"
        "platform: {bandwidth: 100%}  # as in PROSIT; Linux admits less\n"
        "tasks:\n"
        "  - name: \"t\"\n    period: 100us\n    server_period: 50us\n    budget: 20us\n"
        "    execution: {uniform: {min: 10us, max: 50us, step: 10us}}\n"
        "    quality: {linear: {scale: 2, offset: 0, pmin: 0.1, pmax: 0.9}}\n"
        "    min_quality: 0.5\n    max_quality: 3\n    solver: exact\n    resolution: 5us\n");
    cr_expect_null(qosopt_import_warning(imported, 0));
}

Test(prosit, leaves_the_budgets_of_an_optimisation_free) {
    const char *const xml =
        "<optimisation method='infinity'><totalBandwidth>.8</totalBandwidth>"
        "<epsilon>1e-6</epsilon>" NAMED("t", TIMES PMF LINEAR) "</optimisation>";
    expect_remark(xml, "<serverBudget> 20 is left out");
    expect_remark(xml, "<epsilon> 1e-6 is left out");
    expect_yaml(xml, "objective: max-min\nplatform: {bandwidth: .8}\n");
    cr_expect_null(strstr(yaml_of(xml), "budget: "));
}

Test(prosit, gives_the_probabilities_of_direct_elimination) {
    /* In steps of 10 us. */
    const pmf flat = {5, {0, 0.2, 0.2, 0.2, 0.2, 0.2}};
    const pmf bell = {4, {0, 0, 0.3, 0.4, 0.3}};
    const pmf coarse = {3, {0, 0.4, 0.4, 0.2}};
    const pmf gaps = {3, {0, 0, 0.5, 0.5}};
    cr_expect_float_eq(probability_of(WITH("")), 1 - reference_miss(&flat, 4, 4), 1e-9);
    cr_expect_float_eq(probability_of(WITH("<Delta>20</Delta>")), 1 - reference_miss(&coarse, 2, 2),
                       1e-9);
    cr_expect_float_eq(probability_of(SOLVE_2("aperiodic", "cyclic", ARRIVALS DEADLINE(1))),
                       1 - reference_miss_with(&bell, &gaps, 2, 2), 1e-9);
    /* 1 - E[(c - S)+] / P(c < S) */
    cr_expect_float_eq(probability_of(ANALYTIC(TIMES PMF "<Delta>-1</Delta>")), 1 - 0.2 / 0.6,
                       1e-9);
    cr_expect_float_eq(probability_of(ANALYTIC(TIMES PMF "<Delta>20</Delta>")), 1 - 0.2 / 0.4,
                       1e-9);
    cr_expect_float_eq(probability_of(ANALYTIC(TIMES PMF)), 0, 1e-9);
}

Test(prosit, follows_the_defaults_of_each_version) {
    const char *const quadratic =
        SOLVE(TIMES PMF "<qosfun type='quadratic'>" FORMULA "<offset>7</offset></qosfun>");
    expect_yaml(quadratic, "{quadratic: {scale: 2, offset: 0,");
    expect_remark(quadratic, "<offset> 7 is left out");
    expect_yaml(SOLVE_2("periodic", "cyclic", LINEAR DEADLINE(1)), "offset: 0.95");
    expect_yaml("<solve>" TASK_2("a", "periodic", "cyclic", LINEAR DEADLINE(1))
                    TASK_2("b", "periodic", "cyclic", DEADLINE(1)) "</solve>",
                "the first task's, as in PROSIT 2\n    quality: {linear: {scale: 2,");
    expect_yaml(SOLVE(TIMES "<pmf type='uniform'><cmin>9</cmin><cmax>9</cmax><step>1</step></pmf>"),
                "{constant: 9us}");
}

Test(prosit, reads_releases_and_deadlines_of_version_2) {
    const char *const cyclic =
        SOLVE_2("periodic", "cyclic", ARRIVALS DEADLINE(3) "<Delta>7</Delta>");
    expect_remark(cyclic, "<period> 100 is left out");
    expect_remark(cyclic, "<Delta> 7 is left out");
    expect_yaml(cyclic, "arrivals: {beta: {a: 2, b: 2, min: 50us, max: 200us, step: 50us}}\n"
                        "    deadline: 150us\n");
    expect_yaml(cyclic, "resolution: 10us");
    expect_yaml(SOLVE_2("periodic", "companion", ARRIVALS DEADLINE(2)), "period: 100us");
    expect_yaml(SOLVE_2("periodic", "analytic", DEADLINE(2) "<Delta>5</Delta>"),
                "solver: analytic\n    delta: 5us");
    expect_remark(SOLVE_2("periodic", "analytic", DEADLINE(1)), "so the solver is `exact`");
    expect_yaml(SOLVE_2("aperiodic", "latouche",
                        "<pmfArrival type='beta'>" GAPS "</pmfArrival>" DEADLINE(1)),
                "arrivals: {beta");
}

Test(prosit, names_what_does_not_carry_over) {
    expect_remark(WITH("<jitter>5</jitter>"), "<jitter> 5 is left out: PROSIT does not know it");
    expect_remark(WITH("<QosMin>5</QosMin>"), "Did you mean `QoSMin`?");
    expect_remark(WITH("<period>7</period>"), "<period> 7 is left out: only the first counts");
    expect_remark(WITH("stray"), "the text `stray` in <task>");
    expect_remark(WITH("<Delta unit='ms'>5</Delta>"), "unit=\"ms\" is left out");
    expect_remark(WITH("<Delta>5<b/></Delta>"), "<b> is left out");
    expect_remark(WITH("<Delta>5.9</Delta>"), "<Delta> 5.9 is taken as 5");
    expect_remark(WITH("<Delta>21</Delta>"), "<Delta> 21 is left out");
    expect_remark(WITH("<QoSMin>1</QoSMin>"), "<QoSMin> is kept as a floor");
    expect_remark(SOLVE(TIMES "<pmf type='uniform'>" RANGE "<dump>d.txt</dump></pmf>"),
                  "<dump> d.txt is left out");
    expect_remark("<solve cpus='2'>" NAMED("t", TIMES PMF) "</solve>", "cpus=\"2\" is left out");
    expect_remark("<solve><totalBandwidth>2</totalBandwidth>" NAMED("t", TIMES PMF) "</solve>",
                  "more than one CPU");
    expect_remark("<solve><totalBandwidth>0.3</totalBandwidth>" NAMED("t", TIMES PMF) "</solve>",
                  "the budgets take 40% of a CPU");
    expect_remark(
        "<solve><task name='t' type='periodic' schedule='FP' algorithm='cyclic'>" TIMES COMPUTATION
            DEADLINE(1) "</task></solve>",
        "schedule=\"FP\" has no equivalent");
}

Test(prosit, shortens_a_server_period_without_adding_bandwidth) {
    const char *const xml = SOLVE("<period>100</period><serverPeriod>300</serverPeriod>"
                                  "<serverBudget>200</serverBudget>" PMF);
    expect_remark(xml, "<serverPeriod> 300 is longer than the period");
    expect_yaml(xml, "server_period: 100us\n    budget: 66us\n");
    expect_error(SOLVE("<period>100</period><serverPeriod>300</serverPeriod>"
                       "<serverBudget>2</serverBudget>" PMF),
                 "longer than the period");
}

Test(prosit, keeps_names_as_text) {
    static const char *const names[][2] = {
        {"0.30", "0.30"},
        {"null", "null"},
        {"a: b #c", "a: b #c"},
        {"&quot;\\&amp;*", "\"\\&*"},
        {"vid\u00E9o\u00A0\u2028\U0001F3AC", "vid\u00E9o\u00A0\u2028\U0001F3AC"}};
    for (size_t i = 0; i < QO_COUNT_OF(names); i++) {
        char xml[512];
        qo_format(xml, sizeof xml, "<solve>" NAMED("%s", TIMES PMF "<x>%s</x>") "</solve>",
                  names[i][0], names[i][0]);
        qosopt_scenario *const scenario = scenario_from(context, "%s", yaml_of(xml));
        cr_expect_str_eq(scenario->tasks[0].name, names[i][1]);
        qosopt_scenario_free(scenario);
    }
    expect_yaml("<solve>" NAMED("t", TIMES PMF) NAMED("t-3", TIMES PMF)
                    NAMED("t", TIMES PMF) "</solve>",
                "name: \"t-4\"");
}

Test(prosit, reads_what_only_prosit_calls_xml) {
    expect_yaml("<!--- a -- b --->\n <?xml version='1.0'?><!DOCTYPE solve>" WITH("<!----->"),
                "budget: 20us");
    expect_remark(WITH("<x><![CDATA[<!-- a-b -->]]></x>"), "<x> <!-- a-b --> is left out");
    expect_yaml("<?xml version='1.0' encoding='ISO-8859-1'?>\r\n<solve>" NAMED(
                    "caf\xE9", TIMES PMF) "</solve>",
                "caf\u00E9");
    const char narrow[] = WITH("");
    char wide[2 * sizeof narrow] = "\xFF\xFE";
    for (size_t i = 0; narrow[i]; i++)
        wide[2 + 2 * i] = narrow[i];
    cr_expect_eq(import_bytes(wide, sizeof wide), QOSOPT_OK);
}

Test(prosit, refuses_bad_input_with_its_place) {
    expect_error("", "p.xml:1:1: this is not XML");
    expect_error("<html/>", "not a PROSIT file");
    expect_error("<solve>\n <task>\n</solve>", "p.xml:3:3: the <task> of line 2 is not closed");
    expect_error("<solve><!-- ", "`-->`");
    expect_error("<solve/>", "has no <task>");
    expect_error("<optimisation method='sum'/>", "Use one of: infinity");
    expect_error("<solve><task/></solve>", "needs a name");
    expect_error("<solve><task name='a&#10;b'/></solve>", "needs a name");
    expect_error("<solve><task name='t' type='x'/></solve>", "UserQoSCR");
    expect_error(SOLVE("<serverperiod>5</serverperiod>"), "Spell it <serverPeriod>");
    expect_error(WITH("\n<!--\u00E9--><Delta>5ms</Delta>"), "p.xml:2:9: <Delta> must be a whole");
    expect_error(WITH("<Delta>1e1</Delta>"), "must be a whole number");
    expect_error(WITH("<Delta/>"), "must be a whole number");
    expect_error(WITH("<QoSMin>0,5</QoSMin>"), "must be a number");
    expect_error(WITH("<QoSMin>2</QoSMin><QoSMax>1</QoSMax>"), "<QoSMax> must be from 2");
    expect_error(SOLVE("<serverPeriod>0</serverPeriod>"), "must be from 1");
    expect_error(SOLVE("<serverPeriod>99999999999999999999</serverPeriod>"), "must be from 1");
    expect_error(SOLVE("<serverBudget>51</serverBudget>" TIMES), "longer than <serverPeriod>");
    expect_error(SOLVE(TIMES "<pmf type='uniform'><step>7</step>" RANGE "</pmf>"), "must divide");
    expect_error(SOLVE(TIMES "<pmf type='uniform'><cmax>7</cmax>" RANGE "</pmf>"), "is below");
    expect_error(SOLVE(TIMES "<pmf type='beta'><step>40</step>" GAPS "</pmf>"), "must divide");
    expect_error(SOLVE(TIMES "<pmf type='beta'><step>150</step>" GAPS "</pmf>"), "no point");
    expect_error(SOLVE(TIMES "<pmf type='file'><fileName/></pmf>"), "must name one file");
    expect_error(SOLVE_2("aperiodic", "cyclic", DEADLINE(1)), "has no <pmfInterarrival>");
    expect_error(SOLVE_2("periodic", "cyclic", DEADLINE(2100000000)), "counts server periods");
}

Test(prosit, expands_no_entities) {
    expect_error("<!DOCTYPE solve [<!ENTITY a 'b'>]>" WITH("<x>&a;</x>"), "DOCTYPE");
    expect_error("<!DOCTYPE solve SYSTEM 'prosit.dtd'>" WITH(""), "DOCTYPE");
    expect_error(WITH("<x>&a;</x>"), "undefined entity");
}

static void expect_limit(const char *piece, size_t count, const char *end, const char *part) {
    qo_text xml = {0};
    qo_text_puts(&xml, "<solve>");
    for (size_t i = 0; i < count; i++)
        qo_text_puts(&xml, piece);
    qo_text_puts(&xml, end);
    expect_error(qo_text_string(&xml), part);
    qo_text_clear(&xml);
}

Test(prosit, states_its_limits) {
    expect_limit("<a>", QO_XML_MAX_DEPTH, "", "more than 16 deep");
    expect_limit("<a/>", QO_XML_MAX_NODES, "</solve>", "more than 100000 elements");
    expect_limit("x", QO_XML_MAX_TEXT + 1, "</solve>", "longer than 1024 bytes");
    expect_limit("               \n", QO_XML_MAX_BYTES / 16 + 1, "</solve>", "larger than 8 MB");
}

Test(prosit, counts_the_warnings_that_it_does_not_list) {
    qo_text xml = {0};
    qo_text_puts(&xml, "<solve><x/><x/>");
    for (int i = 0; i < 60; i++)
        qo_text_printf(&xml, "<y%d/>", i);
    qo_text_puts(&xml, NAMED("t", TIMES PMF LINEAR) "</solve>");
    expect_yaml(qo_text_string(&xml), "<y59> is left out");
    cr_expect_str_eq(qosopt_import_warning(imported, 0),
                     "p.xml:1:8: <x> is left out: PROSIT does not know it (2 times)");
    cr_expect_str_eq(qosopt_import_warning(imported, 50),
                     "11 more warnings are in the scenario's comments");
    qo_text_clear(&xml);
}
