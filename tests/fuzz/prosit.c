/* PROSIT's XML. What the import prints must be YAML that the scenario's reader can parse. */
#include "support.h"

void fuzz_prepare(void) {
    fuzz_write("pmf", qo_span_of("10 0.5\n30 0.5\n"));
}

void fuzz_one(qo_span input) {
    const fuzz_path folder = fuzz_path_of("");
    qosopt_import *imported = NULL;
    if (!fuzz_accepted(qosopt_import_parse(fuzz_context, input.start, qo_span_length(input), "fuzz",
                                           folder.text, folder.text, &imported)))
        return;
    qosopt_document *const document = fuzz_document(qosopt_import_scenario(imported));
    fuzz_build(document);
    qosopt_document_free(document);
    qosopt_import_free(imported);
}
