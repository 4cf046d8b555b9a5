/* Fitting a Markov model to a trace.
 *
 * The model grows a mode at a time. At each size several starts get a few steps of Baum-Welch, and
 * the likeliest is carried on. */
#include "base/random.h"
#include "statistics/hmm.h"
#include "statistics/steps.h"

#include <math.h>
#include <stdlib.h>

/* Where Baum-Welch starts from. It only climbs the nearest hill, and from a blind start it spends
 * every mode on the usual jobs, so these give rare slow jobs modes of their own. */

typedef enum qo_split {
    QO_SPLIT_TAIL,  /* the new mode takes the slowest few of the old one's jobs */
    QO_SPLIT_HALF,  /* it takes about the slower half */
    QO_SPLIT_PHASE, /* it follows the old one, so that a run has a typical length */
    QO_SPLITS
} qo_split;

static void copy_mode(qo_hmm *model, size_t old, size_t bands) {
    const size_t added = model->count++;
    for (size_t band = 0; band < bands; band++)
        model->emits[band][added] = model->emits[band][old];
    for (size_t to = 0; to < added; to++)
        model->moves[added][to] = model->moves[old][to];
}

static void share_arrivals(qo_hmm *model, size_t old, double share) {
    const size_t added = model->count - 1;
    for (size_t from = 0; from <= added; from++) {
        model->moves[from][added] = model->moves[from][old] * share;
        model->moves[from][old] *= 1 - share;
    }
    model->shares[added] = model->shares[old] * share;
    model->shares[old] *= 1 - share;
}

/* Each mode keeps a little of the other's times, since a zero could never grow back. */
static void split_by_time(qo_hmm *model, size_t old, double share, size_t bands) {
    const size_t added = model->count - 1;
    double wanted = share;
    for (size_t band = bands; band-- > 0;) {
        const double whole = model->emits[band][old];
        const double taken = fmin(whole, wanted);
        wanted -= taken;
        model->emits[band][added] = taken + 0.1 * share * whole;
        model->emits[band][old] = whole - 0.9 * taken;
    }
    share_arrivals(model, old, share);
    model->moves[added][added] += 0.5;
}

static void split_by_phase(qo_hmm *model, size_t old) {
    const size_t added = model->count - 1;
    const double stay = model->moves[old][old];
    share_arrivals(model, old, 0.1);
    for (size_t to = 0; to < added; to++)
        model->moves[old][to] *= 0.2;
    model->moves[old][added] = stay;
    model->moves[added][old] = 0.05 * stay;
    model->moves[added][added] = 0.5 * stay;
}

/* Adds one mode. */
static void split_mode(qo_hmm *model, size_t mode, qo_split how, size_t bands, qo_random *random) {
    const double draw = qo_random_unit(random);
    copy_mode(model, mode, bands);
    if (how == QO_SPLIT_PHASE)
        split_by_phase(model, mode);
    else
        split_by_time(model, mode, how == QO_SPLIT_TAIL ? 0.1 * pow(0.05, draw) : 0.3 + 0.4 * draw,
                      bands);
    qo_hmm_normalise(model, bands);
}

/* Each mode favours its own range of bands. */
static void start_by_time(qo_hmm *model, size_t modes, const qo_levels *levels, qo_random *random) {
    *model = (qo_hmm){.count = modes};
    const double width = (double)levels->bands / (double)modes;
    for (size_t mode = 0; mode < modes; mode++) {
        const double centre = ((double)mode + qo_random_unit(random)) * width;
        for (size_t band = 0; band < levels->bands; band++) {
            const double distance = ((double)band + 0.5 - centre) / width;
            model->emits[band][mode] = exp(-distance * distance) + 1e-4;
        }
        for (size_t to = 0; to < modes; to++)
            model->moves[mode][to] =
                0.5 + qo_random_unit(random) + (to == mode ? (double)modes : 0);
    }
    qo_hmm_normalise(model, levels->bands);
}

/* A mode for each place in a period. */
static void start_by_place(qo_hmm *model, size_t period, const qo_levels *levels) {
    /* Only the start of the trace, since the period may slip later on. */
    const size_t jobs = levels->jobs < 16 * period ? levels->jobs : 16 * period;
    *model = (qo_hmm){.count = period};
    for (size_t job = 0; job < jobs; job++)
        model->emits[levels->band[levels->of_job[job]]][job % period]++;
    for (size_t mode = 0; mode < period; mode++) {
        for (size_t band = 0; band < levels->bands; band++)
            model->emits[band][mode] += 0.05;
        for (size_t to = 0; to < period; to++)
            model->moves[mode][to] = to == (mode + 1) % period ? 1 : 1e-4;
    }
    qo_hmm_normalise(model, levels->bands);
}

/* The search. */

enum {
    FRESH_STARTS = 2,
    MOST_STARTS = 12,
    TRIAL_STEPS = 8,
    FINALISTS = 2,
    FINAL_STEPS = 30,
    LAST_STEPS = 100
};

/* Jobs times moves that the last steps may cost, over the whole trace. */
static const double LAST_WORK = 3e8;

typedef struct search {
    qo_levels whole;
    qo_levels excerpt; /* shares all but `of_job` with the whole */
    qo_pool *pool;
    qo_random random;
    qo_hmm starts[MOST_STARTS];
    size_t steps;
    qo_hmm grown, best;
} search;

static qosopt_status improve(void *data, size_t item, size_t worker, qo_error *error) {
    (void)worker;
    search *const in = data;
    qo_expected_counts counts;
    const bool held = qo_expected_counts_init(&counts, &in->excerpt);
    if (held)
        qo_baum_welch(&in->starts[item], &in->excerpt, in->steps, &counts);
    qo_expected_counts_clear(&counts);
    return held ? QOSOPT_OK : qo_no_memory(error);
}

/* Leaves the likeliest first. Large models get fewer steps, as each costs so much more. */
static qosopt_status race(search *in, size_t count, size_t steps, qo_error *error) {
    const size_t modes = in->starts[0].count;
    in->steps = modes <= QO_MOST_AUTO_MODES ? steps : 1 + steps * QO_MOST_AUTO_MODES / (2 * modes);
    QO_TRY(qo_pool_run(in->pool, count, improve, in, error));
    for (size_t i = 1; i < count; i++) {
        for (size_t j = i; j > 0 && in->starts[j].log_likelihood > in->starts[j - 1].log_likelihood;
             j--) {
            const qo_hmm better = in->starts[j];
            in->starts[j] = in->starts[j - 1];
            in->starts[j - 1] = better;
        }
    }
    return QOSOPT_OK;
}

static void shuffle(size_t *items, size_t count, qo_random *random) {
    for (size_t i = 0; i < count; i++) {
        const size_t other = qo_random_bits(random) % (i + 1);
        items[i] = i;
        items[i] = items[other];
        items[other] = i;
    }
}

static qosopt_status grow_to(search *in, size_t modes, qo_error *error) {
    const size_t most = modes <= QO_MOST_AUTO_MODES ? MOST_STARTS : FRESH_STARTS + FINALISTS;
    const size_t ways = QO_SPLITS * in->grown.count;
    size_t order[QO_SPLITS * QO_MAX_MODES];
    shuffle(order, ways, &in->random);
    size_t count = 0;
    for (; count < FRESH_STARTS; count++)
        start_by_time(&in->starts[count], modes, &in->excerpt, &in->random);
    for (size_t tried = 0; tried < ways && count < most; count++) {
        qo_hmm *const start = &in->starts[count];
        for (*start = in->grown; start->count < modes; tried++)
            split_mode(start, order[tried % ways] / QO_SPLITS,
                       (qo_split)(order[tried % ways] % QO_SPLITS), in->excerpt.bands, &in->random);
    }
    QO_TRY(race(in, count, TRIAL_STEPS, error));
    QO_TRY(race(in, FINALISTS, FINAL_STEPS, error));
    in->grown = in->starts[0];
    return QOSOPT_OK;
}

/* The Bayesian information criterion, halved; less is better. A move or a band that a mode is not
 * expected to use even once is not a parameter. */
static double criterion(const qo_hmm *model, const qo_levels *levels) {
    double parameters = 0;
    for (size_t mode = 0; mode < model->count; mode++) {
        const double jobs = model->shares[mode] * (double)levels->jobs;
        double used = 0;
        for (size_t to = 0; to < model->count; to++)
            used += model->moves[mode][to] * jobs >= 0.5;
        for (size_t band = 0; band < levels->bands; band++)
            used += model->emits[band][mode] * jobs >= 0.5;
        parameters += fmax(used - 2, 1);
    }
    return parameters * log((double)levels->jobs) / 2 - model->log_likelihood;
}

static void keep_if_better(search *in, const qo_hmm *model) {
    if (criterion(model, &in->excerpt) < criterion(&in->best, &in->excerpt))
        in->best = *model;
}

static qosopt_status choose_size(search *in, qo_error *error) {
    for (size_t modes = 2; modes <= QO_MOST_AUTO_MODES && modes <= in->best.count + 2 &&
                           modes * QO_FEWEST_JOBS_PER_MODE <= in->excerpt.jobs;
         modes++) {
        QO_TRY(grow_to(in, modes, error));
        keep_if_better(in, &in->grown);
    }
    return QOSOPT_OK;
}

/* Large models are slow to train, so they double. */
static qosopt_status reach_size(search *in, size_t modes, qo_error *error) {
    while (in->grown.count < modes) {
        const size_t count = in->grown.count;
        const size_t next = count < QO_MOST_AUTO_MODES ? count + 1 : 2 * count;
        QO_TRY(grow_to(in, next < modes ? next : modes, error));
    }
    in->best = in->grown;
    return QOSOPT_OK;
}

static qosopt_status explore(search *in, qo_fit_request request, qo_error *error) {
    start_by_time(&in->starts[0], 1, &in->excerpt, &in->random);
    QO_TRY(race(in, 1, 2, error));
    in->best = in->grown = in->starts[0];
    QO_TRY(request.modes ? reach_size(in, request.modes, error) : choose_size(in, error));
    if (request.period < 2 || request.period > QO_MAX_MODES ||
        (request.modes && request.modes != request.period))
        return QOSOPT_OK;
    start_by_place(&in->starts[0], request.period, &in->excerpt);
    QO_TRY(race(in, 1, FINAL_STEPS, error));
    keep_if_better(in, &in->starts[0]);
    return QOSOPT_OK;
}

static qosopt_status finish(search *in, qo_workload **model, qo_error *error) {
    const double modes = fmax((double)in->best.count, QO_MOST_AUTO_MODES);
    const double steps = LAST_WORK / ((double)in->whole.jobs * modes * modes);
    qo_expected_counts counts;
    if (qo_expected_counts_init(&counts, &in->whole)) {
        qo_baum_welch(&in->best, &in->whole, (size_t)fmin(fmax(steps, 2), LAST_STEPS), &counts);
        *model = qo_modes_from(&counts, in->best.count, &in->whole);
    }
    qo_expected_counts_clear(&counts);
    return *model ? QOSOPT_OK : qo_no_memory(error);
}

qosopt_status qo_fit_markov(const qo_distribution *trace, qo_fit_request request, qo_pool *pool,
                            qo_workload **model, qo_error *error) {
    *model = NULL;
    search *const in = calloc(1, sizeof *in);
    if (!in)
        return qo_no_memory(error);
    in->pool = pool;
    in->random.state = request.seed;
    qosopt_status status = qo_levels_from(trace, request.bulk, &in->whole) &&
                                   qo_excerpt_of(&in->whole, request.period, &in->excerpt)
                               ? explore(in, request, error)
                               : qo_no_memory(error);
    if (status == QOSOPT_OK)
        status = finish(in, model, error);
    free(in->excerpt.of_job);
    qo_levels_clear(&in->whole);
    free(in);
    return status;
}
