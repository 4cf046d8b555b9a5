/* A hidden Markov model over the bands of a trace, and Baum-Welch to improve it. */
#ifndef QO_STATISTICS_HMM_H
#define QO_STATISTICS_HMM_H

#include "model/workload.h"
#include "statistics/levels.h"

/* Start from {.count = ...}: what lies past `count` stays zero. */
typedef struct qo_hmm {
    size_t count;
    double moves[QO_MAX_MODES][QO_MAX_MODES]; /* [from][to] */
    double emits[QO_MAX_BANDS][QO_MAX_MODES];
    double shares[QO_MAX_MODES];
    double log_likelihood; /* before the last step */
} qo_hmm;

/* What a model expects to have happened in a trace, counted in jobs. The last job leads back to the
 * first, so as many jobs enter each mode as leave it. */
typedef struct qo_expected_counts {
    double flows[QO_MAX_MODES][QO_MAX_MODES];
    double (*jobs)[QO_MAX_MODES]; /* [level][mode] */
    double *scratch;
} qo_expected_counts;

/* False when out of memory. Clear `counts` either way. */
bool qo_expected_counts_init(qo_expected_counts *counts, const qo_levels *levels);
void qo_expected_counts_clear(qo_expected_counts *counts);

/* Turns weights into probabilities, none of them zero. */
void qo_hmm_normalise(qo_hmm *model, size_t bands);

/* At least one step, and at most `steps`; fewer once a step gains next to nothing. The model ends
 * as the one that `counts` implies. */
void qo_baum_welch(qo_hmm *model, const qo_levels *levels, size_t steps,
                   qo_expected_counts *counts);

/* From the counts that Baum-Welch expects to a workload. Every job is shared out among the modes
 * and the flows balance, so the modes add up to the trace's histogram. NULL when out of memory. */
qo_workload *qo_modes_from(const qo_expected_counts *counts, size_t count, const qo_levels *levels);

#endif
