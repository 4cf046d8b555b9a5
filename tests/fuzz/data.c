/* A data file, read as each thing that it could be: a PMF, a trace or a tool's log, a quality
 * table, a transition matrix, and whatever `inspect` takes it for. */
#include "support.h"

#define TASK(keys) "tasks: [{name: a, period: 1s, " keys "}]"

static const char *const USES[] = {
    TASK("execution: {pmf: data}"),
    TASK("execution: {pmf: data, unit: us, columns: [2, count], decimal: comma}"),
    TASK("execution: {trace: data, unit: us}"),
    TASK("execution: {trace: data, column: 2, skip: 1, decimal: point}"),
    TASK("execution: {trace: data, column: user}"),
    TASK("execution: {load: data, unit: percent}, deadline: 2s"),
    TASK("execution: {constant: 1ms}, quality: {table: data}"),
    TASK("execution: {markov: {transitions: data, modes: [{constant: 1ms}, {constant: 2ms}]}}"),
};

static qosopt_document *documents[QO_COUNT_OF(USES)];

void fuzz_prepare(void) {
    for (size_t i = 0; i < QO_COUNT_OF(USES); i++)
        documents[i] = fuzz_document(USES[i]);
}

void fuzz_one(qo_span input) {
    const fuzz_path path = fuzz_write("data", input);
    for (size_t i = 0; i < QO_COUNT_OF(USES); i++)
        fuzz_build(documents[i]);
    fuzz_sample(path.text, NULL);
}
