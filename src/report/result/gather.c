/* The report of a result: gathering what it shows, and then its sections in order. */
#include "analysis/details.h"
#include "analysis/solve.h"
#include "report/fleet/page.h"
#include "report/result/sections.h"

#include <math.h>
#include <stdlib.h>

typedef struct gathering {
    qo_report_data report;
    qo_sensitivity sensitivity;

    /* Given budgets would stay in every alternative, so those start from free ones. */
    qosopt_result *optimised;
    qo_sensitivity optimised_sensitivity;
} gathering;

static qo_batch batch_of(const qo_reservation *reservation, double headroom) {
    const qo_task *const task = reservation->task;
    qo_batch batch = {reservation, 0, false, headroom, NAN, NAN};
    if (isfinite(task->min_quality)) {
        batch.floor_quality = task->min_quality;
        batch.floor_miss = 1 - qo_quality_inverse(&task->quality, task->min_quality);
    }
    if (task->max_miss < 1) {
        batch.floor_quality = fmax(batch.floor_quality, qo_task_quality(task, task->max_miss));
        batch.floor_miss = fmin(batch.floor_miss, task->max_miss);
    }
    return batch;
}

static void add_to_batches(qo_report_data *report, size_t index) {
    const qo_reservation *const reservation = &report->result->reservations[index];
    qo_batch *const end = report->batches + report->batch_count;
    qo_batch *batch = end;
    for (qo_batch *at = end; at > report->batches && at[-1].reservation->task == reservation->task;
         at--)
        if (at[-1].reservation->budget == reservation->budget)
            batch = at - 1;
    if (batch == end)
        report->batches[report->batch_count++] = batch_of(reservation, report->headroom[index]);
    batch->copies++;
    batch->spread |= reservation->cpu != batch->reservation->cpu;
}

static int worst_first(const void *a, const void *b) {
    const qo_reservation *const left = ((const qo_batch *)a)->reservation;
    const qo_reservation *const right = ((const qo_batch *)b)->reservation;
    if (left->meets_floor != right->meets_floor)
        return left->meets_floor ? 1 : -1;
    if (left->quality < right->quality || left->quality > right->quality)
        return left->quality < right->quality ? -1 : 1;
    return (left > right) - (left < right);
}

static void pick(qo_report_data *report) {
    bool all_have_headroom = true;
    for (size_t i = 0; i < report->batch_count; i++) {
        const qo_batch *const batch = &report->batches[i];
        bool wanted = report->plotted_count < QO_MOST_PLOTTED;
        for (size_t k = 0; wanted && k < report->plotted_count; k++)
            wanted = report->plotted[k]->reservation->task != batch->reservation->task;
        if (wanted)
            report->plotted[report->plotted_count++] = batch;
        all_have_headroom &= !isnan(batch->headroom);
        if (!report->tightest || batch->headroom < report->tightest->headroom)
            report->tightest = batch;
    }
    if (!all_have_headroom)
        report->tightest = NULL;
}

static qosopt_status add_details(const qo_worker *worker, const qo_report_data *report,
                                 qosopt_result *result) {
    const char *names[QO_MOST_PLOTTED + 1] = {NULL};
    for (size_t i = 0; i < report->plotted_count; i++)
        names[i] = report->plotted[i]->reservation->name;
    const size_t points = report->plotted_count <= QO_MOST_PLOTTED / 2 ? 60 : 30;
    const qo_grid_use grid = report->is_rough ? QO_FOR_PLOTS : QO_OWN_GRID;
    const qo_grid_use times_grid = report->is_rough ? QO_FOR_FIGURES : QO_OWN_GRID;
    QO_TRY(qo_add_detail(worker, result, QOSOPT_BUDGET_CURVE, names,
                         report->is_rough ? points : 2 * points, grid));
    /* A task whose deadlines no solver covers goes without response times. */
    qosopt_status status =
        qo_add_detail(worker, result, QOSOPT_RESPONSE_TIMES, names, points, times_grid);
    for (size_t i = 0; status == QOSOPT_BAD_INPUT && names[i]; i++)
        if (qo_add_detail(worker, result, QOSOPT_RESPONSE_TIMES, (const char *[]){names[i], NULL},
                          points, times_grid) == QOSOPT_NO_MEMORY)
            status = QOSOPT_NO_MEMORY;
    return status == QOSOPT_BAD_INPUT ? QOSOPT_OK : status;
}

static qosopt_status optimise_afresh(const qo_worker *worker, gathering *work) {
    qosopt_scenario *const scenario = qo_scenario_derive(work->report.result->scenario);
    if (!scenario)
        return qo_no_memory(worker->error);
    for (size_t i = 0; i < scenario->task_count; i++)
        scenario->tasks[i].budget = 0;
    const qosopt_status status =
        qo_solve(worker, scenario, qo_optimise, QO_BRIEF_RESULT, &work->optimised);
    qosopt_scenario_free(scenario);
    QO_TRY(status);
    return qo_find_sensitivity(worker, work->optimised, &work->optimised_sensitivity);
}

static qosopt_status count_copies(const qo_worker *worker, qo_report_data *report) {
    const qosopt_scenario *const scenario = report->result->asked;
    for (size_t i = 0, counted = 0; i < report->plotted_count && counted < QO_MOST_COUNTED; i++) {
        const qo_task *const task = qo_whole_task(report->plotted[i]->reservation->task);
        bool is_new = true;
        for (size_t k = 0; k < i; k++)
            is_new &= qo_whole_task(report->plotted[k]->reservation->task) != task;
        if (scenario->pooled && is_new && qo_has_capacity(task))
            QO_TRY(qo_find_capacity_beside(worker, report->result, (size_t)(task - scenario->tasks),
                                           &report->capacities[counted++]));
    }
    return QOSOPT_OK;
}

static void find_room_in_pool(qo_report_data *report) {
    const qosopt_result *const counted = report->capacities[0];
    if (counted) {
        report->largest =
            &report->result->asked->tasks[counted->capacity.task - counted->asked->tasks];
        report->further =
            counted->capacity.copies - qo_fewer(counted->capacity.copies, report->largest->count);
    }
}

static qosopt_status find_room(const qo_worker *worker, qo_report_data *report) {
    const qosopt_result *const result = report->result;
    report->need = NAN;
    find_room_in_pool(report);
    if (result->verdict == QOSOPT_INFEASIBLE || result->scenario->pooled)
        return QOSOPT_OK;
    qosopt_result *floors = NULL;
    QO_TRY(qo_find_need(worker, result, &floors));
    /* On a coarser grid the floors of a full machine may not fit. */
    const bool fit = floors->verdict != QOSOPT_INFEASIBLE;
    const qo_reservation *largest = NULL;
    for (const qo_reservation *at = floors->reservations; at < floors->reservations + floors->count;
         at++)
        if (qo_must_keep_up(at->task) && (!largest || at->bandwidth > largest->bandwidth))
            largest = at;
    qosopt_status status = QOSOPT_OK;
    if (largest) {
        const size_t task = (size_t)(qo_whole_task(largest->task) - floors->asked->tasks);
        report->need = fmin(floors->used, result->used);
        report->largest = &result->asked->tasks[task];
        status = fit ? qo_count_further_copies(worker, floors, task, &report->further) : QOSOPT_OK;
    }
    qosopt_result_free(floors);
    return status;
}

static qo_outcome outcome_of(const qosopt_result *result) {
    return result ? (qo_outcome){result, qo_key_figures_of(result)} : (qo_outcome){0};
}

static qosopt_status gather(const qo_worker *worker, gathering *work, qosopt_result *result) {
    qo_report_data *const report = &work->report;
    report->is_rough = qo_needs_rough_grids(worker->tuning, result);
    QO_TRY(qo_find_sensitivity(worker, result, &work->sensitivity));
    if (result->verdict != QOSOPT_INFEASIBLE)
        QO_TRY(qo_check_kernel(result, &report->kernel, worker->error));
    if (!result->optimised)
        QO_TRY(optimise_afresh(worker, work));
    const qo_sensitivity *const others =
        result->optimised ? &work->sensitivity : &work->optimised_sensitivity;
    for (size_t i = 0; i < QO_ALTERNATIVES; i++)
        report->outcomes[i] = outcome_of(others->alternatives[i]);
    report->outcomes[QO_AS_REPORTED] = outcome_of(result);
    report->outcomes[QO_OPTIMISED] = outcome_of(work->optimised);
    report->histograms = work->sensitivity.histograms;
    report->headroom = work->sensitivity.headroom;

    report->batches = qo_arena_alloc(&work->sensitivity.arena, result->count, sizeof(qo_batch));
    if (!report->batches)
        return qo_no_memory(worker->error);
    for (size_t i = 0; i < result->count; i++)
        add_to_batches(report, i);
    qsort(report->batches, report->batch_count, sizeof(qo_batch), worst_first);
    pick(report);
    QO_TRY(count_copies(worker, report));
    QO_TRY(find_room(worker, report));
    QO_TRY(qo_compare_choices(worker, result, &report->menus));
    return add_details(worker, report, result);
}

static void write_page(qo_text *page, const qo_report_data *report) {
    const qosopt_result *const result = report->result;
    qo_page_begin(page, "CPU reservation report", result->scenario->name, report->sources);
    qo_report_verdict(page, report);
    qo_report_reservations(page, report);
    qo_report_choices(page, report);
    qo_report_pool(page, report);
    qo_report_verification(page, result);
    qo_report_load(page, result);
    qo_report_tasks(page, report);
    qo_report_headroom(page, report);
    qo_report_alternatives(page, report);
    bool used[QO_PLATFORMS] = {0};
    used[qo_platform_index(result->scenario->platform)] = true;
    qo_page_assumptions(page, used, &result->warnings);
    qo_report_settings(page, report);
    qo_page_end(page, report->sources, result->optimised ? "optimise" : "analyse");
}

qosopt_status qosopt_report_render(qosopt_context *context, const qosopt_report *report,
                                   qosopt_result *result, char **html) {
    *html = NULL;
    if (result->fleet) {
        qo_text page = {0};
        QO_TRY(qo_write_fleet_report(&page, report, result, &context->error));
        return qo_text_finish(&page, html, &context->error);
    }
    qo_worker worker;
    QO_TRY(qo_worker_start(context, &worker));
    gathering work = {.report = {.sources = report, .result = result}};
    qosopt_status status = gather(&worker, &work, result);
    qo_worker_stop(&worker);
    if (status == QOSOPT_OK) {
        qo_text page = {0};
        write_page(&page, &work.report);
        status = qo_text_finish(&page, html, &context->error);
    }
    qo_menus_clear(&work.report.menus);
    qo_kernel_check_clear(&work.report.kernel);
    qo_sensitivity_clear(&work.sensitivity);
    qo_sensitivity_clear(&work.optimised_sensitivity);
    qosopt_result_free(work.optimised);
    for (size_t i = 0; i < QO_MOST_COUNTED; i++)
        qosopt_result_free(work.report.capacities[i]);
    return status;
}
