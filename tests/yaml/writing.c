#include "yaml/amend.h"
#include "yaml/writer.h"

#include <criterion/criterion.h>

Test(yaml_writer, lays_out_blocks_maps_and_comments) {
    qo_yaml yaml = {0};
    qo_yaml_block(&yaml, "tasks");
    qo_yaml_item(&yaml);
    qo_yaml_comment(&yaml, "two\nlines\xff");
    qo_yaml_quoted(&yaml, "name", "é\"\n\x1b\xff");
    qo_yaml_map(&yaml, "execution");
    qo_yaml_list(&yaml, "columns");
    qo_yaml_text(&yaml, NULL, "null");
    qo_yaml_text(&yaml, NULL, "a.csv");
    qo_yaml_text(&yaml, NULL, NULL);
    qo_yaml_end(&yaml, 1);
    qo_yaml_value(&yaml, "a: b", "%d%%", 5);
    qo_yaml_end(&yaml, 3);
    qo_yaml_value(&yaml, "version", "1");
    qo_yaml_aside(&yaml, "so far");
    cr_expect_str_eq(qo_text_string(&yaml.text),
                     "tasks:\n"
                     "  # two\\u000Alines\\xff\n"
                     "  - name: \"\\xE9\\\"\\n\\e\\uFFFD\"\n"
                     "    execution: {columns: [\"null\", a.csv], \"a: b\": 5%}\n"
                     "version: 1  # so far\n");
    qo_text_clear(&yaml.text);
}

/* `expected` is NULL when the file must be refused. */
static void expect_appended(const char *before, const char *expected) {
    qo_text file = {0};
    qo_text result = {0};
    qo_text_puts(&file, before);
    cr_expect_eq(qo_yaml_append(&file, "tasks", "- a: 1\n  b: 2\n", &result), expected != NULL,
                 "%s", before);
    cr_expect_str_eq(qo_text_string(&result), expected ? expected : "");
    qo_text_clear(&file);
    qo_text_clear(&result);
}

Test(yaml_amend, keeps_every_byte_of_the_file) {
    expect_appended("tasks:\n- x # mine", "tasks:\n- x # mine\n- a: 1\n  b: 2\n");
    expect_appended("tasks: # [none]\nz: 1\n", "tasks: # [none]\n  - a: 1\n    b: 2\nz: 1\n");
    expect_appended("tasks:", "tasks:\n  - a: 1\n    b: 2\n");
    expect_appended("\xEF\xBB\xBFtasks:\r\n - \xE9\r\n\r\n# é\r\nz: 1\r\n",
                    "\xEF\xBB\xBFtasks:\r\n - \xE9\r\n - a: 1\r\n   b: 2\r\n\r\n# é\r\nz: 1\r\n");
    expect_appended(" \"tasks\": &all\n# - old\n    - x\n z: 1\n",
                    " \"tasks\": &all\n# - old\n    - x\n    - a: 1\n      b: 2\n z: 1\n");
    expect_appended("tasks:\n- x\n---\n- y\n", "tasks:\n- x\n- a: 1\n  b: 2\n---\n- y\n");
}

Test(yaml_amend, refuses_what_it_cannot_extend) {
    const char *const files[] = {
        "",           "# tasks:\n",    "tasks: [x]\n",          "tasks:\n  [x]\n",
        "tasks: 1\n", "tasks:\n- {\n", "z:\n  tasks:\n  - x\n", "tasks:\n- \"x\n#\"\nz: 1\n"};
    for (size_t i = 0; i < sizeof files / sizeof *files; i++)
        expect_appended(files[i], NULL);
}

Test(yaml_amend, finds_values_and_not_text) {
    qo_text file = {0};
    qo_text_puts(&file, "platform: {cpus: 1} # scheduler: cgroup\ntasks: [{name: a}, {name: 'b'}]");
    cr_expect(qo_yaml_has(&file, "tasks.*.name", "b"));
    cr_expect_not(qo_yaml_has(&file, "tasks.*.name", "c"));
    cr_expect_not(qo_yaml_has(&file, "platform.scheduler", "cgroup"));
    qo_text_clear(&file);
}
