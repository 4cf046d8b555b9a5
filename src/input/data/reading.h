/* A file of execution times while one of the formats reads it, as jobs or as buckets. */
#ifndef QO_INPUT_DATA_READING_H
#define QO_INPUT_DATA_READING_H

#include "input/data/jobs.h"
#include "input/data/table.h"

typedef struct qo_buckets {
    qo_point *points; /* upper edges in nanoseconds, and counts */
    size_t count, capacity;
    double overflow; /* jobs past the last edge */
    size_t overflow_line;
    double longest; /* that the file states, in nanoseconds; or 0 */
} qo_buckets;

typedef struct qo_reading {
    const qo_data_file *file;
    qo_data_table *table;         /* begun, and not laid out */
    struct qo_json_reader *json;  /* with the document, when the file is one */
    struct qo_load_series *loads; /* when the file is read for loads, which go to the jobs */
    qo_job_list jobs;
    qo_buckets buckets;
    bool is_histogram;

    qo_data_account account;
    qo_notes *warnings;
    qo_error *error;
} qo_reading;

/* A format is one of these under formats/, and a line in trace.c. It is known by any of the four
 * ways below. */
typedef struct qo_data_format {
    const char *name;
    const char *signs[3];               /* texts, of which the sample holds one */
    bool (*matches_line)(qo_span line); /* any line of the sample */
    bool (*matches)(const qo_first_lines *sample);
    bool (*matches_json)(const struct qo_json_reader *json); /* the only way for a JSON document */
    qosopt_status (*read)(qo_reading *in);
    const char *caution; /* a warning, when its times are not CPU time; or NULL */
} qo_data_format;

/* The start of the present line, or the whole file when there is none. */
qo_place qo_reading_place(const qo_reading *in);

#define qo_refuse_line(in, ...) qo_bad_input((in)->error, qo_reading_place(in), __VA_ARGS__)
#define qo_warn_of_file(in, ...)                                                                   \
    qo_warn_at((in)->warnings, (in)->error, (qo_place){.file = (in)->file->path}, __VA_ARGS__)

typedef qosopt_status (*qo_line_reader)(qo_reading *in, qo_span line, void *state);

/* Calls `read` with each line that is not blank, trimmed. */
qosopt_status qo_read_each_line(qo_reading *in, qo_line_reader read, void *state);

/* Whether `where` keeps what has these labels. */
bool qo_reading_keeps(qo_reading *in, const qo_named_value *labels, size_t count);

/* Settles the account's unit from the one given and the one `stated` by the file, which may be 0.
 * One that the tool always uses cannot be overruled. `hint` says which unit is likely. */
qosopt_status qo_settle_unit(qo_reading *in, double stated, qo_unit_origin origin,
                             const char *hint);

/* These take nanoseconds, and check them. */
qosopt_status qo_add_job(qo_reading *in, double time);
qosopt_status qo_add_bucket(qo_reading *in, double upper_edge, double count);
qosopt_status qo_add_overflow(qo_reading *in, double count);

/* Refuses `column`, `columns`, `start` and `end`, for a format that has no choice of columns. */
qosopt_status qo_refuse_columns(const qo_reading *in);

/* Hands the buckets over, with the overflow at the longest time. */
qosopt_status qo_finish_buckets(qo_reading *in, qo_distribution *times);

/* Jobs from records whose fields have names, as in JSON and in many logs. Start from {0}, and set
 * what the format knows. */
typedef struct qo_records {
    const char *column; /* the default, or NULL */
    double unit;        /* the tool's, or 0 */
    char chosen[200];   /* the time's field, once a record has been kept */
} qo_records;

/* Adds the record's job, or its load, if `where` keeps it. */
qosopt_status qo_read_record(qo_reading *in, qo_records *records, qo_named_value *fields,
                             size_t count);

/* Reads a table with one row for each job. */
qosopt_status qo_read_table_jobs(qo_reading *in);

/* Its two halves, for a format that changes something in between. */
qosopt_status qo_lay_out_jobs(qo_reading *in);
qosopt_status qo_read_laid_out_jobs(qo_reading *in);

#endif
