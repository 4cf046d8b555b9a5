#include "host/fill/copy.h"

#include "base/array.h"
#include "base/clock.h"
#include "base/units.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const double LONGEST_WAIT = 0.15;

double qo_now(void) {
    return (double)qo_read_clock(CLOCK_MONOTONIC) / 1e9;
}

qosopt_status qo_copy_start(qo_copy *copy, const char *const *command, size_t number,
                            qo_error *error) {
    copy->meter = (qo_meter){.counter = -1};
    copy->started = copy->scanned = copy->worked = copy->working_since = qo_now();
    copy->steady = false;
    QO_TRY(qo_keeper_start(&copy->keeper, command, number, error));
    QO_TRY(qo_meter_open(&copy->meter, copy->keeper.id, NULL, error));
    copy->used = copy->used_at_scan = qo_meter_read(&copy->meter);
    return QOSOPT_OK;
}

void qo_copy_stop(qo_copy *copy) {
    if (!copy->keeper.id)
        return;
    qo_keeper_close(&copy->keeper);
    qo_meter_close(&copy->meter);
    for (size_t i = 0; i < copy->thread_count; i++)
        close(copy->threads[i].file);
    copy->thread_count = 0;
}

/* False once the thread has gone. */
static bool read_thread(qo_copy_thread *thread) {
    char text[80];
    const ssize_t length = pread(thread->file, text, sizeof text - 1, 0);
    if (length <= 0)
        return false;
    text[length] = '\0';
    char *rest = NULL;
    thread->run = strtoll(text, &rest, 10);
    thread->wait = strtoll(rest, NULL, 10);
    return true;
}

static void book_threads(qo_copy *copy, const qo_pace *pace) {
    const size_t now = copy->count - 1;
    for (qo_copy_thread *at = copy->threads; at < copy->threads + copy->thread_count; at++) {
        const qo_copy_thread before = *at;
        if (!at->hot || !read_thread(at) || at->run + at->wait == before.run + before.wait)
            continue;
        const double run = (double)(at->run - before.run) / 1e9;
        if (now > 0)
            qo_book_thread(pace, copy->readings, at->booked, now, run,
                           (double)(at->wait - before.wait) / 1e9);
        copy->followed += run;
        at->booked = now;
    }
}

size_t qo_copy_complete(const qo_copy *copy, const qo_pace *pace) {
    return copy->count - qo_fewer(copy->count, (size_t)ceil(LONGEST_WAIT / pace->step));
}

/* Start-up is over once it has worked at its pace for a while, and has caught up. */
static void follow_start_up(qo_copy *copy, const qo_pace *pace) {
    const qo_reading *const last = &copy->readings[copy->count - 1];
    if (last->at - copy->worked > pace->period + pace->deadline)
        copy->working_since = last->at;
    if (last->cpu >= pace->least_job)
        copy->worked = last->at;
    const size_t complete = qo_copy_complete(copy, pace);
    if (complete > 1 && qo_caught_up(pace, &copy->readings[complete - 1]))
        copy->caught_up = copy->readings[complete - 1].at;
    copy->steady |= copy->caught_up > copy->working_since + qo_most(QO_WARM_UP, 2 * pace->period);
}

/* A thread's account changes only when it runs, so one clock can spare the reading of them all. */
bool qo_copy_read(qo_copy *copy, const qo_pace *pace) {
    if (!qo_reserve((void *)&copy->readings, &copy->room, copy->count + 1, sizeof *copy->readings))
        return false;
    const qosopt_time used = qo_meter_read(&copy->meter);
    copy->readings[copy->count++] = (qo_reading){
        .at = qo_now(), .cpu = (float)(used - copy->used) / 1e9F, .steady = copy->steady};
    if (used != copy->used)
        book_threads(copy, pace);
    copy->used = used;
    follow_start_up(copy, pace);
    return true;
}

static qosopt_status add_thread(qo_copy *copy, pid_t process, pid_t id, qo_error *error) {
    for (size_t i = 0; i < copy->thread_count; i++)
        if (copy->threads[i].id == id)
            return QOSOPT_OK;
    if (!qo_reserve((void *)&copy->threads, &copy->thread_room, copy->thread_count + 1,
                    sizeof *copy->threads))
        return qo_no_memory(error);
    const qo_path path = qo_path_of("/proc/%d/task/%d/schedstat", process, id);
    const int file = open(path.text, O_RDONLY | O_CLOEXEC);
    if (file >= 0)
        copy->threads[copy->thread_count++] = (qo_copy_thread){.id = id, .file = file};
    else if (errno == EMFILE || errno == ENFILE)
        return qo_failed(error, "cannot follow so many threads: %s\n  Raise `ulimit -n`.",
                         strerrordesc_np(errno));
    return QOSOPT_OK;
}

static qosopt_status add_threads(qo_copy *copy, pid_t process, qo_error *error) {
    DIR *const folder = opendir(qo_path_of("/proc/%d/task", process).text);
    qosopt_status status = QOSOPT_OK;
    for (const struct dirent *entry; folder && status == QOSOPT_OK && (entry = readdir(folder));)
        if (entry->d_name[0] != '.')
            status = add_thread(copy, process, (pid_t)strtol(entry->d_name, NULL, 10), error);
    if (folder)
        closedir(folder);
    return status;
}

/* Those left out do at most a tenth of the work together. A copy that has done nothing since the
 * last scan keeps the threads that it had. */
static void choose_hot_threads(qo_copy *copy) {
    const qosopt_time work = copy->used - copy->used_at_scan;
    const qosopt_time least = work / (qosopt_time)(10 * copy->thread_count + 50);
    size_t kept = 0;
    for (size_t i = 0; i < copy->thread_count; i++) {
        qo_copy_thread thread = copy->threads[i];
        if (!read_thread(&thread)) {
            close(thread.file);
            continue;
        }
        const bool was_hot = thread.hot;
        thread.hot = work > 0 ? thread.run - thread.run_at_scan > least : was_hot;
        thread.run_at_scan = thread.run;
        if (was_hot) { /* the next reading books what has been added */
            thread.run = copy->threads[i].run;
            thread.wait = copy->threads[i].wait;
        }
        copy->threads[kept++] = thread;
    }
    copy->thread_count = kept;
    copy->used_at_scan = copy->used;
}

qosopt_status qo_copy_scan(qo_copy *copy, qo_error *error) {
    qo_meter_search(&copy->meter);
    if (copy->meter.out_of_memory)
        return qo_no_memory(error);
    copy->scanned = qo_now();
    copy->memory = qo_meter_memory(&copy->meter, copy->keeper.id);
    for (size_t i = 0; i < copy->meter.count; i++) {
        const pid_t process = copy->meter.processes[i].id;
        if (process == copy->keeper.id)
            continue;
        QO_TRY(add_threads(copy, process, error));
    }
    choose_hot_threads(copy);
    return QOSOPT_OK;
}

void qo_copy_forget(qo_copy *copy) {
    copy->count = 0;
    copy->followed = 0;
    for (size_t i = 0; i < copy->thread_count; i++)
        copy->threads[i].booked = 0;
}
