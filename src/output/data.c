/* A result for programs: its lists of fields as JSON and CSV. */
#include "model/resources.h"
#include "model/verification.h"
#include "output/result.h"

#include <math.h>
#include <string.h>

static const char *const DETAILS[QO_DETAILS] = {[QOSOPT_RESPONSE_TIMES] = "response_times",
                                                [QOSOPT_PERCENTILES] = "percentiles",
                                                [QOSOPT_BUDGET_CURVE] = "curve",
                                                [QOSOPT_COMPARISON] = "comparison"};

/* What has none is left out of JSON, and is an empty cell in CSV. */
static bool has_value(const qo_result_field *field) {
    return field->kind == QO_AS_TEXT ? field->text != NULL : isfinite(field->number);
}

static void write_members(qo_json *json, const qosopt_result *result, const qo_result_field *field);

static void write_object(qo_json *json, const qosopt_result *result,
                         const qo_result_field *fields) {
    qo_json_begin_object(json, NULL);
    write_members(json, result, fields);
    qo_json_end_object(json);
}

static void write_member(qo_json *json, const qosopt_result *result, const char *key,
                         const qo_result_field *field) {
    if (field->kind == QO_AS_TEXT) {
        qo_json_string(json, key, field->text);
    } else if (field->kind == QO_AS_FLAG) {
        qo_json_bool(json, key, field->number != 0);
    } else if (qo_is_time(field)) {
        qo_json_microseconds(json, key, qo_field_time(field));
    } else if (field->kind == QO_AS_CPU_LIST) {
        qo_json_begin_array(json, key);
        for (size_t cpu = 0; cpu < (size_t)result->scenario->cpus; cpu++)
            write_object(json, result, qo_cpu_fields(result, cpu).at);
        qo_json_end_array(json);
    } else {
        qo_json_number(json, key, field->number);
    }
}

/* Neighbours whose keys start with the same "a." go in one object. */
static void write_members(qo_json *json, const qosopt_result *result,
                          const qo_result_field *field) {
    qo_label open = {""};
    for (; field->kind; field++) {
        if (!field->key || !has_value(field))
            continue;
        const char *const dot = strchr(field->key, '.');
        qo_label object = {""};
        memcpy(object.text, field->key, dot ? (size_t)(dot - field->key) : 0);
        const bool moves = strcmp(object.text, open.text) != 0;
        if (moves && *open.text)
            qo_json_end_object(json);
        if (moves && dot)
            qo_json_begin_object(json, object.text);
        open = object;
        write_member(json, result, dot ? dot + 1 : field->key, field);
    }
    if (*open.text)
        qo_json_end_object(json);
}

static void write_details(qo_json *json, const qosopt_result *result, const qo_reservation *copy) {
    for (size_t kind = 0; kind < QO_DETAILS; kind++) {
        const qo_detail *const detail = copy->details[kind];
        if (!detail)
            continue;
        qo_json_begin_object(json, DETAILS[kind]);
        qo_json_begin_array(json, "rows");
        for (size_t i = 0; i < detail->count; i++)
            write_object(json, result, qo_row_fields(&detail->rows[i]).at);
        qo_json_end_array(json);
        qo_json_notes(json, "notes", &detail->notes);
        qo_json_end_object(json);
    }
}

static void write_machine(qo_json *json, const qo_machine *machine) {
    const qosopt_result *const load = machine->group->result;
    qo_json_begin_object(json, NULL);
    write_members(json, load, qo_machine_fields(machine).at);
    qo_json_begin_object(json, "uses");
    for (size_t i = 0; load && i < load->scenario->has.count; i++)
        qo_json_number(json, load->scenario->has.at[i].name,
                       qo_amount_used(load->scenario, &load->scenario->has.at[i]));
    qo_json_end_object(json);
    qo_json_begin_array(json, "tasks");
    for (size_t i = 0; load && i < load->count; i += load->reservations[i].task->count) {
        const qo_reservation *const first = &load->reservations[i];
        qo_json_begin_object(json, NULL);
        write_members(json, load, qo_placed_fields(first).at);
        if (load->scenario->cpus > 1) {
            qo_json_begin_array(json, "cpus");
            for (size_t copy = 0; copy < first->task->count; copy++)
                qo_json_integer(json, NULL, first[copy].cpu);
            qo_json_end_array(json);
        }
        qo_json_end_object(json);
    }
    qo_json_end_array(json);
    qo_json_end_object(json);
}

static void write_fleet(qo_json *json, const qosopt_result *result) {
    const qosopt_scenario *const scenario = result->scenario;
    const qo_fleet *const fleet = result->fleet;
    qo_json_begin_array(json, "types");
    for (size_t i = 0; fleet->bill && i < scenario->type_count; i++) {
        const qo_bill_line *const line = &fleet->bill[i];
        write_object(json, result,
                     (qo_result_field[]){{"name", QO_AS_TEXT, .text = scenario->types[i].name},
                                         {"count", QO_AS_NUMBER, .number = (double)line->count},
                                         {"standby", QO_AS_NUMBER, .number = (double)line->standby},
                                         {"cost", QO_AS_NUMBER, .number = line->cost},
                                         {"limit", QO_AS_TEXT, .text = line->limit},
                                         {0}});
    }
    qo_json_end_array(json);
    qo_json_begin_array(json, "tasks");
    for (size_t i = 0; fleet->bill && i < scenario->task_count; i++)
        write_object(json, result,
                     (qo_result_field[]){
                         {"name", QO_AS_TEXT, .text = scenario->tasks[i].name},
                         {"copies", QO_AS_NUMBER, .number = (double)scenario->tasks[i].count},
                         {"cost_per_stream", QO_AS_NUMBER, .number = fleet->copy_costs[i]},
                         {0}});
    qo_json_end_array(json);
    qo_json_begin_array(json, "machines");
    for (size_t i = 0; i < fleet->machine_count; i++)
        write_machine(json, &fleet->machines[i]);
    qo_json_end_array(json);
}

static void write_tasks(qo_json *json, const qosopt_result *result) {
    qo_json_begin_array(json, "tasks");
    for (size_t i = 0; i < result->count; i++) {
        qo_json_begin_object(json, NULL);
        write_members(json, result, qo_task_fields(result, &result->reservations[i]).at);
        write_details(json, result, &result->reservations[i]);
        qo_json_end_object(json);
    }
    qo_json_end_array(json);
}

void qo_write_result_members(qo_json *json, const qosopt_result *result) {
    write_members(json, result, qo_overall_fields(result).at);
    (result->fleet ? write_fleet : write_tasks)(json, result);
    qo_json_notes(json, "reasons", &result->reasons);
    qo_json_notes(json, "warnings", &result->warnings);
}

void qo_write_verification_member(qo_json *json, const qosopt_result *result) {
    qo_json_begin_object(json, "verification");
    write_members(json, result, qo_run_fields(result).at);
    qo_json_begin_array(json, "tasks");
    for (size_t i = 0; i < result->count; i++)
        write_object(json, result, qo_trial_fields(result, i).at);
    qo_json_end_array(json);
    qo_json_begin_array(json, "notes");
    for (size_t i = 0; i < result->verification->note_count; i++)
        qo_json_string(json, NULL, result->verification->notes[i]);
    qo_json_end_array(json);
    qo_json_end_object(json);
}

void qo_write_cell(qo_csv *csv, const qo_result_field *field) {
    if (!has_value(field))
        qo_csv_string(csv, "");
    else if (field->kind == QO_AS_TEXT)
        qo_csv_string(csv, field->text);
    else if (field->kind == QO_AS_FLAG)
        qo_csv_string(csv, field->number != 0 ? "true" : "false");
    else if (qo_is_time(field))
        qo_csv_microseconds(csv, qo_field_time(field));
    else
        qo_csv_number(csv, field->number);
}

/* Writes the headings when there are no `fields`. */
static void write_part(qo_csv *csv, unsigned part, const qo_result_field *columns,
                       const qo_result_field *fields) {
    for (size_t i = 0; columns[i].kind; i++) {
        if (!(columns[i].in & part) || !qo_keeps_column(&columns[i]))
            continue;
        if (fields)
            qo_write_cell(csv, &fields[i]);
        else
            qo_csv_string(csv, columns[i].key);
    }
}

/* Every row repeats the `shared` fields among its own. */
static void write_row(qo_csv *csv, const qo_result_field *shared, const qo_result_field *columns,
                      const qo_result_field *fields) {
    for (unsigned part = QO_IN_CSV; part <= QO_IN_CSV_LAST; part *= 2) {
        write_part(csv, part, columns, fields);
        if (shared)
            write_part(csv, part, shared, fields ? shared : NULL);
    }
    qo_csv_end_row(csv);
}

static bool has_details(const qosopt_result *result) {
    for (size_t i = 0; i < result->count; i++)
        for (size_t kind = 0; kind < QO_DETAILS; kind++)
            if (result->reservations[i].details[kind])
                return true;
    return false;
}

static void write_detail_rows(qo_csv *csv, const qosopt_result *result) {
    const qo_result_fields columns =
        qo_row_fields(&(qosopt_row){.task = result->reservations->task});
    qo_csv_string(csv, "name");
    qo_csv_string(csv, "detail");
    write_row(csv, NULL, columns.at, NULL);
    for (size_t task = 0; task < result->count; task++) {
        for (size_t kind = 0; kind < QO_DETAILS; kind++) {
            const qo_detail *const detail = result->reservations[task].details[kind];
            for (size_t i = 0; detail && i < detail->count; i++) {
                qo_csv_string(csv, result->reservations[task].name);
                qo_csv_string(csv, DETAILS[kind]);
                write_row(csv, NULL, columns.at, qo_row_fields(&detail->rows[i]).at);
            }
        }
    }
}

/* A row for each task of each machine, and one for a machine that has none. */
static void write_fleet_rows(qo_csv *csv, const qosopt_result *result) {
    const qo_machine_group none = {.type = result->scenario->types};
    const qo_result_fields headings[] = {
        qo_machine_fields(&(qo_machine){"", &none}),
        qo_placed_fields(&(qo_reservation){.task = result->scenario->tasks})};
    for (size_t i = 0; i < 2; i++)
        for (const qo_result_field *at = headings[i].at; at->kind; at++)
            qo_csv_string(csv, at->flat_key ? at->flat_key : at->key);
    qo_csv_end_row(csv);
    for (size_t i = 0; i < result->fleet->machine_count; i++) {
        const qo_result_fields own = qo_machine_fields(&result->fleet->machines[i]);
        const qosopt_result *const load = result->fleet->machines[i].group->result;
        for (size_t k = 0; load && k < load->count; k += load->reservations[k].task->count)
            write_row(csv, qo_placed_fields(&load->reservations[k]).at, own.at, own.at);
        if (load)
            continue;
        write_part(csv, QO_IN_CSV, own.at, own.at);
        for (const qo_result_field *at = headings[1].at; at->kind; at++)
            qo_csv_string(csv, "");
        qo_csv_end_row(csv);
    }
}

void qo_write_result_rows(qo_csv *csv, const qosopt_result *result) {
    if (result->fleet) {
        write_fleet_rows(csv, result);
        return;
    }
    if (has_details(result)) {
        write_detail_rows(csv, result);
        return;
    }
    const qo_result_fields overall = qo_overall_fields(result);
    const qo_result_fields columns = qo_task_columns(result);
    write_row(csv, overall.at, columns.at, NULL);
    for (size_t i = 0; i < result->count; i++)
        write_row(csv, overall.at, columns.at, qo_task_fields(result, &result->reservations[i]).at);
}

void qo_write_verification_rows(qo_csv *csv, const qosopt_result *result) {
    const qo_result_fields run = qo_run_fields(result);
    const qo_result_fields columns = qo_trial_fields(result, 0);
    write_row(csv, run.at, columns.at, NULL);
    for (size_t i = 0; i < result->count; i++)
        write_row(csv, run.at, columns.at, qo_trial_fields(result, i).at);
}
