/* The options that take a closer look at a result's tasks. */
#ifndef QO_CLI_DETAILS_H
#define QO_CLI_DETAILS_H

#include "command.h"

extern const qo_option qo_option_response_times, qo_option_curve, qo_option_compare;
extern const qo_option qo_option_detail_task, qo_option_points;

#define QO_DETAIL_OPTIONS                                                                          \
    &qo_option_response_times, &qo_option_curve, &qo_option_compare, &qo_option_detail_task,       \
        &qo_option_points

/* Refuses what can be refused before any work is done. */
qo_exit qo_check_details(const qo_call *call);
qo_exit qo_add_details(const qo_call *call, qosopt_result *result);

/* For CSV, which has no place for them. */
void qo_print_detail_notes(const qo_call *call, const qosopt_result *result);

#endif
