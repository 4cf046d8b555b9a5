/* libqosopt: SCHED_DEADLINE budgets and containers' shares for soft real-time tasks.
 *
 * Load a scenario, optimise or analyse it, then read or render the result. Every probability
 * of meeting a deadline is rounded down, and no optimised allocation exceeds the cap. */
#ifndef QOSOPT_QOSOPT_H
#define QOSOPT_QOSOPT_H

#include <qosopt/builder.h>
#include <qosopt/checksum.h>
#include <qosopt/context.h>
#include <qosopt/detail.h>
#include <qosopt/export.h>
#include <qosopt/fill.h>
#include <qosopt/fleet.h>
#include <qosopt/host.h>
#include <qosopt/import.h>
#include <qosopt/inspect.h>
#include <qosopt/output.h>
#include <qosopt/record.h>
#include <qosopt/report.h>
#include <qosopt/result.h>
#include <qosopt/scenario.h>
#include <qosopt/settings.h>
#include <qosopt/solver.h>
#include <qosopt/sweep.h>
#include <qosopt/verify.h>

#endif
