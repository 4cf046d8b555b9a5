#include "progress.h"

#include "ticker.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum {
    BAR_WIDTH = 24
};

static const double PAUSE = 0.2;

double qo_seconds_on(clockid_t clock) {
    struct timespec time = {0};
    clock_gettime(clock, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

void qo_progress_start(qo_progress *progress, const qo_call *call, size_t done, size_t total,
                       int rows) {
    *progress = (qo_progress){.wanted = qo_shows_progress(call),
                              .shares_screen = rows >= 0 && isatty(rows),
                              .start = done,
                              .done = done,
                              .total = total,
                              .started_at = qo_seconds_on(CLOCK_MONOTONIC)};
}

static void show_time(char *text, size_t size, long seconds) {
    if (seconds >= 3600)
        snprintf(text, size, "%ld h %02ld min", seconds / 3600, seconds / 60 % 60);
    else if (seconds >= 60)
        snprintf(text, size, "%ld min %02ld s", seconds / 60, seconds % 60);
    else
        snprintf(text, size, "%ld s", seconds);
}

static void draw(const qo_progress *progress, double elapsed) {
    const double share = (double)progress->done / (double)progress->total;
    const double each = elapsed / (double)(progress->done - progress->start);
    char bar[BAR_WIDTH + 1] = "";
    char left[60];
    char line[200];
    memset(bar, '.', BAR_WIDTH);
    memset(bar, '#', (size_t)(share * BAR_WIDTH));
    show_time(left, sizeof left, (long)(each * (double)(progress->total - progress->done)) + 1);
    snprintf(line, sizeof line, "[%s] %3d%%  %zu of %zu points, %s left", bar, (int)(share * 100),
             progress->done, progress->total, left);
    qo_ticker_hide();
    qo_draw_line(line);
}

void qo_progress_step(qo_progress *progress) {
    progress->done++;
    if (!progress->wanted)
        return;
    const double time = qo_seconds_on(CLOCK_MONOTONIC);
    if (time - progress->started_at < PAUSE ||
        (progress->shown && time - progress->drawn_at < PAUSE))
        return;
    draw(progress, time - progress->started_at);
    progress->shown = true;
    progress->drawn_at = time;
}

void qo_progress_hide(qo_progress *progress) {
    qo_ticker_hide();
    if (progress->shown)
        fputs("\r\033[K", stderr);
    progress->shown = false;
}
