/* The formats that every renderer takes. */
#ifndef QO_OUTPUT_FORMAT_H
#define QO_OUTPUT_FORMAT_H

#include "base/error.h"

#include <qosopt/output.h>

qosopt_status qo_check_format(qosopt_format format, qo_error *error);

#endif
