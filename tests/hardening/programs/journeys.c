#include "journeys.h"

#include "base/error.h"

/* Makes the call unless an earlier one failed. */
#define THEN(call) (status = status == QOSOPT_OK ? (call) : status)

#define EACH_FORMAT(format)                                                                        \
    for (qosopt_format format = QOSOPT_FORMAT_TABLE; (format) <= QOSOPT_FORMAT_CSV; (format)++)

static qosopt_status note(const trip *on, qosopt_status rendered, char **text) {
    journey_require((rendered == QOSOPT_OK) == (*text != NULL), "a status and its text disagree");
    if (*text)
        fputs(*text, on->diary);
    qosopt_text_free(*text);
    *text = NULL;
    return rendered;
}

/* Frees the result. */
static qosopt_status note_result(const trip *on, qosopt_status status, qosopt_result *result) {
    char *text = NULL;
    THEN(note(on, qosopt_result_render(on->context, result, QOSOPT_FORMAT_VERBOSE_TABLE, &text),
              &text));
    EACH_FORMAT(format) {
        THEN(note(on, qosopt_result_render(on->context, result, format, &text), &text));
    }
    qosopt_result_free(result);
    return status;
}

qosopt_status travel_load(const trip *on) {
    static const char *const changes[][2] = {{"tasks.*.deadline", "20ms"},
                                             {"tasks.a.execution.scale", "0.5"},
                                             {"platform", "{bandwidth: 99%}"}};
    qosopt_document *document = NULL;
    qosopt_scenario *scenario = NULL;
    qosopt_files *files = NULL;
    qosopt_result *result = NULL;
    qosopt_status status = qosopt_document_read(on->context, "all.yaml", &document);
    for (size_t i = 0; i < sizeof changes / sizeof *changes; i++)
        THEN(qosopt_document_set(on->context, document, changes[i][0], changes[i][1]));
    THEN(qosopt_document_files(on->context, document, &files));
    for (size_t i = 0; files && qosopt_files_path(files, i); i++)
        fputs(qosopt_files_path(files, i), on->diary);
    THEN(qosopt_scenario_build(on->context, document, &scenario));
    THEN(qosopt_analyse(on->context, scenario, &result));
    qosopt_files_free(files);
    qosopt_scenario_free(scenario);
    qosopt_document_free(document);
    return note_result(on, status, result);
}

qosopt_status travel_optimise(const trip *on) {
    qosopt_result *result = NULL;
    const qosopt_status status = qosopt_optimise(on->context, on->given->scenario, &result);
    return note_result(on, status, result);
}

qosopt_status travel_analyse(const trip *on) {
    qosopt_result *result = NULL;
    const qosopt_status status = qosopt_analyse(on->context, on->given->scenario, &result);
    return note_result(on, status, result);
}

qosopt_status travel_capacity(const trip *on) {
    qosopt_result *result = NULL;
    const qosopt_status status = qosopt_capacity(on->context, on->given->scenario, "a", &result);
    return note_result(on, status, result);
}

qosopt_status travel_details(const trip *on) {
    qosopt_result *result = NULL;
    qosopt_status status = qosopt_optimise(on->context, on->given->scenario, &result);
    for (qosopt_detail detail = QOSOPT_RESPONSE_TIMES; detail <= QOSOPT_COMPARISON; detail++)
        THEN(qosopt_result_add_detail(on->context, result, detail, NULL, 4));
    return note_result(on, status, result);
}

typedef struct visit {
    const trip *on;
    const qosopt_sweep *sweep;
    qosopt_status status;
} visit;

static bool note_row(void *data, size_t point, const qosopt_result *result) {
    visit *const at = data;
    char *text = NULL;
    qosopt_status status = QOSOPT_OK;
    EACH_FORMAT(format) {
        THEN(note(at->on,
                  qosopt_sweep_render_row(at->on->context, at->sweep, format, point, result, &text),
                  &text));
    }
    at->status = status;
    return status == QOSOPT_OK;
}

qosopt_status travel_sweep(const trip *on) {
    static const char *const axes[] = {"platform.bandwidth=20%..80%:30%",
                                       "tasks.a.execution.scale=1,1.5", NULL};
    qosopt_context *const context = on->context;
    qosopt_sweep *sweep = NULL;
    char *text = NULL;
    qosopt_status status = qosopt_sweep_new(context, on->given->document, axes, &sweep);
    THEN(qosopt_sweep_set_shard(context, sweep, 1, 1));
    EACH_FORMAT(format) {
        THEN(note(on, qosopt_sweep_render_header(context, sweep, format, &text), &text));
        THEN(note(on, qosopt_sweep_render_footer(context, sweep, format, &text), &text));
    }
    visit at = {on, sweep, QOSOPT_OK};
    THEN(qosopt_sweep_run(context, sweep, 0, qosopt_sweep_end(sweep), note_row, &at));
    qosopt_sweep_free(sweep);
    return THEN(at.status);
}

qosopt_status travel_inspect(const trip *on) {
    qosopt_context *const context = on->context;
    qosopt_status status = QOSOPT_OK;
    for (int is_trace = 0; is_trace <= 1; is_trace++) {
        qosopt_sample *sample = NULL;
        qosopt_inspection *found = NULL;
        char *text = NULL;
        THEN(qosopt_sample_read(context, is_trace ? "trace.csv" : "pmf.csv", NULL, &sample));
        THEN(qosopt_inspect(context, sample, &found));
        if (is_trace)
            THEN(qosopt_inspection_fit(context, found, 2, 1));
        EACH_FORMAT(format) {
            THEN(note(on, qosopt_inspection_render(context, found, format, NULL, &text), &text));
            if (is_trace)
                THEN(
                    note(on, qosopt_inspection_render_model(context, found, format, &text), &text));
        }
        qosopt_inspection_free(found);
        qosopt_sample_free(sample);
    }
    return status;
}

static qosopt_status start_report(const trip *on, qosopt_report **report) {
    QO_TRY(qosopt_report_new(on->context, report));
    QO_TRY(qosopt_report_add_input(on->context, *report, "pmf.csv"));
    return qosopt_report_add_argument(on->context, *report, "a scenario.yaml");
}

qosopt_status travel_report(const trip *on) {
    qosopt_report *report = NULL;
    qosopt_result *result = NULL;
    char *html = NULL;
    qosopt_status status = start_report(on, &report);
    THEN(qosopt_optimise(on->context, on->given->scenario, &result));
    THEN(note(on, qosopt_report_render(on->context, report, result, &html), &html));
    qosopt_result_free(result);
    qosopt_report_free(report);
    return status;
}

qosopt_status travel_sweep_report(const trip *on) {
    qosopt_report *report = NULL;
    qosopt_sweep *sweep = NULL;
    char *html = NULL;
    qosopt_status status = start_report(on, &report);
    THEN(qosopt_sweep_new(on->context, on->given->document, NULL, &sweep));
    THEN(note(on, qosopt_report_render_sweep(on->context, report, sweep, &html), &html));
    qosopt_sweep_free(sweep);
    qosopt_report_free(report);
    return status;
}

static qosopt_status note_export(const trip *on, qosopt_export *bundle,
                                 const qosopt_result *result) {
    QO_TRY(qosopt_export_build(on->context, bundle, result));
    for (size_t i = 0; i < qosopt_export_file_count(bundle); i++)
        fprintf(on->diary, "%s\n%s", qosopt_export_file_name(bundle, i),
                qosopt_export_file_text(bundle, i));
    for (size_t i = 0; qosopt_export_warning(bundle, i); i++)
        fputs(qosopt_export_warning(bundle, i), on->diary);
    for (size_t i = 0; qosopt_export_refusal(bundle, i); i++)
        fputs(qosopt_export_refusal(bundle, i), on->diary);
    return QOSOPT_OK;
}

static qosopt_status export_to(const trip *on, const qosopt_result *result, qosopt_target target) {
    qosopt_export *const bundle = qosopt_export_new(target);
    qosopt_status status = bundle ? QOSOPT_OK : QOSOPT_NO_MEMORY;
    THEN(qosopt_export_set_text(on->context, bundle, QOSOPT_EXPORT_TASK, "a"));
    THEN(qosopt_export_set_text(on->context, bundle, QOSOPT_EXPORT_WORD, "/bin/my player"));
    THEN(qosopt_export_set_number(on->context, bundle, QOSOPT_EXPORT_HOST_CPU, 3));
    THEN(note_export(on, bundle, result));
    qosopt_export_free(bundle);
    return status;
}

qosopt_status travel_export(const trip *on) {
    qosopt_result *result = NULL;
    qosopt_status status = qosopt_optimise(on->context, on->given->scenario, &result);
    for (qosopt_target target = QOSOPT_TARGET_CHRT; target <= QOSOPT_TARGET_RT_APP; target++)
        THEN(export_to(on, result, target));
    qosopt_result_free(result);
    return status;
}

qosopt_status travel_fleet(const trip *on) {
    qosopt_report *report = NULL;
    qosopt_result *result = NULL;
    char *text = NULL;
    qosopt_status status = start_report(on, &report);
    THEN(qosopt_fleet(on->context, on->given->scenario, &result));
    THEN(note(on, qosopt_report_render(on->context, report, result, &text), &text));
    qosopt_report_free(report);
    return note_result(on, status, result);
}

qosopt_status travel_containers(const trip *on) {
    qosopt_result *result = NULL;
    qosopt_status status = qosopt_optimise(on->context, on->given->scenario, &result);
    for (qosopt_target target = QOSOPT_TARGET_DOCKER; target <= QOSOPT_TARGET_PODMAN; target++) {
        qosopt_export *const bundle = qosopt_export_new(target);
        THEN(bundle ? QOSOPT_OK : QOSOPT_NO_MEMORY);
        if (target == QOSOPT_TARGET_KUBERNETES)
            THEN(qosopt_export_set_text(on->context, bundle, QOSOPT_EXPORT_WORKLOAD, "Pod/web"));
        THEN(note_export(on, bundle, result));
        qosopt_export_free(bundle);
    }
    return note_result(on, status, result);
}

qosopt_status travel_import(const trip *on) {
    qosopt_import *imported = NULL;
    QO_TRY(qosopt_import_read(on->context, "prosit.xml", ".", &imported));
    fputs(qosopt_import_scenario(imported), on->diary);
    for (size_t i = 0; qosopt_import_warning(imported, i); i++)
        fputs(qosopt_import_warning(imported, i), on->diary);
    qosopt_import_free(imported);
    return QOSOPT_OK;
}

qosopt_status travel_verification(const trip *on) {
    qosopt_result *result = NULL;
    char *text = NULL;
    qosopt_status status = qosopt_analyse(on->context, on->given->scenario, &result);
    THEN(qosopt_result_read_verification(on->context, result, "run.json"));
    EACH_FORMAT(format) {
        THEN(note(on, qosopt_verification_render(on->context, result, format, &text), &text));
    }
    qosopt_result_free(result);
    return status;
}

qosopt_status journey_run(const journey *which, qosopt_context *context, const luggage *given,
                          char **diary) {
    size_t size = 0;
    const trip on = {context, given, open_memstream(diary, &size)};
    journey_require(on.diary != NULL, "cannot keep a diary");
    const qosopt_status status = which->travel(&on);
    fclose(on.diary);
    return status;
}
