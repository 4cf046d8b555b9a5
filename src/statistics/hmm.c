/* The Baum-Welch algorithm, with the forward and backward passes scaled at each job. With the moves
 * A[i][j], and e[t][j] the probability that mode j emits the band of job t:
 *
 *     forward    f[t][j] = e[t][j] sum_i f[t-1][i] A[i][j]
 *     backward   b[t][i] = sum_j A[i][j] e[t+1][j] b[t+1][j]
 *
 * Job t is in mode i with a probability in proportion to f[t][i] b[t][i], and then moves to j in
 * proportion to f[t][i] A[i][j] e[t+1][j] b[t+1][j]. Summed over the jobs these are the expected
 * counts, and normalising the counts gives the next model. */
#include "statistics/hmm.h"

#include "base/vector.h"
#include "model/chain.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    BLOCK = 8192, /* jobs smoothed together, which bounds the memory */
    LANES = 4,
    MOST_VECTORS = QO_MAX_MODES / LANES
};

/* Keeps every sequence possible, and every product far from underflow. */
static const double LEAST_PROBABILITY = 1e-14;
static const double LEAST_GAIN = 0.05;

typedef double vector __attribute__((vector_size(LANES * sizeof(double)), aligned(8), may_alias));

typedef struct sweep {
    const qo_hmm *model;
    const qo_levels *levels;
    qo_expected_counts *counts;
    double arrivals[QO_MAX_MODES][QO_MAX_MODES]; /* the moves, as [to][from] */
    double pairs[QO_MAX_MODES][QO_MAX_MODES];    /* flows, before the factor of each move */
    double belief[QO_MAX_MODES];                 /* in the mode of the job before the block */
    double first[QO_MAX_MODES];                  /* the same for the block's first job */
    double log_likelihood;
} sweep;

bool qo_expected_counts_init(qo_expected_counts *counts, const qo_levels *levels) {
    counts->jobs = calloc(levels->count, sizeof *counts->jobs);
    counts->scratch = calloc((size_t)BLOCK * (QO_MAX_MODES + 1), sizeof *counts->scratch);
    return counts->jobs && counts->scratch;
}

void qo_expected_counts_clear(qo_expected_counts *counts) {
    free(counts->jobs);
    free(counts->scratch);
}

QO_INLINE double total_of(const vector *values, size_t width) {
    vector sum = values[0];
    for (size_t v = 1; v < width; v++)
        sum += values[v];
    return (sum[0] + sum[1]) + (sum[2] + sum[3]);
}

/* Summed as a tree, since the chain of additions is what takes the time. */
QO_INLINE void multiply(const vector *row, const double *matrix, size_t width, vector *product) {
    for (size_t v = 0; v < width; v++) {
        vector sum = {-0.0, -0.0, -0.0, -0.0}; /* unlike +0, adding this costs nothing */
        for (size_t u = 0; u < width; u++) {
            const vector *const part = (const vector *)&matrix[u * LANES * QO_MAX_MODES] + v;
            sum += (row[u][0] * part[0] + row[u][1] * part[MOST_VECTORS]) +
                   (row[u][2] * part[2 * MOST_VECTORS] + row[u][3] * part[3 * MOST_VECTORS]);
        }
        product[v] = sum;
    }
}

/* Each row sums to the chance of its job given those before, and `scales` holds the inverse. */
QO_INLINE void forward(sweep *in, const uint16_t *jobs, size_t count, size_t width) {
    double *const scales = in->counts->scratch;
    vector *const rows = (vector *)(scales + BLOCK);
    vector row[MOST_VECTORS];
    memcpy(row, in->belief, width * sizeof *row);
    double scale = 1;
    double chance = 1;
    for (size_t t = 0; t < count; t++) {
        const vector *const emits = (const vector *)in->model->emits[in->levels->band[jobs[t]]];
        vector moved[MOST_VECTORS];
        multiply(row, (const double *)in->model->moves, width, moved);
        for (size_t v = 0; v < width; v++)
            rows[t * width + v] = row[v] = moved[v] * emits[v] * scale;
        const double total = total_of(row, width);
        scales[t] = scale = 1 / total;
        chance *= total;
        if (chance < 1e-250 || t + 1 == count) {
            in->log_likelihood += log(chance);
            chance = 1;
        }
    }
    for (size_t v = 0; v < width; v++)
        ((vector *)in->belief)[v] = row[v] * scale;
}

QO_INLINE void backward(sweep *in, const uint16_t *jobs, size_t count, size_t width) {
    const double *const scales = in->counts->scratch;
    const vector *const rows = (const vector *)(scales + BLOCK);
    const size_t modes = in->model->count;
    vector future[MOST_VECTORS];
    for (size_t v = 0; v < width; v++)
        future[v] = (vector){1, 1, 1, 1} * scales[count - 1];
    for (size_t t = count - 1;; t--) {
        vector *const seen = (vector *)in->counts->jobs[jobs[t]];
        for (size_t v = 0; v < width; v++)
            seen[v] += rows[t * width + v] * future[v];
        if (t == 0)
            break;
        const vector *const emits = (const vector *)in->model->emits[in->levels->band[jobs[t]]];
        const double *const before = (const double *)&rows[(t - 1) * width];
        vector ahead[MOST_VECTORS];
        for (size_t v = 0; v < width; v++)
            ahead[v] = future[v] * (emits[v] * scales[t - 1]);
        for (size_t i = 0; i < modes; i++)
            for (size_t v = 0; v < width; v++)
                ((vector *)in->pairs[i])[v] += before[i] * ahead[v];
        multiply(ahead, (const double *)in->arrivals, width, future);
    }
    for (size_t v = 0; v < width; v++)
        ((vector *)in->first)[v] = rows[v] * future[v];
}

QO_INLINE void smooth_with(sweep *in, const uint16_t *jobs, size_t count, size_t width) {
    forward(in, jobs, count, width);
    backward(in, jobs, count, width);
}

/* A constant width keeps the rows in registers. */
QO_VECTORISED static void smooth(sweep *in, const uint16_t *jobs, size_t count) {
    const size_t width = (in->model->count + LANES - 1) / LANES;
    if (width <= 1)
        smooth_with(in, jobs, count, 1);
    else if (width == 2)
        smooth_with(in, jobs, count, 2);
    else if (width <= 4)
        smooth_with(in, jobs, count, 4);
    else
        smooth_with(in, jobs, count, MOST_VECTORS);
}

static void join(qo_expected_counts *counts, const double *from, const double *to, size_t modes) {
    for (size_t i = 0; i < modes; i++)
        for (size_t j = 0; j < modes; j++)
            counts->flows[i][j] += from[i] * to[j];
}

static double expect(const qo_hmm *model, const qo_levels *levels, qo_expected_counts *counts) {
    sweep in = {.model = model, .levels = levels, .counts = counts};
    for (size_t i = 0; i < model->count; i++) {
        in.belief[i] = 1 / (double)model->count;
        for (size_t j = 0; j < model->count; j++)
            in.arrivals[j][i] = model->moves[i][j];
    }
    memset(counts->flows, 0, sizeof counts->flows);
    memset(counts->jobs, 0, levels->count * sizeof *counts->jobs);
    double opening[QO_MAX_MODES] = {0};
    for (size_t start = 0; start < levels->jobs; start += BLOCK) {
        double before[QO_MAX_MODES];
        memcpy(before, in.belief, sizeof before);
        const size_t left = levels->jobs - start;
        smooth(&in, levels->of_job + start, left < BLOCK ? left : BLOCK);
        if (start == 0)
            memcpy(opening, in.first, sizeof opening);
        else
            join(counts, before, in.first, model->count);
    }
    join(counts, in.belief, opening, model->count);
    for (size_t i = 0; i < model->count; i++)
        for (size_t j = 0; j < model->count; j++)
            counts->flows[i][j] += in.pairs[i][j] * model->moves[i][j];
    return in.log_likelihood;
}

static void normalise(double *weights, size_t count, size_t stride) {
    double total = 1e-300;
    for (size_t i = 0; i < count; i++)
        total += weights[i * stride];
    for (size_t i = 0; i < count; i++)
        weights[i * stride] = fmax(weights[i * stride] / total, LEAST_PROBABILITY);
}

void qo_hmm_normalise(qo_hmm *model, size_t bands) {
    for (size_t mode = 0; mode < model->count; mode++) {
        normalise(model->moves[mode], model->count, 1);
        normalise((double *)model->emits + mode, bands, QO_MAX_MODES);
    }
    normalise(model->shares, model->count, 1);
}

static void maximise(qo_hmm *model, const qo_levels *levels, const qo_expected_counts *counts) {
    memcpy(model->moves, counts->flows, sizeof model->moves);
    memset(model->emits, 0, sizeof model->emits);
    memset(model->shares, 0, sizeof model->shares);
    for (size_t level = 0; level < levels->count; level++) {
        for (size_t mode = 0; mode < model->count; mode++) {
            model->emits[levels->band[level]][mode] += counts->jobs[level][mode];
            model->shares[mode] += counts->jobs[level][mode];
        }
    }
    qo_hmm_normalise(model, levels->bands);
}

void qo_baum_welch(qo_hmm *model, const qo_levels *levels, size_t steps,
                   qo_expected_counts *counts) {
    for (size_t step = 1;; step++) {
        const double before = model->log_likelihood;
        model->log_likelihood = expect(model, levels, counts);
        maximise(model, levels, counts);
        if (step >= steps || (step > 2 && model->log_likelihood - before < LEAST_GAIN))
            return;
    }
}

/* Less than this part of a mode's jobs and of one job is left out, to keep the model short. */
static const double NEGLIGIBLE = 1e-7;

typedef struct ranked {
    size_t mode;
    double jobs, mean;
} ranked;

static int by_mean(const void *left, const void *right) {
    const ranked *const a = left;
    const ranked *const b = right;
    if (a->mean != b->mean)
        return a->mean < b->mean ? -1 : 1;
    return (a->mode > b->mode) - (a->mode < b->mode);
}

static void rank_modes(const qo_expected_counts *counts, size_t count, const qo_levels *levels,
                       ranked *order) {
    for (size_t mode = 0; mode < count; mode++) {
        double jobs = 0;
        double work = 0;
        for (size_t level = 0; level < levels->count; level++) {
            jobs += counts->jobs[level][mode];
            work += counts->jobs[level][mode] * levels->points[level].time;
        }
        order[mode] = (ranked){mode, jobs, work / jobs};
    }
    qsort(order, count, sizeof *order, by_mean);
}

static void set_transitions(const qo_expected_counts *counts, const ranked *order, double least,
                            const qo_modes *modes) {
    for (size_t from = 0; from < modes->count; from++) {
        double *const row = &modes->transitions[from * modes->count];
        double total = 0;
        for (size_t to = 0; to < modes->count; to++) {
            const double flow = counts->flows[order[from].mode][order[to].mode];
            row[to] = flow >= least * fmin(order[from].jobs, 1) ? flow : 0;
            total += row[to];
        }
        for (size_t to = 0; to < modes->count; to++)
            row[to] /= total;
    }
}

static bool set_times(const qo_expected_counts *counts, const qo_levels *levels, ranked mode,
                      qo_distribution *times) {
    qo_point *const points = calloc(levels->count, sizeof *points);
    if (!points)
        return false;
    for (size_t level = 0; level < levels->count; level++) {
        const double jobs = counts->jobs[level][mode.mode];
        points[level] = (qo_point){levels->points[level].time,
                                   jobs >= NEGLIGIBLE * fmin(mode.jobs, 1) ? jobs : 0};
    }
    *times = qo_distribution_new(QO_POINTS);
    qo_distribution_set_points(times, points, levels->count);
    return true;
}

qo_workload *qo_modes_from(const qo_expected_counts *counts, size_t count,
                           const qo_levels *levels) {
    ranked order[QO_MAX_MODES];
    rank_modes(counts, count, levels, order);
    const qo_modes modes = {.count = count,
                            .times = calloc(count, sizeof *modes.times),
                            .transitions = calloc(count * count, sizeof *modes.transitions)};
    size_t made = 0;
    while (modes.times && modes.transitions && made < count &&
           set_times(counts, levels, order[made], &modes.times[made]))
        made++;
    if (made < count) {
        while (made > 0)
            qo_distribution_clear(&modes.times[--made]);
        free(modes.times);
        free(modes.transitions);
        return NULL;
    }
    set_transitions(counts, order, NEGLIGIBLE, &modes);
    size_t from = 0;
    size_t to = 0;
    if (!qo_is_irreducible(modes.transitions, count, &from, &to))
        set_transitions(counts, order, 0, &modes); /* no flow is zero */
    return qo_workload_with_modes(modes);
}
