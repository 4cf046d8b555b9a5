#include "input/support.h"

#include <string.h>

Test(input_yaml, anchors_and_merges) {
    qosopt_scenario *const scenario =
        qo_loaded("x-base: &base {period: 30ms, weight: 2, execution: {constant: 1ms}}\n"
                  ".fast: &fast {<<: *base, rate: 100Hz, cpu: 0}\n"
                  "tasks:\n"
                  "  - {weight: 3, <<: *base, name: a}\n"
                  "  - {<<: *fast, name: b}\n"
                  "  - {<<: [*base, *fast], name: c}\n"
                  "---\n");
    const qo_task *const tasks = scenario->tasks;
    cr_assert(tasks[0].weight == 3 && tasks[0].period == 30 * QO_MS);
    cr_assert(tasks[1].weight == 2 && tasks[1].period == 10 * QO_MS);
    cr_assert(tasks[2].cpu == 0 && tasks[2].period == 30 * QO_MS);
    qosopt_scenario_free(scenario);
}

Test(input_yaml, encodings_and_line_ends) {
    const char *const text = "\uFEFFname: Caf\u00E9 \u20AC\r\ntasks:\r- name:\u00A0a\n"
                             "  period: 30 \u00B5s\r\n  execution: {constant: 1ns}";
    const char *const encodings[] = {"UTF-8",    "UTF-16LE", "UTF-16BE",
                                     "UTF-32LE", "UTF-32BE", "WINDOWS-1252"};
    qosopt_context *const context = qosopt_context_new();
    for (size_t i = 0; i < 9; i++) {
        char bytes[600];
        const size_t size =
            qo_encode(text + (i < 5 ? 0 : 3), encodings[i % 6], bytes, sizeof bytes);
        qosopt_document *document = NULL;
        cr_assert_eq(qosopt_document_parse(context, bytes, size, "s", NULL, &document), QOSOPT_OK,
                     "%s", qosopt_context_error(context));
        qosopt_scenario *const scenario = qo_built(document);
        cr_assert_str_eq(scenario->name, "Caf\u00E9 \u20AC");
        cr_assert_eq(scenario->tasks[0].period, 30 * QO_US);
        cr_assert_eq(scenario->tasks[0].place.line, 3);
        qosopt_scenario_free(scenario);
        qosopt_document_free(document);
    }
    qosopt_context_free(context);
}

Test(input_yaml, a_stray_byte_spares_its_line_and_other_code_pages_are_noticed) {
    qosopt_scenario *scenario = qo_loaded("name: \u00E4\xEB\u00E4\n" TASK(""));
    cr_assert_str_eq(scenario->name, "\u00E4\u00EB\u00E4");
    cr_assert_eq(scenario->warnings.count, 0);
    qosopt_scenario_free(scenario);
    scenario = qo_loaded("\nname: \xC2\xE5\xF2\xE8\n" TASK(""));
    cr_assert_eq(scenario->warnings.count, 1);
    cr_assert_not_null(strstr(scenario->warnings.items[0], "s.yaml:2:1: this line is not UTF-8"));
    qosopt_scenario_free(scenario);
}

Test(input_yaml, malformed_documents_are_refused) {
    static const qo_refusal refusals[] = {
        {"", "s.yaml:1:1: the scenario has no `tasks`", "tasks: ["},
        {"- a", "s.yaml:1:1: the scenario needs keys and values", "tasks: ["},
        {"tasks:\n\t- a", "s.yaml:2:1: this is not valid YAML", "Indent with spaces"},
        {"name: a: b", "s.yaml:1:8: this is not valid YAML", "quote"},
        {"a: {b: 1\nc: 2", "s.yaml:2:2: this is not valid YAML", "close the `{`"},
        {"name: \"C:\\data\"", "s.yaml:1:10: this is not valid YAML", "single quotes"},
        {"a: 1\nb: \u00E9\x01", "s.yaml:2:5: this is not valid YAML", "invisible"},
        {"name: a\nName: b", "s.yaml:2:1: the key `Name` is given twice, first on line 1", "Keep"},
        {"a: &x [1, *x]", "s.yaml:1:11: the alias `*x` is inside", "anchor of its own"},
        {"a: *x", "s.yaml:1:4: the alias `*x` has no anchor", "&x"},
        {"a: {<<: 3}", "s.yaml:1:9: `<<` merges mappings", "<<: *name"},
        {"name: \"a\\0b\"", "s.yaml:1:7: this text holds a NUL", "Delete"},
        {"a: 1\n---\nb: 2", "s.yaml:2:1: a second YAML document", "own file"},
        {"[a]: 1", "s.yaml:1:1: a key must be a name", "name: value"},
        {"a: \x81", "s.yaml:1:4: this is not plain text", "UTF-8"},
    };
    qo_expect_refused(refusals, QO_COUNT_OF(refusals));
    qo_expect_refused_bytes("a: 1\nbc\0", 8,
                            (qo_refusal){"", "s.yaml:2:3: this is not plain text", "UTF-8"});
    qo_expect_refused_bytes("\xFF\xFEx\0\n\0y", 7,
                            (qo_refusal){"", "s.yaml:2:1: this is not plain text", "UTF-8"});
}

Test(input_yaml, depth_is_limited) {
    static char text[100000];
    memset(text, '[', sizeof text);
    qo_expect_refused_bytes(text, sizeof text,
                            (qo_refusal){"", "s.yaml:1:34: values are nested more", "Remove"});
}

static void expect_chain_refused(int aliases, const char *fault, const char *mend) {
    qo_text text = {0};
    qo_text_puts(&text, "a0: &a0 x\n");
    for (int level = 1; level < 40; level++) {
        qo_text_printf(&text, "a%d: &a%d [", level, level);
        for (int i = 0; i < aliases; i++)
            qo_text_printf(&text, "*a%d,", level - 1);
        qo_text_puts(&text, "]\n");
    }
    qo_expect_refused_bytes(text.data, text.length, (qo_refusal){"", fault, mend});
    qo_text_clear(&text);
}

Test(input_yaml, aliases_count_as_if_written_out) {
    expect_chain_refused(1, "s.yaml:33:12: values are nested more", "Remove");
    expect_chain_refused(10, "s.yaml:9:38: the aliases expand to more", "defaults");
}

Test(input_yaml, a_missing_file_is_named) {
    qosopt_context *const context = qosopt_context_new();
    qosopt_scenario *scenario = NULL;
    cr_assert_eq(qosopt_scenario_load(context, "no/such.yaml", &scenario), QOSOPT_BAD_INPUT);
    qo_expect_message(qosopt_context_error(context),
                      (qo_refusal){"", "no/such.yaml: cannot read the file", "path"});
    cr_assert_eq(qosopt_scenario_load(context, ".", &scenario), QOSOPT_BAD_INPUT);
    cr_assert_null(scenario);
    qosopt_context_free(context);
}
