/* A stream of ten frames a second, with a chosen limit on its copies. For each frame it adds to
 * paced.log how many milliseconds after its release it was done.
 *
 * usage: paced WORK_MS [sessions COUNT | lock MS | memory MB] */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

static long microseconds_on(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

static int open_file(const char *name) {
    return open(name, O_WRONLY | O_CREAT | O_APPEND, 0644);
}

static void take_session(long count) {
    for (long i = 0; i < count; i++) {
        char name[32];
        snprintf(name, sizeof name, "session%ld", i);
        if (flock(open_file(name), LOCK_EX | LOCK_NB) == 0)
            return;
    }
    fputs("no session is free\n", stderr);
    exit(7);
}

int main(int count, char **words) {
    const long work = count > 1 ? 1000 * strtol(words[1], NULL, 10) : 0;
    const char *const limit = count > 3 ? words[2] : "";
    const long amount = count > 3 ? strtol(words[3], NULL, 10) : 0;
    if (strcmp(limit, "sessions") == 0)
        take_session(amount);
    if (strcmp(limit, "memory") == 0 &&
        mmap(NULL, (size_t)amount * 1000000, PROT_READ | PROT_WRITE,
             MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1, 0) == MAP_FAILED)
        return 1;
    const int lock = strcmp(limit, "lock") == 0 ? open_file("lock") : -1;
    const int log = open_file("paced.log");
    const long start = microseconds_on(CLOCK_MONOTONIC);
    for (long release = start; release < start + 60000000; release += 100000) {
        clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME,
                        &(struct timespec){release / 1000000, release % 1000000 * 1000}, NULL);
        const long until = microseconds_on(CLOCK_THREAD_CPUTIME_ID) + work;
        while (microseconds_on(CLOCK_THREAD_CPUTIME_ID) < until)
            continue;
        if (lock >= 0) {
            flock(lock, LOCK_EX);
            usleep((useconds_t)(1000 * amount));
            flock(lock, LOCK_UN);
        }
        dprintf(log, "%ld\n", (microseconds_on(CLOCK_MONOTONIC) - release) / 1000);
    }
    return 0;
}
