#include "input/text/words.h"

#include "base/unicode.h"

#include <string.h>

static char lower(char c) {
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

static bool is_joiner(char c) {
    return c == ' ' || c == '-' || c == '_';
}

static bool continues_character(char c) {
    return ((unsigned char)c & 0xC0) == 0x80;
}

qo_span qo_span_of(const char *string) {
    return (qo_span){string, string + strlen(string)};
}

char *qo_span_copy(qo_arena *arena, qo_span span) {
    char *const copy = qo_arena_alloc(arena, qo_span_length(span) + 1, 1);
    return copy ? memcpy(copy, span.start, qo_span_length(span)) : NULL;
}

bool qo_has_prefix(qo_span span, const char *prefix) {
    for (; *prefix; prefix++, span.start++)
        if (span.start == span.end || lower(*span.start) != lower(*prefix))
            return false;
    return true;
}

const char *qo_span_after(qo_span span, const char *text) {
    const char *const found = memmem(span.start, qo_span_length(span), text, strlen(text));
    return found ? found + strlen(text) : NULL;
}

bool qo_take(qo_span *span, const char *text) {
    if (!qo_has_prefix(*span, text))
        return false;
    *span = qo_trim((qo_span){span->start + strlen(text), span->end});
    return true;
}

size_t qo_space_at(qo_span span) {
    static const char *const wide[] = {"\u00A0", "\u2009", "\u200B", "\u202F", "\u3000", "\uFEFF"};
    if (span.start == span.end)
        return 0;
    if ((unsigned char)*span.start < 0x80)
        return *span.start == ' ' || (*span.start >= '\t' && *span.start <= '\r');
    for (size_t i = 0; i < QO_COUNT_OF(wide); i++)
        if (qo_has_prefix(span, wide[i]))
            return strlen(wide[i]);
    return 0;
}

qo_span qo_trim(qo_span span) {
    for (size_t space; (space = qo_space_at(span)) > 0;)
        span.start += space;
    while (span.end > span.start) {
        const char *last = span.end - 1;
        while (last > span.start && continues_character(*last))
            last--;
        if (qo_space_at((qo_span){last, span.end}) == 0)
            break;
        span.end = last;
    }
    return span;
}

bool qo_has_digit(qo_span span) {
    while (span.start < span.end && !qo_is_digit(*span.start))
        span.start++;
    return span.start < span.end;
}

qo_span qo_without_escapes(qo_span line) {
    while (qo_has_prefix(line, "\033[")) {
        line.start += 2;
        while (line.start < line.end && *line.start++ < '@') {
        }
    }
    const char *const escape = memchr(line.start, '\033', qo_span_length(line));
    return (qo_span){line.start, escape ? escape : line.end};
}

bool qo_same_name(qo_span span, const char *name) {
    for (;; span.start++, name++) {
        while (span.start < span.end && is_joiner(*span.start))
            span.start++;
        while (is_joiner(*name))
            name++;
        if (span.start == span.end || !*name)
            return span.start == span.end && !*name;
        if (lower(*span.start) != lower(*name))
            return false;
    }
}

void qo_fold_name(qo_text *text, const char *name) {
    size_t kept = text->length;
    qo_text_puts(text, name);
    if (text->failed)
        return;
    for (; *name; name++)
        if (!is_joiner(*name))
            text->data[kept++] = lower(*name);
    text->data[kept] = '\0';
    text->length = kept;
}

int qo_word_index(qo_span span, const char *words) {
    for (int index = 0; *words; index++) {
        const char *at = span.start;
        for (; at < span.end && *words && *words != ' ' && lower(*at) == *words; at++)
            words++;
        if (at == span.end && (!*words || *words == ' '))
            return index;
        while (*words && *words++ != ' ') {
        }
    }
    return -1;
}

size_t qo_valid_utf8(qo_span span) {
    const char *at = span.start;
    for (const char *next = at; at < span.end; at = next)
        if (qo_next_character_within(&next, (size_t)(span.end - at)) == QO_NOT_UTF8)
            break;
    return (size_t)(at - span.start);
}

qo_excerpt qo_quote(qo_span span) {
    qo_excerpt excerpt = {{0}};
    const size_t room = sizeof excerpt.text - sizeof "...";
    const size_t whole = qo_span_length(span);
    const size_t length =
        qo_valid_utf8((qo_span){span.start, span.start + (whole < room ? whole : room)});
    for (size_t i = 0; i < length; i++)
        excerpt.text[i] = (char)((unsigned char)span.start[i] < ' ' ? ' ' : span.start[i]);
    if (length < whole)
        memcpy(excerpt.text + length, "...", sizeof "...");
    return excerpt;
}
