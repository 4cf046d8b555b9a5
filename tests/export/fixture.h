/* The export tests work in a scratch folder with two scenarios. Those of tiny.yaml are the only
 * reservations that reach the real kernel. */
#ifndef QO_TESTS_EXPORT_FIXTURE_H
#define QO_TESTS_EXPORT_FIXTURE_H

#include "support/process.h"
#include "support/scratch.h"

#include <criterion/criterion.h>
#include <string.h>
#include <unistd.h>

#define HOSTILE "../$(touch pwned) `touch pwned` ${HOME} %n \"é' \\"
#define HOSTILE_YAML "'../$(touch pwned) `touch pwned` ${HOME} %n \"é'' \\'"
#define HOSTILE_ID "..___touch_pwned___touch_pwned____HOME___n______--2"

#define COMMAND(...) qo_process_run((qo_wiring){0}, (const char *const[]){__VA_ARGS__, NULL})
#define EXPORT_TEXT(yaml, ...) QO_RUN_WITH((qo_wiring){.input = (yaml)}, "export", "-", __VA_ARGS__)

static inline void enter_export(void) {
    qo_scratch_enter();
    qo_scratch_write("tiny.yaml", "name: " HOSTILE_YAML "\n"
                                  "defaults: {period: 50ms, execution: {constant: 200us}}\n"
                                  "tasks:\n"
                                  "  - {name: a, budget: 1ms}\n"
                                  "  - {name: " HOSTILE_YAML ", budget: 500us}\n");
    qo_scratch_write("wide.yaml", "platform: {cpus: 2}\n"
                                  "defaults: {period: 10ms, min_probability: 100%}\n"
                                  "tasks:\n"
                                  "  - {name: a, cpu: 0, execution: {constant: 6ms}}\n"
                                  "  - {name: b, cpu: 1, execution: {constant: 7ms}}\n");
}

static inline void need_program(const char *name) {
    qo_process found = COMMAND("sh", "-c", "command -v \"$0\"", name);
    const int code = found.code;
    qo_process_clear(&found);
    if (code != 0)
        cr_skip_test("%s is not installed", name);
}

#endif
