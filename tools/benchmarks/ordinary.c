/* Looks for scenarios that take far longer than their neighbours. */
#include "generator.h"
#include "harness.h"
#include "suites.h"

#include "base/pool.h"

#include <limits.h>
#include <stdlib.h>

enum {
    NAMED = 5 /* of the slowest */
};

typedef struct trial {
    unsigned number;
    summary keys;
    usage used;
    bool fits;
} trial;

typedef struct batch {
    const char *folder;
    unsigned seed;
    trial *trials;
} batch;

static FILE *create(const char *folder, const char *stem, unsigned number, const char *ending,
                    char path[PATH_MAX]) {
    qo_format(path, PATH_MAX, "%s/%s-%u.%s", folder, stem, number, ending);
    FILE *const file = fopen(path, "w");
    if (!file)
        give_up("cannot write %s", path);
    return file;
}

static void finish(FILE *file, const char *path) {
    if (ferror(file) || fclose(file) != 0)
        give_up("cannot write %s", path);
}

static qosopt_status run_trial(void *data, size_t item, size_t thread, qo_error *error) {
    (void)thread;
    (void)error;
    const batch *const all = data;
    trial *const own = &all->trials[item];
    char path[PATH_MAX];
    own->number = (unsigned)item;
    FILE *const file = create(all->folder, "scenario", own->number, "yaml", path);
    own->keys = generate_scenario(file, all->seed, own->number);
    finish(file, path);
    own->used = optimise_once(path, &own->fits);
    return QOSOPT_OK;
}

static int slowest_first(const void *left, const void *right) {
    const double a = ((const trial *)left)->used.cpu_seconds;
    const double b = ((const trial *)right)->used.cpu_seconds;
    return (a < b) - (a > b);
}

static void report_trials(trial *trials, unsigned count) {
    qsort(trials, count, sizeof *trials, slowest_first);
    const trial *largest = trials;
    unsigned infeasible = 0;
    for (const trial *at = trials; at < trials + count; at++) {
        largest = at->used.megabytes > largest->used.megabytes ? at : largest;
        infeasible += !at->fits;
    }
    const double median = trials[count / 2].used.cpu_seconds;
    char label[256];
    report("The median", "", median, " s", NO_TARGET, 0);
    report_ratio("The 99th percentile, over the median", trials[count / 100].used.cpu_seconds,
                 median, NO_TARGET, 0);
    for (unsigned i = 0; i < NAMED && i < count; i++) {
        qo_format(label, sizeof label, "%s, number %u: %s", i == 0 ? "The worst" : "The next",
                  trials[i].number, trials[i].keys.text);
        report_ratio(label, trials[i].used.cpu_seconds, median, i == 0 ? AT_MOST : NO_TARGET, 10);
    }
    qo_format(label, sizeof label, "Peak memory, in number %u: %s", largest->number,
              largest->keys.text);
    report(label, "", largest->used.megabytes, " MB", AT_MOST, 300);
    report("Scenarios whose floors do not fit", "", infeasible, "", NO_TARGET, 0);
}

void benchmark_ordinary(void) {
    const unsigned seed = number_given("--seed", 1);
    const unsigned count = number_given("--scenarios", 500);
    const char *const folder = path_given("--keep") ? path_given("--keep") : scratch_folder();
    char text[PATH_MAX];
    qo_format(text, sizeof text,
              "The CPU time of `qosopt optimise` on one thread, for %u generated scenarios of %d "
              "streams from seed %u.\nThey cross the platforms, objectives and kinds of execution "
              "time with floors, freezes, confidence and\nchoices. Rates are from 23.976 to 60 "
              "fps, deadlines from 0.5 to 8 periods, and mean loads from 20%% to 90%%\nof the cap. "
              "`tools/benchmark ordinary` takes `--seed N` and `--scenarios N`, and `--keep "
              "FOLDER` saves the files.",
              count, GENERATED_STREAMS, seed);
    begin_table("Ordinary scenarios", text);
    for (unsigned i = 0; i < GENERATED_TRACES; i++) {
        FILE *const file = create(folder, "trace", i, "csv", text);
        generate_trace(file, i);
        finish(file, text);
    }
    /* CPU time is what counts, so each CPU runs a scenario of its own. */
    batch all = {folder, seed, calloc(count, sizeof(trial))};
    qo_pool *const threads = qo_pool_new();
    qo_error error;
    if (!all.trials || !threads ||
        qo_pool_run(threads, count, run_trial, &all, &error) != QOSOPT_OK)
        give_up("out of memory");
    report_trials(all.trials, count);
    qo_pool_free(threads);
    free(all.trials);
}
