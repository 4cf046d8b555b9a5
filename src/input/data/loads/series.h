/* A series of loads, from records whose fields have names. */
#ifndef QO_INPUT_DATA_LOADS_SERIES_H
#define QO_INPUT_DATA_LOADS_SERIES_H

#include "input/data/loads/stamp.h"
#include "input/data/reading.h"

/* Start from {0}. */
typedef struct qo_load_series {
    char chosen[200]; /* the load's field, once a record has been seen */
    bool is_idle;     /* it holds what the load leaves */
    double cpus;      /* of the machine, when a title states them */
    qo_stamp stamp;   /* for records that have none, from a line above them */
    qo_stamps stamps;
    size_t missing, starved; /* samples with no load, and with no CPU to spare */
} qo_load_series;

/* Adds the record's load to the jobs if `where` keeps it. It marks the fields that tell series
 * apart. */
qosopt_status qo_read_load(qo_reading *in, qo_named_value *fields, size_t count);

/* After the last record. */
qosopt_status qo_finish_loads(qo_reading *in);

#endif
