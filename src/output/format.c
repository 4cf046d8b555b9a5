#include "output/format.h"

qosopt_status qo_check_format(qosopt_format format, qo_error *error) {
    if ((unsigned)format > QOSOPT_FORMAT_CSV)
        return qo_bad_input(error, (qo_place){0}, "there is no format %d", (int)format);
    return QOSOPT_OK;
}
