/* What both kinds of report gather: where the input came from, and a result's key figures. */
#include "report/report_data.h"
#include "base/array.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

qosopt_status qosopt_report_new(qosopt_context *context, qosopt_report **report) {
    *report = calloc(1, sizeof **report);
    return *report ? QOSOPT_OK : qo_no_memory(&context->error);
}

void qosopt_report_free(qosopt_report *report) {
    if (!report)
        return;
    qo_arena_clear(&report->arena);
    free(report->inputs);
    free(report->words);
    free(report);
}

qosopt_status qosopt_report_add_input(qosopt_context *context, qosopt_report *report,
                                      const char *path) {
    qo_input_file file = {.path = qo_arena_copy(&report->arena, path)};
    if (!file.path ||
        !qo_reserve(&report->inputs, &report->input_capacity, report->input_count + 1, sizeof file))
        return qo_no_memory(&context->error);
    if (strcmp(path, "-") != 0 && qosopt_file_checksum(context, path, file.checksum) != QOSOPT_OK)
        file.checksum[0] = '\0';
    report->inputs[report->input_count++] = file;
    return QOSOPT_OK;
}

qosopt_status qosopt_report_add_argument(qosopt_context *context, qosopt_report *report,
                                         const char *word) {
    const char *const copy = qo_arena_copy(&report->arena, word);
    if (!copy ||
        !qo_reserve(&report->words, &report->word_capacity, report->word_count + 1, sizeof copy))
        return qo_no_memory(&context->error);
    report->words[report->word_count++] = copy;
    return QOSOPT_OK;
}

qo_key_figures qo_key_figures_of(const qosopt_result *result) {
    const bool no_budgets = qo_lacks_budgets(result);
    qo_key_figures key_figures = {
        .verdict = result->verdict,
        .value = no_budgets ? NAN : result->value,
        .cap = result->cap,
        .used = no_budgets ? result->needed : result->used,
        .worst_miss = NAN,
        .stream_cost = result->fleet && !no_budgets ? result->fleet->stream_cost : NAN};
    for (size_t i = 0; i < result->count && !no_budgets; i++) {
        key_figures.worst_miss = fmax(key_figures.worst_miss, result->reservations[i].miss);
        key_figures.below_floor += !result->reservations[i].meets_floor;
    }
    return key_figures;
}
