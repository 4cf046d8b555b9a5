#include "model/chain.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* The elimination of Grassmann, Taksar and Heyman, which never subtracts. */
bool qo_stationary(const double *transitions, size_t count, double *shares) {
    double *const moves = malloc(count * count * sizeof *moves);
    if (!moves)
        return false;
    memcpy(moves, transitions, count * count * sizeof *moves);
    for (size_t state = count - 1; state > 0; state--) {
        const double *const row = moves + state * count;
        double leaving = 0;
        for (size_t to = 0; to < state; to++)
            leaving += row[to];
        for (size_t from = 0; from < state; from++) {
            const double share = moves[from * count + state] /= leaving;
            for (size_t to = 0; share > 0 && to < state; to++)
                moves[from * count + to] += share * row[to];
        }
    }
    double total = shares[0] = 1;
    for (size_t state = 1; state < count; state++) {
        shares[state] = 0;
        for (size_t from = 0; from < state; from++)
            shares[state] += shares[from] * moves[from * count + state];
        total += shares[state];
    }
    for (size_t state = 0; state < count; state++)
        shares[state] /= total;
    free(moves);
    return true;
}

bool qo_is_irreducible(const double *transitions, size_t count, size_t *from, size_t *to) {
    uint64_t reach[64] = {0};
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < count; j++)
            reach[i] |= (uint64_t)(i == j || transitions[i * count + j] > 0) << j;
    for (size_t via = 0; via < count; via++)
        for (size_t i = 0; i < count; i++)
            reach[i] |= reach[i] >> via & 1 ? reach[via] : 0;
    for (*from = 0; *from < count; ++*from)
        for (*to = 0; *to < count; ++*to)
            if (!(reach[*from] >> *to & 1))
                return false;
    return true;
}
