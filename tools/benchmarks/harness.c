#include "harness.h"

#include "base/random.h"
#include "base/text.h"
#include "base/units.h"

#include <fcntl.h>
#include <ftw.h>
#include <malloc.h>
#include <math.h>
#include <qosopt/qosopt.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum {
    MOST_RUNS = 301,
    EXIT_INFEASIBLE = 3
};

static int missed;

bool has_outside_data(void) {
    return access(OUTSIDE_DATA "paper/prob_1.pmf", R_OK) == 0;
}

const char *two_streams(void) {
    return has_outside_data() ? SOURCE_DIR "/tests/cases/paper.yaml"
                              : SOURCE_DIR "/tools/benchmarks/two-streams.yaml";
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

static int ascending(const void *left, const void *right) {
    const double a = *(const double *)left;
    const double b = *(const double *)right;
    return (a > b) - (a < b);
}

double time_call(void (*call)(void *), void *data) {
    double times[MOST_RUNS];
    size_t runs = 0;
    for (double total = 0; runs < MOST_RUNS && (total < 1 || (runs < 3 && total < 6)); runs++) {
        const double start = now();
        call(data);
        total += times[runs] = now() - start;
    }
    qsort(times, runs, sizeof *times, ascending);
    return times[(runs - 1) / 2];
}

typedef struct process {
    const char *directory;
    const char *const *words;
    int code;
    bool may_be_infeasible, was_infeasible;
    usage total;
    int runs;
} process;

static void run_process(void *data) {
    process *const job = data;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
    if (job->directory)
        posix_spawn_file_actions_addchdir_np(&actions, job->directory);
    pid_t child = 0;
    int status = 0;
    struct rusage used;
    if (posix_spawn(&child, job->words[0], &actions, NULL, (char *const *)job->words, environ) ||
        wait4(child, &status, 0, &used) != child || !WIFEXITED(status))
        give_up("%s %s was not run to its end", job->words[0], job->words[1]);
    job->was_infeasible = job->may_be_infeasible && WEXITSTATUS(status) == EXIT_INFEASIBLE;
    if (WEXITSTATUS(status) != job->code && !job->was_infeasible)
        give_up("%s %s failed", job->words[0], job->words[1]);
    posix_spawn_file_actions_destroy(&actions);
    job->runs++;
    job->total.cpu_seconds += (double)(used.ru_utime.tv_sec + used.ru_stime.tv_sec) +
                              (double)(used.ru_utime.tv_usec + used.ru_stime.tv_usec) * 1e-6;
    job->total.megabytes = fmax(job->total.megabytes, (double)used.ru_maxrss * 1024 / 1e6);
}

/* A child's peak memory starts from its parent's, which an earlier suite may have raised. */
static void forget_own_peak(void) {
    malloc_trim(0);
    FILE *const file = fopen("/proc/self/clear_refs", "w");
    if (!file || fputs("5", file) < 0 || fclose(file) != 0)
        give_up("cannot reset the peak memory in /proc/self/clear_refs");
}

usage time_process(const char *directory, const char *const *words, int code) {
    process job = {.directory = directory, .words = words, .code = code};
    forget_own_peak();
    const double seconds = time_call(run_process, &job);
    return (usage){seconds, job.total.cpu_seconds / job.runs, job.total.megabytes};
}

usage optimise_once(const char *path, bool *fits) {
    forget_own_peak();
    process job = {.words = (const char *const[]){PROGRAM, "optimise", path, "--jobs=1", NULL},
                   .may_be_infeasible = true};
    const double start = now();
    run_process(&job);
    job.total.seconds = now() - start;
    *fits = !job.was_infeasible;
    return job.total;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status;
    (void)kind;
    (void)place;
    return remove(path);
}

static void remove_scratch(void) {
    nftw(scratch_folder(), remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

const char *scratch_folder(void) {
    static char folder[] = "/tmp/qosopt-benchmark-XXXXXX";
    static bool made;
    if (!made && (!mkdtemp(folder) || atexit(remove_scratch) != 0))
        give_up("cannot make %s", folder);
    made = true;
    return folder;
}

FILE *scratch_create(const char *name, scratch_path *path) {
    qo_format(path->text, sizeof path->text, "%s/%s", scratch_folder(), name);
    FILE *const file = fopen(path->text, "w");
    if (!file)
        give_up("cannot write %s", path->text);
    return file;
}

void scratch_finish(FILE *file, const scratch_path *path) {
    if (ferror(file) || fclose(file) != 0)
        give_up("cannot write %s", path->text);
}

void write_bursty_trace(FILE *file, size_t jobs, uint64_t seed) {
    qo_random random = {seed};
    bool burst = false;
    fputs("cpu_ns\n", file);
    for (size_t i = 0; i < jobs; i++) {
        burst ^= qo_random_bits(&random) % (burst ? 10 : 100) == 0;
        const unsigned spread = (unsigned)(qo_random_bits(&random) % 4000000);
        fprintf(file, "%u\n", burst ? 6000000 + 2 * spread : 2000000 + spread);
    }
}

void begin_table(const char *title, const char *note) {
    printf("\n## %s\n\n%s\n\n| Measurement | Times | Figure | Target |\n|---|---|---|---|\n", title,
           note);
}

static qo_label show_figure(double figure, const char *unit) {
    qo_label label;
    qo_format(label.text, sizeof label.text, figure >= 100 ? "%.0f%s" : "%.3g%s", figure, unit);
    return label;
}

static qo_label show_seconds(double seconds) {
    return seconds >= 1 ? show_figure(seconds, " s") : show_figure(seconds * 1e3, " ms");
}

void report(const char *what, const char *detail, double figure, const char *unit, limit kind,
            double target) {
    printf("| %s | %s | %s | ", what, detail, show_figure(figure, unit).text);
    if (kind != NO_TARGET) {
        const bool met = kind == AT_MOST ? figure <= target : figure >= target;
        missed += !met;
        printf("%s %s%s ", kind == AT_MOST ? "at most" : "at least", show_figure(target, unit).text,
               met ? "" : ": **missed**");
    }
    puts("|");
    fflush(stdout);
}

void report_ratio(const char *what, double seconds, double against, limit kind, double target) {
    char detail[100];
    qo_format(detail, sizeof detail, "%s / %s", show_seconds(seconds).text,
              show_seconds(against).text);
    report(what, detail, seconds / against, "×", kind, target);
}

int missed_targets(void) {
    return missed;
}

void give_up(const char *format, ...) {
    qo_text text = {0};
    va_list arguments;
    va_start(arguments, format);
    qo_text_vprintf(&text, format, arguments);
    va_end(arguments);
    fprintf(stderr, "benchmark: %s\n", qo_text_string(&text));
    exit(EXIT_FAILURE);
}

optimum optimum_of(const char *path) {
    qosopt_context *const context = qosopt_context_new();
    qosopt_scenario *scenario = NULL;
    qosopt_result *result = NULL;
    if (!context || qosopt_scenario_load(context, path, &scenario) != QOSOPT_OK ||
        qosopt_optimise(context, scenario, &result) != QOSOPT_OK)
        give_up("cannot optimise %s", path);
    const optimum found = {qosopt_result_figure(result, QOSOPT_OBJECTIVE_VALUE),
                           qosopt_result_figure(result, QOSOPT_OBJECTIVE_BOUND)};
    qosopt_result_free(result);
    qosopt_scenario_free(scenario);
    qosopt_context_free(context);
    return found;
}
