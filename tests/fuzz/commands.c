/* The program's commands that read files of their own, run within the fuzzer's process. */
#include "support.h"

#include "cli/arguments.h"

qo_exit fuzz_run(const char *const *words) {
    size_t count = 0;
    while (words[count])
        count++;
    qo_call call = {.context = fuzz_context};
    fuzz_require(qo_parse_arguments(&call, (char *const *)words, count) == QO_EXIT_DONE,
                 "the fuzzer's own command line is refused");
    const qo_exit code = call.command->run(&call);
    qo_call_clear(&call);
    fuzz_require(code == QO_EXIT_DONE || code == QO_EXIT_BAD_INPUT, "the command failed");
    return code;
}
