/* Prints the benchmark as Markdown. Arguments name the suites to run; none runs them all.
 * Options name other programs to compare with. */
#include "harness.h"
#include "suites.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const struct {
    const char *name;
    void (*run)(void);
} suites[] = {{"process", benchmark_process},   {"kernel", benchmark_kernel},
              {"dense", benchmark_dense},       {"workloads", benchmark_workloads},
              {"servers", benchmark_servers},   {"sweep", benchmark_sweep},
              {"buffered", benchmark_buffered}, {"pool", benchmark_pool},
              {"choices", benchmark_choices},   {"fleet", benchmark_fleet}};

static struct {
    const char *option;
    char path[PATH_MAX];
} programs[] = {{.option = "--prosit1"}, {.option = "--prosit3"}, {.option = "--baseline"}};

enum {
    SUITES = sizeof suites / sizeof *suites,
    PROGRAMS = sizeof programs / sizeof *programs
};

const char *program_given(const char *option) {
    for (size_t i = 0; i < PROGRAMS; i++)
        if (strcmp(programs[i].option, option) == 0 && programs[i].path[0])
            return programs[i].path;
    return NULL;
}

static void take_option(const char *option, const char *path) {
    size_t i = 0;
    while (i < PROGRAMS && strcmp(programs[i].option, option) != 0)
        i++;
    if (i == PROGRAMS)
        give_up("there is no option %s", option);
    if (!path || !realpath(path, programs[i].path) || access(path, X_OK) != 0)
        give_up("%s needs the path of a program after it", option);
}

static size_t suite_named(const char *name) {
    for (size_t i = 0; i < SUITES; i++)
        if (strcmp(suites[i].name, name) == 0)
            return i;
    give_up("there is no suite '%s'", name);
}

int main(int argc, char **argv) {
    bool wanted[SUITES] = {false};
    bool all = true;
    for (int word = 1; word < argc; word++) {
        if (argv[word][0] == '-') {
            take_option(argv[word], argv[word + 1]);
            word++;
        } else {
            wanted[suite_named(argv[word])] = true;
            all = false;
        }
    }
    if (program_given("--prosit1") && !has_outside_data())
        give_up("--prosit1 needs the paper's own files; see --data in CONTRIBUTING.md");
    puts(has_outside_data() ? "\nThe two streams are those of Palopoli et al., and the six modes "
                              "those of Friebe et al."
                            : "\nThe published measurements are absent, so the two streams and the "
                              "six modes are our own.");
    for (size_t i = 0; i < SUITES; i++)
        if (all || wanted[i])
            suites[i].run();
    return missed_targets() > 0 ? 3 : 0;
}
