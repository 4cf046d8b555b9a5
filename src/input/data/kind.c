/* Telling a PMF from a trace. */
#include "input/data/names.h"
#include "input/data/reader.h"
#include "input/data/trace.h"
#include "input/source.h"

#include <math.h>
#include <sys/stat.h>

static bool is_titled_as_pmf(const qo_data_table *table) {
    for (size_t i = 0; i < table->layout.first; i++)
        if (qo_name_rank(table->sample.lines[i].text, "histogram pmf") >= 0)
            return true;
    return false;
}

/* Beside a row number, times in seconds may come near 1 by chance. */
static bool sums_to_one(qo_data_table *table) {
    const bool numbered = qo_layout_counts_rows(&table->layout, &table->sample, 0);
    qo_cell cells[QO_MAX_ROLES];
    qo_error unused;
    for (bool more = true; more;)
        if (qo_data_table_next(table, cells, &more, &unused) != QOSOPT_OK || table->sums[1] > 2 ||
            (more && (cells[1].unit != 0 || cells[1].number.negative)))
            return false;
    return fabs(table->sums[1] - 1) <= (numbered ? 1e-4 : 0.02);
}

static bool holds_pmf(qo_data_table *table) {
    const qo_layout *const layout = &table->layout;
    const qo_span name = qo_row_cell(&layout->names, layout->columns[1]);
    if (qo_name_unit(name) != 0)
        return false;
    if (qo_name_rank(name, qo_pmf_roles[1].words) >= 0)
        return layout->width <= 3 &&
               !qo_layout_counts_rows(layout, &table->sample, layout->columns[1]);
    return is_titled_as_pmf(table) || sums_to_one(table);
}

bool qo_is_plainly_pmf(const qo_data_file *file) {
    struct stat facts;
    if (file->columns[0] || file->skip || stat(file->path, &facts) != 0 || !S_ISREG(facts.st_mode))
        return file->columns[1] != NULL;
    const qo_request request = {.file = *file, .roles = qo_pmf_roles, .count = 2};
    qo_data_table *table = NULL;
    qo_error unused;
    const bool is_pmf =
        qo_data_table_open(&request, &table, &unused) == QOSOPT_OK && holds_pmf(table);
    qo_data_table_close(table);
    return is_pmf;
}
