/* A task's `quality`: a number, a formula or a table. */
#include "base/array.h"
#include "input/scenario/build.h"
#include "input/scenario/pairs.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static qosopt_status read_scale(qo_field field, void *target, qo_error *error) {
    qo_quality *const quality = target;
    QO_TRY(qo_read_number(field, -QO_MAX_QUALITY, QO_MAX_QUALITY, &quality->scale, error));
    if (quality->scale < 0)
        return qo_refuse(field, "zero or more", "Quality must not fall as more deadlines are met.",
                         error);
    return QOSOPT_OK;
}

static const qo_key FORMULA_TABLE[] = {
    {"scale", QO_NUMBER_IN(qo_quality, scale, 0, QO_MAX_QUALITY), .read = read_scale},
    {"offset", QO_NUMBER_IN(qo_quality, offset, -QO_MAX_QUALITY, QO_MAX_QUALITY)},
    {"pmin", QO_PROBABILITY_IN(qo_quality, pmin)},
    {"pmax", QO_PROBABILITY_IN(qo_quality, pmax)},
};

static const qo_keys FORMULA_KEYS = {"the quality function", "`{scale: 9, offset: 33, pmin: 1%}`",
                                     QO_KEYS(FORMULA_TABLE)};

enum {
    COLUMNS = QO_TABLE + 1,
    DECIMAL,
    UNIT, /* the keys before it identify a table in the cache */
    KEY_COUNT
};

enum {
    KIND = 1
};

static const qo_key TABLE[] = {
    [QO_LINEAR] = {.name = "linear", .group = KIND, .inner = &FORMULA_KEYS},
    [QO_QUADRATIC] = {.name = "quadratic", .group = KIND, .inner = &FORMULA_KEYS},
    [QO_TABLE] = {.name = "table", .group = KIND, .names_file = true},
    [COLUMNS] = {.name = "columns", .only_with = 1U << QO_TABLE},
    [DECIMAL] = {.name = "decimal", .only_with = 1U << QO_TABLE},
    [UNIT] = {.name = "unit"},
};

const qo_keys qo_quality_keys = {"`quality`", "`quality: {linear: {scale: 9, offset: 33}}`",
                                 QO_KEYS(TABLE)};

static const qo_role ROLES[] = {
    {.name = "probability",
     .words = "probability prob p",
     .refused = "miss missed misses loss lost drop dropped late",
     .is_share = true},
    {.name = "quality", .words = "quality qos psnr ssim vmaf mos score utility value q db"},
};

static qosopt_status read_formula(const qo_node *node, qo_quality *quality, qo_error *error) {
    qo_field fields[QO_COUNT_OF(FORMULA_TABLE) + 1] = {0};
    QO_TRY(qo_read_map(&FORMULA_KEYS, node, fields, quality, error));
    if (quality->pmin > quality->pmax)
        return qo_bad_input(error,
                            qo_node_blame(qo_given(fields, "pmax"), qo_given(fields, "pmin")),
                            "`pmax` is below `pmin`\n  Raise the one or lower the other.");
    return QOSOPT_OK;
}

typedef struct placed_row {
    qo_quality_row row;
    qo_place place;
} placed_row;

typedef struct reading {
    qo_pairs pairs;
    placed_row *rows;
    size_t count, capacity;
} reading;

static qosopt_status read_row(const qo_pairs *pairs, qo_quality_row *row) {
    qo_error *const error = pairs->source->error;
    *row = (qo_quality_row){pairs->cells[0].number.value, pairs->cells[1].number.value};
    if (pairs->cells[0].unit != 0 || row->probability < 0 || row->probability > 1)
        return qo_bad_input(error, qo_pairs_place(pairs, 0),
                            "expected a probability from 0 to 1\n"
                            "  Write a percentage with `%%`. Put the probability first, or name a "
                            "file's columns with `columns`.");
    if (pairs->cells[1].unit != 0 || fabs(row->quality) > QO_MAX_QUALITY)
        return qo_bad_input(error, qo_pairs_place(pairs, 1),
                            "expected a quality from %g to %g\n  Write a plain number.",
                            -QO_MAX_QUALITY, QO_MAX_QUALITY);
    return QOSOPT_OK;
}

static qosopt_status read_rows(reading *in, const qo_source *source) {
    QO_TRY(qo_pairs_open(&in->pairs, source, ROLES));
    for (bool more = true;;) {
        QO_TRY(qo_pairs_next(&in->pairs, &more));
        if (!more)
            return QOSOPT_OK;
        placed_row row = {.place = qo_pairs_place(&in->pairs, 1)};
        QO_TRY(read_row(&in->pairs, &row.row));
        if (!qo_reserve(&in->rows, &in->capacity, in->count + 1, sizeof row))
            return qo_no_memory(source->error);
        in->rows[in->count++] = row;
    }
}

static int by_probability(const void *left, const void *right) {
    const placed_row *const a = left;
    const placed_row *const b = right;
    if (a->row.probability != b->row.probability)
        return a->row.probability < b->row.probability ? -1 : 1;
    if (a->place.line != b->place.line)
        return a->place.line < b->place.line ? -1 : 1;
    return (a->place.column > b->place.column) - (a->place.column < b->place.column);
}

static qosopt_status check_step(qo_quality_row before, const placed_row *next, qo_error *error) {
    const qo_quality_row row = next->row;
    if (row.probability == before.probability && row.quality != before.quality)
        return qo_bad_input(error, next->place,
                            "probability %.10g has two qualities, %.10g and %.10g\n"
                            "  Keep one. For a step, use two probabilities close together.",
                            row.probability, before.quality, row.quality);
    if (row.quality < before.quality)
        return qo_bad_input(error, next->place,
                            "the quality falls from %.10g to %.10g as the probability rises from "
                            "%.10g to %.10g\n"
                            "  It must not decrease. The probability is that of meeting the "
                            "deadline.",
                            before.quality, row.quality, before.probability, row.probability);
    return QOSOPT_OK;
}

static qosopt_status keep_rows(const reading *in, qo_cached *entry, qo_error *error) {
    qsort(in->rows, in->count, sizeof *in->rows, by_probability);
    for (size_t i = 1; i < in->count; i++)
        QO_TRY(check_step(in->rows[i - 1].row, &in->rows[i], error));
    entry->rows = malloc(in->count * sizeof *entry->rows);
    if (!entry->rows)
        return qo_no_memory(error);
    for (size_t i = 0; i < in->count; i++)
        if (i == 0 || in->rows[i].row.probability != in->rows[i - 1].row.probability)
            entry->rows[entry->row_count++] = in->rows[i].row;
    return QOSOPT_OK;
}

static qosopt_status read_table(const qo_build *build, const qo_field *fields, qo_cached *entry) {
    const qo_source source = {.value = fields[QO_TABLE],
                              .columns = fields[COLUMNS],
                              .decimal = fields[DECIMAL],
                              .directory = build->directory,
                              .warnings = &entry->warnings,
                              .error = build->error};
    reading in = {0};
    qosopt_status status = read_rows(&in, &source);
    if (status == QOSOPT_OK && in.count > 0)
        status = keep_rows(&in, entry, build->error);
    qo_pairs_close(&in.pairs);
    free(in.rows);
    return status;
}

static qosopt_status read_unit(qo_build *build, qo_field field, qo_quality *quality) {
    enum {
        LONGEST_UNIT = 12
    };
    const char *unit = "";
    QO_TRY(qo_read_text(field, &unit, build->error));
    if (strlen(unit) > LONGEST_UNIT)
        return qo_refuse(field, "at most 12 bytes long", "Use a symbol, such as `dB`.",
                         build->error);
    return *unit ? qo_build_keep_text(build, unit, &quality->unit) : QOSOPT_OK;
}

/* A number, and perhaps its unit. */
static qosopt_status read_constant(qo_build *build, const qo_node *node, qo_quality *quality) {
    qo_span rest = qo_span_of(node->text);
    if (!qo_take_number(&rest, &quality->offset) || !(fabs(quality->offset) <= QO_MAX_QUALITY) ||
        (*rest.start && strchr(",.+-0123456789", *rest.start)))
        return qo_refuse(
            (qo_field){.name = "quality", .node = node}, "a number or a function",
            "Write, for example, `42.1`, `42.1 dB` or `{linear: {scale: 9, offset: 33}}`.",
            build->error);
    quality->scale = 0;
    quality->is_stated = true;
    qo_node unit = *node;
    unit.text = rest.start;
    return *unit.text ? read_unit(build, (qo_field){.name = "quality", .node = &unit}, quality)
                      : QOSOPT_OK;
}

qosopt_status qo_read_quality(qo_build *build, const qo_node *node, qo_quality *quality) {
    if (node->kind == QO_SCALAR)
        return read_constant(build, node, quality ? quality : &(qo_quality){0});
    qo_field fields[KEY_COUNT];
    size_t kind = 0;
    QO_TRY(qo_keys_choose(&qo_quality_keys, node, KIND, fields, &kind, build->error));
    if (!quality)
        return QOSOPT_OK;
    quality->kind = (qo_quality_kind)kind;
    QO_TRY(read_unit(build, fields[UNIT], quality));
    if (kind != QO_TABLE)
        return read_formula(fields[kind].node, quality, build->error);

    qo_cached *const entry = qo_cache_source(build->cache, build->directory, fields, UNIT);
    if (!entry)
        return qo_no_memory(build->error);
    if (!entry->rows) {
        QO_TRY(read_table(build, fields, entry));
        QO_TRY(qo_build_account(build, entry, node->place));
    }
    quality->rows = qo_build_keep(build, entry->rows, entry->row_count * sizeof *entry->rows);
    quality->row_count = entry->row_count;
    if (!quality->rows)
        return qo_no_memory(build->error);
    return qo_build_warn(build, &entry->warnings);
}
