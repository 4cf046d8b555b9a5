/* For tests that need the real scheduler. */
#ifndef QO_HOST_FIXTURE_H
#define QO_HOST_FIXTURE_H

#include "support/process.h"

#include <criterion/criterion.h>
#include <fcntl.h>
#include <sys/file.h>

/* `check` books all free bandwidth for a moment, so its tests take LOCK_EX, and the others that
 * need some take LOCK_SH. The lock lasts as long as the test's process. */
static inline void lock_bandwidth(int kind) {
    const int file = open(QO_PROGRAM, O_RDONLY | O_CLOEXEC);
    cr_assert(file >= 0 && flock(file, kind) == 0);
}

/* Asks chrt, so that a fault in verify cannot pass for a want of privilege. */
static inline void skip_without_deadline_scheduler(void) {
    qo_process probe = qo_process_run(
        (qo_wiring){0}, (const char *const[]){"chrt", "-d", "-T", "1000000", "-D", "50000000", "-P",
                                              "50000000", "0", "true", NULL});
    const int code = probe.code;
    qo_process_clear(&probe);
    if (code != 0)
        cr_skip_test("SCHED_DEADLINE is not allowed here: it needs CAP_SYS_NICE and every CPU");
}

static inline void require_deadline_scheduler(void) {
    lock_bandwidth(LOCK_SH);
    skip_without_deadline_scheduler();
}

#endif
