#include "harness.h"
#include "suites.h"

#include "base/text.h"
#include "pool/run.h"

#include <qosopt/qosopt.h>
#include <stdlib.h>

enum {
    REPLAYED_JOBS = 1000000
};

/* A keyframe each second, and a mean load of 0.27 CPUs. */
static scratch_path write_pool(const char *name, int cpus) {
    scratch_path path;
    FILE *const file = scratch_create(name, &path);
    fprintf(
        file,
        "platform: {scheduler: cgroup, pooled: true, cpus: %d}\n"
        "tasks:\n"
        "  - {name: camera, rate: 25fps, deadline: 3 frames, min_probability: 99%%, threads: 2,\n"
        "     execution: {gop: {pattern: IPPPPPPPPPPPPPPPPPPPPPPPP,\n"
        "                       I: {normal: {mean: 54ms, stddev: 8ms}},\n"
        "                       P: {lognormal: {mean: 9ms, stddev: 3ms, max: 40ms}}}}}\n",
        cpus);
    scratch_finish(file, &path);
    return path;
}

typedef struct replay {
    qo_run_plan plan;
    qo_tally *tallies;
} replay;

static void run(void *data) {
    const replay *const job = data;
    if (!qo_run_pool(&job->plan, 0, job->tallies))
        give_up("out of memory");
}

/* With the pool 90% busy, and `kinds` different weights. */
static double time_replay(const qo_task *task, const qo_source *source, size_t streams,
                          size_t kinds) {
    qo_member *const members = calloc(kinds, sizeof *members);
    qo_player *const players = calloc(kinds, sizeof *players);
    const qo_cpu_pool pool = {.members = members,
                              .count = kinds,
                              .cpus = (double)streams * source->mean_work / source->mean_gap / 0.9};
    const double duration = source->mean_gap * REPLAYED_JOBS / (double)streams;
    replay job = {{&pool, players, duration, 2 * duration, .runs = 1},
                  calloc(kinds, sizeof(qo_tally))};
    if (!members || !players || !job.tallies)
        give_up("out of memory");
    for (size_t i = 0; i < kinds; i++) {
        const size_t copies = streams / kinds;
        const size_t weight = 1000 + i * 1000 / kinds;
        members[i] = (qo_member){task, source, i * copies, copies, .weight = (double)weight};
        players[i].margin = (qo_job_margin){.factor = 1, .deadline = (double)task->deadline};
    }
    const double seconds = time_call(run, &job);
    free(members);
    free(players);
    free(job.tallies);
    return seconds;
}

static void measure_replays(const char *path) {
    qosopt_context *const context = qosopt_context_new();
    qosopt_scenario *scenario = NULL;
    qo_source source;
    qo_error error;
    if (!context || qosopt_scenario_load(context, path, &scenario) != QOSOPT_OK ||
        qo_source_init(&source, scenario->tasks, &error) != QOSOPT_OK)
        give_up("cannot load %s", path);
    report_ratio("A million jobs of 1,000 copies, against those of 10",
                 time_replay(scenario->tasks, &source, 1000, 1),
                 time_replay(scenario->tasks, &source, 10, 1), AT_MOST, 3);
    report_ratio("The same when every stream has another weight",
                 time_replay(scenario->tasks, &source, 1000, 1000),
                 time_replay(scenario->tasks, &source, 10, 10), AT_MOST, 3);
    qo_source_clear(&source);
    qosopt_scenario_free(scenario);
    qosopt_context_free(context);
}

void benchmark_pool(void) {
    const scratch_path path = write_pool("pool.yaml", 64);
    begin_table("Pools", "The streams have a GOP and two threads. A replay is timed on one thread. "
                         "`capacity` is a whole process,\nwhich finds that over 200 streams fit on "
                         "64 CPUs, and what each margin costs.");
    measure_replays(path.text);
    const usage used = TIME_QOSOPT("capacity", path.text, "--task", "camera");
    report("`capacity`", "", used.seconds, " s", AT_MOST, 2);
    report_ratio("Its CPU time against its elapsed time", used.cpu_seconds, used.seconds, AT_LEAST,
                 1.5);
    report("Its peak memory", "", used.megabytes, " MB", AT_MOST, 200);
}
