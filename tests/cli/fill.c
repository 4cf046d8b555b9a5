/* `record --fill` and `--copies` on real processes. The deadline and the floor are loose, and no
 * check needs the most copies to be found, so that a machine that stalls passes too. */
#include "export/fixture.h"

#include <stdlib.h>
#include <string.h>

TestSuite(cli_fill, .init = qo_scratch_enter, .fini = qo_scratch_leave);

#define PACED BINARY_DIR "/qosopt_paced"

/* `fill NAME OPTIONS...` works in the folder NAME, and leaves its output and exit code in `said`.
 */
#define PRELUDE                                                                                    \
    "qosopt=$0 paced=$1\n"                                                                         \
    "fill() (mkdir $1 && cd $1 && shift && $pin \"$qosopt\" record -o . --name p --rate 10fps "    \
    "--duration 11s --min-probability 80% \"$@\" >said 2>&1; echo \"exit $?\" >>said)\n"

static void run_script(const char *script) {
    qo_process_expect(COMMAND("bash", "-c", script, (QO_PROGRAM), (PACED)), 0, "", NULL);
}

/* A stall can leave a trace too short to establish the floor, so it is lowered. */
static int capacity_of(const char *scenario, const char *cpus) {
    json_t *const result =
        qo_process_json(QO_RUN("capacity", scenario, "--task=p", "--format=json", "--set", cpus,
                               "--set=tasks.p.min_probability=50%"),
                        0);
    const int copies = (int)json_integer_value(json_object_get(result, "copies"));
    json_decref(result);
    return copies;
}

/* Each of these limits is two copies, however many CPUs there are. */
static void expect_limit(const char *scenario, const char *uses) {
    qo_scratch_expect(scenario, uses);
    const int copies = capacity_of(scenario, "platform.cpus=16");
    cr_expect(copies == 1 || copies == 2, "%d in %s", copies, scenario);
}

/* By the copies' own account. */
static double late_share(const char *log) {
    char *const text = qo_scratch_read(log);
    double late = 0;
    double frames = 0;
    for (const char *line = strtok(text, "\n"); line; line = strtok(NULL, "\n"), frames++)
        late += strtol(line, NULL, 10) > 300;
    free(text);
    return late / frames;
}

/* The runs are mostly asleep, so they share one test and its time. */
Test(cli_fill, each_kind_of_limit_is_named_and_carried_into_the_scenario) {
    run_script(PRELUDE "fill sessions --fill -- \"$paced\" 1 sessions 2 &\n"
                       "fill lock --copies 4 -- \"$paced\" 1 lock 45 &\n"
                       "fill memory --fill --memory 50 -- \"$paced\" 1 memory 20 &\n"
                       "fill two --copies 2 -- sh -c 'touch copy{n}-{n}; \"$0\" 2' \"$paced\" &\n"
                       "wait");
    qo_scratch_expect("sessions/said", "ended with exit code 7 (no session is free)");
    qo_scratch_expect("sessions/said", "put {n} in");
    qo_scratch_expect("sessions/said", "exit 0");
    expect_limit("sessions/scenario.yaml", "MB, sessions: 1}");

    qo_scratch_expect("lock/said", "4 copies failed");
    qo_scratch_expect("lock/said", "look for a lock");
    qo_scratch_expect("lock/said", "exit 3");
    expect_limit("lock/scenario.yaml", "MB, sessions: 1}");
    cr_expect_gt(late_share("lock/paced.log"), 0);

    qo_scratch_expect("memory/said", "The limit is memory");
    expect_limit("memory/scenario.yaml", "uses: {memory: 21MB}");

    qo_scratch_expect("two/said", "2 copies kept 80% of frames within 300 ms");
    qo_scratch_expect("two/said", "exit 0");
    cr_expect_leq(late_share("two/paced.log"), 0.2);
    qo_scratch_expect("two/scenario.yaml", "pooled: true");
    qo_scratch_expect("two/scenario.yaml", "shared_spells: ");
    qo_scratch_expect("two/scenario.yaml", "has: {p_tried: 2}");
    cr_expect(access("two/copy1-1", F_OK) == 0 && access("two/copy2-2", F_OK) == 0 &&
              access("two/copy3-3", F_OK) != 0);
    json_t *const result =
        qo_process_json(QO_RUN("capacity", "two/scenario.yaml", "--task=p", "--format=json"), 0);
    cr_expect_eq(json_integer_value(json_object_get(result, "copies")), 2);
    json_decref(result);
}

Test(cli_fill, copies_that_need_more_than_their_cpu_fail_as_their_own_log_shows) {
    run_script(PRELUDE "pin=\"taskset -c $(taskset -cp $$ | grep -o '[0-9]*$')\"\n"
                       "fill full --copies 12 -- \"$paced\" 12");
    qo_scratch_expect("full/said", "12 copies failed");
    qo_scratch_expect("full/said", "The limit is the CPU");
    qo_scratch_expect("full/said", "exit 3");
    qo_scratch_expect("full/scenario.yaml", "cpus: 1,");
    cr_expect_gt(late_share("full/paced.log"), 0);
    char *const scenario = qo_scratch_read("full/scenario.yaml");
    const char *const held = strstr(scenario, "in which ");
    qo_process run = QO_RUN("capacity", "full/scenario.yaml", "--task=p", "--format=json");
    const char *const copies = strstr(run.out, "\"copies\": ");
    cr_assert(held && copies, "%s%s", scenario, run.err);
    cr_expect_leq(strtol(strchr(copies, ' '), NULL, 10),
                  strtol(held + strlen("in which "), NULL, 10));
    cr_expect_leq(strtol(held + strlen("in which "), NULL, 10), 8);
    qo_process_clear(&run);
    free(scenario);
}

/* Each copy leaves an orphan in a session of its own, which ignores SIGTERM. All of them hold a
 * shared lock, so the script gets that lock only when the last has gone. */
Test(cli_fill, no_process_outlives_an_interruption_a_kill_or_a_crash) {
    run_script(
        "set -m; qosopt=$0 paced=$1\n"
        "copy='exec 9>alive; flock -s 9; (trap \"\" TERM; setsid sleep 100 &); echo $$ >id{n}; "
        "exec \"$0\" 1'\n"
        "try() (set -m; mkdir $1; cd $1\n"
        "  \"$qosopt\" record -o . --name p --rate 10fps --duration 20s --min-probability 80% "
        "--copies 2 -- sh -c \"$copy\" \"$paced\" >said 2>&1 &\n"
        "  until [ -s id2 ] || ! kill -0 $!; do sleep 0.1; done\n"
        "  if [ $1 = crash ]; then\n"
        "    kill -KILL $(cat id2)\n"
        "    until grep -q failed said || ! kill -0 $!; do sleep 0.1; done\n"
        "  fi\n"
        "  kill -$2 -- -$!; wait $!; echo \"exit $?\" >>said\n"
        "  flock -w $3 alive echo 'none is left' >>said)\n"
        "try interrupt INT 0 & try kill KILL 30 & try crash TERM 0 & wait");
    qo_scratch_expect("interrupt/said", "exit 130\nnone is left");
    qo_scratch_expect("interrupt/scenario.yaml", "in which 1 held");
    qo_scratch_expect("kill/said", "exit 137\nnone is left");
    qo_scratch_expect("crash/said", "copy 2 ended with signal 9");
    qo_scratch_expect("crash/said", "none is left");
}

#define RECORD(...) QO_RUN("record", "-o", "out", __VA_ARGS__)

Test(cli_fill, bad_usage_and_commands_that_cannot_run) {
    qo_process_expect(RECORD("--fill", "--copies=2", "true"), 2, "", "one of --fill and --copies");
    qo_process_expect(RECORD("--deadline=1s", "true"), 2, "", "one of --fill and --copies");
    qo_process_expect(RECORD("--fill", "--cgroup=."), 2, "", "their -- COMMAND");
    qo_process_expect(RECORD("--copies=0", "true"), 2, "", "--copies");
    qo_process_expect(RECORD("--copies=2001", "true"), 2, "", "--copies");
    qo_process_expect(RECORD("--fill", "--memory=0", "true"), 2, "", "--memory");
    qo_process_expect(RECORD("--fill", "--deadline=120", "true"), 2, "", "--deadline");
    qo_process_expect(RECORD("--fill", "--deadline=2.5 frames", "true"), 2, "", "whole number");
    qo_process_expect(RECORD("--fill", "--min-probability=99", "true"), 2, "", "from 50%");
    qo_process_expect(RECORD("--fill", "--min-probability=100%", "true"), 2, "", "from 50%");
    qo_process_expect(RECORD("--fill", "--rate=10fps", "--duration=2s", (PACED), "1"), 2, "",
                      "Give at least 10s");
    qo_process_expect(RECORD("--fill", "./missing"), 2, "", "cannot start this command");
    qo_process_expect(RECORD("--fill", "true"), 1, "", "ends too soon");
    qo_process_expect(RECORD("--fill", "--", "sh", "-c", "echo no input >&2; exit 4"), 1, "",
                      "exit code 4 (no input)");
    cr_expect_neq(access("out/scenario.yaml", F_OK), 0);
}
