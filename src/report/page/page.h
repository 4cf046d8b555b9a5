/* What every report starts and ends with. */
#ifndef QO_REPORT_PAGE_PAGE_H
#define QO_REPORT_PAGE_PAGE_H

#include "report/report_data.h"

typedef enum qo_tone {
    QO_GOOD,
    QO_MIXED,
    QO_BAD
} qo_tone;

/* Leaves the first section open. */
void qo_page_begin(qo_text *page, const char *kind, const char *name, const qosopt_report *sources);

/* Opens a box, which the caller ends with </div>. */
void qo_page_verdict(qo_text *page, qo_tone tone, const char *headline);

/* A line for a shell: `qosopt COMMAND`, the scenario with its options, and `rest`. */
void qo_page_command(qo_text *page, const qosopt_report *sources, const char *command,
                     const char *rest);

/* Opens their section. A sweep may have used several platforms. */
void qo_page_assumptions(qo_text *page, const bool used[QO_PLATFORMS], const qo_notes *warnings);

/* Lines to sign on, when the page is printed. */
void qo_page_signing(qo_text *page);

/* The version and the inputs; `command` gives the same figures. */
void qo_page_end(qo_text *page, const qosopt_report *sources, const char *command);

void qo_write_style(qo_text *page);

#endif
