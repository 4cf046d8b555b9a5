#include "harness.h"
#include "suites.h"

#include "base/units.h"
#include "solver/problem.h"
#include "solver/registry.h"

#include <fftw3.h>
#include <string.h>

typedef struct evaluation {
    qosopt_problem problem;
    qosopt_query query;
} evaluation;

static void evaluate(void *data) {
    evaluation *const job = data;
    job->query.answered = false;
    if (qo_exact_solver.solve(&job->problem, NULL, &job->query) != QOSOPT_OK)
        give_up("the exact solver failed");
}

static void transform(void *plan) {
    fftw_execute(plan);
}

/* The faster of the size itself and the next power of two, scaled back, so that an awkward size
 * does not flatter the ratio. */
static double time_fft(size_t size) {
    const size_t sizes[] = {size, qo_power_of_two_from((double)size)};
    double best = 1e9;
    for (size_t i = 0; i < 2; i++) {
        double *const in = fftw_alloc_real(sizes[i]);
        fftw_complex *const out = fftw_alloc_complex(sizes[i] / 2 + 1);
        fftw_plan plan = fftw_plan_dft_r2c_1d((int)sizes[i], in, out, FFTW_ESTIMATE);
        memset(in, 0, sizes[i] * sizeof *in);
        const double seconds = time_call(transform, plan) * (double)size / (double)sizes[i];
        best = seconds < best ? seconds : best;
        fftw_destroy_plan(plan);
        fftw_free(in);
        fftw_free(out);
    }
    return best;
}

static void measure(const qo_task *task, int64_t budget, int64_t periods, const char *what) {
    qo_error error;
    qo_workspace workspace = {0};
    evaluation job = {.query = {.budget = budget,
                                .deadline_periods = periods,
                                .scratch = qo_scratch_of(&workspace),
                                .failure = &error}};
    if (qo_problem_init(&job.problem, task, QO_US, &error) != QOSOPT_OK)
        give_up("%s", error.message);
    const double seconds = time_call(evaluate, &job);
    char label[200];
    qo_format(label, sizeof label, "%s, Q = %d µs, %s: %zu points", task->name, (int)budget, what,
              job.query.transform_size);
    report_ratio(label, seconds, time_fft(job.query.transform_size), AT_MOST,
                 periods == job.problem.releases.first ? 2.5 : 3.5);
    qo_problem_clear(&job.problem);
    qo_workspace_clear(&workspace);
}

void benchmark_kernel(void) {
    qosopt_context *const context = qosopt_context_new();
    qosopt_scenario *scenario = NULL;
    if (!context || qosopt_scenario_load(context, two_streams(), &scenario) != QOSOPT_OK)
        give_up("cannot load %s", two_streams());
    begin_table("One exact evaluation",
                "Everything from the budget to the miss probability, against one real FFT by FFTW "
                "with as many\npoints.");
    measure(&scenario->tasks[0], 4000, 3, "D = T");
    measure(&scenario->tasks[1], 5500, 3, "D = T");
    measure(&scenario->tasks[0], 3462, 3, "D = T");
    measure(&scenario->tasks[0], 2207, 3, "D = T, near full load");
    measure(&scenario->tasks[0], 3462, 6, "D = 2T");
    qosopt_scenario_free(scenario);
    qosopt_context_free(context);
}
