#include "harness.h"
#include "suites.h"

#include "base/random.h"

#include <math.h>

enum {
    STREAMS = 200,
    CHOICES = 8,
    USUAL = 3 /* the choice that a stream with only one has */
};

/* Each step up the menu costs about 30% more, and gains less, or now and then nothing. */
static void write_stream(FILE *file, int number, bool has_menu, qo_random *random) {
    double mean = 1.5 + 3 * qo_random_unit(random);
    double quality = 36 + 4 * qo_random_unit(random);
    fprintf(file, "- name: s%d\n  choices:\n", number);
    for (int i = 0; i < CHOICES; i++) {
        const double spread = 0.3 + 0.4 * qo_random_unit(random);
        if (has_menu || i == USUAL)
            fprintf(file,
                    "  - {name: c%d, quality: %.2f, execution: {lognormal: {mean: %.3fms, stddev: "
                    "%.3fms, max: %.0fms}}}\n",
                    i, quality, mean, mean * spread, ceil(5 * mean));
        mean *= 1.15 + 0.3 * qo_random_unit(random);
        quality += (3 * qo_random_unit(random) - 0.3) * pow(0.8, i);
    }
}

static scratch_path write_server(const char *scheduler, const char *objective, bool has_menus) {
    scratch_path path;
    FILE *const file = scratch_create("choices.yaml", &path);
    qo_random random = {22};
    fprintf(file,
            "platform: {scheduler: %s, cpus: 64}\nobjective: %s\n"
            "defaults: {rate: 25fps, deadline: 3 frames, min_probability: 99%%}\ntasks:\n",
            scheduler, objective);
    for (int i = 0; i < STREAMS; i++)
        write_stream(file, i, has_menus, &random);
    scratch_finish(file, &path);
    return path;
}

static void measure(const char *scheduler, const char *objective) {
    char label[100];
    scratch_path path = write_server(scheduler, objective, false);
    const usage one = TIME_QOSOPT("optimise", path.text);
    path = write_server(scheduler, objective, true);
    qo_format(label, sizeof label, "`%s`, `%s`: 8 choices against one", scheduler, objective);
    report_ratio(label, TIME_QOSOPT("optimise", path.text).seconds, one.seconds, AT_MOST, 4);
    const optimum found = optimum_of(path.text);
    report("Its objective, below the proved bound", "", 100 * (1 - found.value / found.bound), "%",
           AT_MOST, 0.5);
}

void benchmark_choices(void) {
    begin_table("Choices", "200 distinct buffered streams on 64 CPUs, as a whole process. Each "
                           "choice has a constant quality,\nand a floor of 99%.");
    measure("deadline", "max-min");
    measure("cgroup", "max-min");
    measure("deadline", "weighted-sum");
    measure("cgroup", "weighted-sum");
}
