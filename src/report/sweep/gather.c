/* Gathering what the report of a sweep shows. */
#include "sweep/sweep.h"

#include "report/sweep/sections.h"

#include <math.h>
#include <string.h>

typedef struct gathering {
    qo_sweep_report_data report;
    qo_arena arena;
    qosopt_status status; /* of the visits */
    qo_error error;
} gathering;

static bool runs_one_way(const double *places, size_t count) {
    for (size_t i = 1; i < count; i++)
        if (!((places[i] - places[i - 1]) * (places[1] - places[0]) > 0))
            return false;
    return count > 1;
}

static bool read_axis(qo_arena *arena, const qosopt_sweep *sweep, size_t index,
                      qo_swept_axis *axis) {
    axis->path = qosopt_sweep_path(sweep, index);
    axis->count = qosopt_sweep_value_count(sweep, index);
    axis->values = qo_arena_alloc(arena, axis->count, sizeof *axis->values);
    axis->places = qo_arena_alloc(arena, axis->count, sizeof *axis->places);
    if (!axis->values || !axis->places)
        return false;
    for (size_t i = 0; i < axis->count; i++) {
        qo_label room;
        axis->values[i] = qo_arena_copy(arena, qo_varied_value(&sweep->axes.at[index], i, &room));
        if (!axis->values[i])
            return false;
        axis->places[i] = qosopt_sweep_number(sweep, index, i);
    }
    if (!runs_one_way(axis->places, axis->count))
        for (size_t i = 0; i < axis->count; i++)
            axis->places[i] = (double)i;
    return true;
}

static void choose_axes(qo_sweep_report_data *report) {
    report->across = report->axes;
    for (size_t i = 1; i < report->axis_count; i++)
        if (report->axes[i].count > report->across->count)
            report->across = &report->axes[i];
    for (size_t i = 0; i < report->axis_count; i++) {
        const qo_swept_axis *const axis = &report->axes[i];
        if (axis != report->across && axis->count > (report->down ? report->down->count : 1))
            report->down = axis;
    }
}

static bool prepare(gathering *work, const qosopt_sweep *sweep) {
    qo_sweep_report_data *const report = &work->report;
    report->axis_count = qosopt_sweep_axis_count(sweep);
    report->axes = qo_arena_alloc(&work->arena, report->axis_count, sizeof(qo_swept_axis));
    report->points = qo_arena_alloc(&work->arena, report->point_count, sizeof(qo_key_figures));
    if (!report->axes || !report->points)
        return false;
    for (size_t i = report->axis_count, stride = 1; i-- > 0; stride *= report->axes[i].count) {
        report->axes[i].stride = stride;
        if (!read_axis(&work->arena, sweep, i, &report->axes[i]))
            return false;
    }
    choose_axes(report);
    if (report->down || sweep->task_count > QO_MOST_FOLLOWED)
        return true;
    report->task_count = sweep->task_count;
    for (size_t i = 0; i < sweep->task_count; i++)
        report->task_names[i] = sweep->tasks[i].name;
    report->followed = qo_arena_alloc(&work->arena, report->point_count * sweep->task_count,
                                      sizeof(qo_worst_copy));
    return report->followed;
}

static qo_worst_copy follow(const qosopt_result *result, const char *name) {
    qo_worst_copy worst = {NAN, NAN, NAN};
    for (size_t i = 0; i < result->count && result->verdict != QOSOPT_INFEASIBLE; i++) {
        const qo_reservation *const reservation = &result->reservations[i];
        if (strcmp(reservation->task->name, name) == 0 && !(reservation->miss <= worst.miss))
            worst =
                (qo_worst_copy){reservation->bandwidth, reservation->miss, reservation->quality};
    }
    return worst;
}

static qosopt_status keep_notes(qo_notes *kept, const qo_notes *notes, qo_error *error) {
    for (size_t i = 0; i < notes->count && kept->count < QO_MOST_WARNINGS; i++)
        QO_TRY(qo_notes_add(kept, error, "%s", notes->items[i]));
    return QOSOPT_OK;
}

static bool beats_best(const qo_sweep_report_data *report, double value) {
    if (report->best == SIZE_MAX)
        return true;
    const double best = report->points[report->best].value;
    return report->objective == QO_MIN_BANDWIDTH ? value < best : value > best;
}

static qosopt_status keep_choices(gathering *work, size_t point, const qosopt_result *result) {
    enum {
        MOST_POINTS = 200
    };
    qo_sweep_report_data *const report = &work->report;
    qo_text words = {0};
    if (report->point_count <= MOST_POINTS && result->fleet)
        qo_text_puts(&words, result->fleet->summary);
    else if (report->point_count <= MOST_POINTS)
        qo_write_choices(&words, result);
    if (words.length > 0 && !report->choices)
        report->choices = qo_arena_alloc(&work->arena, report->point_count, sizeof(char *));
    const bool is_kept =
        !words.failed &&
        (words.length == 0 || (report->choices && (report->choices[point] = qo_arena_copy(
                                                       &work->arena, qo_text_string(&words)))));
    qo_text_clear(&words);
    return is_kept ? QOSOPT_OK : qo_no_memory(&work->error);
}

static bool visit(void *data, size_t point, const qosopt_result *result) {
    gathering *const work = data;
    qo_sweep_report_data *const report = &work->report;
    report->points[point] = qo_key_figures_of(result);
    const qo_objective objective = result->fleet ? QO_MIN_BANDWIDTH : result->scenario->objective;
    if (point == 0)
        report->objective = objective;
    const size_t platform = qo_platform_index(result->scenario->platform);
    report->platforms[platform] = true;
    report->most_cpus = (int)qo_most(report->most_cpus, qo_scenario_total_cpus(result->scenario));
    report->caveats[platform][result->scenario->pooled] = qo_caveat_of(result->scenario);
    report->mixed_objectives |= report->objective != objective;
    report->only_probabilities &= qo_qualities_are_probabilities(result);
    for (size_t i = 0; i < report->task_count; i++)
        report->followed[point * report->task_count + i] = follow(result, report->task_names[i]);
    if (result->verdict != QOSOPT_INFEASIBLE) {
        report->feasible_count++;
        work->status = keep_choices(work, point, result);
        report->best = beats_best(report, result->value) ? point : report->best;
    } else if (report->first_infeasible == SIZE_MAX) {
        report->first_infeasible = point;
        work->status = keep_notes(&report->reasons, &result->reasons, &work->error);
    }
    if (work->status == QOSOPT_OK)
        work->status = keep_notes(&report->warnings, &result->warnings, &work->error);
    return work->status == QOSOPT_OK;
}

static qosopt_status run(qosopt_context *context, gathering *work, qosopt_sweep *sweep,
                         char **html) {
    if (!prepare(work, sweep))
        return qo_no_memory(&context->error);
    QO_TRY(qosopt_sweep_run(context, sweep, 0, work->report.point_count, visit, work));
    if (work->status != QOSOPT_OK)
        return qo_no_memory(&context->error);
    qo_text page = {0};
    qo_write_sweep_report(&page, &work->report);
    return qo_text_finish(&page, html, &context->error);
}

qosopt_status qosopt_report_render_sweep(qosopt_context *context, const qosopt_report *report,
                                         qosopt_sweep *sweep, char **html) {
    *html = NULL;
    const size_t points = qosopt_sweep_point_count(sweep);
    if (points > QOSOPT_REPORT_MAX_POINTS)
        return qo_bad_call(&context->error,
                           "%zu points are too many for a report\n"
                           "  Take larger steps, for at most %d; or use 'qosopt sweep'.",
                           points, QOSOPT_REPORT_MAX_POINTS);
    gathering work = {.report = {.sources = report,
                                 .name = sweep->name,
                                 .is_fleet = sweep->is_fleet,
                                 .only_probabilities = true,
                                 .point_count = points,
                                 .best = SIZE_MAX,
                                 .first_infeasible = SIZE_MAX}};
    const qosopt_status status = run(context, &work, sweep, html);
    qo_notes_clear(&work.report.reasons);
    qo_notes_clear(&work.report.warnings);
    qo_arena_clear(&work.arena);
    return status;
}
