/* Shards for `merge`: up to three files, with a `~` between them. */
#include "support.h"

#include <unistd.h>

void fuzz_prepare(void) {
}

void fuzz_one(qo_span input) {
    static const char *const names[] = {"1", "2", "3"};
    const fuzz_path merged = fuzz_path_of("merged");
    fuzz_path paths[QO_COUNT_OF(names)];
    const char *words[3 + QO_COUNT_OF(names) + 1] = {"merge", "-o", merged.text};
    for (size_t i = 0; i < QO_COUNT_OF(names) && (i == 0 || input.start < input.end); i++) {
        paths[i] = fuzz_write(names[i], fuzz_take(&input, '~'));
        words[3 + i] = paths[i].text;
    }
    unlink(merged.text);
    const bool done = fuzz_run(words) == QO_EXIT_DONE;
    fuzz_require(done == (access(merged.text, F_OK) == 0), "a refused merge wrote a file");
}
