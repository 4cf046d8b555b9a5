/* With y machines of each type, and x copies of each way on them, the linear program is
 *
 *     minimise sum cost y,  where  sum x >= demand for each task,  y <= stock,
 *
 * and for each type  sum part x <= y,  once with a copy's part of the CPUs and once of each thing.
 */
#include "fleet/bulk.h"

static int machines_column(const qo_fleet_problem *problem, size_t type) {
    return 1 + (int)(problem->task_count + type * (problem->way_count + 1));
}

static void add_type(glp_prob *program, const qo_fleet_problem *problem, size_t index,
                     double cost) {
    const qo_fleet_type *const type = &problem->types[index];
    const int limits = 1 + (int)problem->thing_count;
    const int first_row = glp_add_rows(program, limits);
    int column = glp_add_cols(program, 1 + (int)problem->way_count);
    int rows[QO_MAX_AMOUNTS + 3];
    double parts[QO_MAX_AMOUNTS + 3];
    for (int i = 1; i <= limits; i++) {
        rows[i] = first_row + i - 1;
        parts[i] = -1;
        glp_set_row_bnds(program, rows[i], GLP_UP, 0, 0);
    }
    glp_set_mat_col(program, column, limits, rows, parts);
    glp_set_obj_coef(program, column++, cost);
    for (size_t way = 0; way < problem->way_count; way++, column++) {
        const qo_fleet_way *const own = &problem->ways[way];
        if (type->sizes[way] > type->cap)
            continue;
        for (size_t i = 0; i < problem->thing_count; i++)
            parts[i + 1] = own->uses[i] > 0 ? own->uses[i] / type->has[i] : 0;
        parts[limits] = (double)type->sizes[way] / (double)(type->cap * type->cpus);
        rows[limits + 1] = 1 + (int)own->task;
        parts[limits + 1] = 1;
        glp_set_mat_col(program, column, limits + 1, rows, parts);
        glp_set_col_bnds(program, column, GLP_LO, 0, 0);
    }
}

void qo_bulk_build(glp_prob *program, const qo_fleet_problem *problem, const double *costs,
                   double unplaced) {
    for (size_t task = 0; task < problem->task_count; task++) {
        const int row = glp_add_rows(program, 1);
        glp_set_mat_col(program, glp_add_cols(program, 1), 1, (int[]){0, row}, (double[]){0, 1});
        glp_set_col_bnds(program, row, GLP_LO, 0, 0);
        glp_set_obj_coef(program, row, unplaced);
    }
    for (size_t type = 0; type < problem->type_count; type++)
        add_type(program, problem, type, costs[type]);
}

void qo_bulk_limit(glp_prob *program, const qo_fleet_problem *problem, const size_t *copies,
                   const size_t *stock) {
    for (size_t task = 0; task < problem->task_count; task++)
        glp_set_row_bnds(program, 1 + (int)task, GLP_LO, (double)copies[task], 0);
    for (size_t type = 0; type < problem->type_count; type++)
        glp_set_col_bnds(program, machines_column(problem, type), stock[type] ? GLP_DB : GLP_FX, 0,
                         (double)stock[type]);
}

double qo_bulk_machines(glp_prob *program, const qo_fleet_problem *problem, size_t type) {
    return glp_get_col_prim(program, machines_column(problem, type));
}

double qo_bulk_copies(glp_prob *program, const qo_fleet_problem *problem, size_t type, size_t way) {
    return glp_get_col_prim(program, machines_column(problem, type) + 1 + (int)way);
}
