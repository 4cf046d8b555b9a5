/* The fields of a result, each declared once in fields.c. The tables, JSON, CSV, sweeps, the report
 * and the C API all read these lists. */
#ifndef QO_MODEL_FIELDS_H
#define QO_MODEL_FIELDS_H

#include "model/result.h"

/* Programs get every number exactly. The kind says how people see it, rounded toward safety. */
typedef enum qo_field_kind {
    QO_END_OF_FIELDS,
    QO_AS_TEXT,
    QO_AS_FLAG,
    QO_AS_NUMBER,      /* exactly */
    QO_AS_PERCENT,     /* one that the scenario gives */
    QO_AS_CPU,         /* its number */
    QO_AS_SHARE,       /* of a CPU, up */
    QO_AS_CPUS,        /* the same, where it may be several */
    QO_AS_PROBABILITY, /* down */
    QO_AS_MISS,        /* a probability, up */
    QO_AS_ODDS,        /* the same as "1 in 24" */
    QO_AS_MISS_ERROR,  /* as the most that the task's probability may be */
    QO_AS_INTERVAL,    /* down, with the next field as the other end, up */
    QO_AS_QUALITY,     /* down, with the task's unit */
    QO_AS_FLOORS,      /* all of the task's; no value of its own */
    QO_AS_CPU_LIST,    /* qo_cpu_fields for each CPU; likewise */

    /* Nanoseconds here and in the C API, and microseconds in JSON and CSV. */
    QO_AS_TIME,
    QO_AS_BUDGET, /* in the platform's terms */
    QO_AS_FREEZE  /* up; infinite when it has no limit */
} qo_field_kind;

/* Where a field is shown besides JSON, which has all that have a key. */
typedef enum qo_showing {
    /* The parts of a row of CSV, from the left. A released column must keep its place, so a new one
     * goes at the end of the last part. Only the first has columns that no task needs. */
    QO_IN_CSV = 1 << 0,
    QO_IN_CSV_SECOND = 1 << 1,
    QO_IN_CSV_THIRD = 1 << 2,
    QO_IN_CSV_LAST = 1 << 3,

    QO_IN_SWEEP = 1 << 4,  /* its CSV */
    QO_IN_RESUME = 1 << 5, /* a stored row of JSON must still have this value */
    QO_IN_TABLE = 1 << 6,
    QO_IN_TRACE_TABLE = 1 << 7,
    QO_IN_REPORT = 1 << 8,
    QO_IN_VERBOSE_TABLE = 1 << 9
} qo_showing;

typedef struct qo_result_field {
    const char *key; /* "a.b" is inside the object `a` in JSON; NULL when programs do not get it */
    qo_field_kind kind;
    double number;    /* NaN when it does not apply */
    const char *text; /* for QO_AS_TEXT, and NULL likewise */
    int figure, time; /* its enumerator in the C API, plus 1 */

    unsigned in;   /* of qo_showing */
    bool needless; /* this task gives no reason to have its column */
    int rank;      /* tables for people put lower ones further left */
    const char *heading;
    const char *report_heading, *flat_key; /* in the report and in CSV, where those differ */
} qo_result_field;

enum {
    QO_MOST_FIELDS = 48
};

/* A list has the same fields in the same order whatever it is of, and then QO_END_OF_FIELDS. */
typedef struct qo_result_fields {
    qo_result_field at[QO_MOST_FIELDS];
} qo_result_fields;

qo_result_fields qo_overall_fields(const qosopt_result *result);
qo_result_fields qo_cpu_fields(const qosopt_result *result, size_t cpu);
qo_result_fields qo_task_fields(const qosopt_result *result, const qo_reservation *copy);
qo_result_fields qo_row_fields(const qosopt_row *row);

/* Of a fleet: a machine, and the copies on it that begin with this one. */
qo_result_fields qo_machine_fields(const qo_machine *machine);
qo_result_fields qo_placed_fields(const qo_reservation *first);

/* Of a verified result. */
qo_result_fields qo_run_fields(const qosopt_result *result);
qo_result_fields qo_trial_fields(const qosopt_result *result, size_t task);

/* A task's fields for their headings: needless where they are so for every task of the result, or
 * for this task before it is solved. */
qo_result_fields qo_task_columns(const qosopt_result *result);
qo_result_fields qo_unsolved_columns(const qosopt_scenario *scenario, const qo_task *task);

/* Whether the result's tables have a column for the task's field with this key. */
bool qo_has_column(const qosopt_result *result, const char *key);

/* Lists the indices of the columns that this table needs, from the left, and counts them. */
size_t qo_order_columns(const qo_result_fields *columns, qo_showing table,
                        size_t order[QO_MOST_FIELDS]);

/* Whether CSV has the column, if it is one for CSV at all. */
static inline bool qo_keeps_column(const qo_result_field *column) {
    return (column->in & QO_IN_CSV) || !column->needless;
}

static inline bool qo_is_time(const qo_result_field *field) {
    return field->kind >= QO_AS_TIME;
}

/* QO_UNBOUNDED, or QO_FREEZE_UNKNOWN, where the number is not finite. */
qosopt_time qo_field_time(const qo_result_field *field);

#endif
