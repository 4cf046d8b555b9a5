/* Which files a scenario reads, and what is in them. Nothing here is worked out unless asked for.
 */
#ifndef QOSOPT_CHECKSUM_H
#define QOSOPT_CHECKSUM_H

#include <qosopt/scenario.h>

/* 64 hexadecimal digits and a NUL. */
#define QOSOPT_CHECKSUM_SIZE 65

/* The SHA-256 of a file as it is now. Bad input unless it is a regular file that can be read. */
QOSOPT_API qosopt_status qosopt_file_checksum(qosopt_context *context, const char *path,
                                              char checksum[QOSOPT_CHECKSUM_SIZE]);

typedef struct qosopt_files qosopt_files;

/* The data files that building the document reads, each once, in the order of its tasks. */
QOSOPT_API qosopt_status qosopt_document_files(qosopt_context *context,
                                               const qosopt_document *document,
                                               qosopt_files **files);

/* The path by which the file is opened; NULL past the last. */
QOSOPT_API const char *qosopt_files_path(const qosopt_files *files, size_t index);
QOSOPT_API void qosopt_files_free(qosopt_files *files);

#endif
