/* Step 12 of docs/internals/exact-solver.md: y(z) = (I - A(z))^-1 f(z), by Gaussian elimination at
 * each z. */
#include "solver/markov/symbol.h"

#include "base/array.h"

#include <string.h>

/* Vectors of `count` interleaved complex numbers. */
QO_VECTORISED static void subtract_product(double *from, const double *a, const double *b,
                                           size_t count) {
#pragma omp simd
    for (size_t j = 0; j < count; j++) {
        from[2 * j] -= a[2 * j] * b[2 * j] - a[2 * j + 1] * b[2 * j + 1];
        from[2 * j + 1] -= a[2 * j] * b[2 * j + 1] + a[2 * j + 1] * b[2 * j];
    }
}

QO_VECTORISED static void invert(double *values, size_t count) {
#pragma omp simd
    for (size_t j = 0; j < count; j++) {
        const double scale =
            1 / (values[2 * j] * values[2 * j] + values[2 * j + 1] * values[2 * j + 1]);
        values[2 * j] *= scale;
        values[2 * j + 1] *= -scale;
    }
}

static bool *fill_pattern(const qo_modes *chain, qo_arena *arena) {
    const size_t count = chain->count;
    bool *const filled = qo_arena_alloc(arena, count * count, sizeof *filled);
    for (size_t at = 0; filled && at < count * count; at++)
        filled[at] =
            at / count == at % count || chain->transitions[at % count * count + at / count] > 0;
    for (size_t pivot = 0; filled && pivot < count; pivot++)
        for (size_t row = pivot + 1; row < count; row++)
            for (size_t column = pivot + 1; filled[row * count + pivot] && column < count; column++)
                filled[row * count + column] |= filled[pivot * count + column];
    return filled;
}

size_t qo_symbol_entries(const qo_modes *chain, qo_arena *arena) {
    const bool *const filled = fill_pattern(chain, arena);
    size_t entries = 0;
    for (size_t at = 0; filled && at < chain->count * chain->count; at++)
        entries += filled[at];
    return entries;
}

/* Of the steps below `end`. */
static bool evaluate_steps(const qo_walks *walks, size_t mode, int64_t end, const qo_circle *circle,
                           double *phi) {
    const qo_walk *const walk = &walks->steps[mode];
    const size_t count = end > walk->first ? qo_fewer((size_t)(end - walk->first), walk->count) : 0;
    qo_tilt(walk->mass, 1, walks->tilt, walk->first, count, circle->spare);
    qo_circle_wrap(circle, circle->spare, walk->first, count, phi);
    return qo_circle_evaluate(circle, phi, phi);
}

QO_VECTORISED static bool fill_column(qo_symbol *symbol, const qo_walks *walks, size_t from,
                                      double *phi) {
    const qo_circle *const circle = symbol->circle;
    const size_t size = circle->size;
    if (!evaluate_steps(walks, from, (int64_t)walks->reach + 1, circle, phi))
        return false;
    for (size_t to = 0; to < symbol->count; to++) {
        const double chance = walks->chain->transitions[from * symbol->count + to];
        const double identity = to == from;
        double *const entry = symbol->entries[to * symbol->count + from];
        if (!entry)
            continue;
#pragma omp simd
        for (size_t j = 0; j < size / 2; j++) {
            entry[2 * j] = identity - chance * phi[2 * j];
            entry[2 * j + 1] = -chance * phi[2 * j + 1];
        }
    }
    return true;
}

/* Inside theta the matrix is diagonally dominant up to scaling, and needs no pivoting. */
static void factorise(const qo_symbol *symbol) {
    const size_t count = symbol->count;
    const size_t points = symbol->circle->size / 2;
    for (size_t pivot = 0; pivot < count; pivot++) {
        double *const *const top = symbol->entries + pivot * count;
        invert(top[pivot], points);
        for (size_t below = pivot + 1; below < count; below++) {
            double *const *const row = symbol->entries + below * count;
            if (!row[pivot])
                continue;
            qo_multiply(row[pivot], top[pivot], points);
            for (size_t column = pivot + 1; column < count; column++)
                if (top[column])
                    subtract_product(row[column], row[pivot], top[column], points);
        }
    }
}

bool qo_symbol_init(qo_symbol *symbol, const qo_walks *walks, const qo_circle *circle,
                    qo_scratch *scratch, qo_arena *arena) {
    const size_t count = walks->count;
    const bool *const filled = fill_pattern(walks->chain, arena);
    *symbol = (qo_symbol){circle, count, qo_arena_alloc(arena, count * count, sizeof(double *))};
    double *const phi = qo_scratch_take(scratch, circle->size);
    const size_t entries = qo_symbol_entries(walks->chain, arena);
    double *room = entries ? qo_scratch_take(scratch, entries * circle->size) : NULL;
    if (!filled || !symbol->entries || !phi || !room)
        return false;
    for (size_t at = 0; at < count * count; at++) {
        if (filled[at]) {
            symbol->entries[at] = room;
            room += circle->size;
        }
    }
    for (size_t from = 0; from < count; from++)
        if (!fill_column(symbol, walks, from, phi))
            return false;
    factorise(symbol);
    return true;
}

bool qo_window_init(qo_window *window, const qo_walks *walks, qo_scratch *scratch) {
    const size_t size = qo_power_of_two_from(fmax(2 * (double)walks->fall, 16));
    *window =
        (qo_window){.walks = walks, .steps = qo_scratch_take(scratch, (walks->count + 1) * size)};
    if (!window->steps || !qo_circle_init(&window->circle, scratch, size))
        return false;
    window->terms = window->steps + walks->count * size;
    for (size_t mode = 0; mode < walks->count; mode++)
        if (!evaluate_steps(walks, mode, (int64_t)walks->fall, &window->circle,
                            window->steps + mode * size))
            return false;
    return true;
}

bool qo_window_apply(const qo_window *window, const double *in, double *out) {
    const qo_walks *const walks = window->walks;
    const size_t fall = walks->fall;
    const size_t size = window->circle.size;
    double *const terms = window->terms;
    memcpy(out, in, walks->count * fall * sizeof *out);
    for (size_t from = 0; from < walks->count; from++) {
        qo_circle_wrap(&window->circle, in + from * fall, 0, fall, terms);
        if (!qo_circle_evaluate(&window->circle, terms, terms))
            return false;
        qo_multiply(terms, window->steps + from * size, size / 2);
        if (!qo_circle_interpolate(&window->circle, terms, terms))
            return false;
        for (size_t to = 0; to < walks->count; to++) {
            const double share = walks->chain->transitions[from * walks->count + to] *
                                 walks->scale[from] / walks->scale[to];
            for (size_t i = 0; share > 0 && i < fall; i++)
                out[to * fall + i] -= share * terms[i];
        }
    }
    return true;
}

bool qo_symbol_solve(const qo_symbol *symbol, double *terms) {
    const size_t count = symbol->count;
    const size_t size = symbol->circle->size;
    for (size_t i = 0; i < count; i++) {
        double *const *const row = symbol->entries + i * count;
        if (!qo_circle_evaluate(symbol->circle, terms + i * size, terms + i * size))
            return false;
        for (size_t j = 0; j < i; j++)
            if (row[j])
                subtract_product(terms + i * size, row[j], terms + j * size, size / 2);
    }
    for (size_t i = count; i-- > 0;) {
        double *const *const row = symbol->entries + i * count;
        for (size_t j = i + 1; j < count; j++)
            if (row[j])
                subtract_product(terms + i * size, row[j], terms + j * size, size / 2);
        qo_multiply(terms + i * size, row[i], size / 2);
    }
    for (size_t i = 0; i < count; i++)
        if (!qo_circle_interpolate(symbol->circle, terms + i * size, terms + i * size))
            return false;
    return true;
}
