/* Linked into qosopt-profile in place of src/video/timing.c, for tests of what follows from the
 * times. On a real clock, one slow moment can make any frame the costliest. */
#include "video/profile.h"

#include <stdlib.h>

size_t qo_count_turns(const qo_profile *profiles, size_t count) {
    (void)profiles;
    return count;
}

/* A frame takes 40us, and 1us more for every 100 bytes. */
qosopt_status qo_measure_times(qo_profile *profiles, size_t count, const qo_settings *settings,
                               qo_error *error) {
    (void)settings;
    for (qo_profile *each = profiles; each < profiles + count; each++) {
        each->jobs = each->sequence.count;
        each->margin = 1;
        each->times = calloc(each->jobs, sizeof *each->times);
        each->fastest = calloc(each->jobs, sizeof *each->fastest);
        if (!each->times || !each->fastest)
            return qo_no_memory(error);
        for (size_t job = 0; job < each->jobs; job++)
            each->times[job] = each->fastest[job] = 40 + each->sequence.jobs[job].bytes / 100;
    }
    return QOSOPT_OK;
}
