/* Tools' logs and histograms, with the settings that choose among their rows. */
#include "support.h"

void fuzz_prepare(void) {
}

void fuzz_one(qo_span input) {
    static const char *const settings[][7] = {
        {NULL},
        {"unit", "us", "max", "1s", NULL},
        {"unit", "us", "where", "thread=0", NULL},
        {"unit", "ns", "where", "element=dec*", "skip", "1", NULL},
        {"unit", "us", "where", "task=video", "column", "cpu_us", NULL},
        {"unit", "us", "columns", "1,2", NULL},
        {"unit", "ns", "start", "2", "end", "3", NULL},
        {"kind", "load", NULL},
        {"unit", "cores", "column", "2", "cpus", "4", NULL},
        {"unit", "percent", "where", "name=cam*", "decimal", "comma", NULL},
    };
    const fuzz_path path = fuzz_write("data", input);
    for (size_t i = 0; i < QO_COUNT_OF(settings); i++)
        fuzz_sample(path.text, settings[i]);
}
