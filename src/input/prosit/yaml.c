/* Putting arbitrary UTF-8 into YAML. */
#include "input/prosit/conversion.h"

/* The character at `at` if YAML forbids it, or takes it for a line break or a space; else 0. */
static unsigned unsafe_character(const unsigned char *at, size_t *length) {
    *length = 1;
    if (at[0] < ' ' || at[0] == 0x7F)
        return at[0];
    if (at[0] == 0xC2 && at[1] <= 0xA0) {
        *length = 2;
        return at[1];
    }
    if ((at[0] & 0xF0) != 0xE0)
        return 0;
    const unsigned code = (at[0] & 0xFU) << 12 | (at[1] & 0x3FU) << 6 | (at[2] & 0x3FU);
    *length = 3;
    return code == 0x2028 || code == 0x2029 || code == 0xFEFF || code >= 0xFFFE ? code : 0;
}

static void write_escaped(qo_text *yaml, const char *text, bool quoted) {
    const qo_span whole = qo_span_of(text);
    const char *const end = text + qo_valid_utf8(whole);
    for (size_t length = 0; text < end; text += length) {
        const unsigned unsafe = unsafe_character((const unsigned char *)text, &length);
        if (unsafe || (quoted && (*text == '"' || *text == '\\')))
            qo_text_puts(yaml, "\\");
        if (unsafe)
            qo_text_printf(yaml, "u%04X", unsafe);
        else
            qo_text_append(yaml, text, length);
    }
    qo_text_puts(yaml, end < whole.end ? "..." : "");
}

void qo_write_quoted(qo_text *yaml, const char *text) {
    qo_text_puts(yaml, "\"");
    write_escaped(yaml, text, true);
    qo_text_puts(yaml, "\"");
}

void qo_write_comment(qo_text *yaml, const char *indent, const char *text) {
    qo_text_printf(yaml, "%s# ", indent);
    write_escaped(yaml, text, false);
    qo_text_puts(yaml, "\n");
}
