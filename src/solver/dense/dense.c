#include "solver/dense/dense.h"

#include <float.h>
#include <math.h>
#include <string.h>

static qosopt_status find_ladder(qo_dense_method *method, const qo_lapack *lapack,
                                 const qo_steps *steps, qosopt_query *query, qo_scratch *scratch,
                                 qo_ladder *ladder) {
    const size_t count = steps->up * steps->modes * steps->modes;
    ladder->heights = qo_long_scratch(scratch, count);
    if (!ladder->heights)
        return QOSOPT_NO_MEMORY;
    memset(ladder->heights, 0, count * sizeof *ladder->heights);
    const qosopt_status status = method(lapack, steps, ladder->heights);
    if (status == QOSOPT_NO_MEMORY ||
        (status == QOSOPT_OK && !qo_ladder_refine(ladder, steps, *scratch)))
        return QOSOPT_NO_MEMORY;
    if (status != QOSOPT_OK || !(ladder->residual < 1e-6))
        return qosopt_query_fail(query, "it did not converge\n"
                                        "  Use another resolution, or the solver 'exact'.");
    return QOSOPT_OK;
}

qosopt_status qo_dense_solve(qo_dense_method *method, const qosopt_problem *problem,
                             const qo_lapack *lapack, qosopt_query *query) {
    if (lapack->failure[0])
        return qosopt_query_fail(query, lapack->failure);
    if (qo_query_answer_if_plain(problem, query))
        return QOSOPT_OK;
    qo_steps steps = qo_steps_outline(problem, query->budget);

    qo_scratch scratch = query->scratch;
    if (!qo_steps_fill(&steps, problem, query->budget, &scratch))
        return QOSOPT_NO_MEMORY;
    if (!steps.drains)
        return qosopt_query_answer(query, 1, 0);
    qo_ladder ladder;
    QO_TRY(find_ladder(method, lapack, &steps, query, &scratch, &ladder));
    qo_estimate found;
    if (!qo_ladder_miss(&ladder, &steps, problem, query, scratch, &found))
        return QOSOPT_NO_MEMORY;
    /* An underflow must not make a miss look impossible. */
    return qosopt_query_answer(query, found.miss, fmax(found.error, DBL_MIN));
}
