#include "support/faulty_glpk.h"

#include <glpk.h>

static glpk_fault fault;

void set_glpk_fault(glpk_fault wanted) {
    fault = wanted;
}

// NOLINTBEGIN(bugprone-reserved-identifier): the linker's --wrap sets these names
int __real_glp_simplex(glp_prob *problem, const glp_smcp *options);
int __wrap_glp_simplex(glp_prob *problem, const glp_smcp *options);
double __real_glp_mip_col_val(glp_prob *problem, int column);
double __wrap_glp_mip_col_val(glp_prob *problem, int column);

int __wrap_glp_simplex(glp_prob *problem, const glp_smcp *options) {
    if (fault == SIMPLEX_FAILS)
        return GLP_EFAIL;
    return fault == SIMPLEX_STOPS_SHORT ? 0 : __real_glp_simplex(problem, options);
}

double __wrap_glp_mip_col_val(glp_prob *problem, int column) {
    const double value = __real_glp_mip_col_val(problem, column);
    if (column % 2 == 0)
        return value + (fault == EVEN_COLUMNS_GAIN);
    return value + (fault == ODD_COLUMNS_GAIN) - (fault == ODD_COLUMNS_LOSE);
}
// NOLINTEND(bugprone-reserved-identifier)
