/* A fleet for people. The report shares its sentences. */
#ifndef QO_OUTPUT_FLEET_H
#define QO_OUTPUT_FLEET_H

#include "base/number.h"
#include "model/result.h"

void qo_write_fleet_summary(qo_text *text, const qosopt_result *result);

/* The answer, and then how good it is, what may fail and what limits the machines. */
void qo_say_fleet_answer(qo_text *text, const qosopt_result *result);
void qo_say_fleet_grounds(qo_text *text, const qosopt_result *result);

/* "small.3", or "small.1 to .6". */
void qo_say_machines(qo_text *text, const qo_fleet *fleet, const qo_machine_group *group);

/* Rounded up; a bill has more digits than the cost of a stream. */
qo_label qo_show_cost(double cost);
qo_label qo_show_stream_cost(double cost);

/* "14.3 of 14.4", of the CPUs under the cap, or of one of the things that its type has. */
qo_label qo_show_cpus_taken(const qosopt_result *result, const qo_machine_group *group);
qo_label qo_show_thing_taken(const qo_machine_group *group, size_t thing);

#endif
