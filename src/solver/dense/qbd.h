/* The backlog as a quasi-birth-death process. A level is as many units as the longest step, so a
 * job moves the backlog down one level, within its level or up one. A phase is a place within the
 * level and a mode. Matrices are column by column. */
#ifndef QO_SOLVER_DENSE_QBD_H
#define QO_SOLVER_DENSE_QBD_H

#include "solver/dense/dense.h"

enum {
    QO_QBD_SPARES = 4,
    QO_QBD_MOST_ROUNDS = 64 /* each doubles the number of levels covered */
};

typedef struct qo_qbd {
    const qo_lapack *lapack;
    const qo_steps *steps;
    size_t width; /* units in a level */
    size_t phases;

    /* A(-1), A(0) and A(1) at first. The diagonal of `same` is never read. */
    double *down, *same, *up;
    double *spare[QO_QBD_SPARES];

    double *factors, *sums;
    lapack_int *pivots;
} qo_qbd;

/* Returns U, the chances of coming back to a level without going below it, in one of the process's
 * matrices other than `down` and `up`, or NULL when it does not converge. */
typedef const double *qo_qbd_reduction(qo_qbd *process);

/* The ladder is the first columns of R = A(1) (I - U)^-1. */
qosopt_status qo_qbd_ladder(qo_qbd_reduction *reduce, const qo_lapack *lapack,
                            const qo_steps *steps, long double *heights);

/* out = A(levels) */
void qo_qbd_block(const qo_qbd *process, int levels, double *out);

void qo_qbd_copy(const qo_qbd *process, const double *from, double *to);
void qo_qbd_swap(double **a, double **b);

/* out = left right, or out += left right */
void qo_qbd_product(const qo_qbd *process, const double *left, const double *right, double *out);
void qo_qbd_add_product(const qo_qbd *process, const double *left, const double *right,
                        double *out);

/* Factors I - same, where same + down + up is stochastic. False when it is singular. */
bool qo_qbd_factor(qo_qbd *process, const double *same, const double *down, const double *up);

/* matrix = (I - same)^-1 matrix */
void qo_qbd_divide(const qo_qbd *process, double *matrix);

/* The largest row sum. */
double qo_qbd_norm(qo_qbd *process, const double *matrix);

#endif
