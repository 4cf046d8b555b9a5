#include "base/context.h"
#include "base/sha256.h"

#include <qosopt/checksum.h>

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Returns 0, or the cause of the failure. */
static int hash_file(const char *path, qo_sha256 *hash) {
    const int file = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
    if (file < 0)
        return errno;
    char bytes[1 << 15];
    ssize_t size = 0;
    while ((size = read(file, bytes, sizeof bytes)) > 0 || (size < 0 && errno == EINTR))
        qo_sha256_add(hash, bytes, size > 0 ? (size_t)size : 0);
    const int cause = size < 0 ? errno : 0;
    close(file);
    return cause;
}

qosopt_status qosopt_file_checksum(qosopt_context *context, const char *path,
                                   char checksum[QOSOPT_CHECKSUM_SIZE]) {
    const qo_place place = {.file = path};
    struct stat file;
    checksum[0] = '\0';
    if (stat(path, &file) == 0 && !S_ISREG(file.st_mode))
        return qo_bad_input(&context->error, place,
                            "this is not a regular file, so it has no checksum\n"
                            "  Save the data to a file, and name that.");
    qo_sha256 hash;
    qo_sha256_start(&hash);
    const int cause = hash_file(path, &hash);
    char words[100];
    if (cause != 0)
        return qo_bad_input(&context->error, place,
                            "cannot read it for its checksum: %s\n  Check the path.",
                            strerror_r(cause, words, sizeof words));
    qo_sha256_finish(&hash, checksum);
    return QOSOPT_OK;
}
