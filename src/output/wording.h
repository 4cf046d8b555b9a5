/* How the verdict, the objective and each field are worded, in tables and reports alike. */
#ifndef QO_OUTPUT_WORDING_H
#define QO_OUTPUT_WORDING_H

#include "base/number.h"
#include "model/fields.h"

/* " by the solver's bound" or " by estimate" where the verdict is only as good as that; else "". */
const char *qo_verdict_proviso(const qosopt_result *result);

/* What follows "Infeasible: ". */
const char *qo_refusal_of(const qosopt_result *result);

/* Whether every task's quality is just its probability of meeting the deadline. */
bool qo_qualities_are_probabilities(const qosopt_result *result);

/* The unit that every task's quality has; NULL when they differ or have none. */
const char *qo_quality_unit(const qosopt_result *result);

/* What the objective's value is. */
typedef enum qo_goal {
    QO_WORST_QUALITY = QO_MAX_MIN,
    QO_QUALITY_SUM = QO_WEIGHTED_SUM,
    QO_BANDWIDTH = QO_MIN_BANDWIDTH,
    QO_WORST_PROBABILITY,
    QO_COST /* of a fleet */
} qo_goal;

qo_goal qo_goal_for(qo_objective objective, bool only_probabilities);
qo_goal qo_goal_of(const qosopt_result *result);

/* As a heading, and within a sentence. */
const char *qo_goal_name(qo_goal goal);
const char *qo_goal_noun(qo_goal goal);

/* With two decimals, or as many as the cap has, so that a load at the cap does not seem to pass it.
 */
qo_label qo_show_load(double share, double cap, qo_direction direction);

/* "48.1 dB", or the figure alone when `unit` is NULL. */
qo_label qo_with_unit(qo_label figure, const char *unit);

/* The result's own value, with its unit. */
qo_label qo_show_objective(const qosopt_result *result);

/* Of a finite value, rounded toward the worse. */
qo_label qo_show_value(qo_goal goal, double value, double cap);

/* Rounded away from the value, so that what is shown is still a bound. */
qo_label qo_show_bound(const qosopt_result *result);

/* "48.12 dB", rounded down; empty for NaN. */
qo_label qo_show_psnr(double psnr);

/* A number of this copy's, as its kind says. Probabilities get so many decimals. */
qo_label qo_show_field(const qo_result_field *field, const qo_reservation *copy, int decimals);

/* "news: 4 medium; film: 1 fast, 3 slow". Nothing for a result that has no choices, or is
 * infeasible. */
void qo_write_choices(qo_text *text, const qosopt_result *result);

/* The CPUs under the cap. That is the user's own figure, so it keeps its digits. */
qo_label qo_show_room(const qosopt_scenario *scenario);

#endif
