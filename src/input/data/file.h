/* A data file: what the user says of it, and how it turned out to be written. */
#ifndef QO_INPUT_DATA_FILE_H
#define QO_INPUT_DATA_FILE_H

#include "input/text/words.h"

enum {
    QO_MAX_ROLES = 2,
    QO_MAX_CONDITIONS = 8
};

/* One entry of `where`. */
typedef struct qo_condition {
    const char *column, *value;
} qo_condition;

/* All but `path` may be zero. */
typedef struct qo_data_file {
    const char *path;
    const char *columns[QO_MAX_ROLES]; /* names, or numbers from 1: a trace has one, a PMF two */
    double unit;                       /* in nanoseconds, of times that carry none themselves */
    char mark;                         /* decimal: '.' or ',' */
    size_t skip;                       /* a trace's warm-up jobs */

    qo_condition where[QO_MAX_CONDITIONS];
    size_t conditions;
    const char *start, *end; /* two columns whose difference is the time */
    double max;              /* in nanoseconds, of the jobs past a histogram's last bucket */

    bool is_load; /* a series of loads, whose `unit` is as in loads/load.h */
    int cpus;     /* that a load of 100% stands for */

    /* Messages ask for `--unit us`, `--column 2`, `--columns 1,2`, `--decimal comma` and `--skip`,
     * and not for the scenario's keys of those names. */
    bool by_options;

    /* Where each was given. Without a place, messages name the file. */
    qo_place named_at, columns_at, unit_at, skip_at, where_at, max_at;
} qo_data_file;

typedef enum qo_unit_origin {
    QO_UNIT_GIVEN, /* by the key or the option */
    QO_UNIT_OF_HEADER,
    QO_UNIT_OF_COMMENT,
    QO_UNIT_OF_NUMBERS, /* as in "3 ms" */
    QO_UNIT_OF_COLUMN,  /* a column of units */
    QO_UNIT_OF_TOOL
} qo_unit_origin;

/* The pointers are to constant strings. */
typedef struct qo_data_account {
    const char *format;
    const char *encoding;  /* "UTF-8", "UTF-16LE", "Windows-1252" */
    const char *separator; /* "comma", "semicolon", "tab", "bar", "spaces"; NULL for one column */
    char mark;             /* 0 when no number has decimals */
    size_t header_line;    /* 0 without a header */
    size_t width;          /* columns */
    size_t columns[QO_MAX_ROLES];   /* from 1; 0 when there is none, as in an ffmpeg log */
    qo_excerpt names[QO_MAX_ROLES]; /* empty without a header */
    double unit;                    /* of the first time, in nanoseconds */
    qo_unit_origin unit_origin;
    size_t rows;        /* lines used, those of skipped jobs included */
    size_t ignored;     /* all others: titles, the header, comments, blanks and summaries */
    size_t skipped;     /* jobs */
    double jobs;        /* that a histogram counts; 0 for a trace and for probabilities */
    double interval;    /* between loads, in nanoseconds; 0 when the file does not show it */
    double cpus;        /* that a load of 100% stands for */
    bool is_difference; /* the two columns are a start and an end */
    bool has_counts;    /* beside the times, so that rising times would be a histogram's */
} qo_data_account;

/* For messages: "`unit: us`" or "`--unit us`". `value` may be NULL. */
qo_excerpt qo_file_setting(const qo_data_file *file, const char *key, const char *value);

/* The same without a value, as a printf argument. */
#define qo_key(file, key) (qo_file_setting(file, key, NULL).text)

/* Where settings are written: "the scenario" or "the command". */
const char *qo_file_settler(const qo_data_file *file);

/* `place`, or the whole file when that is empty. */
qo_place qo_file_place(const qo_data_file *file, qo_place place);

/* Adds "file:line:column: " and the text to the warnings. */
qosopt_status qo_warn_at(qo_notes *warnings, qo_error *error, qo_place place, const char *format,
                         ...) QO_PRINTF(4, 5);

/* Warns when the unit that was given is not the one that the file states, which may be 0. */
qosopt_status qo_warn_of_other_unit(const qo_data_file *file, double stated, qo_notes *warnings,
                                    qo_error *error);

/* A sentence to end a mend, for numbers that may not be times at all. */
const char *qo_load_hint(const qo_data_file *file);

#endif
