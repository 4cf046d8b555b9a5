#include "program/files.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool qo_same_file(const struct stat *a, const struct stat *b) {
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

bool qo_is_open_as(const struct stat *file, int descriptor) {
    struct stat opened;
    return fstat(descriptor, &opened) == 0 && qo_same_file(file, &opened);
}

static bool write_all(int descriptor, const char *text, size_t left) {
    while (left > 0) {
        const ssize_t written = write(descriptor, text, left);
        if (written >= 0) {
            text += written;
            left -= (size_t)written;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = descriptor, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            return false;
        }
    }
    return true;
}

static bool close_after(bool succeeded, int descriptor) {
    const int cause = errno;
    const bool closed = close(descriptor) == 0;
    if (!succeeded)
        errno = cause;
    return succeeded && closed;
}

static bool write_in_place(const char *path, const char *text) {
    const int descriptor = open(path, O_WRONLY | O_APPEND | O_CLOEXEC | O_NOCTTY);
    return descriptor >= 0 && close_after(write_all(descriptor, text, strlen(text)), descriptor);
}

/* Makes `path`, of PATH_MAX bytes, what `name` means in the same directory. */
static bool move_to(char *path, const char *name) {
    const char *const slash = name[0] == '/' ? NULL : strrchr(path, '/');
    const size_t kept = slash ? (size_t)(slash + 1 - path) : 0;
    if (kept + strlen(name) >= PATH_MAX) {
        errno = ENAMETOOLONG;
        return false;
    }
    memcpy(path + kept, name, strlen(name) + 1);
    return true;
}

/* The owner is kept where the user may do so, and a file system may have no modes at all. */
static void inherit_access(int descriptor, const struct stat *old) {
    const mode_t mask = umask(0);
    umask(mask);
    mode_t mode = old ? old->st_mode & 0777 : 0666 & ~mask;
    if (old && fchown(descriptor, old->st_uid, old->st_gid) != 0 &&
        fchown(descriptor, (uid_t)-1, old->st_gid) != 0)
        mode &= ~(mask & S_IRWXG); /* the group is now another one */
    fchmod(descriptor, mode);
}

bool qo_file_stage(const char *path, const char *bytes, size_t size, char temporary[PATH_MAX]) {
    struct stat old;
    const bool replaces = stat(path, &old) == 0;
    *temporary = '\0';
    const bool named = move_to(temporary, path) && move_to(temporary, ".qosopt-XXXXXX");
    const int descriptor = named ? mkostemp(temporary, O_CLOEXEC) : -1;
    if (descriptor < 0) {
        *temporary = '\0';
        return false;
    }
    inherit_access(descriptor, replaces ? &old : NULL);
    /* Only the loss of an old file to a power cut is worth a sync. */
    const bool written =
        write_all(descriptor, bytes, size) && (!replaces || fsync(descriptor) == 0);
    return close_after(written, descriptor) || qo_file_settle(temporary, NULL);
}

bool qo_file_settle(char temporary[PATH_MAX], const char *path) {
    const bool renamed = path && rename(temporary, path) == 0;
    const int cause = errno;
    if (!renamed && *temporary)
        unlink(temporary);
    *temporary = '\0';
    errno = cause;
    return renamed;
}

static bool replace(const char *path, const char *text) {
    char temporary[PATH_MAX];
    return qo_file_stage(path, text, strlen(text), temporary) && qo_file_settle(temporary, path);
}

/* Such a link, as behind /dev/fd/3, stands for an open file and not for a name. */
static bool is_in_proc(const struct stat *link) {
    struct stat proc;
    return lstat("/proc/self", &proc) == 0 && proc.st_dev == link->st_dev;
}

/* Follows links by hand, because the last one may point to a file that is not there yet. */
static bool write_regular(const char *path, const char *text) {
    enum {
        MOST_LINKS = 40
    };
    char target[PATH_MAX] = "";
    if (!move_to(target, path))
        return false;
    for (int links = 0; links < MOST_LINKS; links++) {
        struct stat found;
        if (lstat(target, &found) != 0)
            return errno == ENOENT && replace(target, text);
        if (!S_ISLNK(found.st_mode))
            return access(target, W_OK) == 0 && replace(target, text);
        if (is_in_proc(&found))
            return write_in_place(target, text);
        char link[PATH_MAX] = "";
        if (readlink(target, link, sizeof link - 1) < 0 || !move_to(target, link))
            return false;
    }
    errno = ELOOP;
    return false;
}

bool qo_file_write(const char *path, const char *text) {
    if (!path)
        return write_all(STDOUT_FILENO, text, strlen(text));
    struct stat file;
    if (stat(path, &file) != 0)
        return errno == ENOENT && write_regular(path, text);
    for (int stream = STDOUT_FILENO; stream <= STDERR_FILENO; stream++)
        if (qo_is_open_as(&file, stream))
            return write_all(stream, text, strlen(text));
    return S_ISREG(file.st_mode) ? write_regular(path, text) : write_in_place(path, text);
}

bool qo_folder_make(const char *folder) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/", folder);
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(path, 0777) != 0 && errno != EEXIST && access(path, F_OK) != 0)
            return false;
        *slash = '/';
    }
    return true;
}
