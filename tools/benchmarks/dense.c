#include "harness.h"
#include "suites.h"

#include "base/text.h"
#include "base/units.h"
#include "model/scenario.h"

static const struct {
    const char *name;
    const char *prosit_option;
} solvers[] = {{"cyclic-reduction", "--cyclic"},
               {"logarithmic-reduction", "--logarithmic"},
               {"companion", "--companion"}};

/* The first stream, for both programs. PROSIT 3 reads only whole numbers as times, and
 * adds "1.txt" to the name that it is given. */
static scratch_path write_inputs(void) {
    qosopt_context *const context = qosopt_context_new();
    qosopt_scenario *paper = NULL;
    if (!context || qosopt_scenario_load(context, two_streams(), &paper) != QOSOPT_OK)
        give_up("cannot copy the times of %s", two_streams());
    scratch_path path;
    const qo_distribution *const bridge = &paper->tasks[0].execution->times;
    FILE *const times = scratch_create("bridge1.txt", &path);
    for (size_t i = 0; bridge->shape == QO_POINTS && i < bridge->count; i++)
        fprintf(times, "%.0f %.17g\n", bridge->points[i].time / QO_US, bridge->points[i].mass);
    for (size_t i = 0; bridge->shape == QO_TRACE && i < bridge->count; i++)
        fprintf(times, "%.0f %.17g\n", bridge->trace[i] * bridge->scale / QO_US,
                1 / (double)bridge->count);
    fclose(times);
    FILE *const scenario = scratch_create("bridge.yaml", &path);
    fputs("tasks: [{name: bridge, period: 30ms, server_period: 10ms, budget: 3ms,\n"
          "         resolution: 50us, execution: {pmf: bridge1.txt, unit: us}}]\n",
          scenario);
    fclose(scenario);
    qosopt_scenario_free(paper);
    qosopt_context_free(context);
    return path;
}

static double time_prosit(const char *program, const char *option) {
    return time_process(scratch_folder(),
                        (const char *const[]){program, option, "--reservation_based", "-T", "30000",
                                              "-t", "10000", "-q", "3000", "-g", "50", "-d", "3",
                                              "-C", "bridge", NULL},
                        0)
        .seconds;
}

void benchmark_dense(void) {
    const char *const prosit = path_given("--prosit3");
    begin_table("The dense solvers", "`qosopt analyse` on the first stream at 50 µs, with 3 ms "
                                     "every 10 ms, from start to exit.");
    const scratch_path scenario = write_inputs();
    const double exact = prosit ? 0 : TIME_QOSOPT("analyse", scenario.text).seconds;
    for (size_t i = 0; i < sizeof solvers / sizeof *solvers; i++) {
        const double ours =
            TIME_QOSOPT("analyse", scenario.text, "--solver", solvers[i].name).seconds;
        char what[100];
        qo_format(what, sizeof what,
                  prosit ? "PROSIT 3's solver of that name, over our `%s`" : "`%s` against `exact`",
                  solvers[i].name);
        if (prosit)
            report_ratio(what, time_prosit(prosit, solvers[i].prosit_option), ours, AT_LEAST, 3);
        else
            report_ratio(what, ours, exact, NO_TARGET, 0);
    }
}
