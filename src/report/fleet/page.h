/* The report of a fleet. */
#ifndef QO_REPORT_FLEET_PAGE_H
#define QO_REPORT_FLEET_PAGE_H

#include "report/report_data.h"

qosopt_status qo_write_fleet_report(qo_text *page, const qosopt_report *sources,
                                    const qosopt_result *result, qo_error *error);

#endif
