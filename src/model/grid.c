#include "model/grid.h"

#include "base/array.h"
#include "base/units.h"
#include "base/vector.h"
#include "model/density.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static int64_t cell_of(const qo_distribution *distribution, double time, qosopt_time step,
                       bool up) {
    const double steps = fma(time, distribution->scale, distribution->overhead) / (double)step;
    return up ? qo_round_up(steps) : qo_round_down(steps);
}

static void fill(const qo_distribution *distribution, qosopt_time step, bool up, qo_grid *grid) {
    if (distribution->shape == QO_TRACE) {
        for (size_t i = 0; i < distribution->count; i++)
            grid->mass[cell_of(distribution, distribution->trace[i], step, up) - grid->first]++;
        for (size_t i = 0; i < grid->count; i++)
            grid->mass[i] /= (double)distribution->count;
        return;
    }
    if (distribution->shape == QO_POINTS) {
        for (size_t i = 0; i < distribution->count; i++) {
            const qo_point point = distribution->points[i];
            grid->mass[cell_of(distribution, point.time, step, up) - grid->first] += point.mass;
        }
        return;
    }
    const double start = (double)(grid->first - up) * (double)step - distribution->overhead;
    qo_density_masses(distribution, start / distribution->scale, (double)step / distribution->scale,
                      grid->mass, grid->count);
    double total = qo_sum(grid->mass, grid->count);
    /* Only a normal cut off far below its mean has no mass left; all of it then sits at the cut. */
    if (!(total > QO_NEGLIGIBLE)) {
        memset(grid->mass, 0, grid->count * sizeof *grid->mass);
        total = grid->mass[grid->count - 1] = 1;
    }
    const double scale = 1 / total;
    for (size_t i = 0; i < grid->count; i++)
        grid->mass[i] *= scale;
}

static void trim(qo_grid *grid) {
    size_t skipped = 0;
    while (grid->mass[skipped] == 0)
        skipped++;
    while (grid->mass[grid->count - 1] == 0)
        grid->count--;
    grid->mass[grid->count - 1] = fmax(grid->mass[grid->count - 1], QO_NEGLIGIBLE);
    grid->count -= skipped;
    if (skipped > 0) {
        memmove(grid->mass, grid->mass + skipped, grid->count * sizeof *grid->mass);
        memset(grid->mass + grid->count, 0, skipped * sizeof *grid->mass);
    }
    grid->first += (int64_t)skipped;
    grid->last = grid->first + (int64_t)grid->count - 1;
}

static void summarise(qo_grid *grid) {
    const double *const mass = grid->mass;
    for (size_t i = 1; i < grid->count && grid->stride != 1; i++)
        if (mass[i] > 0)
            grid->stride = qo_gcd((int64_t)i, grid->stride);
    long double tail = 0;
    double area = 0;
    for (size_t block = (grid->count - 1) / QO_GRID_BLOCK + 1; block-- > 0;) {
        const size_t start = block * QO_GRID_BLOCK;
        double sum = 0;
        double moment = 0;
#pragma omp simd reduction(+ : sum, moment)
        for (int i = 0; i < QO_GRID_BLOCK; i++) {
            sum += mass[start + (size_t)i];
            moment += mass[start + (size_t)i] * i;
        }
        tail += sum;
        area += moment + sum * (double)start;
        grid->tails[block] = (double)tail;
    }
    grid->mean = (double)grid->first + area;
}

double qo_grid_beyond(const qo_grid *grid, int64_t time) {
    if (time < grid->first || time >= grid->last)
        return time < grid->first;
    const size_t from = (size_t)(time - grid->first) + 1;
    const size_t block = from / QO_GRID_BLOCK + 1;
    double tail = grid->tails[block];
    for (size_t i = block * QO_GRID_BLOCK; i-- > from;)
        tail += grid->mass[i];
    return tail < 1 ? tail : 1;
}

static qosopt_status allocate(qo_grid *grid, int64_t first, int64_t last, qo_error *error) {
    *grid = (qo_grid){.first = first, .last = last, .count = (size_t)(last - first) + 1};
    const size_t blocks = grid->count / QO_GRID_BLOCK + 2;
    grid->mass = calloc(blocks * (QO_GRID_BLOCK + 1), sizeof *grid->mass);
    if (!grid->mass)
        return qo_no_memory(error);
    grid->tails = grid->mass + blocks * QO_GRID_BLOCK;
    return QOSOPT_OK;
}

static qosopt_status round_to(const qo_distribution *distribution, qosopt_time step, bool up,
                              qo_grid *grid, qo_error *error) {
    QO_TRY(allocate(grid, cell_of(distribution, distribution->min, step, up),
                    cell_of(distribution, distribution->max, step, up), error));
    fill(distribution, step, up, grid);
    trim(grid);
    summarise(grid);
    return QOSOPT_OK;
}

qosopt_status qo_grid_from(const qo_distribution *distribution, qosopt_time step, qo_grid *grid,
                           qo_error *error) {
    return round_to(distribution, step, true, grid, error);
}

qosopt_status qo_grid_below(const qo_distribution *distribution, qosopt_time step, qo_grid *grid,
                            qo_error *error) {
    return round_to(distribution, step, false, grid, error);
}

/* The factor is a few ulps short, which snaps as qo_round_up does. */
qo_step_rule qo_step_rule_for(const qo_distribution *trace, qosopt_time step) {
    qo_step_rule rule = {.offset = trace->overhead / trace->scale,
                         .factor = trace->scale / (double)step * (1 - QO_SNAP)};
    rule.first = ceil((trace->min + rule.offset) * rule.factor);
    return rule;
}

QO_VECTORISED static void count_steps(const qo_distribution *trace, qo_step_rule rule,
                                      qo_grid *grid) {
    enum {
        RUN = 256
    };
    double *const mass = grid->mass;
    for (size_t done = 0; done < trace->count; done += RUN) {
        const size_t count = qo_fewer(RUN, trace->count - done);
        int32_t steps[RUN];
#pragma omp simd
        for (size_t i = 0; i < count; i++)
            steps[i] = qo_steps_of(rule, trace->trace[done + i]);
        for (size_t i = 0; i < count; i++)
            mass[steps[i]]++;
    }
#pragma omp simd
    for (size_t i = 0; i < grid->count; i++)
        mass[i] /= (double)trace->count;
}

qosopt_status qo_grid_of_trace(const qo_distribution *trace, qo_step_rule rule, qo_grid *grid,
                               qo_error *error) {
    const int64_t first = (int64_t)rule.first;
    QO_TRY(allocate(grid, first, first + qo_steps_of(rule, trace->max), error));
    count_steps(trace, rule, grid);
    summarise(grid);
    return QOSOPT_OK;
}

qosopt_status qo_grid_mix(const qo_grid *parts, const double *shares, size_t count, qo_grid *grid,
                          qo_error *error) {
    int64_t first = parts[0].first;
    int64_t last = parts[0].last;
    for (size_t part = 1; part < count; part++) {
        first = parts[part].first < first ? parts[part].first : first;
        last = parts[part].last > last ? parts[part].last : last;
    }
    QO_TRY(allocate(grid, first, last, error));
    for (size_t part = 0; part < count; part++) {
        double *const mass = grid->mass + (parts[part].first - first);
        for (size_t i = 0; i < parts[part].count; i++)
            mass[i] += shares[part] * parts[part].mass[i];
    }
    trim(grid);
    summarise(grid);
    return QOSOPT_OK;
}

qosopt_status qo_grid_of_masses(const double *mass, int64_t first, size_t count, qo_grid *grid,
                                qo_error *error) {
    QO_TRY(allocate(grid, first, first + (int64_t)count - 1, error));
    memcpy(grid->mass, mass, count * sizeof *mass);
    trim(grid);
    summarise(grid);
    return QOSOPT_OK;
}

double qo_grid_stddev(const qo_grid *grid) {
    const double *const mass = grid->mass;
    const double offset = grid->mean - (double)grid->first;
    double variance = 0;
#pragma omp simd reduction(+ : variance)
    for (int i = 0; i < (int)grid->count; i++)
        variance += mass[i] * (i - offset) * (i - offset);
    return sqrt(variance);
}

void qo_grid_clear(qo_grid *grid) {
    free(grid->mass);
    *grid = (qo_grid){0};
}
