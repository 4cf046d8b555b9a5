#include "base/unicode.h"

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
