#include "video/progress.h"

#include "base/units.h"

#include <stdio.h>
#include <unistd.h>

void qo_stages_begin(qo_stages *progress, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    qo_vformat(progress->stage, sizeof progress->stage, format, arguments);
    va_end(arguments);
    progress->percent = -1;
    qo_stages_show(progress, 0, 0);
    progress->percent = -1;
    if (!progress->quiet && !isatty(STDERR_FILENO))
        fprintf(stderr, "%s\n", progress->stage);
}

void qo_stages_show(qo_stages *progress, double share, qosopt_time left) {
    static const char bar[] = "####################";
    const int width = (int)sizeof bar - 1;
    const int percent = (int)(100 * share);
    if (progress->quiet || (percent <= progress->percent && left == 0))
        return;
    progress->percent = percent;
    if (!isatty(STDERR_FILENO))
        return;
    qo_label remaining = {""};
    if (left > 0)
        qo_format(remaining.text, sizeof remaining.text, "%lld s left, ",
                  (long long)((left + QO_SECOND - 1) / QO_SECOND));
    /* Wrapping is off while it prints, or a narrow terminal would scroll. */
    fprintf(stderr, "\r\033[?7l[%-*.*s] %3d%% %s%s\033[K\033[?7h", width, percent * width / 100,
            bar, percent, remaining.text, progress->stage);
    progress->drawn = true;
}

void qo_stages_clear(qo_stages *progress) {
    if (progress->drawn)
        fputs("\r\033[K", stderr);
    progress->drawn = false;
}
