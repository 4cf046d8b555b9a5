#include "pool/fair_share.h"
#include "pool/plain.h"

#include <criterion/criterion.h>
#include <math.h>

enum {
    STREAMS = 12,
    JOBS = 60
};

typedef struct job {
    double release, work, end;
} job;

typedef struct workload {
    qo_stream_shape shapes[STREAMS];
    job jobs[STREAMS][JOBS];
    int count;
    double cpus;
} workload;

/* Few weights and threads, so that streams share classes. */
static void draw_workload(rng *from, workload *made) {
    made->count = random_int(from, 1, STREAMS);
    made->cpus = 0.5 + 8 * random_unit(from);
    for (int i = 0; i < made->count; i++) {
        made->shapes[i] = (qo_stream_shape){random_int(from, 1, 3) * 7, random_int(from, 1, 3),
                                            random_int(from, 0, 3) ? 1 : 3};
        double release = 0;
        for (int k = 0; k < JOBS; k++)
            made->jobs[i][k] = (job){release += 20 * random_unit(from), 12 * random_unit(from), 0};
    }
}

static void end_plainly(workload *of) {
    int heads[STREAMS] = {0};
    double done[STREAMS] = {0};
    for (double now = 0, next = 0; isfinite(next); now = next) {
        double weights[STREAMS];
        double threads[STREAMS];
        double rates[STREAMS];
        int busy[STREAMS];
        int count = 0;
        next = INFINITY;
        for (int i = 0; i < of->count; i++) {
            const double release = heads[i] < JOBS ? of->jobs[i][heads[i]].release : INFINITY;
            next = release > now ? fmin(next, release) : next;
            weights[count] = of->shapes[i].weight * of->shapes[i].copies;
            threads[count] = of->shapes[i].threads * of->shapes[i].copies;
            busy[count] = i;
            count += release <= now;
        }
        plain_rates(weights, threads, count, of->cpus, rates);
        for (int k = 0; k < count; k++) {
            const int i = busy[k];
            rates[k] /= of->shapes[i].copies;
            next = fmin(next, now + (of->jobs[i][heads[i]].work - done[i]) / rates[k]);
        }
        for (int k = 0; k < count; k++) {
            const int i = busy[k];
            done[i] += rates[k] * (next - now);
            if (done[i] > of->jobs[i][heads[i]].work - 1e-10) {
                of->jobs[i][heads[i]++].end = next;
                done[i] = 0;
            }
        }
    }
}

Test(fair_share, ends_each_job_when_a_plain_simulation_does) {
    rng from = {21};
    for (int round = 0; round < 300; round++) {
        workload drawn;
        draw_workload(&from, &drawn);
        end_plainly(&drawn);
        qo_arena arena = {0};
        qo_fair_share *const scheduler =
            qo_fair_share_new(drawn.shapes, (size_t)drawn.count, drawn.cpus, &arena);
        for (size_t i = 0; i < (size_t)drawn.count; i++)
            qo_fair_share_give(scheduler, i, drawn.jobs[i][0].release, drawn.jobs[i][0].work);
        int heads[STREAMS] = {0};
        int ended = 0;
        double worst = 0;
        size_t i = 0;
        for (double time = 0; qo_fair_share_run(scheduler, 1e6, &i, &time); ended++) {
            worst = fmax(worst, fabs(time - drawn.jobs[i][heads[i]].end));
            const job next = ++heads[i] < JOBS ? drawn.jobs[i][heads[i]] : (job){1e9, 1, 0};
            qo_fair_share_give(scheduler, i, next.release, next.work);
        }
        cr_assert_eq(ended, drawn.count * JOBS, "round %d", round);
        cr_assert_lt(worst, 1e-7, "round %d: %g", round, worst);
        qo_arena_clear(&arena);
    }
}
