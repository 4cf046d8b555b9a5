#include "base/unicode.h"

#include <string.h>

int32_t qo_next_character_within(const char **cursor, size_t size) {
    static const int32_t least[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *const bytes = (const unsigned char *)*cursor;
    ++*cursor;
    if (bytes[0] < 0x80)
        return bytes[0];
    if (bytes[0] < 0xc0 || bytes[0] >= 0xf8)
        return QO_NOT_UTF8;
    const int extra = 1 + (bytes[0] >= 0xe0) + (bytes[0] >= 0xf0);
    int32_t character = bytes[0] & (0x3f >> extra);
    for (int i = 1; i <= extra; i++) {
        if ((size_t)i >= size || (bytes[i] & 0xc0) != 0x80)
            return QO_NOT_UTF8;
        character = character << 6 | (bytes[i] & 0x3f);
    }
    const bool surrogate = character >= 0xd800 && character <= 0xdfff;
    if (character < least[extra] || character > 0x10ffff || surrogate)
        return QO_NOT_UTF8;
    *cursor += extra;
    return character;
}

int32_t qo_next_character(const char **cursor) {
    return qo_next_character_within(cursor, SIZE_MAX);
}

bool qo_is_control(int32_t character) {
    const bool breaks_or_reorders = (character >= 0x2028 && character <= 0x202e) ||
                                    (character >= 0x2066 && character <= 0x2069);
    return (character >= 0 && character < 0x20) || (character >= 0x7f && character < 0xa0) ||
           breaks_or_reorders;
}

void qo_text_printable(qo_text *text, const char *string, bool keep_newlines) {
    while (*string) {
        const char *const start = string;
        const int32_t character = qo_next_character(&string);
        if (character == QO_NOT_UTF8)
            qo_text_printf(text, "\\x%02x", (unsigned char)*start);
        else if (qo_is_control(character) && !(keep_newlines && character == '\n'))
            qo_text_printf(text, "\\u%04x", (unsigned)character);
        else
            qo_text_append(text, start, (size_t)(string - start));
    }
}

static size_t word_length(const char *words) {
    size_t length = 0;
    for (bool code = false;
         words[length] && words[length] != '\n' && (code || words[length] != ' '); length++)
        code = words[length] == '`' ? !code && strchr(words + length + 1, '`') : code;
    return length;
}

void qo_text_wrapped(qo_text *text, const char *lead, size_t indent, const char *string) {
    qo_text printable = {0};
    qo_text_printable(&printable, string, true);
    qo_text_puts(text, lead);
    size_t column = strlen(lead);
    char gap = '\0';
    for (const char *words = qo_text_string(&printable); *words; words += gap != '\0') {
        const size_t length = word_length(words);
        if (gap == '\n' || (gap && column + 1 + length > QO_LINE_WIDTH))
            qo_text_printf(text, "\n%*s", (int)(column = indent), "");
        else if (gap && ++column)
            qo_text_puts(text, " ");
        qo_text_append(text, words, length);
        column += length;
        gap = *(words += length);
    }
    qo_text_puts(text, "\n");
    qo_text_clear_part(&printable, text);
}

void qo_text_paragraph(qo_text *text, qo_text *words) {
    if (words->length > 0)
        qo_text_wrapped(text, "", 0, qo_text_string(words));
    qo_text_clear_part(words, text);
}
