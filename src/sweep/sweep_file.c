#include "sweep/sweep_file.h"

#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

qosopt_sweep_output *qosopt_sweep_output_for(int descriptor, const char *name) {
    qosopt_sweep_output *const output = calloc(1, sizeof *output + strlen(name) + 1);
    if (output) {
        output->descriptor = descriptor;
        memcpy(output->name, name, strlen(name) + 1);
    }
    return output;
}

qosopt_sweep_output *qosopt_sweep_output_new(const char *path) {
    return qosopt_sweep_output_for(-1, path);
}

void qosopt_sweep_output_free(qosopt_sweep_output *output) {
    free(output);
}

void qosopt_sweep_output_listen(qosopt_sweep_output *output, qosopt_sweep_listener listener,
                                void *data) {
    output->listener = listener;
    output->data = data;
}

bool qo_sweep_tell(const qosopt_sweep_output *output, qosopt_sweep_event event, size_t count,
                   const qosopt_result *result) {
    return !output->listener || output->listener(output->data, event, count, result, NULL);
}

void qo_sweep_note(const qosopt_sweep_output *output, const char *format, ...) {
    char note[PATH_MAX + 200];
    QO_WITH_ARGUMENTS(format, qo_vformat(note, sizeof note, format, arguments));
    if (output->listener)
        output->listener(output->data, QOSOPT_SWEEP_NOTE, 0, NULL, note);
}

qosopt_status qo_file_failure(qo_error *error, const char *action, const char *name) {
    return errno == ENOMEM
               ? qo_no_memory(error)
               : qo_failed(error, "cannot %s %s: %s", action, name, strerrordesc_np(errno));
}

/* The note has three lines: the identity, the size of the finished file or else 0, and this. The
 * first release wrote only two. */
#define NOTE_VERSION "2\n"

static void read_note(qo_sweep_file *file) {
    FILE *const note = file->size > 0 ? fopen(file->note_path, "re") : NULL;
    char line[40];
    if (!note)
        return;
    if (fgets(file->noted, sizeof file->noted, note) && fgets(line, sizeof line, note)) {
        const long long finished = strtoll(line, NULL, 10);
        file->noted[strcspn(file->noted, "\n")] = '\0';
        file->unfinished = finished == 0 || file->size < finished;
        file->by_first_release = !fgets(line, sizeof line, note);
    } else {
        file->noted[0] = '\0';
    }
    fclose(note);
}

/* Always of one length and written in place, so that a full disk cannot spoil a note. */
static qosopt_status write_note(const qo_sweep_file *file, off_t finished, qo_error *error) {
    char text[200];
    const size_t length =
        qo_format(text, sizeof text, "%s\n%020lld\n%s", file->identity, (long long)finished,
                  file->by_first_release ? "" : NOTE_VERSION);
    const int note = open(file->note_path, O_WRONLY | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
    if (note < 0)
        return qo_file_failure(error, "write", file->note_path);
    const qo_sweep_file stream = {.name = file->note_path, .descriptor = note};
    const qosopt_status status = qo_sweep_file_write(&stream, text, length, error);
    return close(note) != 0 && status == QOSOPT_OK ? qo_file_failure(error, "write", stream.name)
                                                   : status;
}

static qosopt_status take_regular(qo_sweep_file *file, const qosopt_sweep_output *output,
                                  qo_error *error) {
    if (flock(file->descriptor, LOCK_EX | LOCK_NB) != 0) {
        if (errno == EWOULDBLOCK)
            return qo_refuse_sweep_file(error, file->name,
                                        "another run is writing this file\n"
                                        "  Wait for it to end, or name another file.");
        qo_sweep_note(output, "warning: cannot lock %s, so start no second run on it", file->name);
    }
    char path[PATH_MAX];
    file->size = lseek(file->descriptor, 0, SEEK_END);
    if (file->size < 0 || !realpath(file->name, path))
        return qo_file_failure(error, "write", file->name);
    const char *const base = strrchr(path, '/') + 1;
    qo_text note_path = {0};
    qo_text_printf(&note_path, "%.*s.%s.sweep", (int)(base - path), path, base);
    QO_TRY(qo_text_finish(&note_path, &file->note_path, error));
    read_note(file);
    return QOSOPT_OK;
}

qosopt_status qo_sweep_file_open(qo_sweep_file *file, const qosopt_sweep_output *output,
                                 qo_error *error) {
    *file = (qo_sweep_file){.name = output->name, .descriptor = output->descriptor};
    if (output->descriptor >= 0)
        return QOSOPT_OK;
    struct stat found;
    const bool regular = stat(file->name, &found) != 0 || S_ISREG(found.st_mode);
    file->descriptor =
        open(file->name, (regular ? O_RDWR | O_CREAT : O_WRONLY) | O_APPEND | O_CLOEXEC | O_NOCTTY,
             0666);
    if (file->descriptor < 0)
        return qo_file_failure(error, "write", file->name);
    file->owned = true;
    return regular ? take_regular(file, output, error) : QOSOPT_OK;
}

bool qo_sweep_file_is(const qo_sweep_file *file, const char *path) {
    struct stat own;
    struct stat other;
    return file->note_path && fstat(file->descriptor, &own) == 0 && stat(path, &other) == 0 &&
           own.st_dev == other.st_dev && own.st_ino == other.st_ino;
}

void qo_sweep_file_identify(qo_sweep_file *file, const char *fingerprint, size_t shard,
                            size_t shards) {
    qo_format(file->identity, sizeof file->identity, "qosopt sweep %-64.64s %09zu/%09zu",
              fingerprint, shard, shards);
}

/* The old rows go first, so that the new note never vouches for them. */
qosopt_status qo_sweep_file_begin(qo_sweep_file *file, off_t kept, qo_error *error) {
    if (!file->note_path)
        return QOSOPT_OK;
    if (kept != file->size && ftruncate(file->descriptor, kept) != 0)
        return qo_file_failure(error, "write", file->name);
    file->by_first_release &= kept > 0;
    return write_note(file, 0, error);
}

/* Waits while a pipe is full. */
qosopt_status qo_sweep_file_write(const qo_sweep_file *file, const char *text, size_t length,
                                  qo_error *error) {
    for (size_t done = 0; done < length;) {
        const ssize_t written = write(file->descriptor, text + done, length - done);
        if (written >= 0)
            done += (size_t)written;
        else if (errno == EAGAIN)
            poll(&(struct pollfd){.fd = file->descriptor, .events = POLLOUT}, 1, -1);
        else if (errno != EINTR)
            return qo_file_failure(error, "write", file->name);
    }
    return QOSOPT_OK;
}

/* A network file system may report a full disk only when the file is synced. */
qosopt_status qo_sweep_file_finish(const qo_sweep_file *file, qo_error *error) {
    if (!file->note_path)
        return QOSOPT_OK;
    if (fdatasync(file->descriptor) != 0 && errno != EINVAL)
        return qo_file_failure(error, "write", file->name);
    return write_note(file, lseek(file->descriptor, 0, SEEK_END), error);
}

void qo_sweep_file_close(qo_sweep_file *file) {
    if (file->owned)
        close(file->descriptor);
    free(file->note_path);
    *file = (qo_sweep_file){0};
}
