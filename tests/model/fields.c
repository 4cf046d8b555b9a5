/* Every way of reading a result gives what model/fields.c declares. */
#include "model/fields.h"
#include "model/verification.h"
#include "output/wording.h"
#include "support/outcome.h"
#include "support/process.h"
#include "support/scratch.h"

#include <criterion/criterion.h>
#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define TASK                                                                                       \
    "tasks: [{name: a, period: 10ms, deadline: 20ms, min_probability: 0.6, max_freeze: 1s, "       \
    "confidence: 0.9, quality: {linear: {scale: 40}, unit: dB}, "                                  \
    "execution: {trace: %s, unit: ms}}]\n"

/* Between them, these give nearly every field a value. */
static const char *const PLATFORMS[] = {
    "resolution: 100us\nplatform: {cpus: 2, bandwidth: 50%, reclaim: true}\n",
    "name: pod\nplatform: {scheduler: cgroup, bandwidth: 50%, lag: 1ms}\n"};

static char *trace_path;
static qosopt_context *context;
static qosopt_result *results[2];

static void begin(void) {
    qo_scratch_enter();
    qo_text trace = {0};
    for (int i = 0; i < 400; i++)
        qo_text_printf(&trace, "%d\n", i % 37 == 0 ? 11 : 1 + i * i % 3);
    qo_scratch_write("t.txt", qo_text_string(&trace));
    qo_text_clear(&trace);
    trace_path = realpath("t.txt", NULL);
    context = qosopt_context_new();
    for (size_t i = 0; i < 2; i++)
        results[i] = outcome_of(context, qosopt_optimise, "%s" TASK, PLATFORMS[i], trace_path);
}

static void end(void) {
    qosopt_result_free(results[0]);
    qosopt_result_free(results[1]);
    qosopt_context_free(context);
    free(trace_path);
    qo_scratch_leave();
}

TestSuite(fields, .init = begin, .fini = end);

#define EACH_FIELD(field, list)                                                                    \
    for (const qo_result_field *(field) = (list).at; (field)->kind; (field)++)

static char *render(const qosopt_result *result, qosopt_format format) {
    char *text = NULL;
    cr_assert_eq(qosopt_result_render(context, result, format, &text), QOSOPT_OK);
    return text;
}

static double in_files(const qo_result_field *field) {
    return field->kind >= QO_AS_TIME ? field->number / 1000 : field->number;
}

static bool has_value(const qo_result_field *field) {
    return field->kind == QO_AS_TEXT ? field->text != NULL : isfinite(field->number);
}

/* Counts them in the public header, so that one appended there is missed here. */
static int enumerator_count(const char *header, const char *type) {
    char *const text = qo_scratch_read(qo_label_of("include/%s", header).text);
    const char *const last = strstr(text, qo_label_of("} %s;", type).text);
    cr_assert(last, "no %s in %s", type, header);
    int count = 0;
    for (const char *at = last; strncmp(at, "typedef enum", 12) != 0; at--)
        count += strncmp(at, "\n    QOSOPT_", 12) == 0;
    free(text);
    return count;
}

static void expect_one_row_each(qo_result_fields fields, const char *header, const char *type) {
    const int count = enumerator_count(header, type);
    cr_expect_gt(count, 0);
    for (int value = 0; value <= count; value++) {
        int rows = 0;
        EACH_FIELD (field, fields)
            rows += (strstr(type, "time") ? field->time : field->figure) == value + 1;
        cr_expect_eq(rows, value < count, "%d rows for value %d of %s", rows, value, type);
    }
    cr_expect_eq(fields.at[QO_MOST_FIELDS - 1].kind, QO_END_OF_FIELDS, "raise QO_MOST_FIELDS");
}

static qo_result_fields with_those_of_a_fleet(qosopt_result *result) {
    qo_result_fields all = qo_overall_fields(result);
    result->fleet = &(qo_fleet){0};
    const qo_result_fields fleet = qo_overall_fields(result);
    result->fleet = NULL;
    size_t count = 0;
    while (all.at[count].kind != QO_END_OF_FIELDS)
        count++;
    EACH_FIELD (field, fleet)
        if (field->figure > QOSOPT_FLEET_COST && count < QO_MOST_FIELDS)
            all.at[count++] = *field;
    return all;
}

Test(fields, every_public_enumerator_has_one_row) {
    cr_assert_eq(symlink(SOURCE_DIR "/include/qosopt", "include"), 0);
    qosopt_result *const result = results[0];
    result->verification = &(qo_verification){.trials = &(qo_trial){0}};
    const qo_result_fields task = qo_task_fields(result, result->reservations);
    expect_one_row_each(with_those_of_a_fleet(result), "result.h", "qosopt_figure");
    expect_one_row_each(task, "result.h", "qosopt_task_figure");
    expect_one_row_each(task, "result.h", "qosopt_task_time");
    expect_one_row_each(qo_run_fields(result), "verify.h", "qosopt_run_figure");
    expect_one_row_each(qo_trial_fields(result, 0), "verify.h", "qosopt_trial_figure");
    result->verification = NULL;
}

static void expect_figure(double figure, const qo_result_field *field) {
    cr_expect(figure == field->number || (isnan(figure) && isnan(field->number)), "%s", field->key);
}

Test(fields, the_c_api_gives_them) {
    for (size_t i = 0; i < 2; i++) {
        qosopt_result *const result = results[i];
        const qo_result_fields overall = qo_overall_fields(result);
        const qo_result_fields task = qo_task_fields(result, result->reservations);
        EACH_FIELD (field, overall)
            if (field->figure)
                expect_figure(qosopt_result_figure(result, field->figure - 1), field);
        EACH_FIELD (field, task) {
            if (field->figure)
                expect_figure(qosopt_result_task_figure(result, 0, field->figure - 1), field);
            if (field->time)
                expect_figure((double)qosopt_result_task_time(result, 0, field->time - 1), field);
        }
        cr_expect(isnan(qosopt_result_task_figure(result, 0, (qosopt_task_figure)-1)));
        cr_expect(isnan(qosopt_result_task_figure(result, 0, (qosopt_task_figure)1000)));
    }
    cr_expect(isnan(qosopt_result_task_figure(results[0], 0, QOSOPT_TASK_MILLICORES)));
    cr_expect_eq(qosopt_result_task_figure(results[1], 0, QOSOPT_TASK_MILLICORES),
                 round(1000 * results[1]->used));
}

/* Takes each field out of the object, and returns how many members are left. */
static size_t take_fields(json_t *object, qo_result_fields fields) {
    EACH_FIELD (field, fields) {
        if (!field->key)
            continue;
        const char *const dot = strchr(field->key, '.');
        const qo_label outer = qo_label_of("%.*s", dot ? (int)(dot - field->key) : 0, field->key);
        json_t *const parent = dot ? json_object_get(object, outer.text) : object;
        const char *const key = dot ? dot + 1 : field->key;
        const json_t *const value = json_object_get(parent, key);
        cr_assert_eq(value != NULL, has_value(field), "%s", field->key);
        if (value && field->kind == QO_AS_TEXT)
            cr_expect_str_eq(json_string_value(value), field->text);
        else if (value && field->kind == QO_AS_FLAG)
            cr_expect(field->number ? json_is_true(value) : json_is_false(value), "%s", key);
        else if (value && field->kind == QO_AS_CPU_LIST)
            cr_expect_eq(json_array_size(value), field->number);
        else if (value)
            cr_expect_eq(json_number_value(value), in_files(field), "%s", key);
        json_object_del(parent, key);
        if (dot && json_object_size(parent) == 0)
            json_object_del(object, outer.text);
    }
    return json_object_size(object);
}

Test(fields, json_has_them_and_no_others) {
    for (size_t i = 0; i < 2; i++) {
        qosopt_result *const result = results[i];
        char *const text = render(result, QOSOPT_FORMAT_JSON);
        json_t *const root = json_loads(text, JSON_REJECT_DUPLICATES, NULL);
        json_t *const task = json_array_get(json_object_get(root, "tasks"), 0);
        cr_expect_eq(take_fields(task, qo_task_fields(result, result->reservations)), 0);
        cr_expect_eq(take_fields(root, qo_overall_fields(result)), 3, "tasks, reasons, warnings");
        json_decref(root);
        qosopt_text_free(text);
    }
}

/* Holds the first row, which has no quotes, to the field. */
static void expect_cell(const char *csv, const char *heading, const qo_result_field *field,
                        bool wanted) {
    const char *cell = strchr(csv, '\n') + 1;
    while (*csv != '\n' && (strcspn(csv, ",\n") != strlen(heading) ||
                            strncmp(csv, heading, strlen(heading)) != 0)) {
        csv += strcspn(csv, ",\n");
        csv += *csv == ',';
        cell += strcspn(cell, ",\n") + 1;
    }
    cr_assert_eq(*csv != '\n', wanted, "%s", heading);
    if (!wanted)
        return;
    const qo_label text = qo_label_of("%.*s", (int)strcspn(cell, ",\n"), cell);
    if (!has_value(field) || field->kind == QO_AS_TEXT)
        cr_expect_str_eq(text.text, field->text ? field->text : "");
    else if (field->kind == QO_AS_FLAG)
        cr_expect_str_eq(text.text, field->number ? "true" : "false");
    else
        cr_expect_eq(strtod(text.text, NULL), in_files(field), "%s", heading);
}

Test(fields, csv_has_those_marked_for_it) {
    const unsigned parts = QO_IN_CSV | QO_IN_CSV_SECOND | QO_IN_CSV_THIRD | QO_IN_CSV_LAST;
    for (size_t i = 0; i < 2; i++) {
        qosopt_result *const result = results[i];
        char *const csv = render(result, QOSOPT_FORMAT_CSV);
        const qo_result_fields task = qo_task_fields(result, result->reservations);
        EACH_FIELD (field, task)
            if (field->key)
                expect_cell(csv, field->key, field, (field->in & parts) && qo_keeps_column(field));
        qosopt_text_free(csv);
    }
}

Test(fields, the_tables_and_the_report_have_those_marked_for_them) {
    qosopt_report *report = NULL;
    cr_assert_eq(qosopt_report_new(context, &report), QOSOPT_OK);
    for (size_t i = 0; i < 2; i++) {
        qosopt_result *const result = results[i];
        char *const table = render(result, QOSOPT_FORMAT_VERBOSE_TABLE);
        char *page = NULL;
        cr_assert_eq(qosopt_report_render(context, report, result, &page), QOSOPT_OK);
        char *const section = strstr(page, "id=\"reservations\"");
        *strstr(section, "</table>") = '\0';
        const qo_reservation *const copy = result->reservations;
        const qo_result_fields task = qo_task_fields(result, copy);
        EACH_FIELD (field, task) {
            const char *const heading =
                field->report_heading ? field->report_heading : field->heading;
            if ((field->in & QO_IN_REPORT) && heading)
                cr_expect_eq(!strstr(section, qo_label_of(">%s</th>", heading).text),
                             field->needless, "%s", heading);
            if (!(field->in & (QO_IN_TABLE | QO_IN_TRACE_TABLE)) || field->needless ||
                !field->key || !has_value(field))
                continue;
            const qo_label shown = qo_show_field(field, copy, qo_probability_decimals(copy->miss));
            const char *const cell = field->text ? field->text : shown.text;
            cr_expect(!*cell || (strstr(table, field->heading) && strstr(table, cell)), "%s in\n%s",
                      field->key, table);
        }
        qosopt_text_free(page);
        qosopt_text_free(table);
    }
    qosopt_report_free(report);
}

static void write_scenario(const char *platform) {
    char text[1024];
    qo_format(text, sizeof text, "%s" TASK, platform, "t.txt");
    qo_scratch_write("s.yaml", text);
}

#define SWEEP(...) QO_RUN("sweep", "s.yaml", "--vary=platform.bandwidth=50%", __VA_ARGS__)

Test(fields, a_sweep_has_those_marked_for_it) {
    for (size_t i = 0; i < 2; i++) {
        qosopt_result *const result = results[i];
        write_scenario(PLATFORMS[i]);
        const qo_process sweep = SWEEP("--format=csv");
        cr_assert_eq(sweep.code, 0, "%s", sweep.err);
        const qo_result_fields overall = qo_overall_fields(result);
        const qo_result_fields task = qo_task_fields(result, result->reservations);
        EACH_FIELD (field, overall)
            expect_cell(sweep.out, field->flat_key ? field->flat_key : field->key, field,
                        field->in & QO_IN_SWEEP);
        EACH_FIELD (field, task)
            if (field->key)
                expect_cell(sweep.out, qo_label_of("a.%s", field->key).text, field,
                            (field->in & QO_IN_SWEEP) && qo_keeps_column(field));
        free(sweep.out);
        free(sweep.err);
    }
}

/* Each altered file has no note beside it, so its row is checked. */
Test(fields, resuming_refuses_a_change_in_just_those_marked_for_it) {
    write_scenario(PLATFORMS[0]);
    const qo_process sweep = SWEEP("--format=json");
    const qo_result_fields task = qo_task_fields(results[0], results[0]->reservations);
    EACH_FIELD (field, task) {
        if (!field->key || strchr(field->key, '.') || !has_value(field) ||
            field->kind == QO_AS_TEXT || field->kind == QO_AS_FLAG)
            continue;
        const qo_label key = qo_label_of("\"%s\": ", field->key);
        char *const digit = strstr(strstr(sweep.out, "\"tasks\""), key.text) + strlen(key.text);
        const qo_label path = qo_label_of("%s.json", field->key);
        *digit ^= 1;
        qo_scratch_write(path.text, sweep.out);
        *digit ^= 1;
        const qo_process resumed = SWEEP("--format=json", "--resume", "-o", path.text);
        cr_expect_eq(resumed.code, field->in & QO_IN_RESUME ? 2 : 0, "%s: %s", key.text,
                     resumed.err);
        free(resumed.out);
        free(resumed.err);
    }
    free(sweep.out);
    free(sweep.err);
}
