#include "input/text/lines.h"

#include "input/text/gzip.h"

#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    CHUNK = 8192,
    WIDE_CHUNK = 1024
};

struct qo_lines {
    const char *name;
    qo_place named_at;
    int file; /* -1 when reading `memory` */
    qo_span memory;
    qo_gzip *gzip; /* NULL unless the file is packed */
    bool ended;

    const char *wide_name;
    iconv_t wide;   /* from UTF-16 or UTF-32, or NULL */
    iconv_t legacy; /* from Windows-1252, or NULL until a line needs it */
    char raw[WIDE_CHUNK];
    size_t raw_count;
    char *converted;

    /* Bytes from `start` to `end` are undelivered, and a NUL follows them. */
    char *buffer;
    size_t start, end, capacity;
    size_t number;
    bool after_return;
};

qo_place qo_line_place(const char *file, const qo_line *line, const char *at) {
    size_t column = 1;
    for (const char *byte = line->text.start; byte < at; byte++)
        column += ((unsigned char)*byte & 0xC0) != 0x80;
    return (qo_place){file, line->number, column};
}

static qosopt_status cannot_read(const char *path, qo_place named_at, qo_error *error) {
    char room[128];
    const char *const reason = strerror_r(errno, room, sizeof room);
    if (!named_at.file)
        return qo_bad_input(error, (qo_place){.file = path},
                            "cannot read the file: %s\n  Check the path.", reason);
    return qo_bad_input(error, named_at,
                        "cannot read %.900s: %s\n"
                        "  Check the path, which is relative to the scenario's directory.",
                        path, reason);
}

static qosopt_status not_text(const qo_lines *lines, size_t line, size_t column, const char *fault,
                              qo_error *error) {
    return qo_bad_input(
        error, ((qo_place){lines->name, line, column}),
        "this is not plain text: %s\n"
        "  Save it as UTF-8 text. Export a workbook as CSV, and unpack any archive but gzip.",
        fault);
}

/* UTF-16 or UTF-32, by the byte-order mark or the zero bytes of the first two characters; else
 * NULL. */
static const char *wide_encoding(const char *bytes, size_t count) {
    if (count >= 4 && !memcmp(bytes, "\xFF\xFE\0\0", 4))
        return "UTF-32LE";
    if (count >= 4 && !memcmp(bytes, "\0\0\xFE\xFF", 4))
        return "UTF-32BE";
    if ((count >= 2 && !memcmp(bytes, "\xFF\xFE", 2)) ||
        (count >= 4 && bytes[0] && !bytes[1] && bytes[2] && !bytes[3]))
        return "UTF-16LE";
    if ((count >= 2 && !memcmp(bytes, "\xFE\xFF", 2)) ||
        (count >= 4 && !bytes[0] && bytes[1] && !bytes[2] && bytes[3]))
        return "UTF-16BE";
    return NULL;
}

/* To UTF-8. */
static qosopt_status open_converter(const char *encoding, iconv_t *converter, qo_error *error) {
    iconv_t opened = iconv_open("UTF-8", encoding);
    if ((intptr_t)opened == -1)
        return errno == ENOMEM ? qo_no_memory(error)
                               : qo_failed(error, "this system cannot convert from %s", encoding);
    *converter = opened;
    return QOSOPT_OK;
}

/* Western languages seldom have three accented letters in a row; other scripts always do. */
static bool starts_foreign_word(qo_span text) {
    if (qo_span_length(text) < 3 || qo_valid_utf8((qo_span){text.start + 1, text.start + 3}) > 0)
        return false;
    return text.start[1] & text.start[2] & 0x80;
}

/* Copies `rest` and a NUL to `to`, which has room for thrice as much, converting each byte that is
 * not UTF-8. False at a byte that has no meaning, where `mended` then ends. Sets `garbled` if the
 * text looks like another code page. */
static bool mend_legacy(iconv_t legacy, qo_span rest, char *to, qo_span *mended, bool *garbled) {
    mended->start = to;
    for (;;) {
        const size_t valid = qo_valid_utf8(rest);
        mended->end = to = mempcpy(to, rest.start, valid);
        *to = '\0';
        rest.start += valid;
        if (rest.start == rest.end)
            return true;
        *garbled |= starts_foreign_word(rest);
        char *from = (char *)rest.start++;
        size_t left = 1;
        size_t room = 3;
        if (iconv(legacy, &from, &left, &to, &room) == (size_t)-1)
            return false;
    }
}

static qosopt_status read_bytes(qo_lines *lines, char *into, size_t room, size_t *count,
                                qo_error *error) {
    ssize_t got = 0;
    if (lines->gzip) {
        size_t unpacked = 0;
        QO_TRY(qo_gzip_read(lines->gzip, lines->name, into, room, &unpacked, error));
        got = (ssize_t)unpacked;
    } else if (lines->file < 0) {
        const size_t left = qo_span_length(lines->memory);
        got = (ssize_t)(left < room ? left : room);
        memcpy(into, lines->memory.start, (size_t)got);
        lines->memory.start += got;
    } else {
        while ((got = read(lines->file, into, room)) < 0)
            if (errno != EINTR)
                return cannot_read(lines->name, lines->named_at, error);
    }
    *count += (size_t)got;
    lines->ended = got == 0;
    return QOSOPT_OK;
}

static qosopt_status read_first_bytes(qo_lines *lines, qo_error *error) {
    while (lines->raw_count < 4 && !lines->ended)
        QO_TRY(read_bytes(lines, lines->raw + lines->raw_count, WIDE_CHUNK - lines->raw_count,
                          &lines->raw_count, error));
    return QOSOPT_OK;
}

static qosopt_status detect_encoding(qo_lines *lines, qo_error *error) {
    lines->capacity = 2 * CHUNK;
    lines->buffer = malloc(lines->capacity + 1);
    if (!lines->buffer)
        return qo_no_memory(error);
    lines->buffer[0] = '\0';
    QO_TRY(read_first_bytes(lines, error));
    if (lines->file >= 0 && qo_is_gzip(lines->raw, lines->raw_count)) {
        lines->gzip = qo_gzip_new(lines->file, lines->raw, lines->raw_count);
        lines->raw_count = 0;
        lines->ended = false;
        QO_TRY(lines->gzip ? read_first_bytes(lines, error) : qo_no_memory(error));
    }
    const char *const encoding = wide_encoding(lines->raw, lines->raw_count);
    if (encoding) {
        lines->ended = false;
        lines->wide_name = encoding;
        return open_converter(encoding, &lines->wide, error);
    }
    memcpy(lines->buffer, lines->raw, lines->raw_count);
    lines->end = lines->raw_count;
    lines->buffer[lines->end] = '\0';
    return QOSOPT_OK;
}

/* Takes over the source's file. */
static qosopt_status start(const qo_lines *source, qo_lines **lines, qo_error *error) {
    *lines = malloc(sizeof **lines);
    if (!*lines) {
        if (source->file >= 0)
            close(source->file);
        return qo_no_memory(error);
    }
    **lines = *source;
    const qosopt_status status = detect_encoding(*lines, error);
    if (status != QOSOPT_OK) {
        qo_lines_close(*lines);
        *lines = NULL;
    }
    return status;
}

qosopt_status qo_lines_open(const char *path, qo_place named_at, qo_lines **lines,
                            qo_error *error) {
    *lines = NULL;
    const int file = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
    if (file < 0)
        return cannot_read(path, named_at, error);
    return start(&(qo_lines){.name = path, .named_at = named_at, .file = file}, lines, error);
}

qosopt_status qo_lines_from_memory(qo_span bytes, const char *name, qo_lines **lines,
                                   qo_error *error) {
    return start(&(qo_lines){.name = name, .file = -1, .memory = bytes}, lines, error);
}

qo_span qo_lines_ahead(qo_lines *lines) {
    if (lines->after_return && lines->buffer[lines->start] == '\n') {
        lines->after_return = false;
        lines->start++;
    }
    return (qo_span){lines->buffer + lines->start, lines->buffer + lines->end};
}

void qo_lines_pass(qo_lines *lines, const char *to, size_t count) {
    lines->start = (size_t)(to - lines->buffer);
    lines->number += count;
    lines->after_return &= count == 0;
}

const char *qo_lines_encoding(const qo_lines *lines) {
    if (lines->wide_name)
        return lines->wide_name;
    return lines->legacy ? "Windows-1252" : "UTF-8";
}

void qo_lines_close(qo_lines *lines) {
    if (!lines)
        return;
    if (lines->file >= 0)
        close(lines->file);
    if (lines->wide)
        iconv_close(lines->wide);
    if (lines->legacy)
        iconv_close(lines->legacy);
    qo_gzip_free(lines->gzip);
    free(lines->converted);
    free(lines->buffer);
    free(lines);
}

/* A broken character is reported once the text before it has been delivered. */
static qosopt_status read_wide(qo_lines *lines, qo_error *error) {
    if (lines->raw_count < 4)
        QO_TRY(read_bytes(lines, lines->raw + lines->raw_count, WIDE_CHUNK - lines->raw_count,
                          &lines->raw_count, error));
    char *from = lines->raw;
    char *to = lines->buffer + lines->end;
    size_t room = lines->capacity - lines->end;
    iconv(lines->wide, &from, &lines->raw_count, &to, &room);
    if (from == lines->raw && lines->raw_count >= (lines->ended ? 1 : 4))
        return not_text(lines, lines->number + 1, lines->end + 1,
                        "a UTF-16 or UTF-32 character is broken", error);
    memmove(lines->raw, from, lines->raw_count);
    lines->end = lines->capacity - room;
    return QOSOPT_OK;
}

static qosopt_status check_length(const qo_lines *lines, size_t length, qo_error *error) {
    if (length <= QO_LONGEST_LINE)
        return QOSOPT_OK;
    return qo_bad_input(error, ((qo_place){lines->name, lines->number + 1, 1}),
                        "this line is longer than %d MB\n  Write one row on each line.",
                        QO_LONGEST_LINE >> 20);
}

static qosopt_status refill(qo_lines *lines, qo_error *error) {
    lines->end -= lines->start;
    memmove(lines->buffer, lines->buffer + lines->start, lines->end);
    lines->start = 0;
    QO_TRY(check_length(lines, lines->end, error));
    if (lines->capacity - lines->end < CHUNK) {
        char *const larger = realloc(lines->buffer, 2 * lines->capacity + 1);
        if (!larger)
            return qo_no_memory(error);
        lines->buffer = larger;
        lines->capacity *= 2;
    }
    QO_TRY(lines->wide ? read_wide(lines, error)
                       : read_bytes(lines, lines->buffer + lines->end, lines->capacity - lines->end,
                                    &lines->end, error));
    lines->buffer[lines->end] = '\0';
    return QOSOPT_OK;
}

/* Bytes that are not UTF-8 are taken as Windows-1252. */
static qosopt_status decode(qo_lines *lines, qo_line *line, qo_error *error) {
    if (qo_has_prefix(line->text, "\uFEFF"))
        line->text.start += strlen("\uFEFF");
    const qo_span rest = line->text;
    if (qo_valid_utf8(rest) == qo_span_length(rest))
        return QOSOPT_OK;
    if (!lines->legacy)
        QO_TRY(open_converter("WINDOWS-1252", &lines->legacy, error));
    char *const to = realloc(lines->converted, 3 * qo_span_length(rest) + 1);
    if (!to)
        return qo_no_memory(error);
    lines->converted = to;
    if (mend_legacy(lines->legacy, rest, to, &line->text, &line->garbled))
        return QOSOPT_OK;
    return not_text(lines, line->number, qo_line_place(NULL, line, line->text.end).column,
                    "it is neither UTF-8, UTF-16 nor Windows-1252", error);
}

/* The first byte that is not ASCII or is at most a carriage return, as the NUL at `end` is. Taking
 * 14 from each byte of a word sets the top bit of the first such byte, if it was not set. */
static const char *skip_plain(const char *at, const char *end) {
    const uint64_t ones = 0x0101010101010101;
    for (; end - at >= 8; at += 8) {
        uint64_t word = 0;
        memcpy(&word, at, sizeof word);
        word = le64toh(word);
        const uint64_t found = ((word - ones * ('\r' + 1)) | word) & ones << 7;
        if (found)
            return at + __builtin_ctzll(found) / 8;
    }
    while ((signed char)*at > '\r')
        at++;
    return at;
}

/* Leaves the next line at `start`, whole. */
static qosopt_status measure(qo_lines *lines, size_t *length, bool *ascii, qo_error *error) {
    for (size_t known = 0;;) {
        const char *const first = lines->buffer + lines->start;
        const char *const at = skip_plain(first + known, lines->buffer + lines->end);
        known = (size_t)(at - first);
        const bool drained = lines->start + known == lines->end;
        if (*at == '\n' && known == 0 && lines->after_return) {
            lines->after_return = false;
            lines->start++;
        } else if (*at == '\n' || *at == '\r' || (drained && lines->ended)) {
            lines->after_return = *at == '\r';
            *length = known;
            return check_length(lines, known, error);
        } else if (drained) {
            QO_TRY(refill(lines, error));
        } else if (*at == '\0') {
            return not_text(lines, lines->number + 1, known + 1, "it holds a NUL byte", error);
        } else {
            *ascii &= (signed char)*at > 0;
            known++;
        }
    }
}

qosopt_status qo_lines_next(qo_lines *lines, qo_line *line, qo_error *error) {
    size_t length = 0;
    bool ascii = true;
    QO_TRY(measure(lines, &length, &ascii, error));
    if (lines->start == lines->end) {
        *line = (qo_line){.number = lines->number};
        return QOSOPT_OK;
    }
    const char *const first = lines->buffer + lines->start;
    *line = (qo_line){.text = {first, first + length}, .number = ++lines->number};
    lines->start += length + (lines->start + length < lines->end);
    return ascii ? QOSOPT_OK : decode(lines, line, error);
}
