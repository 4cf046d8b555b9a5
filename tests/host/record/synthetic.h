/* Samples of made-up programs, as the kernel would show them: a running thread's time appears only
 * at each tick, and when it stops. Times are in seconds. */
#ifndef QO_TESTS_HOST_RECORD_SYNTHETIC_H
#define QO_TESTS_HOST_RECORD_SYNTHETIC_H

#include "host/record/interpret.h"
#include "support/random.h"

/* One thread. */
typedef struct paced {
    double fps, cost;
    double from, until; /* `until` is 0 for the whole recording */
    int group;          /* every so many frames, one costs `heavy` */
    double heavy;
    double spread;     /* of the costs, as a share of them */
    double jitter;     /* the most by which it wakes late */
    double preemption; /* the chance of losing the CPU at a wake-up or a tick, for up to 4 ms */
    bool forks;        /* each frame is a child, whose time is found by a search */
} paced;

qo_samples blank_samples(double seconds, qosopt_time period);
void add_thread(qo_samples *samples, paced thread, rng *from);

/* Keeps one reading in every `stride`. */
void skip_readings(qo_samples *samples, size_t stride);

/* Each reading starts a stall of up to 4 ms with this chance. */
void miss_readings(qo_samples *samples, double chance, rng *from);

/* Frees the samples. */
qo_recorded interpreted(qo_samples samples, qosopt_time period);

bool warns(const qo_recorded *recorded, const char *text);
double fps_of(const qo_recorded *recorded);
double millicores_of(const qo_recorded *recorded);

#endif
