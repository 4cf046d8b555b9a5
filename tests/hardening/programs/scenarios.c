/* What the journeys work on. The grids are coarse, since each journey is made hundreds of times. */
#include "journeys.h"
#include "model/verification.h"

#include "model/result.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define COMMON "resolution: 250us\ndefaults: {period: 10ms, server_period: 5ms}\n"
#define A "name: a, execution: {pmf: pmf.csv}, min_probability: 60%"
#define B "name: b, execution: {beta: {a: 2, b: 5, max: 8ms}}, quality: {table: quality.csv}"
#define C "name: c, execution: {trace: trace.csv}, deadline: 20ms, min_probability: 90%"
#define MARKOV                                                                                     \
    "execution: {markov: {transitions: matrix.csv, modes: [{pmf: pmf.csv}, {constant: 1ms}]}}"
#define GOP "execution: {gop: {pattern: IPP, I: {pmf: pmf.csv}, P: {constant: 1ms}}}"
#define ARRIVALS "arrivals: {uniform: {min: 5ms, max: 20ms}}, deadline: 15ms"

#define PAIR COMMON "tasks: [{" A ", count: 2}, {" B "}]\n"
#define THREE COMMON "tasks: [{" A "}, {" B "}, {" C "}]\n"
#define MANY(objective)                                                                            \
    COMMON "platform: {cpus: 3, bandwidth: 70%}\nobjective: " objective "\n"                       \
           "tasks: [{" A ", count: 3}, {" B ", count: 2, min_quality: 31}, {" C ", cpu: 1}]\n"
#define SOLVED(solver, keys)                                                                       \
    COMMON "solver: " solver "\ntasks: [{" A ", budget: 1500us}, {name: z, budget: 1500us, " keys  \
           "}]\n"
#define PMF "execution: {pmf: pmf.csv, scale: 1.1}"
#define CHOICES                                                                                    \
    "name: d, min_probability: 60%, choices: [{name: x, quality: 1, execution: {constant: 1ms}}, " \
    "{name: y, quality: 2, " PMF "}]"
#define FLEET(stock)                                                                               \
    COMMON "machines: [{name: s, cpus: 1, cost: 1, available: " stock                              \
           "}, {name: l, cpus: 2, cost: 1.7, speed: 1.2, has: {ram: 3}, available: " stock "}]\n"  \
           "tasks: [{" A ", count: 5, uses: {ram: 1}}, {" CHOICES ", count: 3}]\n"
#define VERIFIED "tasks: [{name: a, period: 10ms, budget: 2ms, execution: {constant: 1ms}}]"

const journey journeys[] = {
    {"load", travel_load, VERIFIED},
    {"max-min", travel_optimise, THREE},
    {"weighted-sum", travel_optimise, THREE "objective: weighted-sum\n"},
    {"min-bandwidth", travel_optimise, THREE "objective: min-bandwidth\n"},
    {"infeasible", travel_optimise, THREE "platform: {bandwidth: 30%}\n"},
    {"cpus-max-min", travel_optimise, MANY("max-min")},
    {"cpus-weighted-sum", travel_optimise, MANY("weighted-sum")},
    {"cpus-min-bandwidth", travel_optimise, MANY("min-bandwidth")},
    {"exact-modes", travel_analyse, SOLVED("exact", MARKOV)},
    {"exact-gop", travel_analyse, SOLVED("exact", GOP ", deadline: 5ms")},
    {"exact-arrivals", travel_analyse, SOLVED("exact", PMF ", " ARRIVALS)},
    {"analytic", travel_analyse, SOLVED("analytic", PMF ", delta: best")},
    {"gamma", travel_analyse, SOLVED("gamma", PMF)},
    {"companion", travel_analyse, SOLVED("companion", PMF)},
    {"cyclic-reduction", travel_analyse, SOLVED("cyclic-reduction", MARKOV)},
    {"logarithmic-reduction", travel_analyse,
     SOLVED("logarithmic-reduction", PMF ", deadline: 20ms")},
    {"simulation", travel_analyse, SOLVED("simulation", MARKOV)},
    {"capacity", travel_capacity, PAIR "platform: {cpus: 2}\n"},
    {"details", travel_details, COMMON "tasks: [{" A ", simulated_jobs: 1000, max_quality: 0.8}]"},
    {"sweep", travel_sweep, PAIR},
    {"inspect", travel_inspect, VERIFIED},
    {"report", travel_report, PAIR},
    {"report-infeasible", travel_report, PAIR "platform: {bandwidth: 30%}\n"},
    {"report-sweep", travel_sweep_report,
     PAIR "sweep: {platform.bandwidth: [30%, 90%], tasks.a.count: [1, 2]}\n"},
    {"export", travel_export, PAIR},
    {"containers", travel_containers,
     "platform: {scheduler: cgroup, lag: 0us}\ndefaults: {period: 10ms}\ntasks: [{name: a, count: "
     "2, millicores: 100, execution: {constant: 1ms}}, {name: b, millicores: 600, execution: "
     "{constant: 5ms}}]\n"},
    {"choices", travel_optimise, COMMON "tasks: [{" CHOICES ", count: 3}]\n"},
    {"fleet", travel_fleet, FLEET("9") "spare: 1\n"},
    {"fleet-short", travel_fleet, FLEET("0")},
    {"import", travel_import, VERIFIED},
    {"verification", travel_verification, VERIFIED},
    {0}};

static const char *const FILES[][2] = {
    {"pmf.csv", "time (\xb5s);share\n1000;0,5\n2250;0,33\n6000;0,16\n"},
    {"quality.csv", "p,psnr\n0,30\n0.9,35\n1,42\n"},
    {"matrix.csv", "0.5 0.5\n0.2 0.8\n"},
    {"model.yaml", "gop: {pattern: IB, I: {constant: 2ms}, B: {uniform: {max: 1ms}}}\n"},
    {"ffmpeg.log", "bench: 900 user 5 sys 950 real decode_video 0.0\n"
                   "bench: 10 user 0 sys 10 real decode_video 0.0\n"
                   "bench: 10 user 0 sys 10 real encode_video 0.0\n"},
    {"all.yaml",
     "x-base: &base {period: 10ms, budget: 5ms, resolution: 500us}\ndefaults: {<<: *base}\n"
     "sweep: {platform.cpus: 1..2}\n"
     "tasks:\n- {" A ", count: 2}\n- {" B "}\n- {" C "}\n- {name: d, " MARKOV "}\n"
     "- {name: e, execution: {model: model.yaml}}\n- {name: f, execution: {trace: ffmpeg.log}}\n"
     "- {name: g, " ARRIVALS ", server_period: 5ms, execution: {pmf: [[1, 2]], unit: ms}}\n"
     "- {name: h, execution: {normal: {mean: 1ms, stddev: 1ms}}, quality: {table: [[0, 1], [1, "
     "2]]}}\n"
     "- {name: i, execution: {beta: {a: 2, b: 2, max: 2ms, step: 500us}}}\n"},
    {"prosit.xml",
     "<optimisation method='infinity'><totalBandwidth>.8</totalBandwidth><epsilon>1e-6</epsilon>"
     "<task type='UserQoSCR' name='t'><period>100</period><serverPeriod>50</serverPeriod>"
     "<pmf type='file'><fileName>pmf.csv</fileName></pmf><qosfun type='linear'><pmin>0</pmin>"
     "<pmax>1</pmax><scale>2</scale></qosfun></task></optimisation>"},
    {"trace.csv", NULL},
    {"run.json", NULL}};

static char folder[] = "/tmp/qosopt-journeys-XXXXXX";

void journey_require(bool holds, const char *what) {
    if (holds)
        return;
    fprintf(stderr, "%s\n", what);
    exit(1);
}

luggage journey_pack(const journey *which) {
    luggage given = {0};
    qosopt_context *const context = qosopt_context_new();
    qosopt_status status = qosopt_document_parse(context, which->yaml, strlen(which->yaml),
                                                 which->name, NULL, &given.document);
    if (status == QOSOPT_OK && which->travel == travel_analyse)
        status = qosopt_document_set(context, given.document, "defaults.simulated_jobs", "2000");
    if (status == QOSOPT_OK)
        status = qosopt_scenario_build(context, given.document, &given.scenario);
    journey_require(status == QOSOPT_OK, qosopt_context_error(context));
    qosopt_context_free(context);
    return given;
}

void journey_unpack(luggage *given) {
    qosopt_scenario_free(given->scenario);
    qosopt_document_free(given->document);
}

static void write_trace(FILE *file) {
    fputs("cpu_us\n", file);
    for (int job = 0; job < 200; job++)
        fprintf(file, "%d\n", (job % 23 < 5 ? 3000 : 600) + job * job % 7 * 150);
}

static void write_run(FILE *file) {
    luggage given = journey_pack(&(journey){.name = "run", .yaml = VERIFIED});
    qosopt_context *const context = qosopt_context_new();
    qosopt_result *result = NULL;
    journey_require(qosopt_analyse(context, given.scenario, &result) == QOSOPT_OK,
                    "cannot analyse");
    qo_trial trial;
    qo_fingerprint_trials(result, &trial);
    qosopt_result_free(result);
    qosopt_context_free(context);
    journey_unpack(&given);
    fprintf(
        file,
        "{verification: {duration_us: 1e7, interrupted: false, placement_enforced: true, "
        "kernel: k, machine: m, host_cpus: 4, notes: [One.], tasks: [{name: a, budget_us: 2000, "
        "server_period_us: 10000, fingerprint: '%s', jobs: 1000, missed: 1, predicted: 0, "
        "miss_rate_low: 0, miss_rate_high: 0.01}]}}\n",
        trial.fingerprint);
}

static void remove_folder(void) {
    for (size_t i = 0; i < sizeof FILES / sizeof *FILES; i++)
        unlink(FILES[i][0]);
    rmdir(folder);
}

void journeys_begin(void) {
    journey_require(mkdtemp(folder) && chdir(folder) == 0, "cannot make a temporary folder");
    atexit(remove_folder);
    for (size_t i = 0; i < sizeof FILES / sizeof *FILES; i++) {
        FILE *const file = fopen(FILES[i][0], "w");
        journey_require(file != NULL, "cannot write a data file");
        if (FILES[i][1])
            fputs(FILES[i][1], file);
        else
            (strcmp(FILES[i][0], "run.json") == 0 ? write_run : write_trace)(file);
        fclose(file);
    }
}
