#include "optimiser/glpk.h"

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

typedef struct search_limits {
    int nodes_left;
    bool first_will_do;
} search_limits;

static void watch(glp_tree *tree, void *data) {
    search_limits *const limits = data;
    const int reason = glp_ios_reason(tree);
    if ((reason == GLP_IBINGO && limits->first_will_do) ||
        (reason == GLP_ISELECT && limits->nodes_left-- <= 0))
        glp_ios_terminate(tree);
}

bool qo_solve_linear_program(glp_prob *linear_program, bool dual) {
    glp_smcp simplex;
    glp_init_smcp(&simplex);
    simplex.msg_lev = GLP_MSG_OFF;
    simplex.it_lim = 100 * glp_get_num_rows(linear_program) + 10000;
    simplex.meth = (const int[]){GLP_PRIMAL, GLP_DUALP}[dual];
    simplex.r_test = (const int[]){GLP_RT_HAR, GLP_RT_FLIP}[dual];
    return glp_simplex(linear_program, &simplex) == 0;
}

qo_search_end qo_branch_and_bound(glp_prob *linear_program, int most_nodes, bool first_will_do) {
    if (!qo_solve_linear_program(linear_program, false))
        return QO_GAVE_UP;
    if (glp_get_status(linear_program) == GLP_NOFEAS)
        return QO_NO_SOLUTION;

    search_limits limits = {most_nodes, first_will_do};
    glp_iocp options;
    glp_init_iocp(&options);
    options.msg_lev = GLP_MSG_OFF;
    options.tol_int = 1e-9;
    options.tol_obj = 1e-10;
    options.bt_tech = first_will_do ? GLP_BT_DFS : GLP_BT_BLB;
    options.br_tech = first_will_do ? GLP_BR_MFV : GLP_BR_DTH;
    /* The simplex method can stall within one node, where only a limit on time reaches it. */
    options.tm_lim = 60000;
    options.cb_func = watch;
    options.cb_info = &limits;
    /* It fails when stopped early, or without an optimal basis. Success means a full search. */
    if (glp_intopt(linear_program, &options) != 0)
        return glp_mip_status(linear_program) == GLP_FEAS ? QO_SOME_SOLUTION : QO_GAVE_UP;
    return glp_mip_status(linear_program) == GLP_OPT ? QO_BEST_SOLUTION : QO_NO_SOLUTION;
}

qosopt_status qo_with_glpk(const qo_worker *worker, qo_linear_job job, void *data) {
    call work = {.job = job, .data = data};
    worker->context->counters[QOSOPT_COUNT_LINEAR_PROGRAMS]++;
    run(&work);
    /* The host program has GLPK objects on this thread, and they must survive. */
    pthread_t thread;
    if (work.environment == ALREADY_IN_USE && pthread_create(&thread, NULL, run, &work) == 0)
        pthread_join(thread, NULL);
    return work.finished ? QOSOPT_OK
                         : qo_failed(worker->error, "GLPK gave up, most likely for lack of memory");
}
