/* A verified result's run, for programs. */
#ifndef QO_OUTPUT_VERIFICATION_H
#define QO_OUTPUT_VERIFICATION_H

#include "model/result.h"
#include "output/csv.h"
#include "output/json.h"

void qo_write_verification_member(qo_json *json, const qosopt_result *result);

/* A row of headings, then a row for each copy of each task. */
void qo_write_verification_rows(qo_csv *csv, const qosopt_result *result);

#endif
