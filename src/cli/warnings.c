/* A result's warnings in brief. JSON, the report and --verbose have them whole. */
#include "base/text.h"
#include "scenario.h"

#include <ctype.h>
#include <string.h>

enum {
    LONGEST = 240, /* three lines */
    MOST_NAMED = 4
};

static bool opens_name(const char *start, const char *at) {
    return *at == '\'' && (at == start || at[-1] == ' ') && strchr(at + 1, '\'');
}

/* Steps over a quoted name or a figure, in which the warnings of two tasks may differ. */
static const char *past_particulars(const char *start, const char *at) {
    if (opens_name(start, at))
        return strchr(at + 1, '\'') + 1;
    return isdigit((unsigned char)*at) ? at + strcspn(at, " ") : at;
}

static bool are_alike(const char *first, const char *second) {
    for (const char *a = first, *b = second;; a++, b++) {
        a = past_particulars(first, a);
        b = past_particulars(second, b);
        if (*a != *b || !*a)
            return *a == *b;
    }
}

/* Of two that are alike. */
static bool differ_in_figures(const char *first, const char *second) {
    for (const char *a = first, *b = second; *a && *a == *b; a++, b++) {
        const bool is_name = opens_name(first, a) && opens_name(second, b);
        a = is_name ? strchr(a + 1, '\'') : a;
        b = is_name ? strchr(b + 1, '\'') : b;
        if (!a[1] && !b[1])
            return false;
    }
    return true;
}

static void name_subject(qo_text *text, const char *warning) {
    const char *at = warning;
    while (*at && !opens_name(warning, at))
        at++;
    qo_text_append(text, at, (size_t)(past_particulars(warning, at) - at));
}

/* As many whole sentences as fit, and at least one. */
static size_t brief_length(const char *warning) {
    size_t length = 0;
    for (const char *end = warning; *end;) {
        end = strstr(end, ". ") ? strstr(end, ". ") + 1 : end + strlen(end);
        if (length > 0 && end - warning > LONGEST)
            break;
        length = (size_t)(end - warning);
    }
    return length;
}

/* What to do comes last, as an order. More explanation starts with "The", "They", "It" or the like.
 */
static const char *advice_in(const char *rest) {
    while (*rest && strstr(rest, ". "))
        rest = strstr(rest, ". ") + 1;
    return strncmp(rest, " Th", 3) == 0 || strncmp(rest, " It", 3) == 0 ? "" : rest;
}

/* Returns whether something was left out. */
static bool print_with_its_like(const qo_call *call, size_t index) {
    const char *const warning = qosopt_result_warning(call->result, index);
    const char *other = NULL;
    qo_text names = {0};
    size_t alike = 0;
    bool differ = false;
    for (size_t i = 0; (other = qosopt_result_warning(call->result, i)); i++) {
        if (i == index || !are_alike(warning, other))
            continue;
        if (i < index)
            return true;
        differ |= differ_in_figures(warning, other);
        if (++alike <= MOST_NAMED && strchr(other, '\'')) {
            qo_text_puts(&names, names.length ? ", " : "");
            name_subject(&names, other);
        }
    }
    if (alike > MOST_NAMED && names.length > 0)
        qo_text_printf(&names, " and %zu more", alike - MOST_NAMED);
    const size_t length = brief_length(warning);
    const char *const advice = advice_in(warning + length);
    const char *const likewise = differ ? " Likewise, with other figures, for " : " Likewise for ";
    qo_remark(call, "warning: %.*s%s%s%s%s", (int)length, warning, advice,
              names.length ? likewise : "", qo_text_string(&names), names.length ? "." : "");
    qo_text_clear(&names);
    return length + strlen(advice) < strlen(warning);
}

void qo_print_warnings(const qo_call *call) {
    bool is_cut = false;
    for (size_t i = 0; qosopt_result_warning(call->result, i); i++)
        if (qo_value_of(call, &qo_option_verbose))
            qo_remark(call, "warning: %s", qosopt_result_warning(call->result, i));
        else
            is_cut |= print_with_its_like(call, i);
    if (is_cut)
        qo_remark(call, "note: --verbose gives these warnings whole.");
}
