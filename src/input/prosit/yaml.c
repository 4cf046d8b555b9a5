/* Putting arbitrary UTF-8 into YAML. */
#include "base/unicode.h"
#include "input/prosit/conversion.h"

/* Whether YAML forbids the character, or takes it for a line break or a space. */
static bool is_unsafe(int32_t character) {
    return qo_is_control(character) || character == 0xA0 || character == 0xFEFF ||
           character == 0xFFFE || character == 0xFFFF;
}

static void write_escaped(qo_text *yaml, const char *text, bool quoted) {
    while (*text) {
        const char *const start = text;
        const int32_t character = qo_next_character(&text);
        if (character == QO_NOT_UTF8) {
            qo_text_puts(yaml, "...");
            return;
        }
        if (quoted && (character == '"' || character == '\\'))
            qo_text_puts(yaml, "\\");
        if (is_unsafe(character))
            qo_text_printf(yaml, "\\u%04X", (unsigned)character);
        else
            qo_text_append(yaml, start, (size_t)(text - start));
    }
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
