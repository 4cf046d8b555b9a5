/* Building text. */
#ifndef QO_BASE_TEXT_H
#define QO_BASE_TEXT_H

#include "base/error.h"
#include "base/index.h"

#include <stdarg.h>

/* A growing string; start from {0}. A failed allocation is remembered until qo_text_finish, so
 * that writers need not check every append. */
typedef struct qo_text {
    char *data;
    size_t length;
    size_t capacity;
    bool failed;
} qo_text;

void qo_text_append(qo_text *text, const char *bytes, size_t length);
void qo_text_puts(qo_text *text, const char *string);
void qo_text_printf(qo_text *text, const char *format, ...) QO_PRINTF(2, 3);
void qo_text_vprintf(qo_text *text, const char *format, va_list arguments) QO_PRINTF(2, 0);

/* The text so far; never NULL. */
const char *qo_text_string(const qo_text *text);

/* Hands the string to the caller to free, and leaves `text` empty either way. */
qosopt_status qo_text_finish(qo_text *text, char **string, qo_error *error);
void qo_text_clear(qo_text *text);
/* Clears a text that went into `whole`, which fails if it did. */
void qo_text_clear_part(qo_text *part, qo_text *whole);

static inline const char *qo_plural(size_t count) {
    return count == 1 ? "" : "s";
}

/* Sentences for the user, each kept once; start from {0}. */
typedef struct qo_notes {
    char **items;
    size_t count, capacity;
    qo_index later; /* those past the first few, so that a long list is not searched */
} qo_notes;

qosopt_status qo_notes_add(qo_notes *notes, qo_error *error, const char *format, ...)
    QO_PRINTF(3, 4);
/* Takes over `text`. */
qosopt_status qo_notes_take(qo_notes *notes, qo_text *text, qo_error *error);
void qo_notes_clear(qo_notes *notes);

#endif
