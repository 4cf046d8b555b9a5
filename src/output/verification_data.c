#include "base/units.h"
#include "output/record.h"
#include "output/result.h"
#include "output/verification.h"

#include <math.h>

enum {
    TRIAL_FIELDS = 13,
    RUN_FIELDS = 6
};

typedef struct trial_record {
    qo_record_field fields[TRIAL_FIELDS];
} trial_record;

typedef struct run_record {
    qo_record_field fields[RUN_FIELDS];
} run_record;

static trial_record trial_record_of(const qosopt_result *result, size_t index) {
    const qo_reservation *const reservation = &result->reservations[index];
    const qo_trial *const trial = &result->verification->trials[index];
    const double jobs = trial->jobs ? (double)trial->jobs : NAN;
    return (trial_record){{
        {"name", QO_STRING, .string = reservation->name},
        {"budget_us", QO_TIME, .time = reservation->budget},
        {"server_period_us", QO_TIME, .time = reservation->task->server_period},
        {"jobs", QO_NUMBER, .number = (double)trial->jobs},
        {"missed", QO_NUMBER, .number = (double)trial->missed},
        {"predicted", QO_NUMBER, .number = (double)trial->predicted},
        {"allowed", QO_NUMBER, .number = (double)qo_trial_allowance(trial)},
        {"miss_rate", QO_NUMBER, .number = (double)trial->missed / jobs},
        {"miss_rate_low", QO_NUMBER, .number = trial->low},
        {"miss_rate_high", QO_NUMBER, .number = trial->high},
        {"predicted_miss_rate", QO_NUMBER, .number = (double)trial->predicted / jobs},
        {"miss_probability", QO_NUMBER, .number = reservation->miss},
        {"verdict", QO_STRING, .string = qo_finding_names[trial->finding]},
    }};
}

enum {
    PLAYBACK_FIELDS = 15
};

typedef struct playback_record {
    qo_record_field fields[PLAYBACK_FIELDS];
} playback_record;

static qo_record_field figure_field(const char *name, const qosopt_result *result, size_t index,
                                    qosopt_trial_figure figure, double unit) {
    return (qo_record_field){name, QO_NUMBER,
                             .number = qosopt_result_trial_figure(result, index, figure) / unit};
}

/* In CSV these follow the run's own fields, which keeps the earlier columns in their places. */
static playback_record playback_record_of(const qosopt_result *result, size_t index) {
    const qo_trial *const trial = &result->verification->trials[index];
    return (playback_record){{
        figure_field("longest_freeze_us", result, index, QOSOPT_TRIAL_LONGEST_FREEZE, QO_US),
        {"freeze_us", QO_NUMBER,
         .number = qo_freeze_microseconds(result->reservations[index].freeze)},
        {"cause", QO_STRING, .string = qosopt_result_trial_cause(result, index)},
        {"decoded", QO_FLAG, .flag = trial->is_decoded},
        figure_field("promised", result, index, QOSOPT_TRIAL_PROMISED, 1),
        figure_field("psnr_db", result, index, QOSOPT_TRIAL_PSNR, 1),
        figure_field("promised_psnr_db", result, index, QOSOPT_TRIAL_PROMISED_PSNR, 1),
        figure_field("jobs_past_max_freeze", result, index, QOSOPT_TRIAL_JOBS_PAST_MAX_FREEZE, 1),
        figure_field("slowdown", result, index, QOSOPT_TRIAL_SLOWDOWN, 1),
        figure_field("least_budget_us", result, index, QOSOPT_TRIAL_LEAST_BUDGET, QO_US),
        figure_field("scale", result, index, QOSOPT_TRIAL_SCALE, 1),
        figure_field("unreserved_jobs", result, index, QOSOPT_TRIAL_UNRESERVED_JOBS, 1),
        figure_field("unreserved_missed", result, index, QOSOPT_TRIAL_UNRESERVED_MISSED, 1),
        figure_field("unreserved_longest_freeze_us", result, index,
                     QOSOPT_TRIAL_UNRESERVED_LONGEST_FREEZE, QO_US),
        figure_field("unreserved_psnr_db", result, index, QOSOPT_TRIAL_UNRESERVED_PSNR, 1),
    }};
}

static run_record run_record_of(const qo_verification *run) {
    return (run_record){{
        {"duration_us", QO_TIME, .time = run->duration},
        {"interrupted", QO_FLAG, .flag = run->interrupted},
        {"placement_enforced", QO_FLAG, .flag = run->placement_enforced},
        {"kernel", QO_STRING, .string = run->kernel},
        {"machine", QO_STRING, .string = run->machine},
        {"host_cpus", QO_NUMBER, .number = run->host_cpus},
    }};
}

static void write_trials(qo_json *json, const qosopt_result *result) {
    qo_json_begin_array(json, "tasks");
    for (size_t i = 0; i < result->count; i++) {
        qo_json_begin_object(json, NULL);
        qo_write_members(json, trial_record_of(result, i).fields, TRIAL_FIELDS);
        qo_write_members(json, playback_record_of(result, i).fields, PLAYBACK_FIELDS);
        qo_json_string(json, "fingerprint", result->verification->trials[i].fingerprint);
        qo_json_end_object(json);
    }
    qo_json_end_array(json);
}

void qo_write_verification_member(qo_json *json, const qosopt_result *result) {
    const qo_verification *const run = result->verification;
    qo_json_begin_object(json, "verification");
    qo_json_string(json, "verdict", qo_finding_names[run->finding]);
    qo_write_members(json, run_record_of(run).fields, RUN_FIELDS);
    qo_json_integer(json, "busy_threads", run->busy_threads);
    write_trials(json, result);
    qo_json_begin_array(json, "notes");
    for (size_t i = 0; i < run->note_count; i++)
        qo_json_string(json, NULL, run->notes[i]);
    qo_json_end_array(json);
    qo_json_end_object(json);
}

void qo_write_verification_rows(qo_csv *csv, const qosopt_result *result) {
    const run_record run = run_record_of(result->verification);
    qo_write_headings(csv, trial_record_of(result, 0).fields, TRIAL_FIELDS);
    qo_write_headings(csv, run.fields, RUN_FIELDS);
    qo_write_headings(csv, playback_record_of(result, 0).fields, PLAYBACK_FIELDS);
    qo_csv_end_row(csv);
    for (size_t i = 0; i < result->count; i++) {
        qo_write_cells(csv, trial_record_of(result, i).fields, TRIAL_FIELDS);
        qo_write_cells(csv, run.fields, RUN_FIELDS);
        qo_write_cells(csv, playback_record_of(result, i).fields, PLAYBACK_FIELDS);
        qo_csv_end_row(csv);
    }
}
