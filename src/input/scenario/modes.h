/* `markov` and `gop`: executions that are made of other executions. */
#ifndef QO_INPUT_SCENARIO_MODES_H
#define QO_INPUT_SCENARIO_MODES_H

#include "input/scenario/build.h"

/* Each sets the entry's workload and adds to its warnings. */
qosopt_status qo_read_markov(qo_build *build, const qo_node *node, qo_cached *entry);
qosopt_status qo_read_gop(qo_build *build, const qo_node *node, qo_cached *entry);

/* The same, from the YAML file that `field` names. */
qosopt_status qo_read_model(qo_build *build, qo_field field, qo_cached *entry);

/* An execution of independent times. The cache holds the reference. */
qosopt_status qo_read_mode(qo_build *build, const qo_node *node, qo_notes *warnings,
                           qo_workload **workload);

#endif
