/* A probability mass function: times with their probabilities or counts. */
#include "base/units.h"
#include "input/grow.h"
#include "input/pairs.h"

#include <float.h>
#include <limits.h>
#include <math.h>

/* How far a sum may be from 1: always, without a warning, and at the most. */
static const double ARITHMETIC_ERROR = 1e-6;
static const double VISIBLE_ERROR = 1e-5;
static const double LARGEST_ERROR = 0.02 + 1e-12;

static const qo_role ROLES[] = {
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

    /* The finest printing among the masses, as others may have lost their trailing zeros. */
    int last_place, significant;
} reading;

static qosopt_status read_time(const qo_pairs *pairs, double *time) {
    const qo_cell *const cell = &pairs->cells[0];
    const qo_source *const source = pairs->source;
    if (cell->percent)
        return qo_bad_input(source->error, qo_pairs_place(pairs, 0),
                            "a time cannot be a percentage\n"
                            "  Put the time first, or name a file's columns with `columns`.");
    if (cell->unit == 0)
        return qo_bad_input(source->error, qo_pairs_place(pairs, 0),
                            "this time has no unit\n"
                            "  Add `unit: us` (or ns, ms, s, 10us) beside `pmf`%s.",
                            pairs->table ? ", or start the file with `# unit: us`" : "");
    *time = cell->number.value * cell->unit;
    if (*time < 0 || *time > (double)QO_MAX_TIME)
        return qo_bad_input(source->error, qo_pairs_place(pairs, 0),
                            "a time must be from 0 to %s, and this is %.6gs\n"
                            "  Check the number and the unit.",
                            qo_show_time(QO_MAX_TIME).text, *time / (double)QO_SECOND);
    /* 1.1 ms and 1100 us must be the same time, although 1.1 is not a double. */
    const double whole = (double)(int64_t)(*time + 0.5);
    if (fabs(*time - whole) <= 2 * DBL_EPSILON * whole)
        *time = whole;
    return QOSOPT_OK;
}

static qosopt_status read_mass(reading *in, double *mass) {
    const qo_cell *const cell = &in->pairs.cells[1];
    *mass = cell->number.value;
    if (cell->unit != 0)
        return qo_bad_input(in->pairs.source->error, qo_pairs_place(&in->pairs, 1),
                            "expected a probability or a count, not a time\n"
                            "  Put the time first, or name a file's columns with `columns`.");
    if (*mass < 0 || *mass > 1e18)
        return qo_bad_input(in->pairs.source->error, qo_pairs_place(&in->pairs, 1),
                            "a probability or count must be from 0 to 1e18, and this is %g\n"
                            "  Correct it, or remove the row.",
                            *mass);
    in->sum += *mass;
    in->fractional |= cell->percent || *mass != (double)(int64_t)*mass;
    in->falls |= in->count > 0 && *mass < in->points[in->count - 1].mass;
    if (*mass > 0 && cell->number.exponent < in->last_place)
        in->last_place = cell->number.exponent;
    if (cell->number.significant > in->significant)
        in->significant = cell->number.significant;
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
        qo_point *const points = qo_grow(in->points, in->count, &in->capacity, sizeof point);
        if (!points)
            return qo_no_memory(in->pairs.source->error);
        in->points = points;
        points[in->count++] = point;
    }
}

/* Half a unit in each mass's last place, whether they were printed to a number of decimals or of
 * significant digits. */
static double rounding_allowance(const reading *in) {
    double allowance = 0;
    for (size_t i = 0; i < in->count; i++) {
        const double by_digits = floor(log10(in->points[i].mass)) + 1 - in->significant;
        allowance += pow(10, fmax(in->last_place, by_digits)) / 2;
    }
    return allowance;
}

static bool rounds_to(const reading *in, double total) {
    const double gap = fabs((double)in->sum - total);
    return gap <= ARITHMETIC_ERROR * total ||
           (gap <= LARGEST_ERROR * total && gap <= rounding_allowance(in) * (1 + 1e-9));
}

static qosopt_status check_probabilities(const reading *in) {
    const qo_source *const source = in->pairs.source;
    const double sum = (double)in->sum;
    if (rounds_to(in, 1))
        return fabs(sum - 1) <= VISIBLE_ERROR
                   ? QOSOPT_OK
                   : qo_source_warn(source, in->first_mass,
                                    "the probabilities sum to %.9g, which rounding explains. They "
                                    "were scaled to sum to 1.",
                                    sum);
    if (rounds_to(in, 100))
        return qo_source_warn(source, in->first_mass,
                              "the probabilities sum to %.9g, so they were read as percentages.",
                              sum);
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

/* Any whole numbers make a distribution, so their sum reveals no slip. Two slips show otherwise. */
static qosopt_status check_counts(const reading *in) {
    const qo_source *const source = in->pairs.source;
    if (!in->pairs.table)
        return QOSOPT_OK;
    if (in->count > 1 && in->sum > 1 && fabs(in->first_column_sum - 1) < 1e-3 &&
        !qo_table_is_named(in->pairs.table))
        return qo_bad_input(source->error, in->first_mass,
                            "the times sum to 1, so the columns may be the wrong way round\n"
                            "  Add `columns: [2, 1]` if the time is second, or `columns: [1, 2]`.");
    const qo_point last = in->points[in->count - 1];
    if (in->count > 3 && 2 * last.mass == in->sum &&
        fabs(2 * in->last_as_written / in->first_column_sum - 1) < 1e-9)
        return qo_source_warn(source, (qo_place){.file = in->first_mass.file},
                              "the last row is the sum of the others, and was read as data. If it "
                              "is a total, remove it.");
    return QOSOPT_OK;
}

static qosopt_status read_all(reading *in, const qo_source *source) {
    QO_TRY(qo_pairs_open(&in->pairs, source, ROLES));
    QO_TRY(read_points(in));
    if (in->count == 0 || in->sum == 0)
        return qo_bad_input(source->error, in->first_mass,
                            "every probability is zero\n"
                            "  Give at least one time a probability or a count.");
    return in->fractional ? check_probabilities(in) : check_counts(in);
}

qosopt_status qo_read_pmf(const qo_source *source, qo_distribution *times) {
    reading in = {.last_place = INT_MAX};
    const qosopt_status status = read_all(&in, source);
    qo_pairs_close(&in.pairs);
    if (status == QOSOPT_OK)
        qo_distribution_set_points(times, in.points, in.count);
    else
        free(in.points);
    return status;
}
