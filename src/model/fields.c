/* To add a field, add its row here, and its enumerator to the public header if it is a number. */
#include "model/fields.h"

#include "model/platform.h"
#include "model/verification.h"

#include <math.h>
#include <string.h>

#define NUMBER(value) .number = (double)(value)
#define WHEN(applies, value) .number = ((applies) ? (double)(value) : NAN)
#define FIGURE(name) .figure = (QOSOPT_##name + 1)
#define TIME(name) .time = (QOSOPT_##name + 1)
#define COST(margin)                                                                               \
    QO_AS_NUMBER, WHEN(counted, capacity->costs[QO_MARGIN_##margin]), FIGURE(COST_OF_##margin)
#define COLUMN(place, words) .rank = (place), .heading = (words)

enum {
    CSV = QO_IN_CSV,
    CSV_SECOND = QO_IN_CSV_SECOND,
    CSV_THIRD = QO_IN_CSV_THIRD,
    CSV_LAST = QO_IN_CSV_LAST,
    SWEEP = QO_IN_SWEEP,
    RESUME = QO_IN_RESUME,
    TABLE = QO_IN_TABLE,
    VERBOSE = QO_IN_VERBOSE_TABLE,
    TRACE_TABLE = QO_IN_TRACE_TABLE,
    REPORT = QO_IN_REPORT
};

static double freeze_number(qosopt_time freeze) {
    return freeze == QO_UNBOUNDED ? INFINITY : freeze == QO_FREEZE_UNKNOWN ? NAN : (double)freeze;
}

qosopt_time qo_field_time(const qo_result_field *field) {
    return isnan(field->number)   ? QO_FREEZE_UNKNOWN
           : isinf(field->number) ? QO_UNBOUNDED
                                  : (qosopt_time)field->number;
}

qo_result_fields qo_task_fields(const qosopt_result *result, const qo_reservation *copy) {
    const qo_task *const task = copy->task;
    const qo_reservation *const first = result->reservations;
    const qo_platform *const platform = result->scenario->platform;
    const qo_trace_findings *const trace = &copy->trace;
    const bool millicores = qo_platform_has_field(platform, "millicores");
    const bool threads = qo_platform_has_field(platform, "threads");
    const bool traced = task->execution && task->execution->times.shape == QO_TRACE;
    const bool pooled = result->scenario->pooled;
    const bool replayed = trace->jobs > 0;
    const bool has_freeze = copy->freeze != QO_FREEZE_UNKNOWN;
    const bool shows_freeze = task->wants_freeze || (replayed && has_freeze);
    return (qo_result_fields){{
        {"name", QO_AS_TEXT, .text = copy->name, .in = CSV | RESUME},
        {"cpu", QO_AS_CPU, NUMBER(copy->cpu), .in = CSV | RESUME | TABLE | REPORT,
         COLUMN(10, platform->cpu_heading),
         .needless = !platform->cpu_heading || result->scenario->cpus == 1},
        {"period_us", QO_AS_TIME, WHEN(task->period > 0, task->period), TIME(TASK_PERIOD),
         .in = CSV | RESUME},
        {"deadline_us", QO_AS_TIME, NUMBER(task->deadline), TIME(TASK_DEADLINE),
         .in = CSV | RESUME | VERBOSE, COLUMN(50, "Deadline"),
         .needless = task->deadline == task->period},
        {"server_period_us", QO_AS_TIME, NUMBER(task->server_period), TIME(TASK_SERVER_PERIOD),
         .in = CSV | RESUME | TABLE | REPORT, COLUMN(30, platform->period_heading),
         .needless = !platform->period_heading},
        {"budget_us", QO_AS_BUDGET, NUMBER(copy->budget), TIME(TASK_BUDGET),
         .in = CSV | SWEEP | RESUME | TABLE | REPORT, COLUMN(20, platform->heading),
         .report_heading = platform->report.heading},
        {"bandwidth", QO_AS_SHARE, NUMBER(copy->bandwidth), FIGURE(TASK_BANDWIDTH),
         .in = CSV | (millicores ? 0 : TABLE | REPORT), COLUMN(40, "Of a CPU"),
         .report_heading = "CPU share"},
        {"probability", QO_AS_PROBABILITY, NUMBER(copy->probability), FIGURE(TASK_PROBABILITY),
         .in = CSV | SWEEP | RESUME | TABLE | REPORT, COLUMN(60, "On time")},
        {"miss_probability", QO_AS_MISS, NUMBER(copy->miss), FIGURE(TASK_MISS_PROBABILITY),
         .in = CSV | RESUME | VERBOSE, COLUMN(90, "Miss rate")},
        {NULL, QO_AS_ODDS, NUMBER(copy->miss), .in = TABLE | REPORT, COLUMN(100, "Misses")},
        {"quality", QO_AS_QUALITY, WHEN(qo_has_known_quality(copy), copy->quality),
         FIGURE(TASK_QUALITY), .in = CSV | SWEEP | RESUME | TABLE | REPORT, COLUMN(110, "Quality"),
         .needless = qo_quality_is_default(&task->quality)},
        {"solver", QO_AS_TEXT, .text = copy->solver, .in = CSV | VERBOSE, COLUMN(140, "Solver"),
         .needless = strcmp(copy->solver, first->solver) == 0},
        {"resolution_us", QO_AS_TIME, NUMBER(copy->resolution), TIME(TASK_RESOLUTION),
         .in = CSV | VERBOSE, COLUMN(150, "Grid"),
         .needless = copy->resolution == first->resolution},
        {"miss_error", QO_AS_MISS_ERROR, NUMBER(copy->miss_error), FIGURE(TASK_MISS_ERROR),
         .in = CSV | TABLE, COLUMN(70, "At most")},
        {"exact_probability", QO_AS_PROBABILITY, NUMBER(copy->exact_probability),
         FIGURE(TASK_EXACT_PROBABILITY), .in = CSV | TABLE, COLUMN(80, "Exact")},
        {"min_quality", QO_AS_NUMBER, NUMBER(task->min_quality), .in = CSV},
        {"min_probability", QO_AS_PERCENT, NUMBER(qo_stated_complement(task->max_miss)), .in = CSV},
        {NULL, QO_AS_FLOORS, .in = VERBOSE | REPORT, COLUMN(130, "Floor")},
        {"meets_floor", QO_AS_FLAG, NUMBER(copy->meets_floor), FIGURE(TASK_MEETS_FLOOR), .in = CSV},
        {"limiting", QO_AS_FLAG, NUMBER(copy->limiting), FIGURE(TASK_LIMITING), .in = CSV},

        /* A percentile with no `freeze_us` says that the freeze is unbounded. */
        {"freeze_us", QO_AS_FREEZE, .number = freeze_number(copy->freeze), FIGURE(TASK_FREEZE),
         .in = CSV_LAST | SWEEP | RESUME | TABLE | REPORT, COLUMN(120, "Freeze"),
         .needless = !shows_freeze},
        {"freeze_percentile", QO_AS_PERCENT,
         WHEN(has_freeze, qo_stated_complement(task->freeze_tail)), .in = CSV_LAST | RESUME,
         .needless = !shows_freeze},
        {"max_freeze_us", QO_AS_FREEZE, .number = freeze_number(task->max_freeze), .in = CSV_LAST,
         .needless = !shows_freeze},
        {"millicores", QO_AS_NUMBER, WHEN(millicores, qo_budget_in_units(task, copy->budget)),
         FIGURE(TASK_MILLICORES), .in = CSV_LAST | SWEEP, .needless = !millicores},
        {"threads", QO_AS_NUMBER, WHEN(threads, qo_task_threads(task)), FIGURE(TASK_THREADS)},
        {"isolated_probability", QO_AS_PROBABILITY,
         WHEN(pooled, qo_probability_from_miss(copy->isolated_miss)),
         FIGURE(TASK_ISOLATED_PROBABILITY), .in = CSV_LAST | SWEEP | RESUME | TABLE | REPORT,
         COLUMN(105, "Isolated"), .report_heading = "On time if isolated", .needless = !pooled},
        {"mean_load", QO_AS_CPUS, WHEN(pooled, copy->mean_load), FIGURE(TASK_MEAN_LOAD),
         .in = CSV_LAST | TABLE | REPORT, COLUMN(45, "Mean CPUs"), .needless = !pooled},
        {"choice", QO_AS_TEXT, .text = task->choice,
         .in = CSV_LAST | SWEEP | RESUME | TABLE | REPORT, COLUMN(5, "Choice"),
         .needless = !task->choice},
        {"quality_unit", QO_AS_TEXT, .text = task->quality.unit},
        {"confidence", QO_AS_PERCENT, WHEN(traced && task->confidence > 0, task->confidence),
         .in = TRACE_TABLE, COLUMN(60, "Confidence")},

        {"trace.jobs", QO_AS_NUMBER, WHEN(replayed, trace->jobs), FIGURE(TASK_TRACE_JOBS),
         .in = CSV_THIRD | TRACE_TABLE, COLUMN(10, "Jobs"), .needless = !traced},
        {"trace.order", QO_AS_TEXT,
         .text = traced && replayed ? qo_order_names[task->execution->order] : NULL,
         .in = CSV_THIRD | TRACE_TABLE, COLUMN(20, "Order"), .needless = !traced},
        {"trace.recorded_miss_probability", QO_AS_MISS, WHEN(replayed, trace->recorded_miss),
         FIGURE(TASK_RECORDED_MISS), .in = CSV_THIRD | TRACE_TABLE,
         COLUMN(30, "Miss rate as recorded"), .needless = !traced},
        {"trace.independent_miss_probability", QO_AS_MISS, WHEN(replayed, trace->independent_miss),
         FIGURE(TASK_INDEPENDENT_MISS), .in = CSV_THIRD | TRACE_TABLE, COLUMN(50, "If independent"),
         .needless = !traced},
        {"trace.recorded_miss_low", QO_AS_INTERVAL, WHEN(replayed, trace->low),
         FIGURE(TASK_RECORDED_MISS_LOW), .in = CSV_THIRD | TRACE_TABLE, COLUMN(40, "95% interval"),
         .needless = !traced},
        {"trace.recorded_miss_high", QO_AS_MISS, WHEN(replayed, trace->high),
         FIGURE(TASK_RECORDED_MISS_HIGH), .in = CSV_THIRD, .needless = !traced},
    }};
}

static qo_result_fields fleet_fields(const qosopt_result *result) {
    const qosopt_scenario *const scenario = result->scenario;
    const qo_fleet *const fleet = result->fleet;
    const bool found = result->verdict != QOSOPT_INFEASIBLE;
    return (qo_result_fields){{
        {"version", QO_AS_NUMBER, NUMBER(1)},
        {"name", QO_AS_TEXT, .text = *scenario->name ? scenario->name : NULL},
        {"status", QO_AS_TEXT, .text = qo_verdict_name(result->verdict), .in = SWEEP | RESUME},
        {"proved", QO_AS_FLAG, WHEN(!found, qo_is_proved_infeasible(result)),
         FIGURE(INFEASIBILITY_PROVED)},
        {"estimate", QO_AS_FLAG, WHEN(qo_platform_has_field(scenario->platform, "estimate"), true)},
        {"streams", QO_AS_NUMBER, NUMBER(qo_scenario_copies(scenario)), .in = SWEEP | RESUME},
        {"spare", QO_AS_NUMBER, NUMBER(scenario->spare), .in = RESUME},
        {"cost", QO_AS_NUMBER, NUMBER(result->value), FIGURE(FLEET_COST), .in = SWEEP | RESUME},
        {"bound", QO_AS_NUMBER, NUMBER(result->bound), FIGURE(FLEET_BOUND), .in = SWEEP},
        {"cost_per_stream", QO_AS_NUMBER, WHEN(found, fleet->stream_cost),
         FIGURE(FLEET_COST_PER_STREAM), .in = SWEEP},
        {"machine_count", QO_AS_NUMBER, WHEN(found, fleet->machine_count), .in = SWEEP},
        {"fleet", QO_AS_TEXT, .text = fleet->summary, .in = SWEEP | RESUME},
    }};
}

qo_result_fields qo_machine_fields(const qo_machine *machine) {
    const qo_machine_group *const group = machine->group;
    return (qo_result_fields){{
        {"name", QO_AS_TEXT, .text = machine->name, .in = CSV, .flat_key = "machine"},
        {"type", QO_AS_TEXT, .text = group->type->name, .in = CSV},
        {"cost", QO_AS_NUMBER, NUMBER(group->type->cost), .in = CSV},
        {"standby", QO_AS_FLAG, NUMBER(!group->result), .in = CSV},
        {"cpus_used", QO_AS_NUMBER, NUMBER(qo_cpus_taken(group->result)), .in = CSV},
        {"limit", QO_AS_TEXT, .text = group->limit, .in = CSV},
    }};
}

qo_result_fields qo_placed_fields(const qo_reservation *first) {
    const qo_task *const task = first->task;
    const bool millicores = qo_platform_has_field(task->platform, "millicores");
    return (qo_result_fields){{
        {"name", QO_AS_TEXT, .text = task->name, .in = CSV, .flat_key = "task"},
        {"copies", QO_AS_NUMBER, NUMBER(task->count), .in = CSV},
        {"choice", QO_AS_TEXT, .text = task->choice, .in = CSV},
        {"server_period_us", QO_AS_TIME, NUMBER(task->server_period), .in = CSV},
        {"budget_us", QO_AS_BUDGET, NUMBER(first->budget), .in = CSV},
        {"millicores", QO_AS_NUMBER, WHEN(millicores, qo_budget_in_units(task, first->budget)),
         .in = CSV},
        {"probability", QO_AS_PROBABILITY, NUMBER(first->probability), .in = CSV},
        {"quality", QO_AS_QUALITY, NUMBER(first->quality), .in = CSV},
    }};
}

qo_result_fields qo_overall_fields(const qosopt_result *result) {
    if (result->fleet)
        return fleet_fields(result);
    const qosopt_scenario *const scenario = result->scenario;
    const qo_platform *const platform = scenario->platform;
    const qo_capacity *const capacity = &result->capacity;
    const bool described = qo_platform_has_field(platform, "platform");
    const bool counted = capacity->task && scenario->pooled;
    const bool proved = qo_is_proved_infeasible(result);
    return (qo_result_fields){{
        {"version", QO_AS_NUMBER, NUMBER(1)},
        {"name", QO_AS_TEXT, .text = *scenario->name ? scenario->name : NULL, .in = RESUME},
        {"status", QO_AS_TEXT, .text = qo_verdict_name(result->verdict),
         .in = CSV_SECOND | SWEEP | RESUME},
        {"proved", QO_AS_FLAG, WHEN(result->verdict == QOSOPT_INFEASIBLE, proved),
         FIGURE(INFEASIBILITY_PROVED)},
        {"task", QO_AS_TEXT, .text = capacity->task ? capacity->task->name : NULL},
        {"copies", QO_AS_NUMBER, WHEN(capacity->task, capacity->copies), FIGURE(COPIES),
         .in = CSV_SECOND, .needless = !capacity->task},
        {"copies_proved", QO_AS_FLAG, WHEN(capacity->task, capacity->proved),
         FIGURE(COPIES_PROVED)},
        {"isolated_copies", QO_AS_NUMBER, WHEN(counted, capacity->isolated),
         FIGURE(ISOLATED_COPIES), .in = CSV_LAST, .needless = !counted},
        {"limit", QO_AS_TEXT, .text = capacity->limit},
        {"estimate", QO_AS_FLAG, WHEN(qo_platform_has_field(platform, "estimate"), true)},

        {"margins.cap", COST(CAP)},
        {"margins.lag", COST(LAG)},
        {"margins.scale", COST(SCALE)},
        {"margins.confidence", COST(CONFIDENCE)},
        {"margins.isolation", COST(ISOLATION)},

        {"platform.scheduler", QO_AS_TEXT, .text = described ? platform->name : NULL},
        {"platform.cpus", QO_AS_NUMBER, WHEN(described, scenario->width)},
        {"platform.limit", QO_AS_FLAG, WHEN(described, scenario->limit)},
        {"platform.pooled", QO_AS_FLAG, WHEN(scenario->pooled, true)},
        {"platform.lag_us", QO_AS_TIME, WHEN(described, scenario->lag)},

        {"objective.kind", QO_AS_TEXT, .text = qo_objective_names[scenario->objective]},
        {"objective.value", QO_AS_NUMBER, NUMBER(result->value), FIGURE(OBJECTIVE_VALUE),
         .in = SWEEP | RESUME, .flat_key = "objective"},
        {"objective.bound", QO_AS_NUMBER, NUMBER(result->bound), FIGURE(OBJECTIVE_BOUND)},
        {"objective.relaxation", QO_AS_NUMBER, NUMBER(result->relaxation),
         FIGURE(OBJECTIVE_RELAXATION)},

        {"bandwidth.cap", QO_AS_PERCENT, NUMBER(result->cap), FIGURE(BANDWIDTH_CAP), .in = RESUME},
        {"bandwidth.reclaim", QO_AS_FLAG, WHEN(scenario->reclaim, true)},
        {"bandwidth.used", QO_AS_SHARE, NUMBER(result->used), FIGURE(BANDWIDTH_USED), .in = SWEEP,
         .flat_key = "bandwidth_used"},
        {"bandwidth.spare", QO_AS_NUMBER, NUMBER(result->spare), FIGURE(BANDWIDTH_SPARE)},
        {"bandwidth.needed", QO_AS_SHARE, NUMBER(result->needed), FIGURE(BANDWIDTH_NEEDED)},
        {"bandwidth.price", QO_AS_NUMBER, NUMBER(result->price), FIGURE(BANDWIDTH_PRICE)},
        {"bandwidth.cpus_used", QO_AS_NUMBER, NUMBER(result->cpus_used), FIGURE(CPUS_USED)},
        {"bandwidth.cpus", QO_AS_CPU_LIST, NUMBER(scenario->cpus)},
    }};
}

qo_result_fields qo_cpu_fields(const qosopt_result *result, size_t cpu) {
    return (qo_result_fields){{
        {"cpu", QO_AS_CPU, NUMBER(cpu)},
        {"used", QO_AS_SHARE, NUMBER(result->loads[cpu].used), FIGURE(BANDWIDTH_USED)},
        {"spare", QO_AS_NUMBER, NUMBER(result->loads[cpu].spare), FIGURE(BANDWIDTH_SPARE)},
    }};
}

/* Every kind of detail has the same fields. */
qo_result_fields qo_row_fields(const qosopt_row *row) {
    return (qo_result_fields){{
        {"percentile", QO_AS_NUMBER, NUMBER(row->percentile), .in = CSV},
        {NULL, QO_AS_TIME, NUMBER(row->task->period), TIME(TASK_PERIOD)},
        {"deadline_us", QO_AS_TIME, WHEN(row->deadline > 0, row->deadline), TIME(TASK_DEADLINE),
         .in = CSV},
        {NULL, QO_AS_TIME, NUMBER(row->task->server_period), TIME(TASK_SERVER_PERIOD)},
        {"budget_us", QO_AS_BUDGET, NUMBER(row->budget), TIME(TASK_BUDGET), .in = CSV},
        {"bandwidth", QO_AS_SHARE, NUMBER(row->bandwidth), FIGURE(TASK_BANDWIDTH), .in = CSV},
        {"probability", QO_AS_PROBABILITY, NUMBER(row->probability), FIGURE(TASK_PROBABILITY),
         .in = CSV},
        {"miss_probability", QO_AS_MISS, NUMBER(row->miss), FIGURE(TASK_MISS_PROBABILITY),
         .in = CSV},
        {"miss_error", QO_AS_MISS_ERROR, NUMBER(row->miss_error), FIGURE(TASK_MISS_ERROR),
         .in = CSV},
        {"quality", QO_AS_QUALITY, NUMBER(row->quality), FIGURE(TASK_QUALITY), .in = CSV},
        {"solver", QO_AS_TEXT, .text = row->solver, .in = CSV},
        {"kind", QO_AS_TEXT, .text = qo_solver_kind_name(row->kind), .in = CSV},
        {"resolution_us", QO_AS_TIME, WHEN(row->resolution > 0, row->resolution),
         TIME(TASK_RESOLUTION), .in = CSV},
        {"own", QO_AS_FLAG, NUMBER(row->own), .in = CSV},
        {"refusal", QO_AS_TEXT, .text = row->refusal, .in = CSV},
    }};
}

qo_result_fields qo_run_fields(const qosopt_result *result) {
    const qo_verification *const run = result->verification;
    return (qo_result_fields){{
        {"verdict", QO_AS_TEXT, .text = qo_finding_names[run->finding]},
        {"duration_us", QO_AS_TIME, NUMBER(run->duration), FIGURE(RUN_ELAPSED), .in = CSV_SECOND},
        {"interrupted", QO_AS_FLAG, NUMBER(run->interrupted), FIGURE(RUN_INTERRUPTED),
         .in = CSV_SECOND},
        {"placement_enforced", QO_AS_FLAG, NUMBER(run->placement_enforced),
         FIGURE(RUN_PLACEMENT_ENFORCED), .in = CSV_SECOND},
        {"kernel", QO_AS_TEXT, .text = run->kernel, .in = CSV_SECOND},
        {"machine", QO_AS_TEXT, .text = run->machine, .in = CSV_SECOND},
        {"host_cpus", QO_AS_NUMBER, NUMBER(run->host_cpus), FIGURE(RUN_HOST_CPUS),
         .in = CSV_SECOND},
        {"busy_threads", QO_AS_NUMBER, NUMBER(run->busy_threads), FIGURE(RUN_BUSY_THREAD_COUNT)},
    }};
}

qo_result_fields qo_trial_fields(const qosopt_result *result, size_t task) {
    const qo_reservation *const copy = &result->reservations[task];
    const qo_trial *const trial = &result->verification->trials[task];
    const qo_decoded_trial *const video = &trial->decoded;
    const qo_unreserved_trial *const unreserved = &trial->unreserved;
    const bool decoded = trial->is_decoded;
    const bool compared = result->verification->has_unreserved;
    const double jobs = trial->jobs ? (double)trial->jobs : NAN;
    return (qo_result_fields){{
        {"name", QO_AS_TEXT, .text = copy->name, .in = CSV},
        {"budget_us", QO_AS_BUDGET, NUMBER(copy->budget), .in = CSV},
        {"server_period_us", QO_AS_TIME, NUMBER(copy->task->server_period), .in = CSV},
        {"jobs", QO_AS_NUMBER, NUMBER(trial->jobs), FIGURE(TRIAL_JOBS), .in = CSV},
        {"missed", QO_AS_NUMBER, NUMBER(trial->missed), FIGURE(TRIAL_MISSED), .in = CSV},
        {"predicted", QO_AS_NUMBER, NUMBER(trial->predicted), FIGURE(TRIAL_PREDICTED), .in = CSV},
        {"allowed", QO_AS_NUMBER, NUMBER(qo_trial_allowance(trial)), FIGURE(TRIAL_ALLOWED),
         .in = CSV},
        {"miss_rate", QO_AS_MISS, .number = (double)trial->missed / jobs, .in = CSV},
        {"miss_rate_low", QO_AS_INTERVAL, NUMBER(trial->low), FIGURE(TRIAL_MISS_LOW), .in = CSV},
        {"miss_rate_high", QO_AS_MISS, NUMBER(trial->high), FIGURE(TRIAL_MISS_HIGH), .in = CSV},
        {"predicted_miss_rate", QO_AS_MISS, .number = (double)trial->predicted / jobs, .in = CSV},
        {"miss_probability", QO_AS_MISS, NUMBER(copy->miss), .in = CSV},
        {"verdict", QO_AS_TEXT, .text = qo_finding_names[trial->finding], .in = CSV},

        {"longest_freeze_us", QO_AS_FREEZE, .number = freeze_number(trial->longest_freeze),
         FIGURE(TRIAL_LONGEST_FREEZE), .in = CSV_LAST},
        {"freeze_us", QO_AS_FREEZE, .number = freeze_number(copy->freeze), .in = CSV_LAST},
        {"cause", QO_AS_TEXT, .text = qosopt_result_trial_cause(result, task), .in = CSV_LAST},
        {"decoded", QO_AS_FLAG, NUMBER(decoded), .in = CSV_LAST},
        {"promised", QO_AS_NUMBER, WHEN(decoded, video->promised), FIGURE(TRIAL_PROMISED),
         .in = CSV_LAST},
        {"psnr_db", QO_AS_NUMBER, WHEN(decoded, video->psnr), FIGURE(TRIAL_PSNR), .in = CSV_LAST},
        {"promised_psnr_db", QO_AS_NUMBER, WHEN(decoded, video->promised_psnr),
         FIGURE(TRIAL_PROMISED_PSNR), .in = CSV_LAST},
        {"jobs_past_max_freeze", QO_AS_NUMBER, WHEN(decoded, video->long_freezes),
         FIGURE(TRIAL_JOBS_PAST_MAX_FREEZE), .in = CSV_LAST},
        {"slowdown", QO_AS_NUMBER, WHEN(decoded, video->slowdown), FIGURE(TRIAL_SLOWDOWN),
         .in = CSV_LAST},
        {"least_budget_us", QO_AS_BUDGET,
         WHEN(decoded && video->least_budget > 0, video->least_budget), FIGURE(TRIAL_LEAST_BUDGET),
         .in = CSV_LAST},
        {"scale", QO_AS_NUMBER, WHEN(decoded && qo_trial_cause(trial) != QO_NO_CAUSE, video->scale),
         FIGURE(TRIAL_SCALE), .in = CSV_LAST},
        {"unreserved_jobs", QO_AS_NUMBER, WHEN(compared, unreserved->jobs),
         FIGURE(TRIAL_UNRESERVED_JOBS), .in = CSV_LAST},
        {"unreserved_missed", QO_AS_NUMBER, WHEN(compared, unreserved->missed),
         FIGURE(TRIAL_UNRESERVED_MISSED), .in = CSV_LAST},
        {"unreserved_longest_freeze_us", QO_AS_FREEZE, WHEN(compared, unreserved->longest_freeze),
         FIGURE(TRIAL_UNRESERVED_LONGEST_FREEZE), .in = CSV_LAST},
        {"unreserved_psnr_db", QO_AS_NUMBER, WHEN(compared && decoded, unreserved->psnr),
         FIGURE(TRIAL_UNRESERVED_PSNR), .in = CSV_LAST},
        {"fingerprint", QO_AS_TEXT, .text = trial->fingerprint},
    }};
}

qo_result_fields qo_task_columns(const qosopt_result *result) {
    const qo_reservation *const copies = result->reservations;
    qo_result_fields columns = qo_task_fields(result, copies);
    for (size_t i = 1; i < result->count; i++) {
        if (copies[i].task == copies[i - 1].task && copies[i].budget == copies[i - 1].budget)
            continue;
        const qo_result_fields fields = qo_task_fields(result, &copies[i]);
        for (size_t k = 0; fields.at[k].kind; k++)
            columns.at[k].needless &= fields.at[k].needless;
    }
    return columns;
}

qo_result_fields qo_unsolved_columns(const qosopt_scenario *scenario, const qo_task *task) {
    qo_reservation copy = {.task = task, .solver = task->solver, .freeze = QO_FREEZE_UNKNOWN};
    const qosopt_result result = {.scenario = (qosopt_scenario *)scenario, .reservations = &copy};
    return qo_task_fields(&result, &copy);
}

bool qo_has_column(const qosopt_result *result, const char *key) {
    const qo_result_fields columns = qo_task_columns(result);
    for (const qo_result_field *column = columns.at; column->kind; column++)
        if (column->key && strcmp(column->key, key) == 0)
            return !column->needless;
    return false;
}

size_t qo_order_columns(const qo_result_fields *columns, qo_showing table,
                        size_t order[QO_MOST_FIELDS]) {
    size_t count = 0;
    for (size_t i = 0; columns->at[i].kind; i++) {
        if (!(columns->at[i].in & table) || columns->at[i].needless)
            continue;
        size_t place = count++;
        for (; place > 0 && columns->at[order[place - 1]].rank > columns->at[i].rank; place--)
            order[place] = order[place - 1];
        order[place] = i;
    }
    return count;
}

/* The C API. A caller built for a later release may ask for an enumerator that has no row. */

static double figure_in(const qo_result_field *field, unsigned figure) {
    for (; field->kind; field++)
        if (field->figure > 0 && (unsigned)field->figure - 1 == figure)
            return field->number;
    return NAN;
}

static qosopt_time time_in(const qo_result_field *field, unsigned time) {
    for (; field->kind; field++)
        if (field->time > 0 && (unsigned)field->time - 1 == time && !isnan(field->number))
            return qo_field_time(field);
    return 0;
}

double qosopt_result_figure(const qosopt_result *result, qosopt_figure figure) {
    return figure_in(qo_overall_fields(result).at, figure);
}

double qosopt_result_cpu_figure(const qosopt_result *result, size_t cpu, qosopt_figure figure) {
    return cpu < (size_t)result->scenario->cpus ? figure_in(qo_cpu_fields(result, cpu).at, figure)
                                                : NAN;
}

double qosopt_result_task_figure(const qosopt_result *result, size_t task,
                                 qosopt_task_figure figure) {
    return task < result->count
               ? figure_in(qo_task_fields(result, &result->reservations[task]).at, figure)
               : NAN;
}

qosopt_time qosopt_result_task_time(const qosopt_result *result, size_t task,
                                    qosopt_task_time time) {
    return task < result->count
               ? time_in(qo_task_fields(result, &result->reservations[task]).at, time)
               : 0;
}

double qosopt_row_figure(const qosopt_row *row, qosopt_task_figure figure) {
    return figure_in(qo_row_fields(row).at, figure);
}

qosopt_time qosopt_row_time(const qosopt_row *row, qosopt_task_time time) {
    return time_in(qo_row_fields(row).at, time);
}

double qosopt_result_run_figure(const qosopt_result *result, qosopt_run_figure figure) {
    return result->verification ? figure_in(qo_run_fields(result).at, figure) : NAN;
}

double qosopt_result_trial_figure(const qosopt_result *result, size_t task,
                                  qosopt_trial_figure figure) {
    return result->verification && task < result->count
               ? figure_in(qo_trial_fields(result, task).at, figure)
               : NAN;
}
