/* Details for people. */
#include "base/unicode.h"
#include "model/platform.h"
#include "output/result.h"
#include "output/table.h"
#include "output/wording.h"

#include <math.h>
#include <string.h>

/* Each table has its own first columns, and then these. */
#define OUTCOME_COLUMNS(chance, miss)                                                              \
    {chance, QO_RIGHT}, {"At most", QO_RIGHT}, {miss, QO_RIGHT}, {"", QO_LEFT},                    \
        {"Quality", QO_RIGHT}, {                                                                   \
        "", QO_LEFT                                                                                \
    }

static void add_response_time(qo_table *table, const qosopt_row *row) {
    qo_table_cell(table, qo_show_time(row->deadline).text);
}

static void add_budget(qo_table *table, const qosopt_row *row) {
    qo_table_cell(table, qo_show_allocation(row->task, row->budget).text);
    qo_table_cell(table, qo_show_share(row->bandwidth, 2, QO_UPWARD).text);
}

static void add_solver(qo_table *table, const qosopt_row *row) {
    qo_table_cell(table, row->solver);
    qo_table_cell(table, qo_solver_kind_name(row->kind));
    qo_table_cell(table, row->resolution ? qo_show_time(row->resolution).text : "");
}

static const qo_column TIMES[] = {{"Within", QO_RIGHT}, OUTCOME_COLUMNS("Finished", "Later")};
static const qo_column BUDGETS[] = {
    {"Budget", QO_RIGHT}, {"Bandwidth", QO_RIGHT}, OUTCOME_COLUMNS("On time", "Miss rate")};
static const qo_column SOLVERS[] = {{"Solver", QO_LEFT},
                                    {"Kind", QO_LEFT},
                                    {"Grid", QO_RIGHT},
                                    OUTCOME_COLUMNS("On time", "Miss rate")};

typedef struct style {
    const char *title;
    const qo_column *columns;
    size_t column_count;
    void (*add_start)(qo_table *table, const qosopt_row *row);
    const char *own;
} style;

static const style STYLES[QO_DETAILS] = {
    [QOSOPT_RESPONSE_TIMES] = {"Response times", TIMES, sizeof TIMES / sizeof *TIMES,
                               add_response_time, "<- its deadline"},
    [QOSOPT_PERCENTILES] = {.title = "Percentiles of the response time"},
    [QOSOPT_BUDGET_CURVE] = {"Budgets", BUDGETS, sizeof BUDGETS / sizeof *BUDGETS, add_budget,
                             "<- its budget"},
    [QOSOPT_COMPARISON] = {"Solvers", SOLVERS, sizeof SOLVERS / sizeof *SOLVERS, add_solver,
                           "<- its solver"},
};

static void add_outcome(qo_table *table, const qosopt_row *row, int decimals, bool qualities) {
    const bool known = !row->refusal;
    qo_table_cell(table, known ? qo_show_probability(row->probability, decimals).text : "-");
    qo_table_cell(table, qo_show_interval_top(row->miss, row->miss_error, decimals).text);
    qo_table_cell(table, known ? qo_show_miss(row->miss).text : "");
    qo_table_cell(table, known ? qo_show_odds(row->miss).text : "");
    qo_table_cell(table, qualities && !isnan(row->quality)
                             ? qo_show_digits(row->quality, 5, QO_DOWNWARD).text
                             : "");
}

static void write_rows(qo_text *text, const style *look, const qo_detail *detail, bool qualities) {
    int decimals = 4;
    for (size_t i = 0; i < detail->count; i++) {
        const int needed = qo_probability_decimals(detail->rows[i].miss);
        decimals = needed > decimals ? needed : decimals;
    }
    qo_table table = qo_table_new(look->columns, look->column_count);
    for (const qosopt_row *row = detail->rows; row < detail->rows + detail->count; row++) {
        look->add_start(&table, row);
        add_outcome(&table, row, decimals, qualities);
        qo_table_cell(&table, row->refusal ? row->refusal : row->own ? look->own : "");
    }
    qo_table_finish(&table, text);
}

static void write_percentiles(qo_text *text, const qo_detail *detail) {
    static const qo_column columns[] = {{"Jobs", QO_RIGHT}, {"Finish within", QO_RIGHT}};
    qo_table table = qo_table_new(columns, 2);
    for (const qosopt_row *row = detail->rows; row < detail->rows + detail->count; row++) {
        qo_table_printf(&table, "%s%%", qo_show_exact(row->percentile).text);
        qo_table_cell(&table, row->refusal ? "unknown" : qo_show_time(row->deadline).text);
    }
    qo_table_finish(&table, text);
}

static void write_title(qo_text *text, const qo_reservation *reservation, size_t copies,
                        size_t kind) {
    const qosopt_row *const row = reservation->details[kind]->rows;
    qo_text_printf(text, "\n%s of ", STYLES[kind].title);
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
    for (size_t i = 0; i < detail->notes.count; i++) {
        qo_text_printable(text, detail->notes.items[i], false);
        qo_text_puts(text, "\n");
    }
    qo_text_puts(text, "\n");
    if (kind == QOSOPT_PERCENTILES)
        write_percentiles(text, detail);
    else
        write_rows(text, &STYLES[kind], detail, qualities);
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
