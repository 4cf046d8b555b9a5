/* The small files of /proc and /sys. */
#ifndef QO_HOST_SYSTEM_FILES_H
#define QO_HOST_SYSTEM_FILES_H

#include "base/error.h"

#include <limits.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct qo_path {
    char text[PATH_MAX];
} qo_path;

qo_path qo_path_of(const char *format, ...) QO_PRINTF(1, 2);

typedef struct qo_line {
    char text[1024];
} qo_line;

/* What follows `prefix`, and any blanks or colon, on the first line that starts with it. False, and
 * empty, when there is none. */
bool qo_find_line(const char *path, const char *prefix, qo_line *rest);

/* The same as a number, or -1. */
int64_t qo_find_number(const char *path, const char *prefix);

/* The same for one in kilobytes, or 0. */
int64_t qo_find_bytes(const char *path, const char *prefix);

/* In seconds since boot. `idle` includes waiting for a disk. */
typedef struct qo_cpu_times {
    double all, idle, nice, stolen;
} qo_cpu_times;

/* From what follows the name on a CPU's line of /proc/stat. */
qo_cpu_times qo_parse_cpu_times(const char *columns);

/* 0 or an errno. */
int qo_write_setting(const char *folder, const char *name, const char *format, ...) QO_PRINTF(3, 4);

/* Whether a list that is separated by blanks or commas has this word. */
bool qo_list_has(const char *list, const char *word);

#endif
