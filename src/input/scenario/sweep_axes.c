#include "input/scenario/sweep_axes.h"

#include "input/scenario/schema.h"
#include "input/text/decimal.h"
#include "input/text/unit.h"

#include <qosopt/sweep.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_DIGITS = 18,
    LONGEST_UNIT = sizeof "microseconds" - 1
};

typedef struct quantity {
    qo_decimal number;
    qo_span unit;
    int power; /* of ten nanoseconds in the unit; -1 unless it is a time */
} quantity;

static bool is_unit_byte(char byte) {
    return byte == '%' || (unsigned char)byte >= 0x80 || ((byte | 32) >= 'a' && (byte | 32) <= 'z');
}

static bool read_quantity(qo_span text, quantity *read) {
    text = qo_trim(text);
    const char *const end = qo_decimal_scan(text, '.', &read->number);
    if (!end)
        return false;
    read->unit = qo_trim((qo_span){end, text.end});
    for (const char *at = read->unit.start; at < read->unit.end; at++)
        if (!is_unit_byte(*at))
            return false;
    read->power = qo_unit_power(read->unit);
    return qo_span_length(read->unit) <= LONGEST_UNIT;
}

double qo_value_number(const char *text) {
    quantity read;
    if (!read_quantity(qo_span_of(text), &read))
        return NAN;
    qo_decimal_shift(&read.number, read.power >= 0 ? read.power : *read.unit.start == '%' ? -2 : 0);
    return read.number.value;
}

/* Restates `part` in the unit of `first`, if they measure the same thing. */
static bool convert(quantity *part, const quantity *first) {
    if (part->power >= 0 && first->power >= 0) {
        qo_decimal_shift(&part->number, part->power - first->power);
        return true;
    }
    const size_t length = qo_span_length(first->unit);
    return qo_span_length(part->unit) == length &&
           memcmp(part->unit.start, first->unit.start, length) == 0;
}

/* First, last and step as whole numbers of the same decimal; false when too many digits. */
static bool make_whole(const quantity parts[3], int64_t whole[3], int *decimals) {
    for (*decimals = 0; *decimals <= MOST_DIGITS; ++*decimals) {
        bool all_exact = true;
        for (size_t i = 0; i < 3; i++) {
            bool exact = false;
            whole[i] = qo_decimal_floor(&parts[i].number, *decimals, &exact);
            if (whole[i] >= 1000000000000000000)
                return false;
            whole[i] *= parts[i].number.negative ? -1 : 1;
            all_exact &= exact;
        }
        if (all_exact)
            return true;
    }
    return false;
}

/* Returns what is wrong with the range, or NULL. */
static const char *read_range(qo_span text, const char *dots, qo_stretch *range, qo_span *unit) {
    const char *const colon = memchr(dots, ':', (size_t)(text.end - dots));
    quantity parts[3];
    if (dots[2] == '.' || !read_quantity((qo_span){text.start, dots}, &parts[0]) ||
        !read_quantity((qo_span){dots + 2, colon ? colon : text.end}, &parts[1]) ||
        !read_quantity(colon ? (qo_span){colon + 1, text.end} : qo_span_of("1"), &parts[2]))
        return "is not a range\n  Write `first..last:step`, as in `80%..95%:5%`.";
    *unit = parts[0].unit;
    if (!colon &&
        (qo_span_length(*unit) > 0 || parts[0].number.exponent < 0 || parts[1].number.exponent < 0))
        return "has no step\n  Add one, as in `10ms..40ms:5ms`. Only whole numbers may omit it.";
    if (!convert(&parts[1], &parts[0]) || !convert(&parts[2], &parts[0]))
        return "mixes units\n  Give both ends and the step a unit, as in `80%..95%:5%` or "
               "`500us..2ms:250us`.";
    int64_t whole[3];
    if (!make_whole(parts, whole, &range->decimals))
        return "needs more than 18 digits\n  Use rounder numbers.";
    if (whole[2] == 0 || (whole[2] < 0 && whole[1] > whole[0]))
        return "never reaches its end\n  Give it a step above zero.";
    range->first = whole[0];
    range->step = whole[1] < whole[0] ? -llabs(whole[2]) : llabs(whole[2]);
    range->count = (size_t)((whole[1] - whole[0]) / range->step) + 1;
    return NULL;
}

/* Where the `..` of a range is, or NULL: a path such as ../a.pmf is no range. */
static const char *find_dots(qo_span text) {
    const char *const dots = memmem(text.start, qo_span_length(text), "..", 2);
    quantity first;
    return dots && read_quantity((qo_span){text.start, dots}, &first) ? dots : NULL;
}

static qosopt_status add_stretch(qo_span text, qo_place place, qo_arena *arena, qo_varied *varied,
                                 qo_error *error) {
    text = qo_trim(text);
    if (qo_span_length(text) == 0)
        return qo_bad_input(error, place,
                            "a value is missing\n  Write `a,b,c` or `first..last:step`.");
    qo_stretch stretch = {.start = varied->count, .count = 1};
    qo_span kept = text;
    const char *const dots = find_dots(text);
    const char *const fault = dots ? read_range(text, dots, &stretch, &kept) : NULL;
    if (fault)
        return qo_bad_input(error, place, "`%s` %s", qo_quote(text).text, fault);
    if (stretch.count > QOSOPT_SWEEP_MAX_POINTS - varied->count)
        return qo_bad_input(error, place,
                            "`%s` has too many values: a sweep holds at most %d points\n"
                            "  Take a larger step.",
                            qo_quote(text).text, QOSOPT_SWEEP_MAX_POINTS);
    stretch.text = qo_span_copy(arena, kept);
    varied->stretches[varied->stretch_count++] = stretch;
    varied->count += stretch.count;
    return stretch.text ? QOSOPT_OK : qo_no_memory(error);
}

/* The first comma outside brackets and quotes, or the end. */
static const char *end_of_value(qo_span text) {
    int depth = 0;
    char quote = 0;
    char before = ',';
    const char *at = text.start;
    for (; at < text.end && (*at != ',' || depth > 0 || quote); at++) {
        if (quote == '"' && *at == '\\' && at + 1 < text.end)
            at++;
        else if (quote && *at == quote)
            quote = 0;
        else if (!quote && (*at == '"' || *at == '\'') && strchr(",:[{'", before))
            quote = *at;
        else if (!quote)
            depth += (*at == '[' || *at == '{') - (*at == ']' || *at == '}');
        if (*at != ' ')
            before = *at;
    }
    return at;
}

static qosopt_status read_values(qo_span text, qo_place place, qo_arena *arena, qo_varied *varied,
                                 qo_error *error) {
    size_t most = 1;
    for (const char *at = text.start; at < text.end; at++)
        most += *at == ',';
    varied->stretches = qo_arena_alloc(arena, most, sizeof *varied->stretches);
    if (!varied->stretches)
        return qo_no_memory(error);
    for (const char *end = NULL; end != text.end; text.start = end + 1) {
        end = end_of_value(text);
        QO_TRY(add_stretch((qo_span){text.start, end}, place, arena, varied, error));
    }
    return QOSOPT_OK;
}

static void write_scalar(qo_text *yaml, const char *text) {
    if (*text && !strchr("&*!|>%@`?", *text) && !strpbrk(text, ",[]{}#'\"") &&
        !strstr(text, ": ") && strcmp(text, "null") != 0) {
        qo_text_puts(yaml, text);
        return;
    }
    qo_text_puts(yaml, "'");
    for (; *text; text++)
        qo_text_append(yaml, *text == '\'' ? "''" : text, *text == '\'' ? 2 : 1);
    qo_text_puts(yaml, "'");
}

static void write_yaml(qo_text *yaml, const qo_node *node) {
    if (node->kind == QO_SCALAR) {
        write_scalar(yaml, node->text);
        return;
    }
    const bool is_map = node->kind == QO_MAP;
    qo_text_puts(yaml, !qo_node_given(node) ? "null" : is_map ? "{" : "[");
    for (size_t i = 0; i < node->count; i++) {
        qo_text_puts(yaml, i > 0 ? ", " : "");
        if (is_map) {
            write_scalar(yaml, node->entries[i].key->text);
            qo_text_puts(yaml, ": ");
        }
        write_yaml(yaml, node->entries[i].value);
    }
    qo_text_puts(yaml, !qo_node_given(node) ? "" : is_map ? "}" : "]");
}

static qosopt_status read_listed_values(const qo_node *list, qo_arena *arena, qo_varied *varied,
                                        qo_error *error) {
    varied->stretches = qo_arena_alloc(arena, list->count, sizeof *varied->stretches);
    qosopt_status status = varied->stretches ? QOSOPT_OK : qo_no_memory(error);
    for (size_t i = 0; i < list->count && status == QOSOPT_OK; i++) {
        const qo_node *const item = list->entries[i].value;
        qo_text yaml = {0};
        write_yaml(&yaml, item);
        status = yaml.failed
                     ? qo_no_memory(error)
                     : add_stretch(qo_span_of(yaml.data), item->place, arena, varied, error);
        qo_text_clear(&yaml);
    }
    return status;
}

const char *qo_varied_value(const qo_varied *varied, size_t index, qo_label *room) {
    size_t low = 0;
    for (size_t high = varied->stretch_count; high - low > 1;) {
        const size_t middle = (low + high) / 2;
        *(varied->stretches[middle].start <= index ? &low : &high) = middle;
    }
    const qo_stretch *const stretch = &varied->stretches[low];
    if (stretch->step == 0)
        return stretch->text;
    int64_t value = stretch->first + (int64_t)(index - stretch->start) * stretch->step;
    int decimals = stretch->decimals;
    for (; decimals > 0 && value % 10 == 0; decimals--)
        value /= 10;
    int64_t one = 1;
    for (int i = 0; i < decimals; i++)
        one *= 10;
    /* With no decimals, a precision of 0 prints nothing of the remainder. */
    qo_format(room->text, sizeof room->text, "%s%lld%s%.*lld%s", value < 0 ? "-" : "",
              llabs(value / one), decimals ? "." : "", decimals, llabs(value % one), stretch->text);
    return room->text;
}

static qosopt_status begin_axis(qo_axes *axes, qo_span path, const char *option, qo_place place,
                                qo_error *error) {
    if (axes->count == QO_MAX_AXES)
        return qo_bad_input(error, place, "a sweep varies at most %d paths\n  Vary fewer.",
                            QO_MAX_AXES);
    path = qo_trim(path);
    const char *const kept = qo_span_copy(&axes->arena, path);
    qo_varied *const varied = &axes->at[axes->count];
    *varied = (qo_varied){.path = kept, .option = qo_arena_copy(&axes->arena, option)};
    if (!kept || !varied->option)
        return qo_no_memory(error);
    if (qo_same_name(path, "sweep"))
        return qo_bad_input(error, place, "a sweep cannot vary itself\n  Name another path.");
    for (size_t i = 0; i < axes->count; i++)
        if (strcmp(axes->at[i].path, kept) == 0)
            return qo_bad_input(error, place,
                                "`%s` is varied twice\n  Give all of its values in one list.",
                                qo_quote(path).text);
    return QOSOPT_OK;
}

static qosopt_status end_axis(qo_axes *axes, qo_place place, qo_error *error) {
    const size_t before = axes->count > 0 ? axes->points : 1;
    const size_t values = axes->at[axes->count++].count;
    if (values > QOSOPT_SWEEP_MAX_POINTS / before)
        return qo_bad_input(error, place,
                            "this makes %.0f points, and a sweep holds at most %d\n"
                            "  Take larger steps, or vary fewer paths.",
                            (double)before * (double)values, QOSOPT_SWEEP_MAX_POINTS);
    axes->points = before * values;
    return QOSOPT_OK;
}

qosopt_status qo_read_axes(const char *const *options, qo_axes *axes, qo_error *error) {
    for (; *options; options++) {
        char label[100];
        qo_format(label, sizeof label, "--vary %s", qo_quote(qo_span_of(*options)).text);
        const qo_place place = {.file = label};
        const char *const equals = strchr(*options, '=');
        if (!equals || equals == *options)
            return qo_bad_input(error, place,
                                "this needs PATH=VALUES\n"
                                "  For example: --vary platform.bandwidth=80%%..95%%:5%%");
        QO_TRY(begin_axis(axes, (qo_span){*options, equals}, "--vary", place, error));
        QO_TRY(read_values(qo_span_of(equals + 1), place, &axes->arena, &axes->at[axes->count],
                           error));
        QO_TRY(end_axis(axes, place, error));
    }
    return QOSOPT_OK;
}

static qosopt_status read_entry(const qo_entry *entry, qo_axes *axes, qo_error *error) {
    const qo_place place = entry->key->place;
    const qo_node *const values = entry->value;
    qo_error option;
    qo_error_write(&option, place, "sweep");
    QO_TRY(begin_axis(axes, qo_span_of(entry->key->text), option.message, place, error));
    qo_varied *const varied = &axes->at[axes->count];
    if (values->kind == QO_SCALAR)
        QO_TRY(read_values(qo_span_of(values->text), values->place, &axes->arena, varied, error));
    else if (values->kind == QO_LIST && values->count > 0)
        QO_TRY(read_listed_values(values, &axes->arena, varied, error));
    else
        return qo_bad_input(error, place,
                            "`%s` needs a range or a list of values\n  Write the whole path with "
                            "dots, as in `platform.bandwidth: 80%%..95%%:5%%` or `platform.cpus: "
                            "[1, 2, 4]`.",
                            qo_quote(qo_span_of(varied->path)).text);
    return end_axis(axes, place, error);
}

qosopt_status qo_read_sweep_block(const qosopt_document *document, qo_axes *axes, qo_error *error) {
    const qo_node *const block = qo_node_find(document->root, "sweep");
    if (!qo_node_given(block))
        return QOSOPT_OK;
    if (block->kind != QO_MAP)
        return qo_bad_input(error, block->place,
                            "`sweep` needs paths and their values, and this is %s\n"
                            "  For example: `sweep: {platform.cpus: [1, 2, 4]}`",
                            qo_node_describe(block).text);
    for (size_t i = 0; i < block->count; i++)
        QO_TRY(read_entry(&block->entries[i], axes, error));
    return QOSOPT_OK;
}

qosopt_status qo_check_sweep_block(const qosopt_document *document, qo_error *error) {
    qo_axes axes = {0};
    qosopt_document *copy = NULL;
    qosopt_status status = qo_read_sweep_block(document, &axes, error);
    if (status == QOSOPT_OK && axes.count > 0)
        status = qo_axes_apply(&axes, 0, document, &copy, error);
    qosopt_document_free(copy);
    qo_arena_clear(&axes.arena);
    return status;
}

size_t qo_axes_index(const qo_axes *axes, size_t point, size_t axis) {
    for (size_t later = axis + 1; later < axes->count; later++)
        point /= axes->at[later].count;
    return point % axes->at[axis].count;
}

const char *qo_axes_value(const qo_axes *axes, size_t point, size_t axis, qo_label *room) {
    return qo_varied_value(&axes->at[axis], qo_axes_index(axes, point, axis), room);
}

qosopt_status qo_axes_apply(const qo_axes *axes, size_t point, const qosopt_document *document,
                            qosopt_document **copy, qo_error *error) {
    *copy = qo_document_copy(document);
    qosopt_status status = *copy ? QOSOPT_OK : qo_no_memory(error);
    for (size_t i = 0; i < axes->count && status == QOSOPT_OK; i++) {
        qo_label room;
        status = qo_document_set(*copy, axes->at[i].option, axes->at[i].path,
                                 qo_axes_value(axes, point, i, &room), error);
    }
    if (status != QOSOPT_OK) {
        qosopt_document_free(*copy);
        *copy = NULL;
    }
    return status;
}
