/* Execution times given by a formula. */
#include "base/units.h"
#include "input/scenario/schema.h"
#include "input/scenario/source.h"
#include "model/density.h"

#include <stdlib.h>

/* The uniform distribution has the first keys of the beta. */
enum {
    MIN,
    MAX,
    STEP,
    A,
    B,
    RANGE_KEY_COUNT
};

static const qo_key RANGE_TABLE[] = {
    [MIN] = {"min", QO_DURATION_IN(qo_distribution, min, 0)},
    [MAX] = {"max", QO_DURATION_IN(qo_distribution, max, 1), .required = true},
    [STEP] = {.name = "step"},
    [A] = {"a", QO_NUMBER_IN(qo_distribution, a, 1e-3, 1e6), .required = true},
    [B] = {"b", QO_NUMBER_IN(qo_distribution, b, 1e-3, 1e6), .required = true},
};

const qo_keys qo_beta_keys = {"`beta`", "`beta: {a: 2, b: 7, min: 1ms, max: 20ms}`",
                              QO_KEYS(RANGE_TABLE)};
const qo_keys qo_uniform_keys = {"`uniform`", "`uniform: {min: 1ms, max: 20ms}`",
                                 .keys = RANGE_TABLE, .count = A};

enum {
    MEAN,
    STDDEV,
    CUT,
    NORMAL_KEY_COUNT
};

static const qo_key NORMAL_TABLE[] = {
    [MEAN] = {"mean", QO_DURATION_IN(qo_distribution, mean, 1), .required = true},
    [STDDEV] = {"stddev", QO_DURATION_IN(qo_distribution, stddev, 1), .required = true},
    [CUT] = {"max", QO_DURATION_IN(qo_distribution, max, 1)},
};

const qo_keys qo_normal_keys = {"the distribution", "`{mean: 8ms, stddev: 2ms, max: 30ms}`",
                                QO_KEYS(NORMAL_TABLE)};

static qosopt_status read_range(const qo_source *source, const qo_keys *keys,
                                qo_distribution *times) {
    qo_error *const error = source->error;
    qo_field fields[RANGE_KEY_COUNT];
    double step = 0;
    QO_TRY(qo_read_map(keys, source->value.node, fields, times, error));
    QO_TRY(qo_read_duration(fields[STEP], 1, &step, error));
    if (times->max <= times->min)
        return qo_bad_input(error, qo_node_blame(fields[MAX].node, fields[MIN].node),
                            "`max` must be longer than `min`\n"
                            "  Check their units. For a single time, use `constant`.");
    if (step > times->max - times->min)
        return qo_refuse(fields[STEP], "at most the distance from `min` to `max`",
                         "Shorten it, or leave it out.", error);
    return step > 0 ? qo_distribution_sample(times, step, fields[STEP].node->place, error)
                    : QOSOPT_OK;
}

qosopt_status qo_read_beta(const qo_source *source, qo_distribution *times) {
    times->shape = QO_BETA;
    return read_range(source, &qo_beta_keys, times);
}

qosopt_status qo_read_uniform(const qo_source *source, qo_distribution *times) {
    times->shape = QO_UNIFORM;
    return read_range(source, &qo_uniform_keys, times);
}

static qosopt_status check_cut(const qo_source *source, qo_field cut,
                               const qo_distribution *times) {
    const double removed = qo_distribution_mass_above_max(times);
    if (removed > 0.999)
        return qo_bad_input(source->error, cut.node->place,
                            "`max` cuts off nearly all of the distribution\n"
                            "  Check its unit, or leave it out.");
    if (removed <= 0.01)
        return QOSOPT_OK;
    return qo_warn_at(source->warnings, source->error, cut.node->place,
                      "`max` cuts off the longest %s of the jobs. Raise it or leave it out, "
                      "unless no job can take longer.",
                      qo_show_percent(removed, 1).text);
}

static qosopt_status read_bell(const qo_source *source, qo_shape shape, qo_distribution *times) {
    qo_field fields[NORMAL_KEY_COUNT];
    times->shape = shape;
    QO_TRY(qo_read_map(&qo_normal_keys, source->value.node, fields, times, source->error));
    if (fields[CUT].node)
        return check_cut(source, fields[CUT], times);
    times->max = qo_distribution_far_end(times);
    /* A grid that reached so far would be too coarse for the usual job. */
    if (!(times->max <= (double)QO_MAX_TIME && times->max <= 200 * times->mean))
        return qo_bad_input(source->error, qo_node_blame(fields[STDDEV].node, fields[MEAN].node),
                            "the tail of this distribution goes past %s\n"
                            "  Add `max`, the longest time that a job can take.",
                            times->max <= (double)QO_MAX_TIME ? "200 times its mean"
                                                              : "the limit on times");
    return QOSOPT_OK;
}

qosopt_status qo_read_normal(const qo_source *source, qo_distribution *times) {
    return read_bell(source, QO_NORMAL, times);
}

qosopt_status qo_read_lognormal(const qo_source *source, qo_distribution *times) {
    return read_bell(source, QO_LOGNORMAL, times);
}

qosopt_status qo_read_constant(const qo_source *source, qo_distribution *times) {
    double time = 0;
    QO_TRY(qo_read_duration(source->value, 0, &time, source->error));
    qo_point *const point = malloc(sizeof *point);
    if (!point)
        return qo_no_memory(source->error);
    *point = (qo_point){time, 1};
    qo_distribution_set_points(times, point, 1);
    return QOSOPT_OK;
}
