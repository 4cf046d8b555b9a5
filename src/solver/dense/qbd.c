/* The backlog as a quasi-birth-death process. A level is as many units as the longest step, so a
 * job moves the backlog down one level, within its level or up one. A phase is a place within the
 * level and a mode. Matrices are column by column. */
#include "solver/dense/dense.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    SPARES = 4,
    MOST_ROUNDS = 64 /* each doubles the number of levels covered */
};

typedef struct qo_qbd {
    const qo_lapack *lapack;
    const qo_steps *steps;
    size_t width; /* units in a level */
    size_t phases;

    /* A(-1), A(0) and A(1) at first. The diagonal of `same` is never read. */
    double *down, *same, *up;
    double *spare[SPARES];

    double *factors, *sums;
    lapack_int *pivots;
} qo_qbd;

/* Returns U, the chances of coming back to a level without going below it, in one of the process's
 * matrices other than `down` and `up`, or NULL when it does not converge. */
typedef const double *qo_qbd_reduction(qo_qbd *process);

/* Smaller chances are dropped, since products of them would be subnormal and slow. Refining the
 * ladder brings them back. */
static const double least_chance = 1e-140;

static void drop_tiny(const qo_qbd *process, double *matrix) {
    for (size_t i = 0; i < process->phases * process->phases; i++)
        matrix[i] = matrix[i] < least_chance ? 0 : matrix[i];
}

/* out = A(levels) */
static void qbd_block(const qo_qbd *process, int levels, double *out) {
    const qo_steps *const steps = process->steps;
    const size_t modes = steps->modes;
    const int64_t width = (int64_t)process->width;
    for (size_t to = 0; to < process->phases; to++)
        for (int64_t place = 0; place < width; place++) {
            const int64_t move = levels * width + (int64_t)(to / modes) - place;
            const bool possible = move >= -(int64_t)steps->down && move <= (int64_t)steps->up;
            for (size_t mode = 0; mode < modes; mode++)
                *out++ = possible ? qo_steps_at(steps, move)[mode * modes + to % modes] : 0;
        }
}

static void qbd_copy(const qo_qbd *process, const double *from, double *to) {
    memcpy(to, from, process->phases * process->phases * sizeof *to);
}

static void qbd_swap(double **a, double **b) {
    double *const first = *a;
    *a = *b;
    *b = first;
}

static void multiply(const qo_qbd *process, const double *left, const double *right, double keep,
                     double *out) {
    const int n = (int)process->phases;
    process->lapack->multiply(CblasColMajor, CblasNoTrans, CblasNoTrans, n, n, n, 1, left, n, right,
                              n, keep, out, n);
    drop_tiny(process, out);
}

/* out = left right, or out += left right */
static void qbd_product(const qo_qbd *process, const double *left, const double *right,
                        double *out) {
    multiply(process, left, right, 0, out);
}

static void qbd_add_product(const qo_qbd *process, const double *left, const double *right,
                            double *out) {
    multiply(process, left, right, 1, out);
}

/* Factors I - same, where same + down + up is stochastic. False when it is singular.
 * Each diagonal element is the sum of the ways out of its phase, which keeps the process stochastic
 * through every round: without that, heavy load loses half the digits. The transpose is factored,
 * because its diagonal dominates its columns and no rows are exchanged. */
static bool qbd_factor(qo_qbd *process, const double *same, const double *down, const double *up) {
    const size_t n = process->phases;
    memset(process->sums, 0, n * sizeof *process->sums);
    for (size_t to = 0; to < n; to++)
        for (size_t from = 0; from < n; from++) {
            const size_t at = to * n + from;
            process->factors[from * n + to] = -same[at];
            process->sums[from] += (from == to ? 0 : same[at]) + down[at] + up[at];
        }
    for (size_t i = 0; i < n; i++) {
        if (!isfinite(process->sums[i]))
            return false;
        process->factors[i * n + i] = process->sums[i];
    }
    return process->lapack->factor(LAPACK_COL_MAJOR, (int)n, (int)n, process->factors, (int)n,
                                   process->pivots) == 0;
}

static void divide_columns(const qo_qbd *process, double *matrix, size_t columns) {
    const int n = (int)process->phases;
    process->lapack->solve(LAPACK_COL_MAJOR, 'T', n, (int)columns, process->factors, n,
                           process->pivots, matrix, n);
}

/* matrix = (I - same)^-1 matrix */
static void qbd_divide(const qo_qbd *process, double *matrix) {
    divide_columns(process, matrix, process->phases);
    drop_tiny(process, matrix);
}

/* The largest row sum. */
static double qbd_norm(qo_qbd *process, const double *matrix) {
    const size_t n = process->phases;
    memset(process->sums, 0, n * sizeof *process->sums);
    for (size_t to = 0; to < n; to++)
        for (size_t from = 0; from < n; from++)
            process->sums[from] += matrix[to * n + from];
    double largest = 0;
    for (size_t i = 0; i < n; i++)
        largest = fmax(largest, process->sums[i]);
    return largest;
}

/* H[k] is the part of R from k units below a level's first place to that place. */
static bool read_ladder(qo_qbd *process, const double *returns, long double *heights) {
    const size_t n = process->phases;
    const size_t modes = process->steps->modes;
    qbd_block(process, -1, process->down);
    memset(process->up, 0, n * n * sizeof *process->up);
    if (!qbd_factor(process, returns, process->down, process->up))
        return false;
    double *const visits = process->up;
    for (size_t j = 0; j < modes; j++)
        visits[j * n + j] = 1;
    divide_columns(process, visits, modes);
    double *const rises = process->down;
    qbd_block(process, 1, rises);
    for (size_t j = 0; j < modes; j++)
        for (size_t via = 0; via < n; via++)
            for (size_t k = 1; k <= process->steps->up; k++)
                for (size_t i = 0; i < modes; i++)
                    heights[((k - 1) * modes + i) * modes + j] +=
                        rises[via * n + (process->width - k) * modes + i] * visits[j * n + via];
    return true;
}

/* The ladder is the first columns of R = A(1) (I - U)^-1. */
static qosopt_status qbd_ladder(qo_qbd_reduction *reduce, const qo_lapack *lapack,
                                const qo_steps *steps, long double *heights) {
    const size_t width = steps->down > steps->up ? steps->down : steps->up;
    const size_t n = width * steps->modes;
    double *const memory = qo_lapack_enter((4 + SPARES) * n * n + 2 * n);
    if (!memory)
        return QOSOPT_NO_MEMORY;
    double *const vectors = memory + (4 + SPARES) * n * n;
    qo_qbd process = {.lapack = lapack,
                      .steps = steps,
                      .width = width,
                      .phases = n,
                      .down = memory,
                      .same = memory + n * n,
                      .up = memory + 2 * n * n,
                      .factors = memory + 3 * n * n,
                      .sums = vectors,
                      .pivots = (lapack_int *)(void *)(vectors + n)};
    for (size_t i = 0; i < SPARES; i++)
        process.spare[i] = memory + (4 + i) * n * n;
    for (int levels = -1; levels <= 1; levels++)
        qbd_block(&process, levels, memory + (size_t)(levels + 1) * n * n);
    const double *const returns = reduce(&process);
    const bool found = returns && read_ladder(&process, returns, heights);
    qo_lapack_leave(memory);
    return found ? QOSOPT_OK : QOSOPT_FAILED;
}

/* Cyclic reduction, after Bini and Meini: each round leaves out every other level. With
 * K = (I - same)^-1,
 *     same += up K down + down K up      up = up K up      down = down K down,
 * and the lowest level, which can only return from above, gains up K down. */

static const double *reduce_cyclic(qo_qbd *qbd) {
    double *const lowest = qbd->spare[0];
    double *const falls = qbd->spare[1];
    double *const rises = qbd->spare[2];
    double **const product = &qbd->spare[3];
    qbd_copy(qbd, qbd->same, lowest);
    for (int round = 0; round < MOST_ROUNDS; round++) {
        if (!qbd_factor(qbd, qbd->same, qbd->down, qbd->up))
            return NULL;
        qbd_copy(qbd, qbd->down, falls);
        qbd_copy(qbd, qbd->up, rises);
        qbd_divide(qbd, falls);
        qbd_divide(qbd, rises);
        qbd_product(qbd, qbd->up, falls, *product);
        for (size_t i = 0; i < qbd->phases * qbd->phases; i++) {
            lowest[i] += (*product)[i];
            qbd->same[i] += (*product)[i];
        }
        /* The next round would add the square of this. */
        if (qbd_norm(qbd, rises) < sqrt(DBL_EPSILON))
            return lowest;
        qbd_add_product(qbd, qbd->down, rises, qbd->same);
        qbd_product(qbd, qbd->up, rises, *product);
        qbd_swap(&qbd->up, product);
        qbd_product(qbd, qbd->down, falls, *product);
        qbd_swap(&qbd->down, product);
    }
    return NULL;
}

qosopt_status qo_cyclic_reduction(const qo_lapack *lapack, const qo_steps *steps,
                                  long double *heights) {
    return qbd_ladder(reduce_cyclic, lapack, steps, heights);
}

static qosopt_status solve_cyclic(const qosopt_problem *problem, const void *state,
                                  qosopt_query *query) {
    return qo_dense_solve(qo_cyclic_reduction, problem, state, query);
}

const qosopt_solver qo_cyclic_reduction_solver = {
    QO_DENSE_SOLVER,
    .name = "cyclic-reduction",
    .summary = "the quasi-birth-death process by cyclic reduction; exact, on a coarse grid",
    .covers = QO_DENSE_COVERS | QOSOPT_COVERS_MODES,
    .solve = solve_cyclic,
};

/* Logarithmic reduction, after Latouche and Ramaswami. In round k, `down` and `up` say how the
 * process first gets 2^k levels away. G, the way it first gets one level down, is the sum over k of
 * up[0] ... up[k - 1] down[k], and U = A(0) + A(1) G. */

static bool leave_level(qo_qbd *qbd) {
    if (!qbd_factor(qbd, qbd->same, qbd->down, qbd->up))
        return false;
    qbd_divide(qbd, qbd->down);
    qbd_divide(qbd, qbd->up);
    return true;
}

/* matrix = matrix by */
static void extend(qo_qbd *qbd, double **matrix, const double *by) {
    qbd_product(qbd, *matrix, by, qbd->spare[0]);
    qbd_swap(matrix, &qbd->spare[0]);
}

static const double *reduce_logarithmic(qo_qbd *qbd) {
    double *const passage = qbd->spare[1];
    double **const climb = &qbd->spare[2];
    if (!leave_level(qbd))
        return NULL;
    qbd_copy(qbd, qbd->down, passage);
    qbd_copy(qbd, qbd->up, *climb);
    /* The paths still climbing are all that G lacks. */
    for (int round = 0; qbd_norm(qbd, *climb) > DBL_EPSILON; round++) {
        qbd_product(qbd, qbd->up, qbd->down, qbd->same);
        qbd_add_product(qbd, qbd->down, qbd->up, qbd->same);
        extend(qbd, &qbd->up, qbd->up);
        extend(qbd, &qbd->down, qbd->down);
        if (round == MOST_ROUNDS || !leave_level(qbd))
            return NULL;
        qbd_add_product(qbd, *climb, qbd->down, passage);
        extend(qbd, climb, qbd->up);
    }
    qbd_block(qbd, 0, qbd->same);
    qbd_block(qbd, 1, qbd->up);
    qbd_add_product(qbd, qbd->up, passage, qbd->same);
    return qbd->same;
}

qosopt_status qo_logarithmic_reduction(const qo_lapack *lapack, const qo_steps *steps,
                                       long double *heights) {
    return qbd_ladder(reduce_logarithmic, lapack, steps, heights);
}

static qosopt_status solve_logarithmic(const qosopt_problem *problem, const void *state,
                                       qosopt_query *query) {
    return qo_dense_solve(qo_logarithmic_reduction, problem, state, query);
}

const qosopt_solver qo_logarithmic_reduction_solver = {
    QO_DENSE_SOLVER,
    .name = "logarithmic-reduction",
    .summary = "the quasi-birth-death process by logarithmic reduction; exact, on a coarse grid",
    .covers = QO_DENSE_COVERS | QOSOPT_COVERS_MODES,
    .solve = solve_logarithmic,
};
