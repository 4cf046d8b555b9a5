/* Lists inside JSON records. Each item is a record of its own, which also has the fields of the
 * records round it. A field's name is its path, as in "threads.jobs.cpu_ns". */
#ifndef QO_INPUT_DATA_JSON_LISTS_H
#define QO_INPUT_DATA_JSON_LISTS_H

#include "input/data/json_reader.h"

/* Whether an inner list of the document has the field that the file's settings ask for. */
bool qo_json_has_list(const qo_reading *in);

/* Reads the document, and within it the lists that lead to that field. */
qosopt_status qo_json_read_lists(qo_reading *in, qo_records *records);

/* Adds to the error a sentence that names the inner lists' numbers, if there are any. */
void qo_json_suggest_paths(const qo_reading *in);

#endif
