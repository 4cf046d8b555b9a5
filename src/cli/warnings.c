/* A result's warnings in brief. JSON, the report and --verbose have them whole. */
#include "base/text.h"
#include "scenario.h"

#include <ctype.h>
#include <string.h>

enum {
    LONGEST = 320, /* four lines */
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

/* Only the caveat that every result on cgroups has is cut. In the others, each sentence may be a
 * condition or the fix. */
static size_t brief_length(const char *warning) {
    static const char caveat[] = "These probabilities are an estimate";
    const char *const end = strstr(warning, ". ");
    return end && strlen(warning) > LONGEST && strncmp(warning, caveat, sizeof caveat - 1) == 0
               ? (size_t)(end + 1 - warning)
               : strlen(warning);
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
    const char *const likewise = differ ? " Likewise, with other figures, for " : " Likewise for ";
    qo_remark(call, "warning: %.*s%s%s%s", (int)length, warning, names.length ? likewise : "",
              qo_text_string(&names), names.length ? "." : "");
    qo_text_clear(&names);
    return warning[length] != '\0';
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
