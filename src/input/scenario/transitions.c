/* From a matrix as it was written to the probabilities of a chain. */
#include "input/scenario/transitions.h"

#include "input/scenario/rounding.h"
#include "model/chain.h"

#include <math.h>
#include <stdlib.h>

typedef struct reading {
    const qo_source *source;
    qo_matrix matrix;
    qo_printing printing;
    bool fractional; /* some value is not a count */
} reading;

static void survey(reading *in) {
    for (size_t i = 0; i < in->matrix.rows; i++) {
        for (size_t j = 0; j < in->matrix.rows; j++) {
            const qo_cell *const cell = &in->matrix.cells[i][j];
            qo_printing_note(&in->printing, &cell->number);
            in->fractional |= cell->percent || cell->number.value != floor(cell->number.value);
        }
    }
}

static double row_sum(const qo_matrix *matrix, size_t row) {
    double sum = 0;
    for (size_t j = 0; j < matrix->rows; j++)
        sum += matrix->cells[row][j].number.value;
    return sum;
}

/* The first row, or column, whose sum is not `total`; the size of the matrix when there is none. */
static size_t first_amiss(const reading *in, bool by_rows, double total) {
    const size_t count = in->matrix.rows;
    for (size_t i = 0; i < count; i++) {
        double sum = 0;
        double slack = 0;
        for (size_t j = 0; j < count; j++) {
            const double value = in->matrix.cells[by_rows ? i : j][by_rows ? j : i].number.value;
            sum += value;
            slack += qo_printing_slack(&in->printing, value);
        }
        if (!qo_rounds_to(sum, total, slack))
            return i;
    }
    return count;
}

static qosopt_status check_probabilities(const reading *in) {
    const qo_matrix *const matrix = &in->matrix;
    const qo_source *const source = in->source;
    const size_t count = matrix->rows;
    const size_t amiss = first_amiss(in, true, 1);
    for (size_t i = 0; i < count && amiss == count; i++)
        if (fabs(row_sum(matrix, i) - 1) > QO_VISIBLE_ERROR)
            return qo_warn_at(source->warnings, source->error, matrix->places[i],
                              "row %zu sums to %.9g, which rounding explains. Each row was scaled "
                              "to sum to 1.",
                              i + 1, row_sum(matrix, i));
    if (amiss == count)
        return QOSOPT_OK;
    if (first_amiss(in, true, 100) == count)
        return qo_warn_at(source->warnings, source->error, matrix->places[0],
                          "the rows sum to 100, so they were read as percentages.");
    if (first_amiss(in, false, 1) == count || first_amiss(in, false, 100) == count)
        return qo_bad_input(source->error, matrix->places[0],
                            "the columns of this matrix sum to 1, and its rows do not\n"
                            "  Transpose it: row i gives the chances of going from mode i to each "
                            "mode.");
    return qo_bad_input(source->error, matrix->places[amiss],
                        "row %zu sums to %.9g, not 1, and rounding does not explain it\n"
                        "  Correct it, or give whole counts throughout.",
                        amiss + 1, row_sum(matrix, amiss));
}

/* Whole percentages pass for counts, so their sums are the only sign of a transposed matrix. */
static qosopt_status check_counts(const reading *in) {
    const size_t count = in->matrix.rows;
    if (first_amiss(in, false, 100) < count || first_amiss(in, true, 100) == count)
        return QOSOPT_OK;
    return qo_bad_input(
        in->source->error, in->matrix.places[0],
        "the columns of this matrix sum to 100, and its rows do not\n"
        "  Transpose it: row i gives the chances of going from mode i to each "
        "mode. If these are counts, double them all, which changes no probability.");
}

static qosopt_status check_reach(const reading *in, const double *transitions) {
    size_t from = 0;
    size_t to = 0;
    if (qo_is_irreducible(transitions, in->matrix.rows, &from, &to))
        return QOSOPT_OK;
    return qo_bad_input(in->source->error, in->matrix.places[from],
                        "mode %zu can never reach mode %zu\n"
                        "  Every mode must lead to every other in the long run. Add a "
                        "transition, or remove the modes that do not recur.",
                        from + 1, to + 1);
}

static qosopt_status read_all(reading *in, qo_text *path, const qo_node *modes,
                              double *transitions) {
    const qo_matrix *const matrix = &in->matrix;
    QO_TRY(qo_read_matrix(in->source, path, &in->matrix));
    const size_t count = matrix->rows;
    if (count != modes->count)
        return qo_bad_input(in->source->error, qo_node_blame(modes, in->source->value.node),
                            "`modes` lists %zu, but the matrix is %zu by %zu\n"
                            "  Give one mode for each row of `transitions`, in the same order.",
                            modes->count, count, count);
    survey(in);
    QO_TRY(in->fractional ? check_probabilities(in) : check_counts(in));
    for (size_t i = 0; i < count; i++) {
        const double sum = row_sum(matrix, i);
        if (sum == 0)
            return qo_bad_input(in->source->error, matrix->places[i],
                                "row %zu is all zeros, so no mode follows mode %zu\n"
                                "  Give it a transition, or remove the mode.",
                                i + 1, i + 1);
        for (size_t j = 0; j < count; j++)
            transitions[i * count + j] = matrix->cells[i][j].number.value / sum;
    }
    return check_reach(in, transitions);
}

qosopt_status qo_read_transitions(const qo_source *source, const qo_node *modes,
                                  double *transitions) {
    reading *const in = calloc(1, sizeof *in);
    if (!in)
        return qo_no_memory(source->error);
    in->source = source;
    qo_text path = {0};
    const qosopt_status status = read_all(in, &path, modes, transitions);
    qo_text_clear(&path);
    free(in);
    return status;
}
