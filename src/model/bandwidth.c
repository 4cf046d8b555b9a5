#include "model/bandwidth.h"

#include "base/units.h"

static const qo_share LARGEST_WHOLE = (qo_share)1 << 100;

static qo_share with_period(qo_share whole, qosopt_time period) {
    const int64_t missing = period / qo_gcd(period, (int64_t)(whole % period));
    return whole <= LARGEST_WHOLE / missing ? whole * missing : whole;
}

qo_scale qo_scale_for(const qosopt_scenario *scenario) {
    const int64_t common = qo_gcd(scenario->cap, QO_WHOLE_CPU);
    const int64_t denominator = QO_WHOLE_CPU / common;
    qo_share whole = denominator;
    /* With every choice, so that picking some leaves the scale as it is. */
    for (const qo_task *at = scenario->tasks; at < scenario->tasks + scenario->task_count; at++) {
        for (size_t i = 0; i < at->choice_count; i++)
            whole = with_period(whole, at->choices[i].server_period);
        whole = with_period(whole, at->server_period);
    }
    whole *= LARGEST_WHOLE / whole;
    return (qo_scale){whole, whole / denominator * (scenario->cap / common) * scenario->width};
}

qo_share qo_scale_rate(const qo_scale *scale, qosopt_time server_period) {
    return (scale->whole + server_period - 1) / server_period;
}

double qo_scale_fraction(const qo_scale *scale, qo_share share) {
    return (double)((long double)share / (long double)scale->whole);
}
