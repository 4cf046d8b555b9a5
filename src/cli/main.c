#include "arguments.h"
#include "destination.h"
#include "program/progress.h"

#include <inttypes.h>
#include <malloc.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>

enum {
    MOST_JOBS = 1024
};

#if defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
enum {
    HUGE_PAGE = 2 << 20,
    SMALL_JOB = 2 * HUGE_PAGE,
    LARGEST_BLOCK = 8 << 20, /* larger ones get a mapping of their own */
    HEAP = 256 << 20,
    USUAL_PAD = 128 << 10
};

static bool is_limited(int resource) {
    struct rlimit limit;
    return getrlimit((__rlimit_resource_t)resource, &limit) != 0 || limit.rlim_cur != RLIM_INFINITY;
}

/* In a virtual machine, first touching its memory can take a third of the time of a job with long
 * traces. So the heap is grown once, which takes only addresses, and the kernel is asked for huge
 * pages in all but its start, where a small job stays. It changes nothing where the system does not
 * allow it. */
static void prepare_heap(void) {
    if (is_limited(RLIMIT_AS) || is_limited(RLIMIT_DATA))
        return;
    mallopt(M_MMAP_THRESHOLD, LARGEST_BLOCK);
    mallopt(M_TRIM_THRESHOLD, 2 * HEAP);
    mallopt(M_TOP_PAD, HEAP);
    char *volatile const first = malloc(HUGE_PAGE);
    mallopt(M_TOP_PAD, USUAL_PAD);
    if (first)
        madvise(first + SMALL_JOB + (HUGE_PAGE - (uintptr_t)first % HUGE_PAGE),
                HEAP - SMALL_JOB - HUGE_PAGE, MADV_HUGEPAGE);
    free(first);
}
#else
static void prepare_heap(void) {
}
#endif

static void print_stats(const qo_call *call) {
    static const char *const counters[] = {[QOSOPT_COUNT_THREADS] = "threads",
                                           [QOSOPT_COUNT_EVALUATIONS] = "evaluations",
                                           [QOSOPT_COUNT_ESTIMATES] = "estimates",
                                           [QOSOPT_COUNT_CACHE_HITS] = "cache hits",
                                           [QOSOPT_COUNT_LINEAR_PROGRAMS] = "linear programmes"};
    qo_progress_print_usage();
    for (size_t i = 0; i < sizeof counters / sizeof *counters; i++)
        qo_say("%-18s %" PRIu64, counters[i],
               qosopt_context_counter(call->context, (qosopt_counter)i));
}

static qo_exit run(qo_call *call) {
    if (qo_value_of(call, &qo_option_help))
        return qo_print_help(call);
    if (qo_value_of(call, &qo_option_version))
        return qo_print_version();

    size_t jobs = 0;
    QO_STEP(qo_whole_number_of(call, &qo_option_jobs, MOST_JOBS, &jobs));
    QO_STEP(qo_protect_operands(call));
    qosopt_context_set_jobs(call->context, jobs);

    qo_progress_start(qo_value_of(call, &qo_option_quiet));
    qo_progress_spin(call->command->name, call->context);
    const qo_exit code = call->command->run(call);
    qo_progress_stop();
    if (qo_value_of(call, &qo_option_stats) && code != QO_EXIT_BAD_INPUT)
        print_stats(call);
    return code;
}

int main(int argc, char **argv) {
    prepare_heap();
    /* A closed pipe or a limit on file size then fails the write, which is reported. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    // NOLINTNEXTLINE(bugprone-signal-handler): it calls only write and _exit
    signal(SIGABRT, qo_on_abort);

    qo_call call = {.context = qosopt_context_new()};
    if (!call.context)
        return (int)qo_out_of_memory();
    qo_exit code = qo_parse_arguments(&call, argv + 1, argc > 0 ? (size_t)argc - 1 : 0);
    if (code == QO_EXIT_DONE)
        code = run(&call);
    qo_call_clear(&call);
    qosopt_context_free(call.context);
    return (int)code;
}
