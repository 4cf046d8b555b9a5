/* A result for programs. JSON and CSV give a task the same fields. */
#include "output/result.h"

#include <math.h>

typedef enum field_kind {
    STRING,
    NUMBER,
    TIME,
    FLAG
} field_kind;

typedef struct field {
    const char *name;
    field_kind kind;
    union {
        const char *string;
        double number;
        qosopt_time time;
        bool flag;
    };
} field;

enum {
    TASK_FIELDS = 18
};

typedef struct task_record {
    field fields[TASK_FIELDS];
} task_record;

const char *qo_verdict_name(qosopt_verdict verdict) {
    static const char *const names[] = {"optimal", "feasible", "infeasible"};
    return names[verdict];
}

/* As the scenario wrote it: 1 - (1 - 0.3) is not 0.3 in doubles. */
static double min_probability(const qo_task *task) {
    return task->max_miss < 1 ? round((1 - task->max_miss) * 1e15) / 1e15 : NAN;
}

static task_record record_of(const qo_reservation *held) {
    const qo_task *const task = held->task;
    return (task_record){{
        {"name", STRING, .string = held->name},
        {"cpu", NUMBER, .number = held->cpu < 0 ? NAN : (double)held->cpu},
        {"period_us", TIME, .time = task->period},
        {"deadline_us", TIME, .time = task->deadline},
        {"server_period_us", TIME, .time = task->server_period},
        {"budget_us", TIME, .time = held->budget},
        {"bandwidth", NUMBER, .number = held->bandwidth},
        {"probability", NUMBER, .number = held->probability},
        {"miss_probability", NUMBER, .number = held->miss},
        {"quality", NUMBER, .number = held->quality},
        {"solver", STRING, .string = held->solver},
        {"resolution_us", TIME, .time = held->resolution},
        {"miss_error", NUMBER, .number = held->miss_error},
        {"exact_probability", NUMBER, .number = held->exact_probability},
        {"min_quality", NUMBER, .number = task->min_quality},
        {"min_probability", NUMBER, .number = min_probability(task)},
        {"meets_floor", FLAG, .flag = held->meets_floor},
        {"limiting", FLAG, .flag = held->limiting},
    }};
}

static void write_member(qo_json *json, const field *member) {
    if (member->kind == STRING)
        qo_json_string(json, member->name, member->string);
    else if (member->kind == NUMBER)
        qo_json_number(json, member->name, member->number);
    else if (member->kind == TIME)
        qo_json_microseconds(json, member->name, member->time);
    else
        qo_json_bool(json, member->name, member->flag);
}

static void write_tasks(qo_json *json, const qosopt_result *result) {
    qo_json_begin_array(json, "tasks");
    for (size_t i = 0; i < result->count; i++) {
        const task_record record = record_of(&result->reservations[i]);
        qo_json_begin_object(json, NULL);
        for (size_t j = 0; j < TASK_FIELDS; j++)
            write_member(json, &record.fields[j]);
        qo_json_end_object(json);
    }
    qo_json_end_array(json);
}

static void write_objective(qo_json *json, const qosopt_result *result) {
    qo_json_begin_object(json, "objective");
    qo_json_string(json, "kind", qo_objective_name(result->scenario->objective));
    qo_json_number(json, "value", result->value);
    qo_json_number(json, "bound", result->bound);
    qo_json_number(json, "relaxation", result->relaxation);
    qo_json_end_object(json);
}

static void write_bandwidth(qo_json *json, const qosopt_result *result) {
    qo_json_begin_object(json, "bandwidth");
    qo_json_number(json, "cap", result->cap);
    qo_json_number(json, "used", result->used);
    qo_json_number(json, "spare", result->spare);
    qo_json_number(json, "needed", result->needed);
    qo_json_number(json, "price", result->price);
    qo_json_begin_array(json, "cpus");
    for (int cpu = 0; cpu < result->scenario->cpus; cpu++) {
        qo_json_begin_object(json, NULL);
        qo_json_integer(json, "cpu", cpu);
        qo_json_number(json, "used", result->loads[cpu].used);
        qo_json_number(json, "spare", result->loads[cpu].spare);
        qo_json_end_object(json);
    }
    qo_json_end_array(json);
    qo_json_end_object(json);
}

void qo_write_result_members(qo_json *json, const qosopt_result *result) {
    qo_json_integer(json, "version", 1);
    if (*result->scenario->name)
        qo_json_string(json, "name", result->scenario->name);
    qo_json_string(json, "status", qo_verdict_name(result->verdict));
    write_objective(json, result);
    write_bandwidth(json, result);
    write_tasks(json, result);
    qo_json_notes(json, "reasons", &result->reasons);
    qo_json_notes(json, "warnings", &result->warnings);
}

static void write_cell(qo_csv *csv, const field *cell) {
    if (cell->kind == STRING)
        qo_csv_string(csv, cell->string);
    else if (cell->kind == NUMBER)
        qo_csv_number(csv, cell->number);
    else if (cell->kind == TIME)
        qo_csv_microseconds(csv, cell->time);
    else
        qo_csv_string(csv, cell->flag ? "true" : "false");
}

void qo_write_result_rows(qo_csv *csv, const qosopt_result *result) {
    const qo_task blank = qo_task_default();
    const task_record headings = record_of(&(qo_reservation){.task = &blank});
    for (size_t j = 0; j < TASK_FIELDS; j++)
        qo_csv_string(csv, headings.fields[j].name);
    qo_csv_string(csv, "status");
    qo_csv_end_row(csv);

    for (size_t i = 0; i < result->count; i++) {
        const task_record record = record_of(&result->reservations[i]);
        for (size_t j = 0; j < TASK_FIELDS; j++)
            write_cell(csv, &record.fields[j]);
        qo_csv_string(csv, qo_verdict_name(result->verdict));
        qo_csv_end_row(csv);
    }
}
