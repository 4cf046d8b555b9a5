#include "optimiser/linear.h"

#include <pthread.h>
#include <setjmp.h>

/* What glp_init_env returns. */
enum {
    STARTED = 0,
    ALREADY_IN_USE = 1
};

typedef struct call {
    qo_linear_job job;
    void *data;
    int environment;
    bool finished;
    jmp_buf escape;
} call;

static int swallow(void *data, const char *text) {
    (void)data;
    (void)text;
    return 1;
}

static void escape(void *data) {
    longjmp(((call *)data)->escape, 1);
}

static void *run(void *data) {
    call *const work = data;
    work->environment = glp_init_env();
    if (work->environment != STARTED)
        return NULL;
    if (setjmp(work->escape) == 0) {
        glp_term_hook(swallow, NULL);
        glp_error_hook(escape, work);
        work->job(glp_create_prob(), work->data);
        work->finished = true;
    }
    glp_free_env();
    return NULL;
}

qosopt_status qo_with_glpk(const qo_lane *lane, qo_linear_job job, void *data) {
    call work = {.job = job, .data = data};
    lane->context->counters[QOSOPT_COUNT_LINEAR_PROGRAMS]++;
    run(&work);
    /* The host program has GLPK objects on this thread, and they must survive. */
    pthread_t thread;
    if (work.environment == ALREADY_IN_USE && pthread_create(&thread, NULL, run, &work) == 0)
        pthread_join(thread, NULL);
    return work.finished ? QOSOPT_OK
                         : qo_failed(lane->error, "GLPK gave up, most likely for lack of memory");
}
