/* Details for people. */
#include "base/unicode.h"
#include "model/platform.h"
#include "output/result.h"
#include "output/table.h"
#include "output/wording.h"

#include <math.h>
#include <string.h>

static const struct {
    const char *title, *chance, *miss, *own;
} WORDS[QO_DETAILS] = {
    [QOSOPT_RESPONSE_TIMES] = {"Response times", "Finished", "Later", "<- its deadline"},
    [QOSOPT_PERCENTILES] = {.title = "Percentiles of the response time"},
    [QOSOPT_BUDGET_CURVE] = {"Budgets", "On time", "Miss rate", "<- its budget"},
    [QOSOPT_COMPARISON] = {"Solvers", "On time", "Miss rate", "<- its solver"}};

/* Each table has its own first columns, and then those of the outcome. */
static void add_start(qo_table *table, const qosopt_row *row, size_t kind) {
    if (kind == QOSOPT_PERCENTILES) {
        qo_table_printf(table, "Jobs", "%s%%", qo_show_exact(row->percentile).text);
        qo_table_cell(table, "Finish within",
                      row->refusal ? "unknown" : qo_show_time(row->deadline).text);
    } else if (kind == QOSOPT_RESPONSE_TIMES) {
        qo_table_cell(table, "Within", qo_show_time(row->deadline).text);
    } else if (kind == QOSOPT_BUDGET_CURVE) {
        qo_table_cell(table, "Budget", qo_show_allocation(row->task, row->budget).text);
        qo_table_cell(
            table, "Of a CPU",
            row->task->platform->is_fluid ? "" : qo_show_share(row->bandwidth, 2, QO_UPWARD).text);
    } else {
        qo_table_words(table, "Solver", "%s", row->solver);
        qo_table_words(table, "Kind", "%s", qo_solver_kind_name(row->kind));
        qo_table_cell(table, "Grid", row->resolution ? qo_show_time(row->resolution).text : "");
    }
}

static void add_outcome(qo_table *table, const qosopt_row *row, size_t kind, int decimals,
                        bool qualities) {
    const bool known = !row->refusal;
    qo_table_cell(table, WORDS[kind].chance,
                  known ? qo_show_probability(row->probability, decimals).text : "-");
    qo_table_cell(table, "At most",
                  qo_show_interval_top(row->miss, row->miss_error, decimals).text);
    qo_table_cell(table, WORDS[kind].miss, known ? qo_show_miss(row->miss).text : "");
    qo_table_words(table, "", "%s", known ? qo_show_odds(row->miss).text : "");
    qo_table_spare_column(table);
    qo_table_cell(
        table, "Quality",
        qualities && !isnan(row->quality) ? qo_show_digits(row->quality, 5, QO_DOWNWARD).text : "");
    qo_table_words(table, "", "%s", row->own && known ? WORDS[kind].own : "");
}

static void write_title(qo_text *text, const qo_reservation *reservation, size_t copies,
                        size_t kind) {
    const qosopt_row *const row = reservation->details[kind]->rows;
    qo_text_printf(text, "\n%s of ", WORDS[kind].title);
    qo_text_printable(text, reservation->name, false);
    if (copies > 1)
        qo_text_printf(text, " to %s", strrchr(reservation[copies - 1].name, '.'));
    if (kind != QOSOPT_BUDGET_CURVE)
        qo_text_printf(text, " with %s",
                       qo_show_allocation(reservation->task, reservation->budget).text);
    qo_text_puts(text, reservation->task->platform->describe_period(reservation->task).text);
    if (kind != QOSOPT_COMPARISON) {
        qo_text_puts(text, " (");
        qo_text_printable(text, row->solver, false);
        qo_text_printf(text, ", grid %s)", qo_show_time(row->resolution).text);
    }
    qo_text_puts(text, "\n");
}

static void write_detail(qo_text *text, const qo_detail *detail, size_t kind, bool qualities) {
    for (size_t i = 0; i < detail->notes.count; i++)
        qo_text_wrapped(text, "", 0, detail->notes.items[i]);
    qo_text_puts(text, "\n");
    int decimals = 4;
    for (size_t i = 0; i < detail->count; i++)
        decimals = (int)qo_most(decimals, qo_probability_decimals(detail->rows[i].miss));
    qo_table table = {0};
    for (const qosopt_row *row = detail->rows; row < detail->rows + detail->count; row++) {
        qo_table_row(&table);
        add_start(&table, row, kind);
        if (kind != QOSOPT_PERCENTILES)
            add_outcome(&table, row, kind, decimals, qualities);
    }
    qo_table_finish(&table, text);
    for (const qosopt_row *row = detail->rows; row < detail->rows + detail->count; row++)
        if (row->refusal && kind != QOSOPT_PERCENTILES)
            qo_text_wrapped(text, qo_label_of("%s: ", row->solver).text, 2, row->refusal);
}

void qo_write_detail_tables(qo_text *text, const qosopt_result *result) {
    const bool qualities = !qo_qualities_are_probabilities(result);
    const qo_reservation *const end = result->reservations + result->count;
    for (const qo_reservation *reservation = result->reservations; reservation < end;
         reservation++) {
        for (size_t kind = 0; kind < QO_DETAILS; kind++) {
            const qo_detail *const detail = reservation->details[kind];
            if (!detail ||
                (reservation > result->reservations && reservation[-1].details[kind] == detail))
                continue;
            size_t copies = 1;
            while (reservation + copies < end && reservation[copies].details[kind] == detail)
                copies++;
            write_title(text, reservation, copies, kind);
            write_detail(text, detail, kind, qualities);
        }
    }
}
