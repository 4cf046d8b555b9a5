#include "interrupt.h"

#include "program/progress.h"

static const int SIGNALS[QO_STOP_SIGNALS] = {SIGINT, SIGTERM, SIGHUP};

static volatile sig_atomic_t interruption;

static void on_interrupt(int number) {
    interruption = number;
}

void qo_watch_begin(qo_watch *watch, const char *doing) {
    const struct sigaction stop = {.sa_handler = on_interrupt, .sa_flags = SA_RESTART};
    *watch = (qo_watch){.doing = doing};
    for (size_t i = 0; i < QO_STOP_SIGNALS; i++)
        if (sigaction(SIGNALS[i], NULL, &watch->before[i]) == 0 &&
            watch->before[i].sa_handler != SIG_IGN)
            sigaction(SIGNALS[i], &stop, NULL);
}

void qo_watch_end(const qo_watch *watch) {
    qo_progress_hide();
    for (size_t i = 0; i < QO_STOP_SIGNALS; i++)
        sigaction(SIGNALS[i], &watch->before[i], NULL);
}

bool qo_keep_watch(void *user, qosopt_time elapsed, qosopt_time duration) {
    const qo_watch *const watch = user;
    qo_progress_line("%s: %.1f of %g s (Ctrl-C stops)", watch->doing, (double)elapsed / 1e9,
                     (double)duration / 1e9);
    return !interruption;
}

bool qo_is_interrupted(void) {
    return interruption;
}

void qo_honour_interrupt(void) {
    if (interruption)
        raise(interruption);
}
