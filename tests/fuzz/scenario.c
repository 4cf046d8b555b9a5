/* A scenario: its encoding, YAML tree, keys, values and units. */
#include "support.h"

void fuzz_prepare(void) {
    fuzz_write("pmf", qo_span_of("time_us,count\n400,7\n900,2\n"));
    fuzz_write("trace", qo_span_of("frame,cpu_us\n1,400\n2,900\n3,350\n"));
    fuzz_write("table", qo_span_of("probability,psnr\n0.5,30\n1,42\n"));
    fuzz_write("matrix", qo_span_of("0.9 0.1\n0.4 0.6\n"));
    fuzz_write("model", qo_span_of("gop: {pattern: IP, I: {constant: 2ms}, P: {pmf: pmf}}\n"));
}

void fuzz_one(qo_span input) {
    qosopt_document *document = NULL;
    if (!fuzz_accepted(qosopt_document_parse(fuzz_context, input.start, qo_span_length(input),
                                             "fuzz", fuzz_path_of("").text, &document)))
        return;
    fuzz_build(document);
    qosopt_files *files = NULL;
    fuzz_accepted(qosopt_document_files(fuzz_context, document, &files));
    qosopt_files_free(files);
    qosopt_document_free(document);
}
