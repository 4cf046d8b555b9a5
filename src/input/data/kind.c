/* Telling a PMF from a trace. */
#include "input/data/names.h"
#include "input/data/trace.h"

#include <sys/stat.h>

const qo_role qo_pmf_roles[] = {
    {.name = "time",
     .words = "time times duration runtime exec execution cost value",
     .is_time = true},
    {.name = "probability or count",
     .words = "probability probabilities prob pmf occurrences frequency freq count counts mass "
              "weight share fraction percent percentage samples jobs p n",
     .refused = "cdf ccdf cumulative cum percentile quantile",
     .ranked = true,
     .is_share = true},
};

/* Beside a row number, times in seconds may come near 1 by chance. */
static qosopt_status sums_to_one(qo_data_table *table, bool *sums, qo_error *error) {
    const bool numbered = qo_layout_counts_rows(&table->layout, 0);
    qo_cell cells[QO_MAX_ROLES];
    *sums = false;
    for (bool more = true; more;) {
        QO_TRY(qo_data_table_next(table, cells, &more, error));
        if (table->sums[1] > 2 || (more && (cells[1].unit != 0 || cells[1].number.negative)))
            return QOSOPT_OK;
    }
    *sums = fabs(table->sums[1] - 1) <= (numbered ? 1e-4 : 0.02);
    return QOSOPT_OK;
}

static qosopt_status holds_pmf(qo_data_table *table, bool *holds, qo_error *error) {
    QO_TRY(qo_data_table_lay_out(table, error));
    const qo_layout *const layout = &table->layout;
    const qo_span name = qo_layout_name(layout, layout->columns[1]);
    if (qo_name_unit(name) != 0)
        *holds = false;
    else if (qo_name_rank(name, qo_pmf_roles[1].words) >= 0)
        *holds = (layout->width <= 3 || qo_upper_edge_column(layout) != QO_NO_COLUMN) &&
                 !qo_layout_counts_rows(layout, layout->columns[1]);
    else if (qo_layout_is_titled(layout, "histogram pmf"))
        *holds = true;
    else
        return sums_to_one(table, holds, error);
    return QOSOPT_OK;
}

qosopt_status qo_is_plainly_pmf(const qo_data_file *file, bool *is_pmf, qo_error *error) {
    struct stat facts;
    *is_pmf = file->columns[1] != NULL;
    if (file->columns[0] || file->start || file->skip || stat(file->path, &facts) != 0 ||
        !S_ISREG(facts.st_mode))
        return QOSOPT_OK;
    const qo_request request = {.file = *file, .roles = qo_pmf_roles, .count = 2};
    qo_data_table *table = NULL;
    qosopt_status status = qo_data_table_begin(&request, &table, error);
    if (status == QOSOPT_OK && !qo_has_format(&table->sample))
        status = holds_pmf(table, is_pmf, error);
    qo_data_table_close(table);
    return status == QOSOPT_BAD_INPUT ? QOSOPT_OK : status;
}
