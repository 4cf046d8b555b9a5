/* Lindley's recursion is monotone in each time and each supply, so rounding them all one way bounds
 * the backlog. The grid is shifted so that the least supply lies on it and loses nothing. */
#include "solver/coarsen.h"

#include "base/units.h"
#include "base/vector.h"
#include "solver/registry.h"

#include <math.h>
#include <stdlib.h>

/* Of the miss probability. */
static const double ROUGH_TOLERANCE = 1e-3;

static int64_t divide_down(int64_t a, int64_t b) {
    return a / b - (a % b < 0);
}

QO_VECTORISED void qo_gather_cells(const qo_grid *fine, size_t offset, size_t unit, bool shared,
                                   double *cells) {
    for (size_t done = 0; done < fine->count; offset = 0, cells++) {
        const double *const mass = fine->mass + done;
        const int length =
            (int)(fine->count - done < unit - offset ? fine->count - done : unit - offset);
        double total = 0;
        double moment = 0;
#pragma omp simd reduction(+ : total, moment)
        for (int i = 0; i < length; i++) {
            total += mass[i];
            moment += mass[i] * i;
        }
        const double upper =
            shared ? qo_least((moment + total * (double)offset) / (double)unit, total) : 0;
        cells[0] += total - upper;
        cells[1] += upper;
        done += (size_t)length;
    }
}

/* Moves the mass at x to (x * factor + shift) / unit: rounded down, or shared. */
static qosopt_status regrid(const qo_grid *fine, int64_t factor, int64_t shift, int64_t unit,
                            bool shared, qo_grid *grid, qo_error *error) {
    const int64_t first = divide_down(fine->first * factor + shift, unit);
    const size_t count = (size_t)(divide_down(fine->last * factor + shift, unit) - first) + 2;
    double *const mass = calloc(count, sizeof *mass);
    if (!mass)
        return qo_no_memory(error);
    if (factor == 1)
        qo_gather_cells(fine, (size_t)(fine->first + shift - first * unit), (size_t)unit, shared,
                        mass);
    for (int64_t x = fine->first; factor != 1 && x <= fine->last; x++) {
        const int64_t place = x * factor + shift - first * unit;
        const double upper = shared ? (double)(place % unit) / (double)unit : 0;
        mass[place / unit] += fine->mass[x - fine->first] * (1 - upper);
        mass[place / unit + 1] += fine->mass[x - fine->first] * upper;
    }
    const qosopt_status status = qo_grid_of_masses(mass, first, count, grid, error);
    free(mass);
    return status;
}

static qosopt_status regrid_modes(const qosopt_problem *fine, int64_t shift, int64_t unit,
                                  bool shared, qo_grid *grids, qo_error *error) {
    for (size_t i = 0; i < qosopt_problem_mode_count(fine); i++)
        QO_TRY(regrid(qo_problem_mode(fine, i), 1, shift, unit, shared, &grids[i], error));
    return QOSOPT_OK;
}

qosopt_status qo_coarsen(const qosopt_problem *fine, int64_t budget, int64_t unit,
                         qo_rounding rounding, qosopt_problem *coarse, qo_error *error) {
    const int64_t split = qo_split(fine->split);
    const int64_t shift = (unit - qo_supply(split, fine->releases.first, budget) % unit) % unit;
    const int64_t time_shift = shift + (rounding == QO_TOWARD_LATE ? unit - 1 : 0);
    const bool shared = rounding == QO_KEEP_MEAN;
    *coarse = (qosopt_problem){
        .key = {.execution = qo_workload_share(fine->key.execution)},
        .deadline_periods = (qo_supply(split, fine->deadline_periods, budget) + shift) / unit};
    const int64_t supply_shift = shift + (rounding == QO_TOWARD_ON_TIME ? unit - 1 : 0);
    QO_TRY(regrid(&fine->releases, budget, supply_shift * split, unit * split, shared,
                  &coarse->releases, error));
    QO_TRY(regrid(&fine->execution, 1, time_shift, unit, shared, &coarse->execution, error));
    if (!fine->modes)
        return QOSOPT_OK;
    coarse->modes = calloc(qosopt_problem_mode_count(fine), sizeof *coarse->modes);
    return coarse->modes ? regrid_modes(fine, time_shift, unit, shared, coarse->modes, error)
                         : qo_no_memory(error);
}

/* A job with the backlog w, in units, is late when w + ceil((c - limit) / unit) > 0. Its own time
 * is thus not rounded at all. */
static qosopt_status solve(const qosopt_problem *fine, int64_t budget, int64_t unit,
                           qo_rounding rounding, qosopt_problem *coarse, qo_grid *own_times,
                           qosopt_query *query) {
    QO_TRY(qo_coarsen(fine, budget, unit, rounding, coarse, query->failure));
    const int64_t limit = qo_supply(fine->split, fine->deadline_periods, budget);
    QO_TRY(regrid_modes(fine, unit - 1 - limit, unit, false, own_times, query->failure));
    query->tested = own_times;
    return qo_exact_solver.solve(coarse, NULL, query) == QOSOPT_OK ? QOSOPT_OK
                                                                   : qo_no_memory(query->failure);
}

qosopt_status qo_coarse_miss(const qosopt_problem *fine, int64_t budget, int64_t unit,
                             qo_rounding rounding, qo_scratch scratch, double *miss,
                             qo_error *error) {
    const size_t modes = qosopt_problem_mode_count(fine);
    qo_grid *const own_times = calloc(modes, sizeof *own_times);
    if (!own_times)
        return qo_no_memory(error);
    qosopt_problem coarse = {0};
    qosopt_query query = {
        .budget = 1, .scratch = scratch, .failure = error, .tolerance = ROUGH_TOLERANCE};
    const qosopt_status status = solve(fine, budget, unit, rounding, &coarse, own_times, &query);
    *miss = fmax(query.miss - query.error * (rounding == QO_TOWARD_LATE ? 0
                                             : rounding == QO_KEEP_MEAN ? 0.5
                                                                        : 1),
                 0);
    for (size_t i = 0; i < modes; i++)
        qo_grid_clear(&own_times[i]);
    free(own_times);
    qo_problem_clear(&coarse);
    return status;
}
