/* Prints the benchmark as Markdown. Arguments name the suites to run; none runs them all. */
#include "harness.h"
#include "suites.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

static const struct {
    const char *name;
    void (*run)(void);
} suites[] = {{"process", benchmark_process}, {"kernel", benchmark_kernel}};

int main(int argc, char **argv) {
    if (access(PAPER_CASE, R_OK) != 0) {
        fputs("benchmark: skipped, because the reference cases are not in ../shared\n", stderr);
        return 0;
    }
    for (size_t i = 0; i < sizeof suites / sizeof *suites; i++) {
        bool wanted = argc == 1;
        for (int word = 1; word < argc; word++)
            wanted |= strcmp(argv[word], suites[i].name) == 0;
        if (wanted)
            suites[i].run();
    }
    return missed_targets() > 0 ? 3 : 0;
}
