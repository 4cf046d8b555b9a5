#include "video/staged_files.h"

#include "base/array.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct qo_staged_file {
    char path[PATH_MAX];
    char temporary[PATH_MAX]; /* empty unless it exists */
    off_t start;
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
    *file = (qo_staged_file){.start = ftello(staged->stream)};
    fputs(QO_SIGNATURE ".\n", staged->stream);
    return join(file->path, staged->folder, name, suffix, error);
}

static qosopt_status make_folder(const char *folder, qo_error *error) {
    char path[PATH_MAX];
    QO_TRY(join(path, folder, "", "", error));
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(path, 0777) != 0 && errno != EEXIST)
            return cannot_write(path, error);
        *slash = '/';
    }
    return QOSOPT_OK;
}

static bool copy(int from, off_t start, off_t end, int to) {
    char block[65536];
    while (start < end) {
        const size_t left = (size_t)(end - start);
        const ssize_t got = pread(from, block, qo_fewer(left, sizeof block), start);
        const ssize_t written = got > 0 ? write(to, block, (size_t)got) : -1;
        if (written < 0)
            return false;
        start += written;
    }
    return true;
}

static qosopt_status stage(const qo_staged_files *staged, size_t index, qo_error *error) {
    qo_staged_file *const file = &staged->files[index];
    const off_t end = index + 1 < staged->count ? file[1].start : ftello(staged->stream);
    char path[PATH_MAX];
    QO_TRY(join(path, staged->folder, ".qosopt-XXXXXX", "", error));
    const int descriptor = mkstemp(path);
    if (descriptor < 0)
        return cannot_write(file->path, error);
    memcpy(file->temporary, path, strlen(path) + 1);
    const mode_t mask = umask(0);
    umask(mask);
    struct stat old;
    fchmod(descriptor, stat(file->path, &old) == 0 ? old.st_mode & 0777 : 0666 & ~mask);
    const bool copied = copy(fileno(staged->stream), file->start, end, descriptor);
    return close(descriptor) == 0 && copied ? QOSOPT_OK : cannot_write(file->path, error);
}

static bool have_same_bytes(const char *one, const char *other) {
    FILE *const left = fopen(one, "r");
    if (!left)
        return false;
    FILE *const right = fopen(other, "r");
    bool same = right != NULL;
    for (int byte = 0; same && byte != EOF;) {
        byte = getc(left);
        same = byte == getc(right) && !ferror(left) && !ferror(right);
    }
    if (right)
        fclose(right);
    fclose(left);
    return same;
}

/* Creating the backup first claims its name. */
static qosopt_status keep_old(const qo_staged_file *file, unsigned *number, qo_error *error) {
    if (access(file->path, F_OK) != 0 || have_same_bytes(file->path, file->temporary))
        return QOSOPT_OK;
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

static qosopt_status move_in(qo_staged_files *staged, qo_error *error) {
    QO_TRY(make_folder(staged->folder, error));
    for (size_t i = 0; i < staged->count; i++)
        QO_TRY(stage(staged, i, error));
    QO_TRY(keep_old(&staged->files[staged->count - 1], &staged->backup, error));
    for (size_t i = 0; i < staged->count; i++) {
        if (rename(staged->files[i].temporary, staged->files[i].path) != 0)
            return cannot_write(staged->files[i].path, error);
        staged->files[i].temporary[0] = '\0';
    }
    return QOSOPT_OK;
}

qosopt_status qo_staged_files_publish(qo_staged_files *staged, qo_error *error) {
    if (fflush(staged->stream) != 0 || ferror(staged->stream))
        return cannot_write("a temporary file", error);
    sigset_t all, before;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &before);
    const qosopt_status status = move_in(staged, error);
    for (size_t i = 0; i < staged->count; i++)
        if (staged->files[i].temporary[0])
            unlink(staged->files[i].temporary);
    sigprocmask(SIG_SETMASK, &before, NULL);
    return status;
}

void qo_staged_files_clear(qo_staged_files *staged) {
    if (staged->stream)
        fclose(staged->stream);
    free(staged->files);
    *staged = (qo_staged_files){0};
}
