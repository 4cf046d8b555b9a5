#include "input/prosit/xml.h"

#include "base/cleanup.h"
#include "base/symbol.h"

#include <expat.h>
#include <string.h>

/* Expat, loaded when a file is imported so that no other job pays for it at start-up. */
typedef struct qo_expat {
    void *library;
    __typeof__(XML_ParserCreate) *create;
    __typeof__(XML_ParserFree) *destroy;
    __typeof__(XML_SetUserData) *set_data;
    __typeof__(XML_SetElementHandler) *on_element;
    __typeof__(XML_SetCharacterDataHandler) *on_text;
    __typeof__(XML_SetStartDoctypeDeclHandler) *on_doctype;
    __typeof__(XML_Parse) *parse;
    __typeof__(XML_StopParser) *stop;
    __typeof__(XML_GetErrorCode) *error_code;
    __typeof__(XML_ErrorString) *error_text;
    __typeof__(XML_GetCurrentLineNumber) *line;
    __typeof__(XML_GetCurrentColumnNumber) *column;
} qo_expat;

/* Close the library only after success. */
static qosopt_status open_expat(qo_expat *expat, qo_error *error) {
    void *const library = dlopen("libexpat.so.1", RTLD_LAZY | RTLD_LOCAL | RTLD_NODELETE);
    *expat = (qo_expat){.library = library};
    if (library && qo_find_function(library, "XML_ParserCreate", &expat->create) &&
        qo_find_function(library, "XML_ParserFree", &expat->destroy) &&
        qo_find_function(library, "XML_SetUserData", &expat->set_data) &&
        qo_find_function(library, "XML_SetElementHandler", &expat->on_element) &&
        qo_find_function(library, "XML_SetCharacterDataHandler", &expat->on_text) &&
        qo_find_function(library, "XML_SetStartDoctypeDeclHandler", &expat->on_doctype) &&
        qo_find_function(library, "XML_Parse", &expat->parse) &&
        qo_find_function(library, "XML_StopParser", &expat->stop) &&
        qo_find_function(library, "XML_GetErrorCode", &expat->error_code) &&
        qo_find_function(library, "XML_ErrorString", &expat->error_text) &&
        qo_find_function(library, "XML_GetCurrentLineNumber", &expat->line) &&
        qo_find_function(library, "XML_GetCurrentColumnNumber", &expat->column))
        return QOSOPT_OK;
    const qosopt_status status = qo_failed(error,
                                           "reading XML needs Expat, which did not load (%.300s)\n"
                                           "  Install the package libexpat1.",
                                           dlerror());
    if (library)
        dlclose(library);
    return status;
}

typedef struct level {
    qo_xml *element;
    qo_xml **end; /* where its next child goes */
    qo_text text;
} level;

typedef struct reader {
    qo_expat expat;
    XML_Parser parser;
    const char *name;
    qo_arena *arena;
    level open[QO_XML_MAX_DEPTH + 1]; /* the first is the document */
    size_t depth, nodes;
    qosopt_status status;
    qo_error *error;
} reader;

static qo_place here(const reader *in) {
    return (qo_place){in->name, in->expat.line(in->parser), in->expat.column(in->parser) + 1};
}

static qosopt_status keep_text(reader *in, const qo_xml *node, qo_span text, const char **kept) {
    text = qo_trim(text);
    if (qo_span_length(text) > QO_XML_MAX_TEXT)
        return qo_bad_input(in->error, node->place,
                            "a name or value here is longer than %d bytes\n"
                            "  Shorten it. A PMF's rows belong in a file of their own.",
                            QO_XML_MAX_TEXT);
    *kept = qo_span_copy(in->arena, text);
    return *kept ? QOSOPT_OK : qo_no_memory(in->error);
}

static qosopt_status add_node(reader *in, const char *name, qo_xml **added) {
    if (++in->nodes > QO_XML_MAX_NODES)
        return qo_bad_input(in->error, here(in),
                            "the file has more than %d elements and attributes\n"
                            "  Split it, or import one task and give it a `count`.",
                            QO_XML_MAX_NODES);
    qo_xml *const node = *added = qo_arena_alloc(in->arena, 1, sizeof *node);
    if (!node)
        return qo_no_memory(in->error);
    level *const parent = &in->open[in->depth];
    *parent->end = node;
    parent->end = &node->next;
    node->place = here(in);
    return keep_text(in, node, qo_span_of(name), &node->name);
}

static qosopt_status open_element(reader *in, const char *name, const char **attributes) {
    if (in->depth == QO_XML_MAX_DEPTH)
        return qo_bad_input(in->error, here(in),
                            "elements are nested more than %d deep\n"
                            "  PROSIT's go 4 deep. Look for tags that are not closed.",
                            QO_XML_MAX_DEPTH);
    qo_xml *node = NULL;
    QO_TRY(add_node(in, name, &node));
    in->open[++in->depth] = (level){.element = node, .end = &node->first};
    for (; *attributes; attributes += 2) {
        QO_TRY(add_node(in, attributes[0], &node));
        node->is_attribute = true;
        QO_TRY(keep_text(in, node, qo_span_of(attributes[1]), &node->text));
    }
    return QOSOPT_OK;
}

static qosopt_status close_element(reader *in) {
    level *const closed = &in->open[in->depth--];
    const qosopt_status status =
        closed->text.failed
            ? qo_no_memory(in->error)
            : keep_text(in, closed->element, qo_span_of(qo_text_string(&closed->text)),
                        &closed->element->text);
    qo_text_clear(&closed->text);
    return status;
}

/* Expat may call a handler or two after it has been stopped, so each checks the status. */
static void settle(reader *in, qosopt_status status) {
    in->status = status;
    if (status != QOSOPT_OK)
        in->expat.stop(in->parser, XML_FALSE);
}

static void on_start(void *data, const char *name, const char **attributes) {
    reader *const in = data;
    if (in->status == QOSOPT_OK)
        settle(in, open_element(in, name, attributes));
}

static void on_end(void *data, const char *name) {
    reader *const in = data;
    (void)name;
    if (in->status == QOSOPT_OK)
        settle(in, close_element(in));
}

static void on_text(void *data, const char *text, int length) {
    reader *const in = data;
    qo_text_append(&in->open[in->depth].text, text, (size_t)length);
}

/* Entities can be declared nowhere else, so none is ever expanded or fetched. */
static void on_doctype(void *data, const char *name, const char *system, const char *public_id,
                       int has_subset) {
    reader *const in = data;
    (void)name;
    if (system || public_id || has_subset)
        settle(in, qo_bad_input(in->error, here(in),
                                "a DOCTYPE that declares or fetches anything is not read\n"
                                "  Remove it, and write out any entities in full."));
}

static const char *mend_for(enum XML_Error code) {
    switch (code) {
    case XML_ERROR_INVALID_TOKEN:
        return "Check the `<`, `>` and quotes here. In a value, write `&` as `&amp;` and `<` as "
               "`&lt;`.";
    case XML_ERROR_UNCLOSED_TOKEN:
        return "End this tag with `>`, or this comment with `-->`.";
    case XML_ERROR_UNDEFINED_ENTITY:
        return "Write the entity's text in its place.";
    case XML_ERROR_DUPLICATE_ATTRIBUTE:
        return "Keep one of the two.";
    default:
        return "The file must be one <solve> or <optimisation> element, with only comments around "
               "it.";
    }
}

static qosopt_status explain(const reader *in) {
    const enum XML_Error code = in->expat.error_code(in->parser);
    const qo_xml *const open = in->open[in->depth].element;
    if (code == XML_ERROR_NO_MEMORY)
        return qo_no_memory(in->error);
    if (open && (code == XML_ERROR_TAG_MISMATCH || code == XML_ERROR_NO_ELEMENTS)) {
        const qo_excerpt name = qo_quote(qo_span_of(open->name));
        return qo_bad_input(in->error, here(in),
                            "the <%s> of line %zu is not closed\n  End it with </%s>.", name.text,
                            open->place.line, name.text);
    }
    return qo_bad_input(in->error, here(in), "this is not XML: %s\n  %s",
                        in->expat.error_text(code), mend_for(code));
}

static qosopt_status parse(reader *in, const qo_text *text) {
    const qo_expat *const expat = &in->expat;
    in->parser = expat->create("UTF-8");
    if (!in->parser)
        return qo_no_memory(in->error);
    expat->set_data(in->parser, in);
    expat->on_element(in->parser, on_start, on_end);
    expat->on_text(in->parser, on_text);
    expat->on_doctype(in->parser, on_doctype);
    if (expat->parse(in->parser, qo_text_string(text), (int)text->length, XML_TRUE) !=
            XML_STATUS_OK &&
        in->status == QOSOPT_OK)
        in->status = explain(in);
    expat->destroy(in->parser);
    for (size_t i = 0; i <= in->depth; i++)
        qo_text_clear(&in->open[i].text);
    return in->status;
}

/* PROSIT's own files are not quite XML: their comments end in `--->`. Its parser also lets the
 * declaration stand anywhere. Blanking the offending bytes keeps every position. */
static void forgive(char *text) {
    for (char *at = text; at && (at = strchr(at, '<'));) {
        if (strncmp(at, "<![CDATA[", strlen("<![CDATA[")) == 0) {
            at = strstr(at, "]]>");
        } else if (strncmp(at, "<!--", strlen("<!--")) == 0) {
            at += strlen("<!--");
            char *const end = strstr(at, "-->");
            for (; end && at < end; at++)
                if (*at == '-')
                    *at = ' ';
            at = end;
        } else {
            if (strncmp(at, "<?xml", strlen("<?xml")) == 0)
                at[2] = '_';
            at++;
        }
    }
}

static qosopt_status read_text(qo_lines *lines, const char *name, qo_text *text, qo_error *error) {
    for (qo_line line;;) {
        QO_TRY(qo_lines_next(lines, &line, error));
        if (!line.text.start)
            return QOSOPT_OK;
        if (text->length + qo_span_length(line.text) >= QO_XML_MAX_BYTES)
            return qo_bad_input(error, ((qo_place){name, line.number, 1}),
                                "the file is larger than %d MB\n"
                                "  Split it, or import one task and give it a `count`.",
                                QO_XML_MAX_BYTES >> 20);
        qo_text_puts(text, line.number > 1 ? "\n" : "");
        qo_text_append(text, line.text.start, qo_span_length(line.text));
        if (text->failed)
            return qo_no_memory(error);
    }
}

qosopt_status qo_xml_read(qo_lines *lines, const char *name, qo_arena *arena, qo_xml **root,
                          qo_error *error) {
    reader in = {.name = name, .arena = arena, .open = {{.end = root}}, .error = error};
    QO_CLEARED_BY(qo_text_clear) qo_text text = {0};
    QO_TRY(read_text(lines, name, &text, error));
    QO_TRY(open_expat(&in.expat, error));
    forgive(text.data);
    const qosopt_status status = parse(&in, &text);
    dlclose(in.expat.library);
    return status;
}

static qo_xml *find(const qo_xml *parent, const char *name, bool is_attribute) {
    qo_xml *node = parent->first;
    while (node && (node->is_attribute != is_attribute || strcmp(node->name, name) != 0))
        node = node->next;
    return node;
}

static qo_xml *use(qo_xml *node) {
    if (!node)
        return NULL;
    node->used = true;
    for (qo_xml *later = node->next; later; later = later->next)
        later->repeated |= !node->is_attribute && strcmp(later->name, node->name) == 0;
    return node;
}

qo_xml *qo_xml_peek(const qo_xml *parent, const char *name) {
    return find(parent, name, false);
}

qo_xml *qo_xml_take(qo_xml *parent, const char *name) {
    return use(find(parent, name, false));
}

qo_xml *qo_xml_take_attribute(qo_xml *parent, const char *name) {
    return use(find(parent, name, true));
}

const char *qo_xml_text(qo_xml *node) {
    node->text_used = true;
    return node->text;
}
