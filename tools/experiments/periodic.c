/* A program of three threads that logs the CPU time of each of its own frames, to hold `record` to.
 * Its clock runs 0.05% slow, as that of a camera may. usage: periodic FRAMES >LOG */
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum {
    THREADS = 3,
    PERIOD = 40020000 /* ns */
};

typedef struct frame {
    pthread_barrier_t begin, end;
    uint64_t rounds;
} frame;

static int64_t now_on(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

static uint64_t next_random(uint64_t state) {
    return state * 6364136223846793005U + 1442695040888963407U;
}

/* It reads no clock, since that would bring the kernel's accounts up to date. */
static void do_part(frame *shared) {
    pthread_barrier_wait(&shared->begin);
    volatile uint64_t state = 1;
    for (uint64_t round = 0; round < shared->rounds; round++)
        state = next_random(state);
    pthread_barrier_wait(&shared->end);
}

static void *help(void *shared) {
    while (shared)
        do_part(shared);
    return NULL;
}

int main(int argc, char **argv) {
    static frame shared;
    const long frames = argc > 1 ? strtol(argv[1], NULL, 10) : 500;
    pthread_barrier_init(&shared.begin, NULL, THREADS);
    pthread_barrier_init(&shared.end, NULL, THREADS);
    pthread_t helper;
    for (int i = 1; i < THREADS; i++)
        if (pthread_create(&helper, NULL, help, &shared) != 0)
            return EXIT_FAILURE;
    puts("cpu_ns");
    uint64_t random = 1;
    int64_t release = now_on(CLOCK_MONOTONIC);
    int64_t before = now_on(CLOCK_PROCESS_CPUTIME_ID);
    for (long i = 0; i < frames; i++) {
        random = next_random(random);
        shared.rounds = (1000000 + (random >> 33) % 1500000) * (i % 12 == 0 ? 3 : 1);
        do_part(&shared);
        release += PERIOD;
        clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME,
                        &(struct timespec){release / 1000000000, release % 1000000000}, NULL);
        const int64_t used = now_on(CLOCK_PROCESS_CPUTIME_ID);
        printf("%lld\n", (long long)(used - before));
        before = used;
    }
    return EXIT_SUCCESS;
}
