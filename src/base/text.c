#include "base/text.h"

#include "base/array.h"

#include <stdlib.h>
#include <string.h>

static bool reserve(qo_text *text, size_t extra) {
    if (text->failed)
        return false;
    if (text->data && text->length + extra < text->capacity)
        return true;
    text->failed = !qo_reserve(&text->data, &text->capacity, text->length + extra + 1, 1);
    if (!text->failed)
        text->data[text->length] = '\0';
    return !text->failed;
}

void qo_text_append(qo_text *text, const char *bytes, size_t length) {
    if (!reserve(text, length))
        return;
    memcpy(text->data + text->length, bytes, length);
    text->length += length;
    text->data[text->length] = '\0';
}

void qo_text_puts(qo_text *text, const char *string) {
    qo_text_append(text, string, strlen(string));
}

void qo_text_vprintf(qo_text *text, const char *format, va_list arguments) {
    char small[256];
    va_list again;
    va_copy(again, arguments);
    const size_t length = qo_vformat(small, sizeof small, format, arguments);
    if (length < sizeof small)
        qo_text_append(text, small, length);
    else if (reserve(text, length))
        text->length += qo_vformat(text->data + text->length, length + 1, format, again);
    va_end(again);
}

void qo_text_printf(qo_text *text, const char *format, ...) {
    QO_WITH_ARGUMENTS(format, qo_text_vprintf(text, format, arguments));
}

const char *qo_text_string(const qo_text *text) {
    return text->data ? text->data : "";
}

qosopt_status qo_text_finish(qo_text *text, char **string, qo_error *error) {
    *string = NULL;
    if (!reserve(text, 0)) {
        qo_text_clear(text);
        return qo_no_memory(error);
    }
    *string = text->data;
    *text = (qo_text){0};
    return QOSOPT_OK;
}

void qo_text_clear(qo_text *text) {
    free(text->data);
    *text = (qo_text){0};
}

void qo_text_clear_part(qo_text *part, qo_text *whole) {
    whole->failed |= part->failed;
    qo_text_clear(part);
}

enum {
    SEARCHED_NOTES = 64
};

static bool has_note(const qo_notes *notes, const char *note) {
    for (size_t i = 0; i < notes->count && i < SEARCHED_NOTES; i++)
        if (strcmp(notes->items[i], note) == 0)
            return true;
    return qo_index_find(&notes->later, note, strlen(note)) != NULL;
}

static bool keep_note(qo_notes *notes, char *note) {
    if (!qo_reserve(&notes->items, &notes->capacity, notes->count + 1, sizeof note))
        return false;
    if (notes->count >= SEARCHED_NOTES) {
        const void **const slot = qo_index_slot(&notes->later, note, strlen(note));
        if (!slot)
            return false;
        *slot = note;
    }
    notes->items[notes->count++] = note;
    return true;
}

qosopt_status qo_notes_take(qo_notes *notes, qo_text *text, qo_error *error) {
    char *note = NULL;
    QO_TRY(qo_text_finish(text, &note, error));

    const bool known = has_note(notes, note);
    if (!known && keep_note(notes, note))
        return QOSOPT_OK;
    free(note);
    return known ? QOSOPT_OK : qo_no_memory(error);
}

qosopt_status qo_notes_add(qo_notes *notes, qo_error *error, const char *format, ...) {
    qo_text text = {0};
    QO_WITH_ARGUMENTS(format, qo_text_vprintf(&text, format, arguments));
    return qo_notes_take(notes, &text, error);
}

void qo_notes_clear(qo_notes *notes) {
    for (size_t i = 0; i < notes->count; i++)
        free(notes->items[i]);
    free(notes->items);
    qo_index_clear(&notes->later);
    *notes = (qo_notes){0};
}
