#ifndef QO_REPORT_DIGEST_H
#define QO_REPORT_DIGEST_H

#include "model/report.h"

qo_digest qo_digest_of(const qosopt_result *result);

#endif
