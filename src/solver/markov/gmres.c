/* For step 12 of docs/internals/exact-solver.md. Saad and Schultz's GMRES finds the x in the span
 * of b, A b, A^2 b, ... with the least |b - A x|: Gram-Schmidt builds a basis, and Givens rotations
 * solve the small least-squares problem. */
#include "solver/markov/gmres.h"

#include "base/vector.h"

#include <string.h>

QO_VECTORISED static double dot(const double *a, const double *b, size_t size) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t i = 0; i < size; i++)
        sum += a[i] * b[i];
    return sum;
}

QO_VECTORISED static void add_multiple(double *to, double factor, const double *of, size_t size) {
#pragma omp simd
    for (size_t i = 0; i < size; i++)
        to[i] += factor * of[i];
}

/* Returns the length. */
static double normalise(const double *in, double *out, size_t size) {
    const double length = sqrt(dot(in, in, size));
    for (size_t i = 0; i < size; i++)
        out[i] = length > 0 ? in[i] / length : 0;
    return length;
}

static void rotate(double *pair, const double *rotation) {
    const double first = rotation[0] * pair[0] + rotation[1] * pair[1];
    pair[1] = rotation[0] * pair[1] - rotation[1] * pair[0];
    pair[0] = first;
}

bool qo_gmres(const qo_operator *matrix, double *vector, double tolerance, size_t steps,
              qo_scratch scratch) {
    const size_t size = matrix->size;
    const size_t height = steps + 1;
    double *const basis = qo_scratch_take(&scratch, height * size);
    double *const triangle = qo_scratch_take(&scratch, height * (height + 3));
    if (!basis || !triangle)
        return false;
    double *const target = triangle + height * height;
    double *const rotations = target + height;
    target[0] = normalise(vector, basis, size);
    memset(vector, 0, size * sizeof *vector);

    size_t done = 0;
    for (; done < steps && fabs(target[done]) > tolerance; done++) {
        double *const next = basis + (done + 1) * size;
        double *const column = triangle + done * height;
        if (!matrix->apply(matrix->data, next - size, next))
            return false;
        for (size_t i = 0; i <= done; i++) {
            column[i] = dot(next, basis + i * size, size);
            add_multiple(next, -column[i], basis + i * size, size);
        }
        column[done + 1] = normalise(next, next, size);
        for (size_t i = 0; i < done; i++)
            rotate(column + i, rotations + 2 * i);
        if (!(normalise(column + done, rotations + 2 * done, 2) > 0))
            break;
        target[done + 1] = 0;
        rotate(column + done, rotations + 2 * done);
        rotate(target + done, rotations + 2 * done);
    }
    for (size_t i = done; i-- > 0;) {
        target[i] /= triangle[i * height + i];
        add_multiple(target, -target[i], triangle + i * height, i);
        add_multiple(vector, target[i], basis + i * size, size);
    }
    return true;
}
