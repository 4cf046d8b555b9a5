#include "input/yaml/document.h"

#include "base/cleanup.h"
#include "base/context.h"
#include "input/text/lines.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_BYTES = QO_LONGEST_LINE
};

/* Text pasted from a web page has no-break spaces where YAML needs plain ones. */
static void append_line(qo_text *text, qo_span line) {
    static const char no_break[] = "\u00A0";
    for (const char *at; (at = memmem(line.start, qo_span_length(line), no_break, 2));) {
        qo_text_append(text, line.start, (size_t)(at - line.start));
        qo_text_puts(text, " ");
        line.start = at + 2;
    }
    qo_text_append(text, line.start, qo_span_length(line));
    qo_text_puts(text, "\n");
}

static qosopt_status read_text(qo_lines *lines, const char *name, qo_text *text,
                               size_t *garbled_line, qo_error *error) {
    for (qo_line line;;) {
        QO_TRY(qo_lines_next(lines, &line, error));
        if (!line.text.start)
            return QOSOPT_OK;
        append_line(text, line.text);
        if (line.garbled && *garbled_line == 0)
            *garbled_line = line.number;
        if (text->failed)
            return qo_no_memory(error);
        if (text->length > MAX_BYTES)
            return qo_bad_input(error, ((qo_place){name, line.number, 1}),
                                "the scenario is larger than %d MB\n"
                                "  Move long lists into data files.",
                                MAX_BYTES >> 20);
    }
}

static qosopt_status fill(qosopt_document *document, const qo_text *text, const char *name,
                          qo_span directory, qo_error *error) {
    const size_t length = qo_span_length(directory);
    char *const prefix = qo_arena_alloc(&document->arena, length + 2, 1);
    const char *const kept_name = qo_arena_copy(&document->arena, name);
    if (!prefix || !kept_name)
        return qo_no_memory(error);
    document->directory = memcpy(prefix, directory.start, length);
    if (length > 0 && prefix[length - 1] != '/')
        prefix[length] = '/';
    return qo_node_parse(qo_span_of(qo_text_string(text)), kept_name, false, &document->arena,
                         &document->root, error);
}

qosopt_document *qo_document_new(void) {
    qosopt_document *const document = calloc(1, sizeof *document);
    if (document)
        document->references = 1;
    return document;
}

/* Closes `lines`. */
static qosopt_status read_document(qo_lines *lines, const char *name, qo_span directory,
                                   qosopt_document **document, qo_error *error) {
    QO_CLEARED_BY(qo_text_clear) qo_text text = {0};
    size_t garbled_line = 0;
    qosopt_status status = read_text(lines, name, &text, &garbled_line, error);
    qo_lines_close(lines);
    QO_TRY(status);
    qosopt_document *const made = qo_document_new();
    if (!made)
        return qo_no_memory(error);
    made->garbled_line = garbled_line;
    status = fill(made, &text, name, directory, error);
    if (status == QOSOPT_OK)
        *document = made;
    else
        qosopt_document_free(made);
    return status;
}

qosopt_status qo_document_read(const char *path, qo_place named_at, qosopt_document **document,
                               qo_error *error) {
    *document = NULL;
    qo_lines *lines = NULL;
    QO_TRY(qo_lines_open(path, named_at, &lines, error));
    return read_document(lines, path, (qo_span){path, basename(path)}, document, error);
}

qosopt_status qosopt_document_read(qosopt_context *context, const char *path,
                                   qosopt_document **document) {
    QO_TRY(qo_document_read(path, (qo_place){0}, document, &context->error));
    (*document)->platforms = context->platforms;
    return QOSOPT_OK;
}

qosopt_status qosopt_document_parse(qosopt_context *context, const char *text, size_t size,
                                    const char *name, const char *directory,
                                    qosopt_document **document) {
    *document = NULL;
    name = name ? name : "scenario";
    qo_lines *lines = NULL;
    QO_TRY(qo_lines_from_memory(size ? (qo_span){text, text + size} : qo_span_of(""), name, &lines,
                                &context->error));
    QO_TRY(read_document(lines, name, qo_span_of(directory ? directory : ""), document,
                         &context->error));
    (*document)->platforms = context->platforms;
    return QOSOPT_OK;
}

qosopt_document *qo_document_copy(const qosopt_document *document) {
    qosopt_document *const copy = qo_document_new();
    if (!copy)
        return NULL;
    copy->original = (qosopt_document *)document;
    copy->original->references++;
    copy->platforms = document->platforms;
    copy->root = document->root;
    copy->directory = document->directory;
    copy->garbled_line = document->garbled_line;
    return copy;
}

void qosopt_document_free(qosopt_document *document) {
    while (document && --document->references == 0) {
        qosopt_document *const original = document->original;
        qo_arena_clear(&document->arena);
        free(document);
        document = original;
    }
}
