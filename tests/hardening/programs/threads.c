/* Work for ThreadSanitizer to watch: the pool, then every journey in several contexts at once, each
 * with threads of its own, on one document and one scenario. All must agree with a lone thread. */
#include "journeys.h"

#include "base/pool.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum {
    WORKERS = 5,
    ITEMS = 40,
    CONTEXTS = 3
};

/* Plain counters: only the pool's own ordering keeps them from racing. */
typedef struct tally {
    size_t by_item[ITEMS];
    size_t by_worker[WORKERS];
    size_t first_to_fail;
} tally;

static qosopt_status count(void *data, size_t item, size_t worker, qo_error *error) {
    tally *const counts = data;
    counts->by_item[item]++;
    counts->by_worker[worker]++;
    return item >= counts->first_to_fail ? qo_failed(error, "%zu", item) : QOSOPT_OK;
}

static void exercise_pool(void) {
    qo_pool *const pool = qo_pool_new();
    for (size_t round = 0; round < 400; round++) {
        if (round % 50 == 0)
            qo_pool_resize(pool, WORKERS - round / 50 % 4);
        const size_t items = round % ITEMS + 1;
        tally counts = {.first_to_fail = round % 3 == 0 ? items / 2 : items};
        qo_error error;
        const bool failed = qo_pool_run(pool, items, count, &counts, &error) != QOSOPT_OK;
        journey_require(failed == (counts.first_to_fail < items), "the pool lost a failure");
        journey_require(!failed || strtoul(error.message, NULL, 10) == counts.first_to_fail,
                        "the pool reported a failure other than the first");
        for (size_t i = 0; i < counts.first_to_fail; i++)
            journey_require(counts.by_item[i] == 1, "an item did not run exactly once");
    }
    qo_pool_free(pool);
}

typedef struct traveller {
    const journey *which;
    const luggage *given;
    size_t jobs;
    char *diary;
    pthread_t thread;
} traveller;

static void *travel(void *data) {
    traveller *const self = data;
    qosopt_context *const context = qosopt_context_new();
    qosopt_context_set_jobs(context, self->jobs);
    const qosopt_status status = journey_run(self->which, context, self->given, &self->diary);
    journey_require(status == QOSOPT_OK, qosopt_context_error(context));
    qosopt_context_free(context);
    return NULL;
}

/* The lone thread goes last, so that it cannot have set up anything for the others. */
static void travel_together(const journey *which) {
    luggage given = journey_pack(which);
    traveller party[CONTEXTS];
    for (size_t i = 0; i < CONTEXTS; i++) {
        party[i] = (traveller){.which = which, .given = &given, .jobs = i + 2};
        journey_require(pthread_create(&party[i].thread, NULL, travel, &party[i]) == 0,
                        "cannot start a thread");
    }
    for (size_t i = 0; i < CONTEXTS; i++)
        pthread_join(party[i].thread, NULL);
    traveller alone = {.which = which, .given = &given, .jobs = 1};
    travel(&alone);
    for (size_t i = 0; i < CONTEXTS; i++) {
        if (strcmp(party[i].diary, alone.diary) != 0) {
            fprintf(stderr, "%s differs on %zu threads\n", which->name, party[i].jobs);
            exit(1);
        }
        free(party[i].diary);
    }
    free(alone.diary);
    journey_unpack(&given);
}

int main(void) {
    journeys_begin();
    exercise_pool();
    size_t made = 0;
    for (; journeys[made].name; made++)
        travel_together(&journeys[made]);
    printf("The pool and %zu journeys in %d contexts at once agree with one thread\n", made,
           CONTEXTS);
    return 0;
}
