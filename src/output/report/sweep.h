/* The plots of a sweep. */
#ifndef QO_OUTPUT_REPORT_SWEEP_H
#define QO_OUTPUT_REPORT_SWEEP_H

#include "output/report/plot.h"
#include "output/report/words.h"

typedef enum qo_measure {
    QO_OBJECTIVE,
    QO_WORST_MISS,
    QO_RESERVED,
    QO_MEASURES
} qo_measure;

/* False where it would repeat another, or mix objectives. */
bool qo_measure_applies(const qo_sweep_dossier *dossier, qo_measure measure);

/* NaN at an infeasible point. */
double qo_measure_at(const qo_sweep_dossier *dossier, qo_measure measure, size_t point);

/* Titled, and with room for every point. */
qo_ruler qo_measure_ruler(const qo_sweep_dossier *dossier, qo_measure measure);

void qo_report_lines(qo_text *page, const qo_sweep_dossier *dossier);
void qo_report_maps(qo_text *page, const qo_sweep_dossier *dossier);

#endif
