/* A probability mass function: times with their probabilities or counts. */
#include "base/array.h"
#include "input/data/jobs.h"
#include "input/data/meaning.h"
#include "input/data/names.h"
#include "input/data/trace.h"
#include "input/scenario/pairs.h"
#include "input/scenario/rounding.h"

#include <stdlib.h>

typedef struct reading {
    qo_pairs pairs;
    qo_point *points;
    size_t count, capacity;
    qo_place first_mass;

    long double sum;
    double first_column_sum; /* as written, to notice swapped columns */
    double last_as_written;
    bool fractional; /* some mass is not a count */
    bool falls;      /* some mass is below the one before it */
    qo_printing printing;
} reading;

static qosopt_status read_time(const qo_pairs *pairs, double *time) {
    if (qo_cell_time(&pairs->cells[0], time))
        return QOSOPT_OK;
    return qo_refuse_time(&pairs->cells[0], pairs->table ? &pairs->file : NULL, true,
                          qo_pairs_place(pairs, 0), pairs->source->error);
}

static qosopt_status read_mass(reading *in, double *mass) {
    const qo_cell *const cell = &in->pairs.cells[1];
    *mass = cell->number.value;
    if (cell->unit != 0)
        return qo_bad_input(in->pairs.source->error, qo_pairs_place(&in->pairs, 1),
                            "expected a probability or a count, not a time\n"
                            "  Put the time first, or name a file's columns with %s.",
                            qo_file_setting(&in->pairs.file, "columns", NULL).text);
    if (*mass < 0 || *mass > 1e18)
        return qo_bad_input(in->pairs.source->error, qo_pairs_place(&in->pairs, 1),
                            "a probability or count must be from 0 to 1e18, and this is %g\n"
                            "  Correct it, or remove the row.",
                            *mass);
    in->sum += *mass;
    in->fractional |= cell->percent || *mass != (double)(int64_t)*mass;
    in->falls |= in->count > 0 && *mass < in->points[in->count - 1].mass;
    qo_printing_note(&in->printing, &cell->number);
    return QOSOPT_OK;
}

static qosopt_status read_points(reading *in) {
    for (bool more = true;;) {
        QO_TRY(qo_pairs_next(&in->pairs, &more));
        if (!more)
            return QOSOPT_OK;
        qo_point point;
        QO_TRY(read_time(&in->pairs, &point.time));
        QO_TRY(read_mass(in, &point.mass));
        if (in->count == 0)
            in->first_mass = qo_pairs_place(&in->pairs, 1);
        in->last_as_written = in->pairs.cells[0].number.value;
        in->first_column_sum += in->last_as_written;
        if (!qo_reserve(&in->points, &in->capacity, in->count + 1, sizeof point))
            return qo_no_memory(in->pairs.source->error);
        in->points[in->count++] = point;
    }
}

static bool rounds_to(const reading *in, double total) {
    if (qo_rounds_to((double)in->sum, total, 0))
        return true;
    double slack = 0;
    for (size_t i = 0; i < in->count; i++)
        slack += qo_printing_slack(&in->printing, in->points[i].mass);
    return qo_rounds_to((double)in->sum, total, slack);
}

static qosopt_status check_probabilities(const reading *in) {
    const qo_source *const source = in->pairs.source;
    const double sum = (double)in->sum;
    if (rounds_to(in, 1))
        return fabs(sum - 1) <= QO_VISIBLE_ERROR
                   ? QOSOPT_OK
                   : qo_warn_at(source->warnings, source->error, in->first_mass,
                                "the probabilities sum to %.9g, which rounding explains. They "
                                "were scaled to sum to 1.",
                                sum);
    if (rounds_to(in, 100))
        return qo_warn_at(source->warnings, source->error, in->first_mass,
                          "the probabilities sum to %.9g, so they were read as percentages.", sum);
    const bool cumulative = !in->falls && fabs(in->points[in->count - 1].mass - 1) < 1e-3;
    return qo_bad_input(source->error, in->first_mass,
                        "the probabilities sum to %.9g, not 1, and rounding does not explain it\n"
                        "  %s",
                        sum,
                        cumulative ? "They look cumulative: give each time's own probability."
                        : sum < 1  ? "Add the missing rows, or give whole counts instead."
                                   : "Look for repeated or mistyped rows, or give whole counts "
                                     "instead.");
}

static bool looks_cumulative(const reading *in) {
    const qo_layout *const layout = &in->pairs.table->layout;
    if (in->falls || in->count < 5 ||
        qo_name_is_count(qo_row_cell(&layout->names, layout->columns[1])))
        return false;
    double steepest = 0;
    for (size_t i = 1; i < in->count; i++) {
        if (in->points[i].time <= in->points[i - 1].time)
            return false;
        steepest = fmax(steepest, in->points[i].mass - in->points[i - 1].mass);
    }
    return 4 * (in->points[in->count - 1].mass - in->points[in->count - 2].mass) < steepest;
}

/* Any whole numbers make a distribution, so their sum reveals no slip. Two slips show otherwise. */
static qosopt_status check_counts(const reading *in) {
    const qo_source *const source = in->pairs.source;
    if (!in->pairs.table)
        return QOSOPT_OK;
    if (in->count > 1 && in->sum > 1 && fabs(in->first_column_sum - 1) < 1e-3 &&
        !in->pairs.table->layout.named)
        return qo_bad_input(source->error, in->first_mass,
                            "the times sum to 1, so the columns may be the wrong way round\n"
                            "  Add %s if the time is second, or %s.",
                            in->pairs.file.by_options ? "`--columns 2,1`" : "`columns: [2, 1]`",
                            in->pairs.file.by_options ? "`--columns 1,2`" : "`columns: [1, 2]`");
    if (looks_cumulative(in))
        return qo_bad_input(source->error, in->first_mass,
                            "the counts never fall and then level off, so they look cumulative\n"
                            "  Give each row its own count, by subtracting the row before. If it "
                            "has that already, head the column `count`.");
    const qo_point last = in->points[in->count - 1];
    if (in->count > 3 && 2 * last.mass == in->sum &&
        fabs(2 * in->last_as_written / in->first_column_sum - 1) < 1e-9)
        return qo_warn_at(source->warnings, source->error, (qo_place){.file = in->first_mass.file},
                          "the last row is the sum of the others, and was read as data. If it "
                          "is a total, remove it.");
    return QOSOPT_OK;
}

static void note_buckets(const qo_source *source, bool in_buckets) {
    if (source->in_buckets)
        *source->in_buckets = in_buckets;
}

static qosopt_status read_all(reading *in) {
    const qo_source *const source = in->pairs.source;
    if (in->pairs.table) {
        QO_TRY(qo_check_pmf_columns(&in->pairs.table->layout, source->error));
        note_buckets(source, qo_has_upper_edges(&in->pairs.table->layout));
    }
    QO_TRY(read_points(in));
    if (in->count == 0 || in->sum == 0)
        return qo_bad_input(source->error, in->first_mass,
                            "every probability is zero\n"
                            "  Give at least one time a probability or a count.");
    return in->fractional ? check_probabilities(in) : check_counts(in);
}

/* A tool's list of jobs is taken as its histogram. */
static qosopt_status read_formatted(const reading *in, qo_distribution *times,
                                    qo_data_account *account) {
    const qo_source *const source = in->pairs.source;
    QO_TRY(qo_read_times(in->pairs.table, times, account, source->warnings, source->error));
    note_buckets(source, times->shape != QO_TRACE);
    if (times->shape != QO_TRACE)
        return QOSOPT_OK;
    const size_t count = times->count;
    qo_point *const points = malloc(count * sizeof *points);
    if (!points)
        return qo_no_memory(source->error);
    for (size_t i = 0; i < count; i++)
        points[i] = (qo_point){times->trace[i], 1};
    qo_distribution_clear(times);
    *times = qo_distribution_new(QO_POINTS);
    qo_distribution_set_points(times, points, count);
    if (account)
        account->jobs = (double)count;
    return QOSOPT_OK;
}

static qosopt_status finish(reading *in, qosopt_status opened, qo_distribution *times,
                            qo_data_account *account) {
    if (opened == QOSOPT_OK && in->pairs.has_format) {
        const qosopt_status status = read_formatted(in, times, account);
        qo_pairs_close(&in->pairs);
        return status;
    }
    const qosopt_status status = opened == QOSOPT_OK ? read_all(in) : opened;
    if (status == QOSOPT_OK && account) {
        *account = qo_data_table_account(in->pairs.table);
        account->jobs = in->fractional ? 0 : (double)in->sum;
    }
    qo_pairs_close(&in->pairs);
    if (status == QOSOPT_OK)
        qo_distribution_set_points(times, in->points, in->count);
    else
        free(in->points);
    return status;
}

qosopt_status qo_read_pmf(const qo_source *source, qo_distribution *times) {
    reading in = {0};
    return finish(&in, qo_pairs_open(&in.pairs, source, qo_pmf_roles), times, NULL);
}

qosopt_status qo_read_pmf_file(const qo_data_file *file, qo_distribution *times,
                               qo_data_account *account, qo_notes *warnings, qo_error *error) {
    const qo_source source = {.warnings = warnings, .error = error};
    reading in = {0};
    return finish(&in, qo_pairs_open_file(&in.pairs, &source, file, qo_pmf_roles), times, account);
}
