/* Users' text, which may hold any bytes, on its way to a terminal or a file. */
#ifndef QO_BASE_UNICODE_H
#define QO_BASE_UNICODE_H

#include "base/text.h"

enum {
    QO_NOT_UTF8 = -1
};

/* Steps over one character, or over one byte when it returns QO_NOT_UTF8. */
int32_t qo_next_character(const char **cursor);

/* For text that has `size` bytes left, at least one, and perhaps no NUL. */
int32_t qo_next_character_within(const char **cursor, size_t size);

/* Whether a terminal would act on the character rather than show it. All are below U+10000. */
bool qo_is_control(int32_t character);

/* Appends `string` with control characters as \u001b and stray bytes as \xff. */
void qo_text_printable(qo_text *text, const char *string, bool keep_newlines);

enum {
    QO_LINE_WIDTH = 80
};

/* The same as whole lines of that width, broken at spaces outside `code`. The first starts with
 * `lead`, and the others with `indent` spaces. */
void qo_text_wrapped(qo_text *text, const char *lead, size_t indent, const char *string);

/* With no lead. It clears the words. */
void qo_text_paragraph(qo_text *text, qo_text *words);

#endif
