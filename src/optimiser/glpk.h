/* Calling GLPK from a library. Left alone it prints, aborts on an error, and keeps memory for as
 * long as the thread lives. */
#ifndef QO_OPTIMISER_GLPK_H
#define QO_OPTIMISER_GLPK_H

#include "curve/worker.h"

#include <glpk.h>

/* May be cut short at any GLPK call, so it must hold no memory but GLPK's own (glp_alloc), all of
 * which is freed afterwards. */
typedef void (*qo_linear_job)(glp_prob *linear_program, void *data);

qosopt_status qo_with_glpk(const qo_worker *worker, qo_linear_job job, void *data);

typedef enum qo_search_end {
    QO_BEST_SOLUTION,
    QO_SOME_SOLUTION,
    QO_NO_SOLUTION,
    QO_GAVE_UP
} qo_search_end;

/* For use inside a job, as is the next. False when the simplex method gave up. The dual method
 * suits a program whose columns all have an upper bound. */
bool qo_solve_linear_program(glp_prob *linear_program, bool dual);

/* Limits nodes, so that results repeat. It also gives up after a minute, if GLPK stalls. */
qo_search_end qo_branch_and_bound(glp_prob *linear_program, int most_nodes, bool first_will_do);

#endif
