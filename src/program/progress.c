#include "program/progress.h"

#include <inttypes.h>
#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

enum {
    BAR_WIDTH = 24,
    TICKS_PER_SECOND = 4,
    LINE_SIZE = 300
};

static const double PAUSE = 0.2; /* seconds between drawings of a bar */

static struct {
    bool quiet, drawable;
    double started_at;
    const char *name;
    const qosopt_context *context;
    pthread_t spinner;

    char label[200]; /* of the bar */
    size_t first, done, total;
    double counted_from, next_bar_at;

    pthread_mutex_t lock; /* guards the screen, and what follows */
    pthread_cond_t stopped;
    bool spinning, shown;
    int quiet_ticks; /* since other output */
} display = {.lock = PTHREAD_MUTEX_INITIALIZER, .stopped = PTHREAD_COND_INITIALIZER};

static double seconds_on(clockid_t clock) {
    struct timespec time = {0};
    clock_gettime(clock, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

void qo_progress_start(bool quiet) {
    const char *const terminal = getenv("TERM");
    display.quiet = quiet;
    display.drawable =
        !quiet && isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0);
    display.started_at = seconds_on(CLOCK_MONOTONIC);
}

/* With the lock held. A line that wrapped could not be drawn over, so it is cut between characters.
 */
static void draw(const char *line) {
    struct winsize window = {0};
    const bool sized = ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0;
    size_t length = strnlen(line, sized ? window.ws_col - 1U : 79);
    while (length > 0 && (line[length] & 0xc0) == 0x80)
        length--;
    fprintf(stderr, "\r%.*s\033[K", (int)length, line);
    display.shown = length > 0;
}

void qo_progress_line(const char *format, ...) {
    if (!display.drawable)
        return;
    char line[LINE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    // NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): wrong in all but the first file
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    pthread_mutex_lock(&display.lock);
    if (*line || display.shown)
        draw(line);
    display.quiet_ticks = 0;
    pthread_mutex_unlock(&display.lock);
}

void qo_progress_hide(void) {
    qo_progress_line("%s", "");
    display.next_bar_at = 0;
}

static void *spin(void *unused) {
    pthread_mutex_lock(&display.lock);
    for (int ticks = 1; display.spinning; ticks++) {
        struct timespec until;
        clock_gettime(CLOCK_MONOTONIC, &until);
        until.tv_nsec += 1000000000 / TICKS_PER_SECOND;
        until.tv_sec += until.tv_nsec / 1000000000;
        until.tv_nsec %= 1000000000;
        pthread_cond_clockwait(&display.stopped, &display.lock, CLOCK_MONOTONIC, &until);
        if (!display.spinning || ++display.quiet_ticks < TICKS_PER_SECOND)
            continue;
        const uint64_t done = qosopt_context_counter(display.context, QOSOPT_COUNT_EVALUATIONS);
        char line[LINE_SIZE];
        snprintf(line, sizeof line,
                 done ? "%c %s: %d s, %" PRIu64 " budgets evaluated" : "%c %s: %d s",
                 "-\\|/"[ticks % 4], display.name, ticks / TICKS_PER_SECOND, done);
        draw(line);
    }
    pthread_mutex_unlock(&display.lock);
    return unused;
}

void qo_progress_spin(const char *name, const qosopt_context *context) {
    if (!display.drawable)
        return;
    display.name = name;
    display.context = context;
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    pthread_mutex_lock(&display.lock);
    display.spinning = pthread_create(&display.spinner, NULL, spin, NULL) == 0;
    pthread_mutex_unlock(&display.lock);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

void qo_progress_stop(void) {
    pthread_mutex_lock(&display.lock);
    const bool was_spinning = display.spinning;
    display.spinning = false;
    pthread_cond_signal(&display.stopped);
    pthread_mutex_unlock(&display.lock);
    if (was_spinning)
        pthread_join(display.spinner, NULL);
    qo_progress_hide();
}

void qo_progress_share(double share, qosopt_time left) {
    if (!display.drawable || seconds_on(CLOCK_MONOTONIC) < display.next_bar_at)
        return;
    display.next_bar_at = seconds_on(CLOCK_MONOTONIC) + PAUSE;
    char bar[BAR_WIDTH + 1] = "";
    for (int i = 0; i < BAR_WIDTH; i++)
        bar[i] = i + 1 <= share * BAR_WIDTH ? '#' : '.';
    const long seconds = (long)ceil((double)left / 1e9);
    char time[60] = "";
    if (seconds >= 3600)
        snprintf(time, sizeof time, "%ld h %02ld min left, ", seconds / 3600, seconds / 60 % 60);
    else if (seconds >= 60)
        snprintf(time, sizeof time, "%ld min %02ld s left, ", seconds / 60, seconds % 60);
    else if (seconds > 0)
        snprintf(time, sizeof time, "%ld s left, ", seconds);
    if (display.total > 0)
        qo_progress_line("[%s] %3d%%  %zu of %zu points, %.*s", bar, (int)(share * 100),
                         display.done, display.total, (int)strcspn(time, ","), time);
    else
        qo_progress_line("[%s] %3d%%  %s%s", bar, (int)(share * 100), time, display.label);
}

void qo_progress_stage(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    // NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): wrong in all but the first file
    vsnprintf(display.label, sizeof display.label, format, arguments);
    va_end(arguments);
    if (!display.quiet && !display.drawable)
        fprintf(stderr, "%s\n", display.label);
    qo_progress_count(0, 0);
    qo_progress_share(0, 0);
    display.next_bar_at = 0;
}

void qo_progress_count(size_t done, size_t total) {
    qo_progress_hide();
    display.first = display.done = done;
    display.total = total;
    display.counted_from = seconds_on(CLOCK_MONOTONIC);
}

void qo_progress_step(void) {
    display.done++;
    const double elapsed =
        display.drawable ? seconds_on(CLOCK_MONOTONIC) - display.counted_from : 0;
    if (elapsed < PAUSE)
        return;
    const double left =
        elapsed / (double)(display.done - display.first) * (double)(display.total - display.done);
    qo_progress_share((double)display.done / (double)display.total,
                      (qosopt_time)fmin(1e9 * left + 1, 0x1p62));
}

void qo_progress_print_usage(void) {
    struct rusage usage = {0};
    getrusage(RUSAGE_SELF, &usage);
    fprintf(stderr,
            "elapsed            %.1f ms\nCPU time           %.1f ms\npeak memory        %.1f MB\n",
            1e3 * (seconds_on(CLOCK_MONOTONIC) - display.started_at),
            1e3 * seconds_on(CLOCK_PROCESS_CPUTIME_ID), (double)usage.ru_maxrss / 1024);
}
