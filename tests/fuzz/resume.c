/* What `sweep --resume` finds on disk. The input edits the files of a finished sweep, since no
 * fuzzer would guess them. It is "FORMAT AT SKIPPED NOTE_AT", a line feed, the bytes that replace
 * those skipped in the rows, a `~`, and the bytes that end the note. */
#include "support.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *const FORMATS[] = {"table", "json", "csv"};
static qo_text rows[QO_COUNT_OF(FORMATS)], notes[QO_COUNT_OF(FORMATS)];

static qo_exit resume(size_t format) {
    const fuzz_path scenario = fuzz_path_of("scenario");
    const fuzz_path output = fuzz_path_of("rows");
    return fuzz_run((const char *[]){"sweep", scenario.text, "--format", FORMATS[format], "-o",
                                     output.text, "--resume", "-q", NULL});
}

void fuzz_prepare(void) {
    fuzz_write("scenario",
               qo_span_of("tasks: [{name: a, period: 10ms, execution: {constant: 3ms}}]\n"
                          "sweep: {platform.bandwidth: [20%, 50%, 90%]}\n"));
    for (size_t format = 0; format < QO_COUNT_OF(FORMATS); format++) {
        unlink(fuzz_path_of("rows").text);
        fuzz_require(resume(format) == QO_EXIT_DONE, "the fuzzer's own sweep is refused");
        rows[format] = fuzz_read("rows");
        notes[format] = fuzz_read(".rows.sweep");
    }
}

static size_t take_number(qo_span *header, size_t most) {
    size_t number = 0;
    for (qo_span word = fuzz_take(header, ' '); word.start < word.end; word.start++)
        number = (number * 10 + (*word.start & 15)) % 100000;
    return number < most ? number : most;
}

/* The caller clears what was written. */
static qo_text splice(const char *name, const qo_text *good, size_t at, size_t skipped,
                      qo_span bytes) {
    qo_text text = {0};
    qo_text_append(&text, good->data, at);
    qo_text_append(&text, bytes.start, qo_span_length(bytes));
    qo_text_append(&text, good->data + at + skipped, good->length - at - skipped);
    fuzz_write(name, (qo_span){qo_text_string(&text), qo_text_string(&text) + text.length});
    return text;
}

static bool same(const qo_text *a, const qo_text *b) {
    return a->length == b->length && memcmp(qo_text_string(a), qo_text_string(b), a->length) == 0;
}

void fuzz_one(qo_span input) {
    qo_span header = fuzz_take(&input, '\n');
    const size_t format = take_number(&header, QO_COUNT_OF(FORMATS) - 1);
    const size_t at = take_number(&header, rows[format].length);
    const size_t skipped = take_number(&header, rows[format].length - at);
    const size_t note_at = take_number(&header, notes[format].length);
    qo_text before = splice("rows", &rows[format], at, skipped, fuzz_take(&input, '~'));
    qo_text note =
        splice(".rows.sweep", &notes[format], note_at, notes[format].length - note_at, input);

    const bool done = resume(format) == QO_EXIT_DONE;
    qo_text after = fuzz_read("rows");
    fuzz_require(done || same(&before, &after), "a refused file was changed");
    fuzz_require(done || at + skipped < rows[format].length || before.length > at || note.length,
                 "a file that was only cut short is refused");
    qo_text_clear(&before);
    qo_text_clear(&after);
    qo_text_clear(&note);
}
