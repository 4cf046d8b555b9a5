/* The findings about a host. */
#ifndef QO_HOST_FINDINGS_H
#define QO_HOST_FINDINGS_H

#include "host/machine.h"

#include <qosopt/host.h>

typedef enum qo_severity {
    QO_FINE,
    QO_DOUBTFUL,
    QO_FATAL
} qo_severity;

typedef struct qo_host_finding {
    const char *topic;
    qo_severity severity;
    char text[240];
    const char *mend;
} qo_host_finding;

enum {
    QO_MOST_HOST_FINDINGS = 20
};

struct qosopt_host_check {
    qo_host host;
    bool has_result;
    int cpus;        /* that the tasks can have */
    double admitted; /* on those in all */
    qo_host_finding findings[QO_MOST_HOST_FINDINGS];
    size_t count;
};

/* `topic` and `mend` are literals. The mend is dropped when all is fine. */
void qo_add_finding(qosopt_host_check *check, const char *topic, qo_severity severity,
                    const char *mend, const char *format, ...) QO_PRINTF(5, 6);

#endif
