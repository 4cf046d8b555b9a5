/* Makes GLPK go wrong, as numerical trouble might. A program that uses this is linked with
 * --wrap=glp_simplex and --wrap=glp_mip_col_val. */
#ifndef TESTS_SUPPORT_FAULTY_GLPK_H
#define TESTS_SUPPORT_FAULTY_GLPK_H

typedef enum glpk_fault {
    NO_FAULT,
    SIMPLEX_FAILS,
    SIMPLEX_STOPS_SHORT, /* and reports success */
    ODD_COLUMNS_GAIN,    /* one, in the integer solution */
    EVEN_COLUMNS_GAIN,
    ODD_COLUMNS_LOSE,
    GLPK_FAULTS
} glpk_fault;

/* Not while a search is running. */
void set_glpk_fault(glpk_fault wanted);

#endif
