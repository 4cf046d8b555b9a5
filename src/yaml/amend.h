/* Adding to a YAML file that a user may have edited. libyaml's parser finds the place, and every
 * byte of the file is kept, comments included. */
#ifndef QO_YAML_AMEND_H
#define QO_YAML_AMEND_H

#include "base/text.h"

/* Whether the file has `value` at a path of keys such as "tasks.*.name", where `*` is any item of
 * a list. False too for a file that is not YAML. */
bool qo_yaml_has(const qo_text *file, const char *path, const char *value);

/* Writes to `result` the file with one more item in the list at `path`. `item` is what the writer
 * made of it, starting with no indentation. False, with `result` empty, unless the list is written
 * with dashes or its key has no value. */
bool qo_yaml_append(const qo_text *file, const char *path, const char *item, qo_text *result);

#endif
