/* In a virtual machine, first touching its memory can take a third of the time of a job with long
 * traces. So the heap is grown once, which takes only addresses, and the kernel is asked for huge
 * pages in all but its start, where a small job stays. */
#include "heap.h"

#include <malloc.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>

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

void qo_prepare_heap(void) {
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

void qo_prepare_heap(void) {
}

#endif
