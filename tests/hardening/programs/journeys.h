/* Whole uses of the public API. Each writes down all that it learns, so two runs can be compared.
 */
#ifndef QO_HARDENING_JOURNEYS_H
#define QO_HARDENING_JOURNEYS_H

#include <qosopt/qosopt.h>

#include <stdio.h>

/* What a journey starts from. Several threads may share it. */
typedef struct luggage {
    qosopt_document *document;
    qosopt_scenario *scenario;
} luggage;

typedef struct trip {
    qosopt_context *context;
    const luggage *given;
    FILE *diary;
} trip;

typedef struct journey {
    const char *name;
    qosopt_status (*travel)(const trip *on);
    const char *yaml;
} journey;

/* Ends with a NULL name. */
extern const journey journeys[];

/* Moves to a temporary folder with the data files, which is removed at exit. */
void journeys_begin(void);

/* These end the program when they fail. */
luggage journey_pack(const journey *which);
void journey_require(bool holds, const char *what);

void journey_unpack(luggage *given);

/* The caller frees `*diary`, which the C library allocates. */
qosopt_status journey_run(const journey *which, qosopt_context *context, const luggage *given,
                          char **diary);

qosopt_status travel_load(const trip *on);
qosopt_status travel_optimise(const trip *on);
qosopt_status travel_analyse(const trip *on);
qosopt_status travel_capacity(const trip *on);
qosopt_status travel_details(const trip *on);
qosopt_status travel_sweep(const trip *on);
qosopt_status travel_inspect(const trip *on);
qosopt_status travel_report(const trip *on);
qosopt_status travel_sweep_report(const trip *on);
qosopt_status travel_export(const trip *on);
qosopt_status travel_containers(const trip *on);
qosopt_status travel_fleet(const trip *on);
qosopt_status travel_import(const trip *on);
qosopt_status travel_verification(const trip *on);

#endif
