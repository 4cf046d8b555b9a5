/* A temporary folder to work in. Criterion gives each test a process of its own, so a suite can
 * say: TestSuite(name, .init = qo_scratch_enter, .fini = qo_scratch_leave). */
#ifndef QO_TESTS_SCRATCH_H
#define QO_TESTS_SCRATCH_H

#include <stddef.h>

/* Makes an empty folder the working directory, and removes it with all that it holds. */
void qo_scratch_enter(void);
void qo_scratch_leave(void);

/* How many entries the folder has, hidden ones included. */
size_t qo_scratch_count(void);

void qo_scratch_write(const char *path, const char *text);

/* The whole of any file, for the caller to free. */
char *qo_scratch_read(const char *path);

/* Checks that the file contains the text. */
void qo_scratch_expect(const char *path, const char *text);

#endif
