/* Writing YAML. libyaml's emitter writes every key and value, so any text is safe. It knows no
 * comments, so it is given one line at a time, and the writer adds those and the indentation.
 *
 *   qo_yaml_block(yaml, "tasks");                   tasks:
 *   qo_yaml_item(yaml);
 *   qo_yaml_quoted(yaml, "name", name);               - name: "a"
 *   qo_yaml_map(yaml, "execution");                     execution: {constant: 5us}
 *   qo_yaml_value(yaml, "constant", "%dus", 5);
 *   qo_yaml_end(yaml, 3);
 *
 * A key is NULL in a list, and for a value that stands alone. */
#ifndef QO_YAML_WRITER_H
#define QO_YAML_WRITER_H

#include "base/text.h"

/* Start from {0}. `text` remembers a failure, and is whole when no map or list is open. */
typedef struct qo_yaml {
    qo_text text;
    int indent;
    bool starts_item;               /* the next line does */
    struct qo_yaml_line *open_line; /* while a map or a list is open */
} qo_yaml;

/* A number, a time or a word of the schema. */
void qo_yaml_value(qo_yaml *yaml, const char *key, const char *format, ...) QO_PRINTF(3, 4);

/* A user's text: always in quotes, or only where it needs them. The second writes nothing for
 * NULL. A byte that is not UTF-8 becomes U+FFFD. */
void qo_yaml_quoted(qo_yaml *yaml, const char *key, const char *text);
void qo_yaml_text(qo_yaml *yaml, const char *key, const char *text);

/* These open a map or a list on one line. They nest up to 32 deep. */
void qo_yaml_map(qo_yaml *yaml, const char *key);
void qo_yaml_list(qo_yaml *yaml, const char *key);

/* These open a key with lines under it, and an item of a list that is written with dashes. */
void qo_yaml_block(qo_yaml *yaml, const char *key);
void qo_yaml_item(qo_yaml *yaml);

/* Closes the last `count` of those four that were opened. */
void qo_yaml_end(qo_yaml *yaml, int count);

/* On a line of its own, and at the end of the last line. Neither may be in a map or a list. */
void qo_yaml_comment(qo_yaml *yaml, const char *format, ...) QO_PRINTF(2, 3);
void qo_yaml_aside(qo_yaml *yaml, const char *comment);

#endif
