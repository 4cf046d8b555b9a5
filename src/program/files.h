/* Writing files without losing what they held. A function that fails leaves the cause in errno. */
#ifndef QO_PROGRAM_FILES_H
#define QO_PROGRAM_FILES_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <sys/stat.h>

bool qo_same_file(const struct stat *a, const struct stat *b);
bool qo_is_open_as(const struct stat *file, int descriptor);

/* A NULL path is standard output. A regular file, even behind links, is replaced whole or left as
 * it was; a pipe or a device is written in place. */
bool qo_file_write(const char *path, const char *text);

/* The two steps of a replacement, so that several files can be written before any is replaced.
 * The first writes `temporary` beside `path`, with the owner and mode of the file that is there.
 * The second renames it, or only deletes it when `path` is NULL. It is empty unless it exists. */
bool qo_file_stage(const char *path, const char *bytes, size_t size, char temporary[PATH_MAX]);
bool qo_file_settle(char temporary[PATH_MAX], const char *path);

/* Makes it and its parents where they are missing. */
bool qo_folder_make(const char *folder);

#endif
