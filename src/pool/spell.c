#include "pool/spell.h"

#include <math.h>
#include <string.h>

enum {
    WINDOW = 32, /* jobs, which even out the frame types of a GOP */
    MOST_DOUBLINGS = 48
};

/* The variance of the trace's mean, over what it would be if its windows were independent, is the
 * number of windows that go together. Chance alone can make that 2. */
static double scene_length(const qo_source *source) {
    const size_t windows = source->in_order ? source->trace->count / WINDOW : 0;
    double squares = 0;
    for (size_t window = 0; window < windows; window++) {
        double sum = 0;
        for (size_t job = 0; job < WINDOW; job++)
            sum += qo_time_in_trace(source->trace, window * WINDOW + job);
        squares += pow(sum / WINDOW - source->mean_work, 2);
    }
    return squares > 0 ? WINDOW * (pow((double)windows * source->mean_error, 2) / squares - 2) : 0;
}

/* The largest distance, in total variation, of a row from the long-run shares. */
static double distance_from_shares(const double *moves, const qo_modes *modes) {
    double largest = 0;
    for (size_t from = 0; from < modes->count; from++) {
        double sum = 0;
        for (size_t to = 0; to < modes->count; to++)
            sum += fabs(moves[from * modes->count + to] - modes->shares[to]);
        largest = fmax(largest, sum / 2);
    }
    return largest;
}

static void square(double *moves, size_t count) {
    double product[QO_MAX_MODES * QO_MAX_MODES] = {0};
    for (size_t from = 0; from < count; from++)
        for (size_t via = 0; via < count; via++)
            for (size_t to = 0; to < count; to++)
                product[from * count + to] += moves[from * count + via] * moves[via * count + to];
    memcpy(moves, product, count * count * sizeof *moves);
}

/* The jobs that the chain takes to forget its mode. It is made to stay put at every other step, so
 * that one with a period forgets too. A GOP leaves nothing to chance. */
static double mode_length(const qo_modes *modes) {
    const size_t cells = modes->count <= QO_MAX_MODES ? modes->count * modes->count : 0;
    double moves[QO_MAX_MODES * QO_MAX_MODES] = {0};
    bool is_random = false;
    for (size_t i = 0; i < cells; i++) {
        moves[i] = (modes->transitions[i] + (i / modes->count == i % modes->count)) / 2;
        is_random |= modes->transitions[i] > 0 && modes->transitions[i] < 1;
    }
    int doublings = 0;
    for (; is_random && doublings < MOST_DOUBLINGS && distance_from_shares(moves, modes) > 0.5;
         doublings++)
        square(moves, modes->count);
    return ldexp(0.5, doublings);
}

/* A huge job holds up those behind it. This is the length of the queue that such a job is in. */
static double queue_length(const qo_source *source) {
    const qo_grid *const grid = &source->problem.execution;
    const double unit = fmax(source->mean_gap, source->mean_work);
    double sum = 0;
    double squares = 0;
    for (size_t i = 0; i < (source->trace ? source->trace->count : grid->count); i++) {
        const double work = source->trace ? qo_time_in_trace(source->trace, i)
                                          : (double)(grid->first + (int64_t)i) *
                                                (double)source->problem.key.resolution;
        const double behind = fmax(work / unit - 2, 0);
        const double chance = source->trace ? 1 : grid->mass[i];
        sum += chance * behind;
        squares += chance * behind * behind;
    }
    return sum > 0 ? squares / sum : 0;
}

double qo_longest_spell(const qo_source *source, const qo_modes *modes) {
    return fmax(fmax(scene_length(source), mode_length(modes)), fmax(queue_length(source), 1));
}
