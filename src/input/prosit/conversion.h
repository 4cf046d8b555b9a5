/* One import in progress, for the files that convert its parts. */
#ifndef QO_INPUT_PROSIT_CONVERSION_H
#define QO_INPUT_PROSIT_CONVERSION_H

#include "base/units.h"
#include "input/prosit/xml.h"
#include "yaml/writer.h"

enum {
    QO_MAX_REMARKS = 50
};

/* A warning, with the place where it first applied. */
typedef struct qo_remark_tally {
    const char *text;
    qo_place place;
    size_t count;
} qo_remark_tally;

/* A quality function as it is written; `kind` is NULL when there is none. */
typedef struct qo_formula {
    const char *kind, *scale, *offset, *pmin, *pmax;
} qo_formula;

typedef struct qo_conversion {
    qo_yaml yaml;
    const char *directory;   /* of the XML */
    const char *destination; /* or NULL */
    bool optimises;
    size_t task_count;        /* so far */
    qo_formula first_formula; /* PROSIT 2 gives the first task's to all */
    double bandwidth;         /* of the budgets so far */
    qo_index names;
    qo_remark_tally remarks[QO_MAX_REMARKS];
    size_t remark_count, unlisted;
    qo_arena arena;
    qo_error *error;
} qo_conversion;

/* remarks.c. Says something about `node`, in a comment and in a warning. */
void qo_remark_on(qo_conversion *job, const qo_xml *node, const char *format, ...) QO_PRINTF(3, 4);

/* Remarks on all in `parent` that was not used. Its tasks see to their own. */
void qo_remark_on_unused(qo_conversion *job, const qo_xml *parent);
qosopt_status qo_list_remarks(const qo_conversion *job, qo_notes *warnings);

/* fields.c. `example` is a value for the mend. */
qosopt_status qo_need_element(const qo_conversion *job, qo_xml *parent, const char *name,
                              const char *example, qo_xml **element);

/* A required attribute that is one of the space-separated `choices`. */
qosopt_status qo_need_choice(const qo_conversion *job, qo_xml *parent, const char *name,
                             const char *choices, int *index);

/* Each leaves the value alone when `node` is NULL. A real's text is then fit for the YAML. */
qosopt_status qo_field_real(const qo_conversion *job, qo_xml *node, double least, double most,
                            double *value);
qosopt_status qo_field_whole(qo_conversion *job, qo_xml *node, int least, int64_t *value);
qosopt_status qo_need_whole(qo_conversion *job, qo_xml *parent, const char *name, int least,
                            int64_t *value);

/* Each writes its keys. */
qosopt_status qo_convert_distribution(qo_conversion *job, qo_xml *pmf, const char *key);
qosopt_status qo_convert_task(qo_conversion *job, qo_xml *task);

#endif
