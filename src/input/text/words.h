/* Comparing and quoting what people type. */
#ifndef QO_INPUT_TEXT_WORDS_H
#define QO_INPUT_TEXT_WORDS_H

#include "base/arena.h"
#include "base/array.h"
#include "base/text.h"

/* UTF-8 text that need not end in NUL. */
typedef struct qo_span {
    const char *start;
    const char *end;
} qo_span;

static inline bool qo_is_digit(char c) {
    return c >= '0' && c <= '9';
}

static inline size_t qo_span_length(qo_span span) {
    return (size_t)(span.end - span.start);
}

qo_span qo_span_of(const char *string);

/* As a string. NULL when out of memory. */
char *qo_span_copy(qo_arena *arena, qo_span span);

/* The bytes of the space at the start, which may be a no-break or zero-width one; 0 if none. */
size_t qo_space_at(qo_span span);
qo_span qo_trim(qo_span span);
bool qo_has_digit(qo_span span);

/* A program that redraws the screen writes escape sequences round its lines. */
qo_span qo_without_escapes(qo_span line);

bool qo_has_prefix(qo_span span, const char *prefix);

/* Just past the first place that holds `text`, or NULL. */
const char *qo_span_after(qo_span span, const char *text);

/* Takes `text`, and the spaces after it, off the start of `span` if it is there. */
bool qo_take(qo_span *span, const char *text);

/* Names ignore letter case, spaces, `-` and `_`. Folding appends the spelling that they share. */
bool qo_same_name(qo_span span, const char *name);
void qo_fold_name(qo_text *text, const char *name);

/* The position of `span`, ignoring case, among the space-separated `words`; -1 when absent. */
int qo_word_index(qo_span span, const char *words);

/* Short, printable and valid UTF-8, for use as a printf argument: qo_quote(span).text. */
typedef struct qo_excerpt {
    char text[72];
} qo_excerpt;

qo_excerpt qo_quote(qo_span span);

/* The bytes at the start that are valid UTF-8. */
size_t qo_valid_utf8(qo_span span);

#endif
