#include "destination.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const qo_option KIND = {
    "--kind", NULL, "KIND", "trace (one time for each job), pmf (a histogram) or load (CPU usage)"};
static const qo_option COLUMN = {"--column", NULL, "NAME",
                                 "The column of a trace's times: its name, or its number from 1"};
static const qo_option COLUMNS = {"--columns", NULL, "A,B",
                                  "The columns of a histogram's times and probabilities"};
static const qo_option UNIT = {"--unit", NULL, "UNIT",
                               "ns, us, 10us, ms, s; for a load, percent, millicores or cores"};
static const qo_option DECIMAL = {"--decimal", NULL, "MARK",
                                  "The decimal mark, point or comma, if unclear"};
static const qo_option SKIP = {"--skip", NULL, "N", "Leave out a trace's first N jobs"};
static const qo_option WHERE = {"--where", NULL, "NAME=VALUE",
                                "Keep only rows whose column NAME holds VALUE; may be repeated"};
static const qo_option START = {"--start", NULL, "NAME", "The column of each job's start"};
static const qo_option END = {"--end", NULL, "NAME", "The column of each job's end"};
static const qo_option MAX = {"--max", NULL, "TIME",
                              "The time to assume for jobs beyond a histogram's last bin"};
static const qo_option CPUS = {"--cpus", NULL, "N", "The CPUs that a load of 100% stands for"};
static const qo_option FIT = {"--fit", NULL, "N|auto", "Fit a Markov model of N modes to a trace"};
static const qo_option SEED = {"--seed", NULL, "N", "Seed the fit's starting points; by default 1"};

#define READING_OPTIONS                                                                            \
    &KIND, &COLUMN, &COLUMNS, &UNIT, &DECIMAL, &SKIP, &WHERE, &START, &END, &MAX, &CPUS

typedef struct request {
    bool fit;
    size_t modes, seed;
    qosopt_format format; /* of the report */
} request;

static qo_exit read_request(const qo_call *call, request *wanted) {
    const char *const fit = qo_value_of(call, &FIT);
    *wanted = (request){.fit = fit != NULL, .seed = 1};
    if (!fit && qo_value_of(call, &SEED))
        return qo_usage_error(call, "--seed needs --fit");
    QO_STEP(qo_whole_number_of(call, &SEED, INT32_MAX, &wanted->seed));
    if (fit && strcasecmp(fit, "auto") != 0) {
        if (strspn(fit, "0123456789") < strlen(fit) || strspn(fit, "0") == strlen(fit))
            return qo_usage_error(call, "--fit needs a number of modes or auto, not '%s'", fit);
        QO_STEP(qo_whole_number_of(call, &FIT, INT32_MAX, &wanted->modes));
    }
    /* With --fit, -o names the model, and says nothing about the report. */
    if (!fit || qo_value_of(call, &qo_option_format))
        QO_STEP(qo_choose_format(call, &wanted->format));
    if (fit && wanted->format == QOSOPT_FORMAT_CSV)
        return qo_usage_error(call, "CSV holds only the histogram; use table or json with --fit");
    return QO_EXIT_DONE;
}

static qo_exit read_sample(const qo_call *call, qosopt_sample **sample) {
    static const qo_option *const options[] = {READING_OPTIONS, NULL};
    const char **const settings = calloc(2 * call->argument_count + 1, sizeof *settings);
    if (!settings)
        return qo_out_of_memory();
    size_t count = 0;
    for (const qo_argument *given = call->arguments; given < call->arguments + call->argument_count;
         given++) {
        for (size_t i = 0; options[i]; i++) {
            if (given->option != options[i])
                continue;
            settings[count++] = options[i]->name + strlen("--");
            settings[count++] = given->value;
        }
    }
    const qo_exit code =
        qo_check(call, qosopt_sample_read(call->context, qo_operand(call, 0), settings, sample));
    free(settings);
    return code;
}

static qo_exit write_model(const qo_call *call, const qosopt_inspection *inspection) {
    const char *const path = qo_output_path(call);
    const char *const dot = path ? strrchr(path, '.') : NULL;
    const qosopt_format format =
        dot && strcasecmp(dot, ".json") == 0 ? QOSOPT_FORMAT_JSON : QOSOPT_FORMAT_TABLE;
    char *text = NULL;
    qo_exit code =
        qo_check(call, qosopt_inspection_render_model(call->context, inspection, format, &text));
    if (code == QO_EXIT_DONE)
        code = qo_write_text(path, text);
    qosopt_text_free(text);
    return code;
}

/* A model on standard output sends the report to standard error, unless the report is JSON, which
 * holds the model. */
static qo_exit write_all(qo_call *call, request wanted, qosopt_inspection *inspection) {
    const char *const path = qo_output_path(call);
    const bool aside = wanted.fit && !path && wanted.format == QOSOPT_FORMAT_TABLE;
    if (wanted.fit)
        QO_CHECK(call, qosopt_inspection_fit(call->context, inspection, wanted.modes, wanted.seed));
    QO_CHECK(call, qosopt_inspection_render(call->context, inspection, wanted.format,
                                            wanted.fit ? path : NULL, &call->text));
    if (wanted.fit && (path || aside))
        QO_STEP(write_model(call, inspection));
    if (!aside)
        return qo_write_text(wanted.fit ? NULL : path, call->text);
    qo_remark(call, "%.*s", (int)strlen(call->text) - 1, call->text);
    return QO_EXIT_DONE;
}

static qo_exit run(qo_call *call) {
    request wanted;
    qosopt_sample *sample = NULL;
    qosopt_inspection *inspection = NULL;
    QO_STEP(read_request(call, &wanted));
    QO_STEP(read_sample(call, &sample));
    qo_exit code = qo_check(call, qosopt_inspect(call->context, sample, &inspection));
    if (code == QO_EXIT_DONE)
        code = write_all(call, wanted, inspection);
    for (size_t i = 0; qosopt_sample_warning(sample, i); i++)
        qo_remark(call, "warning: %s", qosopt_sample_warning(sample, i));
    qosopt_inspection_free(inspection);
    qosopt_sample_free(sample);
    return code;
}

const qo_command qo_command_inspect = {
    .name = "inspect",
    .operand = "FILE",
    .summary = "Describe measured CPU times, and fit a model to them",
    .description =
        "Shows how FILE was read, its percentiles and its histogram. For a trace of one\n"
        "time per job it also looks for correlation, a period, warm-up and drift, and\n"
        "advises how to use it in a scenario.\n"
        "With --fit the result is a model for `execution: {model: FILE}`. It goes to -o\n"
        "and the report to standard output; without -o, the report is on standard error.\n"
        "\n"
        "Examples:\n"
        "  qosopt inspect decode.csv --column cpu_ns\n"
        "  qosopt inspect tracer.log --where element=avdec_h264-0\n"
        "  qosopt inspect pidstat.txt --kind load\n"
        "  qosopt inspect times.pmf --unit us --format json\n"
        "  qosopt inspect control.csv --skip 100 --fit auto -o control-model.yaml\n",
    .options = QO_OPTIONS(READING_OPTIONS, &FIT, &SEED, &qo_option_format, &qo_option_output,
                          QO_COMMON_OPTIONS),
    .run = run,
};
