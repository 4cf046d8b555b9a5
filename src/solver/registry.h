/* The built-in solvers, and looking one up for a task. */
#ifndef QO_SOLVER_REGISTRY_H
#define QO_SOLVER_REGISTRY_H

#include "model/scenario.h"

#include <qosopt/solver.h>

extern const qosopt_solver qo_exact_solver;
extern const qosopt_solver qo_analytic_solver;
extern const qosopt_solver qo_gamma_solver;
extern const qosopt_solver qo_simulation_solver;
extern const qosopt_solver qo_cyclic_reduction_solver;
extern const qosopt_solver qo_logarithmic_reduction_solver;
extern const qosopt_solver qo_companion_solver;

/* Stands in for the analytic solver when delta does not move with the budget. */
extern const qosopt_solver qo_monotone_analytic_solver;

/* The coarse estimate of every exact solver; not in the registry. */
extern const qosopt_solver qo_coarse_estimate;

/* Bad input when there is no such solver or it does not cover the task. */
qosopt_status qo_solver_for(const qosopt_context *context, const qo_task *task,
                            const qosopt_solver **solver, qo_error *error);

#endif
