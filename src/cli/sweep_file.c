#include "sweep_file.h"

#include "destination.h"
#include "files.h"
#include "messages.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

/* The note has two lines: the identity, and the size of the finished file or else 0. */
static void read_note(qo_sweep_file *file) {
    FILE *const note = file->size > 0 ? fopen(file->note_path, "re") : NULL;
    char size[40];
    if (!note)
        return;
    if (fgets(file->noted, sizeof file->noted, note) && fgets(size, sizeof size, note)) {
        const long long finished = strtoll(size, NULL, 10);
        file->noted[strcspn(file->noted, "\n")] = '\0';
        file->unfinished = finished == 0 || file->size < finished;
    } else {
        file->noted[0] = '\0';
    }
    fclose(note);
}

/* Always of one length and written in place, so that a full disk cannot spoil a note. */
static qo_exit write_note(const qo_sweep_file *file, off_t finished) {
    char text[200];
    const int length =
        snprintf(text, sizeof text, "%s\n%020lld\n", file->identity, (long long)finished);
    const int note = open(file->note_path, O_WRONLY | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
    if (note < 0)
        return qo_system_error("write", file->note_path);
    const qo_sweep_file stream = {.name = file->note_path, .descriptor = note};
    const qo_exit code = qo_sweep_file_write(&stream, text, (size_t)length);
    return close(note) != 0 && code == QO_EXIT_DONE ? qo_system_error("write", stream.name) : code;
}

static qo_exit take_regular(const qo_call *call, qo_sweep_file *file) {
    if (flock(file->descriptor, LOCK_EX | LOCK_NB) != 0) {
        if (errno == EWOULDBLOCK)
            return qo_refuse_file(file->name, "another run is writing this file\n"
                                              "  Wait for it to end, or name another file.");
        qo_remark(call, "warning: cannot lock %s, so start no second run on it", file->name);
    }
    file->size = lseek(file->descriptor, 0, SEEK_END);
    char *const path = realpath(file->name, NULL);
    if (!path || file->size < 0) {
        free(path);
        return qo_system_error("write", file->name);
    }
    const char *const base = strrchr(path, '/') + 1;
    if (asprintf(&file->note_path, "%.*s.%s.sweep", (int)(base - path), path, base) < 0)
        file->note_path = NULL;
    free(path);
    if (!file->note_path)
        return qo_out_of_memory();
    read_note(file);
    return QO_EXIT_DONE;
}

qo_exit qo_sweep_file_open(const qo_call *call, qo_sweep_file *file) {
    const char *const path = qo_output_path(call);
    *file = (qo_sweep_file){.name = path ? path : "standard output", .descriptor = STDOUT_FILENO};
    if (!path)
        return QO_EXIT_DONE;
    struct stat found;
    const bool exists = stat(path, &found) == 0;
    for (int stream = STDOUT_FILENO; exists && stream <= STDERR_FILENO; stream++) {
        file->descriptor = stream;
        if (qo_is_open_as(&found, stream))
            return QO_EXIT_DONE;
    }
    const bool regular = !exists || S_ISREG(found.st_mode);
    file->descriptor =
        open(path, (regular ? O_RDWR | O_CREAT : O_WRONLY) | O_APPEND | O_CLOEXEC | O_NOCTTY, 0666);
    if (file->descriptor < 0)
        return qo_system_error("write", path);
    file->owned = true;
    return regular ? take_regular(call, file) : QO_EXIT_DONE;
}

void qo_sweep_file_identify(qo_sweep_file *file, const char *fingerprint, size_t shard,
                            size_t shards) {
    snprintf(file->identity, sizeof file->identity, "qosopt sweep %-64.64s %09zu/%09zu",
             fingerprint, shard, shards);
}

/* The old rows go first, so that the new note never vouches for them. */
qo_exit qo_sweep_file_begin(qo_sweep_file *file, off_t kept) {
    if (!file->note_path)
        return QO_EXIT_DONE;
    if (kept != file->size && ftruncate(file->descriptor, kept) != 0)
        return qo_system_error("write", file->name);
    return write_note(file, 0);
}

qo_exit qo_sweep_file_write(const qo_sweep_file *file, const char *text, size_t length) {
    return qo_write_bytes(file->descriptor, text, length) ? QO_EXIT_DONE
                                                          : qo_system_error("write", file->name);
}

/* A network file system may report a full disk only when the file is synced. */
qo_exit qo_sweep_file_finish(const qo_sweep_file *file) {
    if (!file->note_path)
        return QO_EXIT_DONE;
    if (fdatasync(file->descriptor) != 0 && errno != EINVAL)
        return qo_system_error("write", file->name);
    return write_note(file, lseek(file->descriptor, 0, SEEK_END));
}

void qo_sweep_file_close(qo_sweep_file *file) {
    if (file->owned)
        close(file->descriptor);
    free(file->note_path);
    *file = (qo_sweep_file){0};
}
