/* A trace, a PMF or a series of loads read on its own, with settings in place of a scenario's keys.
 */
#include "model/sample.h"
#include "base/context.h"
#include "base/units.h"
#include "input/data/jobs.h"
#include "input/data/loads/load.h"
#include "input/data/trace.h"
#include "input/scenario/source.h"
#include "input/text/unit.h"

#include <stdlib.h>
#include <string.h>

enum {
    KIND,
    COLUMN,
    COLUMNS,
    UNIT,
    DECIMAL,
    SKIP,
    WHERE,
    START,
    END,
    MAX,
    CPUS,
    SETTINGS
};

static const struct {
    const char *name, *wanted;
} SETTING[SETTINGS] = {
    [KIND] = {"kind", "trace, pmf or load"},
    [COLUMN] = {"column", "a column's name, or its number from 1"},
    [COLUMNS] = {"columns", "the time's column and the probability's, as in 2,3"},
    [UNIT] = {"unit",
              "ns, us, ms, s or a multiple such as 10us; for a load, percent, millicores or cores"},
    [DECIMAL] = {"decimal", "point or comma"},
    [SKIP] = {"skip", "a whole number of jobs"},
    [WHERE] = {"where", "a column and a value, as in task=video, at most 8 times"},
    [START] = {"start", "a column's name, or its number from 1"},
    [END] = {"end", "a column's name, or its number from 1"},
    [MAX] = {"max", "a time with its unit, such as 50ms"},
    [CPUS] = {"cpus", "the number of CPUs that a load of 100% stands for"},
};

typedef struct request {
    char *values[SETTINGS];
    qo_data_file file;
    bool pmf, trace; /* neither when the file is to show */
} request;

static qosopt_status refuse(const request *in, size_t setting, qo_error *error) {
    return qo_bad_input(error, (qo_place){0}, "--%s cannot be '%s'\n  Give %s.",
                        SETTING[setting].name, in->values[setting], SETTING[setting].wanted);
}

static qosopt_status add_condition(request *in, qo_error *error) {
    char *const sign = strchr(in->values[WHERE], '=');
    if (!sign || sign == in->values[WHERE] || in->file.conditions == QO_MAX_CONDITIONS)
        return refuse(in, WHERE, error);
    *sign = '\0';
    in->file.where[in->file.conditions++] = (qo_condition){in->values[WHERE], sign + 1};
    return QOSOPT_OK;
}

static qosopt_status collect(const char *const *settings, qo_arena *arena, request *in,
                             qo_error *error) {
    for (; settings && settings[0] && settings[1]; settings += 2) {
        size_t setting = 0;
        while (setting < SETTINGS && strcmp(settings[0], SETTING[setting].name) != 0)
            setting++;
        if (setting == SETTINGS)
            return qo_bad_input(
                error, (qo_place){0},
                "there is no setting '%s'\n"
                "  Use kind, column, columns, unit, decimal, skip, where, start, end, max or cpus.",
                settings[0]);
        in->values[setting] = qo_arena_copy(arena, settings[1]);
        if (!in->values[setting])
            return qo_no_memory(error);
        if (!*settings[1])
            return refuse(in, setting, error);
        if (setting == WHERE)
            QO_TRY(add_condition(in, error));
    }
    return QOSOPT_OK;
}

static qosopt_status settle_numbers(request *in, qo_error *error) {
    char *const *const values = in->values;
    in->file.is_load =
        values[KIND]
            ? qo_same_name(qo_span_of(values[KIND]), "load")
            : values[CPUS] || (values[UNIT] && qo_word_index(qo_span_of(values[UNIT]),
                                                             "percent millicores cores") >= 0);
    if (values[UNIT])
        in->file.unit =
            (in->file.is_load ? qo_load_unit : qo_unit_length)(qo_span_of(values[UNIT]));
    if (values[CPUS]) {
        const unsigned long cpus = strtoul(values[CPUS], NULL, 10);
        if (values[CPUS][strspn(values[CPUS], "0123456789")] || cpus < 1 || cpus > QO_MAX_CPUS)
            return refuse(in, CPUS, error);
        in->file.cpus = (int)cpus;
    }
    if (values[UNIT] && in->file.unit == 0)
        return refuse(in, UNIT, error);
    qo_cell longest;
    if (values[MAX] && !(qo_cell_read(qo_span_of(values[MAX]), '.', &longest) &&
                         qo_cell_time(&longest, &in->file.max) && in->file.max > 0))
        return refuse(in, MAX, error);
    const int mark =
        values[DECIMAL] ? qo_word_index(qo_span_of(values[DECIMAL]), "point comma") : 2;
    if (mark < 0)
        return refuse(in, DECIMAL, error);
    in->file.mark = ".,"[mark];
    if (values[SKIP] && strspn(values[SKIP], "0123456789") < strlen(values[SKIP]))
        return refuse(in, SKIP, error);
    in->file.skip = values[SKIP] ? strtoul(values[SKIP], NULL, 10) : 0;
    return in->file.skip <= QO_MAX_JOBS ? QOSOPT_OK : refuse(in, SKIP, error);
}

static qosopt_status settle_columns(request *in, qo_error *error) {
    char *const both = in->values[COLUMNS];
    in->file.columns[0] = both ? both : in->values[COLUMN];
    in->file.start = in->values[START];
    in->file.end = in->values[END];
    if (!in->file.start != !in->file.end || (in->file.start && in->file.columns[0]))
        return qo_bad_input(error, (qo_place){0},
                            "--start and --end go together, in place of --column\n  For example: "
                            "--start begin_ns --end done_ns");
    if (!both)
        return QOSOPT_OK;
    char *const comma = strchr(both, ',');
    if (!comma || comma == both || !comma[1] || strchr(comma + 1, ','))
        return refuse(in, COLUMNS, error);
    *comma = '\0';
    in->file.columns[1] = comma + 1 + strspn(comma + 1, " ");
    return QOSOPT_OK;
}

static qosopt_status settle_kind(request *in, qo_error *error) {
    char *const *const values = in->values;
    if (in->file.is_load ? values[COLUMNS] || values[START] || values[MAX] : values[CPUS] != NULL)
        return qo_bad_input(error, (qo_place){0},
                            "the options are partly for a load and partly for times\n"
                            "  A load takes --column, --unit, --where, --skip and --cpus.");
    if (in->file.is_load)
        return QOSOPT_OK;
    const int kind = values[KIND] ? qo_word_index(qo_span_of(values[KIND]), "trace pmf") : 2;
    if (kind < 0)
        return refuse(in, KIND, error);
    const bool trace = in->trace = kind == 0 || values[COLUMN] || values[SKIP] || values[START];
    in->pmf = kind == 1 || values[COLUMNS];
    if (trace && in->pmf)
        return qo_bad_input(error, (qo_place){0},
                            "the options are partly for a trace and partly for a PMF\n"
                            "  A trace takes --column and --skip, and a PMF takes --columns.");
    return trace || in->pmf ? QOSOPT_OK : qo_is_plainly_pmf(&in->file, &in->pmf, error);
}

static void describe_columns(const qo_data_account *account, bool pmf, qo_text *text) {
    static const char *const roles[2][2] = {{"times", "probabilities or counts"},
                                            {"starts", "ends"}};
    for (size_t role = 0; role <= (pmf || account->is_difference); role++) {
        const char *const what = roles[account->is_difference][role];
        const char *const name = account->names[role].text;
        if (account->columns[role])
            qo_text_printf(text, "; %s from column %zu", what, account->columns[role]);
        if (name[0] && account->columns[role])
            qo_text_printf(text, " (%s)", name);
        else if (name[0])
            qo_text_printf(text, "; %s from %s", what, name);
    }
}

static void describe_loads(const qo_data_account *account, qo_text *text) {
    qo_text_printf(text, "; loads from %s%s", qo_is_digit(*account->names[0].text) ? "column " : "",
                   account->names[0].text);
    if (account->interval > 0)
        qo_text_printf(text, ", every %s", qo_show_time(llround(account->interval)).text);
    if (account->cpus > 1)
        qo_text_printf(text, ", of a machine with %g CPUs", account->cpus);
    qo_text_printf(text, "; unit %s", qo_load_unit_name(account->unit));
}

static void describe_times(const qo_data_account *account, bool pmf, qo_text *text) {
    describe_columns(account, pmf, text);
    if (account->unit >= 1 && account->unit == (double)(qosopt_time)account->unit)
        qo_text_printf(text, "; unit %s", qo_show_time((qosopt_time)account->unit).text);
    else
        qo_text_printf(text, "; unit %gns", account->unit);
}

static void describe(const qo_data_account *account, bool pmf, bool is_load, qo_text *text) {
    static const char *const origins[] = {[QO_UNIT_GIVEN] = "as given",
                                          [QO_UNIT_OF_HEADER] = "from the header",
                                          [QO_UNIT_OF_COMMENT] = "from a comment",
                                          [QO_UNIT_OF_NUMBERS] = "from the numbers",
                                          [QO_UNIT_OF_COLUMN] = "from the column of units",
                                          [QO_UNIT_OF_TOOL] = "as that tool writes it"};
    qo_text_printf(text, "%s; %s", account->format, account->encoding);
    if (pmf && !account->width)
        qo_text_puts(text, "; each job at its bucket's upper edge");
    if (account->separator)
        qo_text_printf(text, "; %zu columns split by %s", account->width, account->separator);
    qo_text_puts(text, account->mark == ',' ? "; decimal commas" : "");
    if (account->header_line)
        qo_text_printf(text, "; header on line %zu", account->header_line);
    if (is_load)
        describe_loads(account, text);
    else
        describe_times(account, pmf, text);
    qo_text_printf(text, ", %s", origins[account->unit_origin]);
    const size_t others = account->ignored - (account->header_line && account->ignored);
    if (others > 0)
        qo_text_printf(text, "; %zu other line%s passed over", others, others == 1 ? "" : "s");
}

static qosopt_status fill(qosopt_sample *sample, const char *path, const char *const *settings,
                          qo_error *error) {
    sample->path = qo_arena_copy(&sample->arena, path);
    if (!sample->path)
        return qo_no_memory(error);
    request in = {.file = {.path = sample->path, .by_options = true}};
    QO_TRY(collect(settings, &sample->arena, &in, error));
    QO_TRY(settle_numbers(&in, error));
    QO_TRY(settle_columns(&in, error));
    QO_TRY(settle_kind(&in, error));
    qo_distribution times = qo_distribution_new(QO_POINTS);
    qo_data_account account;
    const qosopt_status status =
        (in.pmf     ? qo_read_pmf_file
         : in.trace ? qo_read_trace_file
                    : qo_read_times_file)(&in.file, &times, &account, &sample->warnings, error);
    if (status != QOSOPT_OK) {
        qo_distribution_clear(&times);
        return status;
    }
    const bool is_pmf = times.shape != QO_TRACE;
    sample->format = account.format;
    sample->jobs = is_pmf ? account.jobs : (double)times.count;
    sample->workload = qo_workload_new(&times);
    sample->skipped = account.skipped;
    memcpy(sample->columns, in.file.columns, sizeof sample->columns);
    sample->unit = in.values[UNIT];
    sample->decimal = in.values[DECIMAL];
    sample->start = in.file.start;
    sample->end = in.file.end;
    sample->is_load = in.file.is_load;
    sample->interval = account.interval;
    sample->cpus = in.values[CPUS];
    sample->max = is_pmf ? in.values[MAX] : NULL;
    sample->where =
        qo_arena_alloc(&sample->arena, 2 * in.file.conditions + 1, sizeof *sample->where);
    for (size_t i = 0; sample->where && i < in.file.conditions; i++) {
        sample->where[2 * i] = in.file.where[i].column;
        sample->where[2 * i + 1] = in.file.where[i].value;
    }
    describe(&account, is_pmf, sample->is_load, &sample->reading);
    return sample->where && sample->workload && !sample->reading.failed ? QOSOPT_OK
                                                                        : qo_no_memory(error);
}

qosopt_status qosopt_sample_read(qosopt_context *context, const char *path,
                                 const char *const *settings, qosopt_sample **sample) {
    *sample = NULL;
    qosopt_sample *const made = calloc(1, sizeof *made);
    if (!made)
        return qo_no_memory(&context->error);
    const qosopt_status status = fill(made, path, settings, &context->error);
    if (status == QOSOPT_OK)
        *sample = made;
    else
        qosopt_sample_free(made);
    return status;
}

const char *qosopt_sample_warning(const qosopt_sample *sample, size_t index) {
    return index < sample->warnings.count ? sample->warnings.items[index] : NULL;
}

void qosopt_sample_free(qosopt_sample *sample) {
    if (!sample)
        return;
    qo_workload_release(sample->workload);
    qo_text_clear(&sample->reading);
    qo_notes_clear(&sample->warnings);
    qo_arena_clear(&sample->arena);
    free(sample);
}
