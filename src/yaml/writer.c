#include "yaml/writer.h"

#include "base/unicode.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <yaml.h>

/* Each line is a document to the emitter: a value, or a map of one key. */
typedef struct qo_yaml_line {
    yaml_emitter_t emitter;
    bool has_key;
    int depth;
    uint32_t lists; /* a bit for each open map or list, the innermost lowest */
} qo_yaml_line;

static int take_output(void *text, unsigned char *bytes, size_t size) {
    qo_text_append(text, (const char *)bytes, size);
    return 1;
}

/* `made` is what libyaml said when it filled in the event. */
static void emit(qo_yaml *yaml, int made, yaml_event_t *event) {
    if (made && yaml->text.failed)
        yaml_event_delete(event);
    else if (!made || !yaml_emitter_emit(&yaml->open_line->emitter, event))
        yaml->text.failed = true;
}

static void emit_scalar(qo_yaml *yaml, const char *text, bool plain) {
    qo_text valid = {0};
    while (*text) {
        const char *const start = text;
        const int32_t character = qo_next_character(&text);
        if (character == QO_NOT_UTF8)
            qo_text_puts(&valid, "\xEF\xBF\xBD");
        else
            qo_text_append(&valid, start, (size_t)(text - start));
        plain &= character >= ' ' && character <= '~';
        /* The emitter would let through some characters that a terminal acts on. */
        if (qo_is_control(character))
            yaml_emitter_set_unicode(&yaml->open_line->emitter, 0);
    }
    yaml->text.failed |= valid.failed;
    yaml_event_t event;
    emit(yaml,
         yaml_scalar_event_initialize(
             &event, NULL, NULL, (const yaml_char_t *)qo_text_string(&valid), -1, 1, 1,
             plain ? YAML_PLAIN_SCALAR_STYLE : YAML_DOUBLE_QUOTED_SCALAR_STYLE),
         &event);
    qo_text_clear(&valid);
}

static bool is_word(const char *text) {
    static const char letters[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_./-";
    return *text && *text != '-' && !text[strspn(text, letters)] && strcasecmp(text, "null") != 0;
}

static void drop_line_end(qo_text *text) {
    if (text->length > 0 && text->data[text->length - 1] == '\n')
        text->data[--text->length] = '\0';
}

static bool open_line(qo_yaml *yaml, bool has_key) {
    qo_yaml_line *const line = yaml->text.failed ? NULL : calloc(1, sizeof *line);
    if (!line || !yaml_emitter_initialize(&line->emitter)) {
        free(line);
        yaml->text.failed = true;
        return false;
    }
    qo_text_printf(&yaml->text, "%*s", yaml->indent, yaml->starts_item ? "- " : "");
    yaml->starts_item = false;
    yaml->open_line = line;
    line->has_key = has_key;
    yaml_emitter_set_output(&line->emitter, take_output, &yaml->text);
    yaml_emitter_set_width(&line->emitter, -1);
    yaml_emitter_set_unicode(&line->emitter, 1);
    yaml_event_t event;
    emit(yaml, yaml_stream_start_event_initialize(&event, YAML_UTF8_ENCODING), &event);
    emit(yaml, yaml_document_start_event_initialize(&event, NULL, NULL, NULL, 1), &event);
    if (has_key)
        emit(yaml,
             yaml_mapping_start_event_initialize(&event, NULL, NULL, 1, YAML_BLOCK_MAPPING_STYLE),
             &event);
    return true;
}

static bool begin_value(qo_yaml *yaml, const char *key) {
    if (!yaml->open_line && !open_line(yaml, key != NULL))
        return false;
    if (key)
        emit_scalar(yaml, key, is_word(key));
    return true;
}

static void end_value(qo_yaml *yaml) {
    qo_yaml_line *const line = yaml->open_line;
    if (line->depth > 0)
        return;
    yaml_event_t event;
    if (line->has_key)
        emit(yaml, yaml_mapping_end_event_initialize(&event), &event);
    emit(yaml, yaml_document_end_event_initialize(&event, 1), &event);
    yaml_emitter_delete(&line->emitter);
    free(line);
    yaml->open_line = NULL;
    /* Versions of libyaml differ in whether they end the line. */
    drop_line_end(&yaml->text);
    qo_text_puts(&yaml->text, "\n");
}

static void write_scalar(qo_yaml *yaml, const char *key, const char *text, bool plain) {
    if (!begin_value(yaml, key))
        return;
    emit_scalar(yaml, text, plain);
    end_value(yaml);
}

void qo_yaml_value(qo_yaml *yaml, const char *key, const char *format, ...) {
    qo_text value = {0};
    QO_WITH_ARGUMENTS(format, qo_text_vprintf(&value, format, arguments));
    yaml->text.failed |= value.failed;
    write_scalar(yaml, key, qo_text_string(&value), true);
    qo_text_clear(&value);
}

void qo_yaml_quoted(qo_yaml *yaml, const char *key, const char *text) {
    write_scalar(yaml, key, text, false);
}

void qo_yaml_text(qo_yaml *yaml, const char *key, const char *text) {
    if (text)
        write_scalar(yaml, key, text, is_word(text));
}

static void open_flow(qo_yaml *yaml, const char *key, bool list) {
    if (!begin_value(yaml, key))
        return;
    yaml->open_line->depth++;
    yaml->open_line->lists = yaml->open_line->lists << 1 | list;
    yaml_event_t event;
    emit(yaml,
         list
             ? yaml_sequence_start_event_initialize(&event, NULL, NULL, 1, YAML_FLOW_SEQUENCE_STYLE)
             : yaml_mapping_start_event_initialize(&event, NULL, NULL, 1, YAML_FLOW_MAPPING_STYLE),
         &event);
}

static void close_flow(qo_yaml *yaml) {
    qo_yaml_line *const line = yaml->open_line;
    yaml_event_t event;
    emit(yaml,
         line->lists & 1 ? yaml_sequence_end_event_initialize(&event)
                         : yaml_mapping_end_event_initialize(&event),
         &event);
    line->lists >>= 1;
    line->depth--;
    end_value(yaml);
}

void qo_yaml_map(qo_yaml *yaml, const char *key) {
    open_flow(yaml, key, false);
}

void qo_yaml_list(qo_yaml *yaml, const char *key) {
    open_flow(yaml, key, true);
}

void qo_yaml_block(qo_yaml *yaml, const char *key) {
    write_scalar(yaml, key, "", true);
    yaml->indent += 2;
}

void qo_yaml_item(qo_yaml *yaml) {
    yaml->starts_item = true;
    yaml->indent += 2;
}

void qo_yaml_end(qo_yaml *yaml, int count) {
    for (; count > 0; count--)
        if (yaml->open_line)
            close_flow(yaml);
        else
            yaml->indent -= 2;
}

/* Whether YAML forbids the character, or takes it for a line break or a space. */
static bool is_unsafe(int32_t character) {
    return qo_is_control(character) || character == 0xA0 || character == 0x2028 ||
           character == 0x2029 || character == 0xFEFF || character == 0xFFFE || character == 0xFFFF;
}

static void write_comment(qo_text *text, int indent, const char *comment) {
    qo_text_printf(text, "%*s# ", indent, "");
    while (*comment) {
        const char *const start = comment;
        const int32_t character = qo_next_character(&comment);
        if (character == QO_NOT_UTF8)
            qo_text_printf(text, "\\x%02x", (unsigned char)*start);
        else if (is_unsafe(character))
            qo_text_printf(text, "\\u%04X", (unsigned)character);
        else
            qo_text_append(text, start, (size_t)(comment - start));
    }
    qo_text_puts(text, "\n");
}

void qo_yaml_comment(qo_yaml *yaml, const char *format, ...) {
    qo_text comment = {0};
    QO_WITH_ARGUMENTS(format, qo_text_vprintf(&comment, format, arguments));
    yaml->text.failed |= comment.failed;
    write_comment(&yaml->text, yaml->indent - 2 * yaml->starts_item, qo_text_string(&comment));
    qo_text_clear(&comment);
}

void qo_yaml_aside(qo_yaml *yaml, const char *comment) {
    drop_line_end(&yaml->text);
    write_comment(&yaml->text, 2, comment);
}
