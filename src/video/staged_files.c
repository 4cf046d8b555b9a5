#include "video/staged_files.h"

#include "base/array.h"
#include "program/files.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

typedef struct qo_staged_file {
    char path[PATH_MAX];
    char temporary[PATH_MAX]; /* empty unless it exists */
    size_t start;             /* in the stream */
} qo_staged_file;

static qosopt_status cannot_write(const char *path, qo_error *error) {
    return qo_failed(error, "cannot write %s: %s", path, strerror(errno));
}

static qosopt_status join(char *path, const char *folder, const char *name, const char *suffix,
                          qo_error *error) {
    const char *const slash = folder[strlen(folder) - 1] == '/' ? "" : "/";
    if (qo_format(path, PATH_MAX, "%s%s%s%s", folder, slash, name, suffix) < PATH_MAX)
        return QOSOPT_OK;
    errno = ENAMETOOLONG;
    return cannot_write(folder, error);
}

/* A file without a name, for reading and writing. */
static qosopt_status open_scratch(FILE **stream, qo_error *error) {
    const char *const given = getenv("TMPDIR");
    const char *const folder = given && *given ? given : P_tmpdir;
    char path[PATH_MAX];
    QO_TRY(join(path, folder, ".qosopt-XXXXXX", "", error));
    const int descriptor = mkstemp(path);
    if (descriptor < 0)
        return qo_failed(error, "cannot write a temporary file in %s: %s", folder, strerror(errno));
    unlink(path);
    *stream = fdopen(descriptor, "w+");
    if (*stream)
        return QOSOPT_OK;
    close(descriptor);
    return qo_no_memory(error);
}

static bool is_ours(const char *path) {
    char start[sizeof QO_SIGNATURE] = "";
    FILE *const file = fopen(path, "r");
    if (!file)
        return false;
    const bool signed_by_us = fgets(start, sizeof start, file) && strcmp(start, QO_SIGNATURE) == 0;
    fclose(file);
    return signed_by_us;
}

/* Whether the nearest folder above `path` that exists can be written. Shortens `path`. */
static bool can_create(char *path) {
    for (char *slash = strrchr(path, '/'); slash; slash = strrchr(path, '/')) {
        *slash = '\0';
        if (access(*path ? path : "/", W_OK | X_OK) == 0)
            return true;
        if (errno != ENOENT)
            return false;
    }
    return access(".", W_OK | X_OK) == 0;
}

qosopt_status qo_staged_files_check(const qo_staged_files *staged, const char *name,
                                    const char *suffix, qo_error *error) {
    char path[PATH_MAX];
    QO_TRY(join(path, staged->folder, name, suffix, error));
    struct stat old;
    const bool exists = lstat(path, &old) == 0;
    if (!exists && errno == ENOTDIR)
        return qo_bad_input(error, (qo_place){.file = staged->folder},
                            "this is not a folder\n  Give -o a folder; it is made if need be.");
    if (exists && !(S_ISREG(old.st_mode) && is_ours(path)))
        return qo_bad_input(error, (qo_place){.file = path},
                            "this would be replaced, and qosopt profile did not write it\n"
                            "  Move it, or give -o another folder.");
    return can_create(path) ? QOSOPT_OK : cannot_write(staged->folder, error);
}

qosopt_status qo_staged_files_begin(qo_staged_files *staged, const char *name, const char *suffix,
                                    qo_error *error) {
    if (!staged->stream)
        QO_TRY(open_scratch(&staged->stream, error));
    if (!qo_reserve(&staged->files, &staged->capacity, staged->count + 1, sizeof *staged->files))
        return qo_no_memory(error);
    qo_staged_file *const file = &staged->files[staged->count++];
    *file = (qo_staged_file){.start = (size_t)ftello(staged->stream)};
    fputs(QO_SIGNATURE ".\n", staged->stream);
    return join(file->path, staged->folder, name, suffix, error);
}

static bool holds(const char *path, const char *bytes, size_t size) {
    FILE *const file = fopen(path, "r");
    if (!file)
        return false;
    size_t same = 0;
    while (same < size && getc(file) == (unsigned char)bytes[same])
        same++;
    const bool whole = same == size && getc(file) == EOF && !ferror(file);
    fclose(file);
    return whole;
}

/* Creating the backup first claims its name. */
static qosopt_status keep_old(const qo_staged_file *file, unsigned *number, qo_error *error) {
    char backup[PATH_MAX + 20];
    int claim = -1;
    do {
        qo_format(backup, sizeof backup, "%s.%u.bak", file->path, ++*number);
        claim = open(backup, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    } while (claim < 0 && errno == EEXIST);
    if (claim < 0)
        return cannot_write(backup, error);
    close(claim);
    if (rename(file->path, backup) == 0)
        return QOSOPT_OK;
    const qosopt_status status = cannot_write(backup, error);
    unlink(backup);
    return status;
}

static qosopt_status move_in(qo_staged_files *staged, const char *bytes, size_t size,
                             qo_error *error) {
    qo_staged_file *const last = &staged->files[staged->count - 1];
    if (!qo_folder_make(staged->folder))
        return cannot_write(staged->folder, error);
    for (qo_staged_file *file = staged->files; file <= last; file++) {
        const size_t end = file < last ? file[1].start : size;
        if (!qo_file_stage(file->path, bytes + file->start, end - file->start, file->temporary))
            return cannot_write(file->path, error);
    }
    if (access(last->path, F_OK) == 0 &&
        !holds(last->path, bytes + last->start, size - last->start))
        QO_TRY(keep_old(last, &staged->backup, error));
    for (qo_staged_file *file = staged->files; file <= last; file++)
        if (!qo_file_settle(file->temporary, file->path))
            return cannot_write(file->path, error);
    return QOSOPT_OK;
}

qosopt_status qo_staged_files_publish(qo_staged_files *staged, qo_error *error) {
    if (fflush(staged->stream) != 0 || ferror(staged->stream))
        return cannot_write("a temporary file", error);
    const size_t size = (size_t)ftello(staged->stream);
    char *const bytes = mmap(NULL, size, PROT_READ, MAP_PRIVATE, fileno(staged->stream), 0);
    if (bytes == MAP_FAILED)
        return qo_failed(error, "cannot read a temporary file: %s", strerror(errno));
    sigset_t all, before;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &before);
    const qosopt_status status = move_in(staged, bytes, size, error);
    for (size_t i = 0; i < staged->count; i++)
        qo_file_settle(staged->files[i].temporary, NULL);
    sigprocmask(SIG_SETMASK, &before, NULL);
    munmap(bytes, size);
    return status;
}

void qo_staged_files_clear(qo_staged_files *staged) {
    if (staged->stream)
        fclose(staged->stream);
    free(staged->files);
    *staged = (qo_staged_files){0};
}
