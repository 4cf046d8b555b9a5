/* Choices that differ in what they use of something that runs out, such as an encoder's sessions.
 */
#ifndef QO_ANALYSIS_CHOICES_RATION_H
#define QO_ANALYSIS_CHOICES_RATION_H

#include "optimiser/optimise.h"

/* A new result from `choose`, not yet checked. If its choices use more than the platform has,
 * others are sought that do not. */
qosopt_status qo_choose_within(const qo_worker *worker, const qosopt_scenario *scenario,
                               qo_chooser choose, qo_wanted wanted, qosopt_result **result);

#endif
