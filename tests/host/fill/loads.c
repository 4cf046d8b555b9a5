/* What is taken from readings and from the kernel's files, where those are made up. */
#include "host/fill/loads.h"

#include "host/fill/memory.h"
#include "support/random.h"
#include "support/scratch.h"

#include <criterion/criterion.h>
#include <math.h>
#include <sys/stat.h>

TestSuite(fill_loads, .init = qo_scratch_enter, .fini = qo_scratch_leave);

enum {
    COPIES = 4,
    SECONDS = 150,
    READINGS = 100 * SECONDS + 1
};

static const qo_pace PACE = {0.04, 0.12, 0.01, 0.001, 1, 1, 0.004, false};

/* Each second's jobs take from 3 to 7 ms, and `shared` of their variance is common to all. */
static void make_copies(qo_copy *copies, double shared) {
    rng from = {5};
    double common[SECONDS];
    for (int second = 0; second < SECONDS; second++)
        common[second] = random_unit(&from) - 0.5;
    for (int copy = 0; copy < COPIES; copy++) {
        qo_reading *const readings = calloc(READINGS, sizeof *readings);
        cr_assert(readings);
        double job = 0;
        for (int i = 1; i < READINGS; i++) {
            if (i % 100 == 1)
                job = 0.005 + 0.002 * (sqrt(shared) * common[i / 100] +
                                       sqrt(1 - shared) * (random_unit(&from) - 0.5));
            readings[i] =
                (qo_reading){.at = i * 0.01, .cpu = i % 4 == copy ? (float)job : 0, .steady = true};
        }
        copies[copy] = (qo_copy){.readings = readings, .count = READINGS};
    }
}

static void free_copies(qo_copy *copies) {
    for (int copy = 0; copy < COPIES; copy++)
        free(copies[copy].readings);
}

Test(fill_loads, shared_spells_are_the_common_part_of_the_variance) {
    for (int quarters = 0; quarters <= 4; quarters++) {
        qo_copy copies[COPIES];
        double found = NAN;
        make_copies(copies, quarters / 4.0);
        cr_assert(qo_shared_spells(copies, COPIES, &PACE, &found));
        cr_expect_float_eq(found, quarters / 4.0, 0.1);
        cr_assert(qo_shared_spells(copies, 1, &PACE, &found));
        cr_expect_eq(found, 1);
        free_copies(copies);
    }
}

Test(fill_loads, jobs_are_whole_and_leave_out_a_restart) {
    qo_copy copies[COPIES];
    make_copies(copies, 0.5);
    for (int i = 1000; i < 1400; i++)
        copies[1].readings[i] = (qo_reading){.at = i * 0.01, .cpu = 0.01F};
    double *jobs = NULL;
    size_t count = 0;
    cr_assert(qo_join_jobs(copies, COPIES, &PACE, &jobs, &count));
    cr_expect_float_eq((double)count, COPIES * SECONDS * 25 - 100, 15);
    for (size_t i = 0; i < count; i++)
        cr_assert(jobs[i] > 3e6 && jobs[i] < 7e6, "job %zu takes %g ns", i, jobs[i]);
    free(jobs);
    free_copies(copies);
}

Test(fill_loads, the_tightest_memory_limit_counts) {
    qo_scratch_write("meminfo", "MemTotal:  1000000 kB\nMemFree: 5 kB\nMemAvailable:  600000 kB\n");
    cr_assert(mkdir("top", 0755) == 0 && mkdir("top/ours", 0755) == 0);
    qo_scratch_write("top/ours/memory.current", "100\n");
    qo_scratch_write("top/ours/memory.max", "max\n");
    qo_memory memory = qo_memory_left("meminfo", qo_path_of("top/ours"));
    cr_expect(memory.left == 614400000 && memory.reserve == 102400000);

    qo_scratch_write("top/memory.current", "7000\n");
    qo_scratch_write("top/memory.max", "20000\n");
    qo_scratch_write("top/memory.high", "10000\n");
    qo_scratch_write("top/memory.stat", "anon 5000\ninactive_file 2000\n");
    memory = qo_memory_left("meminfo", qo_path_of("top/ours"));
    cr_expect(memory.left == 5000 && memory.reserve == 1000);

    cr_assert_eq(mkdir("v1", 0755), 0);
    qo_scratch_write("v1/memory.usage_in_bytes", "3000\n");
    qo_scratch_write("v1/memory.limit_in_bytes", "4000\n");
    qo_scratch_write("v1/memory.stat", "inactive_file 1\ntotal_inactive_file 500\n");
    cr_expect_eq(qo_memory_left("meminfo", qo_path_of("v1")).left, 1500);
}
