#include "sweep/fixture.h"

#include "base/text.h"
#include "curve/cache.h"
#include "model/result.h"
#include "solver/registry.h"
#include "sweep/sweep.h"

#include <qosopt/qosopt.h>

#include <math.h>

static qosopt_context *context;

static void enter(void) {
    enter_small();
    context = qosopt_context_new();
}

static void leave(void) {
    qosopt_context_free(context);
    qo_scratch_leave();
}

TestSuite(sweep_library, .init = enter, .fini = leave);

static qosopt_sweep *sweep_of(const char *const *axes) {
    qosopt_document *document = NULL;
    qosopt_sweep *sweep = NULL;
    cr_assert_eq(qosopt_document_read(context, "s.yaml", &document), QOSOPT_OK);
    cr_assert_eq(qosopt_sweep_new(context, document, axes, &sweep), QOSOPT_OK, "%s",
                 qosopt_context_error(context));
    qosopt_document_free(document);
    return sweep;
}

#define SWEEP_OF(...) sweep_of((const char *const[]){__VA_ARGS__, NULL})

Test(sweep_library, ranges_step_in_exact_decimals) {
    static const char *const cases[][2] = {
        {"platform.bandwidth=0.1..0.3:0.1", "0.1|0.2|0.3|"},
        {"platform.bandwidth=90% .. 84% : 2.5%, 1", "90%|87.5%|85%|1|"},
        {"platform.cpus=1..3,8,16..12:-4", "1|2|3|8|16|12|"},
        {"tasks.a.deadline=9.5ms..0.0101s:250us", "9.5ms|9.75ms|10ms|"},
        {"tasks.a.rate=24fps..30fps:6fps,30000/1001", "24fps|30fps|30000/1001|"},
        {"tasks.a.min_quality=-0.05..5e-2:0.05", "-0.05|0|0.05|"},
        {"tasks.b.execution={constant: 1ms, scale: 2},{pmf: ./b.pmf, unit: ms}",
         "{constant: 1ms, scale: 2}|{pmf: ./b.pmf, unit: ms}|"},
        {"name='a, b',it's,../c", "'a, b'|it's|../c|"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        qosopt_sweep *const sweep = SWEEP_OF(cases[i][0]);
        qo_text values = {0};
        for (size_t k = 0; k < qosopt_sweep_value_count(sweep, 0); k++) {
            char value[100];
            qosopt_sweep_value(sweep, 0, k, value, sizeof value);
            qo_text_printf(&values, "%s|", value);
        }
        cr_expect_str_eq(qo_text_string(&values), cases[i][1]);
        qo_text_clear(&values);
        qosopt_sweep_free(sweep);
    }
}

Test(sweep_library, the_grid_can_be_read_for_plots) {
    qosopt_sweep *const sweep =
        SWEEP_OF("platform.bandwidth=80%,0.9", "tasks.a.deadline=10ms..30ms:10ms", "solver=exact");
    cr_expect_eq(qosopt_sweep_point_count(sweep), 6);
    cr_expect_eq(qosopt_sweep_index(sweep, 5, 0), 1);
    cr_expect_eq(qosopt_sweep_index(sweep, 5, 1), 2);
    cr_expect_eq(qosopt_sweep_number(sweep, 0, 0), 0.8);
    cr_expect_eq(qosopt_sweep_number(sweep, 1, 2), 30e6);
    cr_expect(isnan(qosopt_sweep_number(sweep, 2, 0)) && isnan(qosopt_sweep_number(sweep, 3, 0)));
    cr_expect_null(qosopt_sweep_path(sweep, 3));
    qosopt_sweep_free(sweep);
}

/* Visitors may run on any thread, so they only record. */
typedef struct visits {
    char *json[400];
    size_t first, count, most;
    bool disordered;
} visits;

static bool record(void *data, size_t point, const qosopt_result *result) {
    visits *const seen = data;
    seen->disordered |= point != seen->first + seen->count;
    qosopt_result_render(context, result, QOSOPT_FORMAT_JSON, &seen->json[seen->count++]);
    return seen->count < seen->most;
}

static char *optimised_alone(const qosopt_sweep *sweep, size_t point) {
    qosopt_document *document = NULL;
    qosopt_scenario *scenario = NULL;
    qosopt_result *result = NULL;
    char *json = NULL;
    cr_assert_eq(qosopt_document_read(context, "s.yaml", &document), QOSOPT_OK);
    for (size_t axis = 0; axis < qosopt_sweep_axis_count(sweep); axis++) {
        char value[100];
        qosopt_sweep_value(sweep, axis, qosopt_sweep_index(sweep, point, axis), value,
                           sizeof value);
        cr_assert(!qosopt_document_set(context, document, qosopt_sweep_path(sweep, axis), value));
    }
    cr_assert_eq(qosopt_scenario_build(context, document, &scenario), QOSOPT_OK);
    cr_assert_eq(qosopt_optimise(context, scenario, &result), QOSOPT_OK);
    if (scenario->objective == QO_MAX_MIN)
        result->relaxation = result->price = NAN;
    cr_assert_eq(qosopt_result_render(context, result, QOSOPT_FORMAT_JSON, &json), QOSOPT_OK);
    qosopt_result_free(result);
    qosopt_scenario_free(scenario);
    qosopt_document_free(document);
    return json;
}

Test(sweep_library, each_point_equals_optimise) {
    qosopt_sweep *const sweep =
        SWEEP_OF("objective=max-min,weighted-sum,min-bandwidth", "solver=exact,analytic",
                 "platform.cpus=1,2", "tasks.*.execution.scale=1,1.1", "tasks.b.count=1,2",
                 "tasks.a.deadline=10ms,20ms", "platform.bandwidth=55%..95%:20%");
    const size_t points = qosopt_sweep_point_count(sweep);
    visits seen = {.most = SIZE_MAX};
    size_t infeasible = 0;
    qosopt_context_set_jobs(context, 3);
    cr_assert_eq(qosopt_sweep_run(context, sweep, 0, points, record, &seen), QOSOPT_OK);
    cr_assert(seen.count == 288 && !seen.disordered);
    qosopt_context_set_jobs(context, 1);
    for (size_t point = 0; point < points; point++) {
        char *const alone = optimised_alone(sweep, point);
        cr_expect_str_eq(seen.json[point], alone);
        infeasible += strstr(alone, "\"infeasible\"") != NULL;
        free(alone);
        free(seen.json[point]);
    }
    cr_expect(infeasible > 20 && infeasible < 200, "%zu", infeasible);
    qosopt_sweep_free(sweep);
}

Test(sweep_library, a_visitor_stops_a_run_that_began_anywhere) {
    qosopt_sweep *const sweep = SWEEP_OF("platform.bandwidth=50%..100%:0.000001%");
    visits seen = {.first = 40000000, .most = 300};
    qosopt_context_set_jobs(context, 4);
    cr_expect_eq(qosopt_sweep_run(context, sweep, seen.first, 50000001, record, &seen), QOSOPT_OK);
    cr_expect(seen.count == 300 && !seen.disordered);
    /* Both curves have 100 budgets, whatever the number of points. */
    cr_expect_leq(qosopt_context_counter(context, QOSOPT_COUNT_EVALUATIONS), 200);
    cr_expect_eq(qosopt_sweep_run(context, sweep, 0, 50000002, record, &seen), QOSOPT_BAD_INPUT);
    for (size_t i = 0; i < seen.count; i++)
        free(seen.json[i]);
    qosopt_sweep_free(sweep);
}

Test(sweep_library, the_cache_drops_only_curves_that_nobody_holds) {
    qosopt_scenario *scenario = NULL;
    cr_assert_eq(qosopt_scenario_load(context, "s.yaml", &scenario), QOSOPT_OK);
    qo_task task = scenario->tasks[0];
    qo_worker worker;
    qo_curve *held = NULL;
    qo_curve *curve = NULL;
    qosopt_context_set_jobs(context, 2);
    cr_assert_eq(qo_worker_start(context, &worker), QOSOPT_OK);
    worker.pool = NULL;
    qo_worker other = worker;
    other.thread++;
    cr_assert(!qo_cached_curve(&other, &scenario->tasks[1], &qo_exact_solver, 100000, &held));
    for (task.options.seed = 0; task.options.seed < 6000; task.options.seed++) {
        task.deadline = task.period += task.server_period * (task.options.seed % 100 == 0);
        cr_assert(!qo_cached_curve(&worker, &task, &qo_exact_solver, 1000000, &curve));
        qo_release_curves(&worker);
    }
    /* A curve holds its workload twice: in its key and in its problem. */
    const size_t curves = task.execution->references / 2;
    cr_expect(curves > 1000 && curves < 4200, "%zu", curves);
    cr_expect_eq(scenario->tasks[1].execution->references, 3);
    qo_worker_stop(&worker);
    qosopt_scenario_free(scenario);
}

Test(sweep_library, workloads_of_past_points_are_forgotten) {
    qosopt_sweep *const sweep = SWEEP_OF("tasks.*.execution.scale=1.00001..1.2:0.00001");
    size_t most = 0;
    for (size_t point = 0; point < 20000; point++) {
        qosopt_scenario *scenario = NULL;
        if (qo_sweep_build(sweep, point, NULL, &scenario, &context->error) != QOSOPT_OK)
            cr_assert_fail("%s", context->error.message);
        if (most < sweep->builder.cache.scaled_count)
            most = sweep->builder.cache.scaled_count;
        qosopt_scenario_free(scenario);
    }
    cr_expect(most > 1000 && most < 33000, "%zu of 40000 were kept", most);
    qosopt_sweep_free(sweep);
}

Test(sweep_library, checksums_equal_sha256sum) {
    static const size_t sizes[] = {0, 3, 55, 56, 63, 64, 65, 119, 100001};
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        char *const text = calloc(sizes[i] + 1, 1);
        char checksum[QOSOPT_CHECKSUM_SIZE];
        for (size_t k = 0; k < sizes[i]; k++)
            text[k] = (char)(1 + k * k % 251);
        qo_scratch_write("bytes", text);
        cr_assert_eq(qosopt_file_checksum(context, "bytes", checksum), QOSOPT_OK);
        cr_expect_eq(strlen(checksum), 64);
        qo_process_expect(RUN_SHELL("sha256sum bytes"), 0, checksum, "");
        free(text);
    }
    char checksum[QOSOPT_CHECKSUM_SIZE];
    cr_expect_eq(qosopt_file_checksum(context, ".", checksum), QOSOPT_BAD_INPUT);
    cr_expect_eq(qosopt_file_checksum(context, "absent", checksum), QOSOPT_BAD_INPUT);
}

Test(sweep_library, every_kind_of_data_file_is_listed_once) {
    static const char yaml[] =
        "x-unused: {pmf: no}\n"
        "defaults: {arrivals: {pmf: gaps}, execution: {pmf: overridden}}\n"
        "tasks:\n"
        "- {period: 1s, execution: {trace: /t}, quality: {table: q}}\n"
        "- {execution: {markov: {transitions: m, modes: [{pmf: [[1, 1]]}, {pmf: mode}]}}}\n"
        "- {execution: {gop: {pattern: IP, I: {trace: /t}, P: {pmf: p}}}}\n";
    qosopt_document *document = NULL;
    qosopt_files *files = NULL;
    qo_text paths = {0};
    cr_assert(!qosopt_document_parse(context, yaml, strlen(yaml), "s", "d", &document));
    cr_assert(!qosopt_document_files(context, document, &files));
    for (size_t i = 0; qosopt_files_path(files, i); i++)
        qo_text_printf(&paths, "%s ", qosopt_files_path(files, i));
    cr_expect_str_eq(qo_text_string(&paths), "/t d/q d/m d/mode d/gaps d/p ");
    qo_text_clear(&paths);
    qosopt_files_free(files);
    qosopt_document_free(document);
}
