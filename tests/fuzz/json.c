/* JSON and JSON Lines, as they stand and packed by gzip; and packed bytes of any kind. */
#include "support.h"

#include <zlib.h>

void fuzz_prepare(void) {
}

static qo_span pack(qo_span input, unsigned char *room, size_t size) {
    z_stream stream = {.next_in = (unsigned char *)input.start,
                       .avail_in = (uInt)qo_span_length(input),
                       .next_out = room,
                       .avail_out = (uInt)size};
    fuzz_require(deflateInit2(&stream, 1, Z_DEFLATED, 16 + 9, 1, Z_DEFAULT_STRATEGY) == Z_OK,
                 "zlib starts");
    deflate(&stream, Z_FINISH);
    deflateEnd(&stream);
    return (qo_span){(const char *)room, (const char *)stream.next_out};
}

void fuzz_one(qo_span input) {
    static const char *const settings[][7] = {
        {"unit", "us", NULL},
        {"where", "name=a*", "column", "dur", NULL},
        {"where", "thread=0", "kind", "pmf", NULL},
        {"unit", "ns", "start", "a", "end", "b", NULL},
        {"unit", "ns", "column", "jobs.time", NULL},
        {"unit", "cores", NULL},
    };
    const fuzz_path path = fuzz_write("data", input);
    for (size_t i = 0; i < QO_COUNT_OF(settings); i++)
        fuzz_sample(path.text, settings[i]);
    const double plain = fuzz_sample(path.text, NULL);
    unsigned char room[1 << 14];
    const bool is_packed = qo_has_prefix(input, "\x1F\x8B");
    fuzz_write("data", pack(input, room, sizeof room));
    fuzz_require(is_packed || qo_span_length(input) > sizeof room / 2 ||
                     fuzz_sample(path.text, NULL) == plain,
                 "packing changes nothing");
}
