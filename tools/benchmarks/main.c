/* Prints the benchmark as Markdown. Arguments name the suites to run; none runs them all.
 * Options name other programs to compare with, and choose the generated scenarios. */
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
              {"choices", benchmark_choices},   {"fleet", benchmark_fleet},
              {"ordinary", benchmark_ordinary}, {"scaling", benchmark_scaling}};

typedef enum value_kind {
    A_PROGRAM,
    A_FOLDER,
    A_NUMBER
} value_kind;

static struct {
    const char *name;
    value_kind kind;
    char path[PATH_MAX];
    unsigned number;
} options[] = {{.name = "--prosit1", .kind = A_PROGRAM},
               {.name = "--prosit3", .kind = A_PROGRAM},
               {.name = "--keep", .kind = A_FOLDER},
               {.name = "--seed", .kind = A_NUMBER},
               {.name = "--scenarios", .kind = A_NUMBER}};

enum {
    SUITES = sizeof suites / sizeof *suites,
    OPTIONS = sizeof options / sizeof *options,
    LARGEST_NUMBER = 1000000000
};

static size_t option_named(const char *name) {
    for (size_t i = 0; i < OPTIONS; i++)
        if (strcmp(options[i].name, name) == 0)
            return i;
    give_up("there is no option %s", name);
}

const char *path_given(const char *option) {
    const char *const path = options[option_named(option)].path;
    return *path ? path : NULL;
}

unsigned number_given(const char *option, unsigned otherwise) {
    const unsigned number = options[option_named(option)].number;
    return number ? number : otherwise;
}

static void take_option(const char *option, const char *value) {
    const size_t i = option_named(option);
    if (options[i].kind == A_NUMBER) {
        char *end = NULL;
        const long number = value ? strtol(value, &end, 10) : 0;
        if (number < 1 || number > LARGEST_NUMBER || *end)
            give_up("%s needs a whole number from 1 to %d after it", option, LARGEST_NUMBER);
        options[i].number = (unsigned)number;
    } else if (!value || !realpath(value, options[i].path) || access(value, X_OK) != 0) {
        give_up("%s needs the path of a %s after it", option,
                options[i].kind == A_PROGRAM ? "program" : "folder that exists");
    }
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
    if (path_given("--prosit1") && !has_outside_data())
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
