#include "output/csv.h"

#include "base/number.h"
#include "base/unicode.h"

#include <math.h>
#include <string.h>

static void begin_cell(qo_csv *csv, const char *start) {
    qo_text_puts(csv->text, csv->in_row ? "," : "");
    qo_text_puts(csv->text, start);
    csv->in_row = true;
}

static bool looks_like_formula(const char *value) {
    return strspn(value + strspn(value, " "), "=+-@") > 0;
}

/* Spreadsheets in many countries split at semicolons, and some readers trim spaces. */
static bool needs_quotes(const char *value) {
    return *value && (strpbrk(value, ",;\"") || *value == ' ' || value[strlen(value) - 1] == ' ');
}

void qo_csv_string(qo_csv *csv, const char *value) {
    qo_text printable = {0};
    qo_text_printable(&printable, value, false);
    const char *const shown = qo_text_string(&printable);
    const char *const quote = needs_quotes(shown) ? "\"" : "";
    begin_cell(csv, quote);
    if (looks_like_formula(shown))
        qo_text_puts(csv->text, "'");
    for (const char *byte = shown; *byte; byte++) {
        if (*byte == '"')
            qo_text_puts(csv->text, "\"");
        qo_text_append(csv->text, byte, 1);
    }
    qo_text_puts(csv->text, quote);
    qo_text_clear_part(&printable, csv->text);
}

void qo_csv_number(qo_csv *csv, double value) {
    const qo_label label = qo_show_exact(value);
    begin_cell(csv, isfinite(value) ? label.text : "");
}

void qo_csv_microseconds(qo_csv *csv, qosopt_time value) {
    begin_cell(csv, qo_show_microseconds(value).text);
}

void qo_csv_end_row(qo_csv *csv) {
    qo_text_puts(csv->text, "\n");
    csv->in_row = false;
}
