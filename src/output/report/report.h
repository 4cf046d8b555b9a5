/* Reports as whole HTML pages. */
#ifndef QO_OUTPUT_REPORT_REPORT_H
#define QO_OUTPUT_REPORT_REPORT_H

#include "model/report.h"

void qo_write_report(qo_text *page, const qo_dossier *dossier);
void qo_write_sweep_report(qo_text *page, const qo_sweep_dossier *dossier);

#endif
