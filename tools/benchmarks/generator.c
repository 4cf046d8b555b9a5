#include "generator.h"

#include "base/array.h"
#include "base/format.h"
#include "base/random.h"

#include <math.h>
#include <stdbool.h>

enum {
    TRACE_JOBS = 20000,
    TRACE_MEAN_US = 5000, /* roughly */
    CHOICES = 3
};

typedef enum kind {
    LOGNORMAL,
    PMF,
    TRACE,
    MARKOV,
    GOP,
    MIXED
} kind;

enum {
    DEADLINE,
    CGROUP,
    POOLED
};

enum {
    MAX_MIN,
    WEIGHTED_SUM,
    MIN_BANDWIDTH
};

static const char *const KINDS[] = {"lognormal", "pmf", "trace", "markov", "gop", "mixed"};
static const char *const OBJECTIVES[] = {"max-min", "weighted-sum", "min-bandwidth"};
static const struct {
    const char *name, *keys;
} PLATFORMS[] = {{"deadline", "scheduler: deadline"},
                 {"cgroup", "scheduler: cgroup"},
                 {"pooled", "scheduler: cgroup, pooled: true"}};

/* What all the streams of a scenario have in common. */
typedef struct recipe {
    size_t platform, objective;
    kind times;
    bool floors, freezes, confidence, choices;
    double load; /* the mean work over what the cap allows */
} recipe;

static double between(qo_random *random, double low, double high) {
    return low + (high - low) * qo_random_unit(random);
}

static size_t one_of(qo_random *random, size_t count) {
    return (size_t)(qo_random_bits(random) % count);
}

static double draw_normal(qo_random *random) {
    const double radius = sqrt(-2 * log(1 - qo_random_unit(random)));
    return radius * cos(2 * M_PI * qo_random_unit(random));
}

/* Scenes drift in every trace, and every other one has groups of 12 pictures. */
void generate_trace(FILE *file, unsigned number) {
    qo_random random = {number};
    const double memory = between(&random, 0.5, 0.98);
    double scene = 0;
    fputs("cpu_us\n", file);
    for (size_t i = 0; i < TRACE_JOBS; i++) {
        const double picture = number % 2 ? 1 : i % 12 == 0 ? 2.2 : i % 3 == 0 ? 1.2 : 0.75;
        scene = memory * scene + 0.04 * draw_normal(&random);
        fprintf(file, "%.0f\n", TRACE_MEAN_US * picture * exp(scene + 0.2 * draw_normal(&random)));
    }
}

/* Means are in microseconds. */
static void write_lognormal(FILE *file, double mean, qo_random *random) {
    const double spread = between(random, 0.1, 0.4);
    fprintf(file, "{lognormal: {mean: %.0fus, stddev: %.0fus, max: %.0fus}}", mean, mean * spread,
            mean * between(random, 3, 5));
}

/* A histogram whose counts fall away on both sides of the mean. */
static void write_pmf(FILE *file, double mean, qo_random *random) {
    const size_t points = 8 + one_of(random, 32);
    fputs("{unit: us, pmf: [", file);
    for (size_t i = 0; i < points; i++) {
        const double share = 0.5 + 2 * between(random, (double)i, (double)i + 1) / (double)points;
        fprintf(file, "[%.0f, %.0f], ", mean * share,
                ceil(between(random, 500, 1000) * exp(-5 * fabs(share - 0.95))));
    }
    fputs("]}", file);
}

static void write_markov(FILE *file, double mean, qo_random *random) {
    const size_t to_busy = 2 + one_of(random, 10);
    const size_t to_quiet = 10 + one_of(random, 30);
    const double ratio = between(random, 1.3, 2.2);
    const double quiet = mean / (1 + (ratio - 1) * (double)to_busy / (double)(to_busy + to_quiet));
    fprintf(file, "{markov: {transitions: [[%zu, %zu], [%zu, %zu]], modes: [", 100 - to_busy,
            to_busy, to_quiet, 100 - to_quiet);
    (one_of(random, 2) ? write_pmf : write_lognormal)(file, quiet, random);
    fputs(", ", file);
    write_lognormal(file, quiet * ratio, random);
    fputs("]}}", file);
}

static void write_gop(FILE *file, double mean, qo_random *random) {
    static const char *const patterns[] = {"IPBB", "IPBBPBB", "IBBPBBPBBPBB"};
    fprintf(file, "{gop: {pattern: %s, I: ", patterns[one_of(random, QO_COUNT_OF(patterns))]);
    write_lognormal(file, 1.8 * mean, random);
    fputs(", P: ", file);
    write_lognormal(file, 1.1 * mean, random);
    fputs(", B: ", file);
    write_lognormal(file, 0.7 * mean, random);
    fputs("}}", file);
}

static void write_execution(FILE *file, kind times, double mean, qo_random *random) {
    static void (*const writers[])(FILE *, double, qo_random *) = {[LOGNORMAL] = write_lognormal,
                                                                   [PMF] = write_pmf,
                                                                   [MARKOV] = write_markov,
                                                                   [GOP] = write_gop};
    fputs("execution: ", file);
    if (times == TRACE)
        fprintf(file, "{trace: trace-%zu.csv, scale: %.3f}", one_of(random, GENERATED_TRACES),
                mean / TRACE_MEAN_US);
    else
        writers[times](file, mean, random);
}

static void write_choices(FILE *file, kind times, double mean, qo_random *random) {
    fputs("choices: [", file);
    for (int i = 0; i < CHOICES; i++) {
        fprintf(file, "\n    {name: c%d, quality: %.2f, ", i, 36 + 2 * i + between(random, 0, 1.5));
        write_execution(file, times, mean * pow(1.3, i), random);
        fputs("},", file);
    }
    fputs("]", file);
}

/* Returns its mean load, in CPUs. */
static double write_stream(FILE *file, const recipe *keys, int number, qo_random *random) {
    static const double rates[] = {23.976, 24, 25, 29.97, 30, 50, 59.94, 60};
    static const double deadlines[] = {0.5, 0.75, 1, 1, 1.5, 2, 2.5, 3, 4, 5.5, 8};
    static const char *const floors[] = {"90%", "95%", "99%", "99.9%"};
    const double rate = rates[one_of(random, QO_COUNT_OF(rates))];
    const double period = 1e6 / rate;
    /* A cgroup loses 10 ms of each deadline to the scheduler's lag. */
    const double lag = keys->platform != DEADLINE ? 10000 : 0;
    const double deadline =
        fmax(period * deadlines[one_of(random, QO_COUNT_OF(deadlines))], 2 * lag);
    const double mean = between(random, 0.05, 0.22) * fmin(period, deadline - lag);
    const kind times = keys->times == MIXED ? (kind)one_of(random, MIXED) : keys->times;
    fprintf(file, "- {name: s%d, rate: %gfps, deadline: %.0fus, weight: %zu,\n  ", number, rate,
            ceil(deadline), 1 + one_of(random, 5));
    if (keys->floors)
        fprintf(file, "min_probability: %s, ", floors[one_of(random, QO_COUNT_OF(floors))]);
    if (keys->freezes)
        fprintf(file, "max_freeze: %zums, ", 100 * (2 + one_of(random, 4)));
    if (keys->confidence && times == TRACE)
        fputs("confidence: 95%, ", file);
    if (!keys->choices)
        fprintf(file, "quality: {linear: {scale: 10, offset: %.2f}}, ", between(random, 30, 31));
    (keys->choices ? write_choices : write_execution)(file, times, mean, random);
    fputs("}\n", file);
    return mean / period;
}

static recipe draw_recipe(qo_random *random) {
    recipe keys;
    /* Half have cgroups, and a third of those pool them. */
    static const size_t platforms[] = {DEADLINE, DEADLINE, DEADLINE, CGROUP, CGROUP, POOLED};
    keys.platform = platforms[one_of(random, QO_COUNT_OF(platforms))];
    keys.objective = one_of(random, QO_COUNT_OF(OBJECTIVES));
    keys.times = (kind)one_of(random, QO_COUNT_OF(KINDS));
    keys.choices = one_of(random, 5) == 0;
    /* A constant quality and the least bandwidth mean nothing without a floor. */
    keys.floors = one_of(random, 2) || keys.choices || keys.objective == MIN_BANDWIDTH;
    keys.freezes = one_of(random, 4) == 0;
    keys.confidence = one_of(random, 2) && (keys.times == TRACE || keys.times == MIXED);
    /* Floors need more than the mean, unless the streams share what they leave idle. */
    keys.load = between(random, 0.2, keys.platform == POOLED ? 0.9 : keys.floors ? 0.55 : 0.8);
    return keys;
}

summary generate_scenario(FILE *file, uint64_t seed, unsigned number) {
    qo_random random = {seed};
    random = (qo_random){qo_random_bits(&random) + number};
    random = (qo_random){qo_random_bits(&random)};
    const recipe keys = draw_recipe(&random);
    summary words;
    qo_format(words.text, sizeof words.text, "%s, %s, %s%s%s%s%s, load %.0f%%",
              PLATFORMS[keys.platform].name, OBJECTIVES[keys.objective], KINDS[keys.times],
              keys.floors ? ", floors" : "", keys.freezes ? ", freezes" : "",
              keys.confidence ? ", confidence" : "", keys.choices ? ", choices" : "",
              100 * keys.load);
    fprintf(file, "# %s\nobjective: %s\ntasks:\n", words.text, OBJECTIVES[keys.objective]);
    double load = 0;
    for (int i = 0; i < GENERATED_STREAMS; i++)
        load += write_stream(file, &keys, i, &random);
    const double cpus = ceil(load / keys.load / 0.9);
    fprintf(file, "platform: {%s, cpus: %.0f, bandwidth: %.3f}\n", PLATFORMS[keys.platform].keys,
            cpus, load / keys.load / cpus);
    return words;
}
