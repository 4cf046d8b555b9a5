#ifndef TESTS_REPORT_FIXTURE_H
#define TESTS_REPORT_FIXTURE_H

#include <criterion/criterion.h>

#include <string.h>

/* One job in a server period, of 2 ms in 90% of cases and else of 4 ms. */
#define SCENARIO                                                                                   \
    "name: Bench\n"                                                                                \
    "resolution: 100us\n"                                                                          \
    "platform: {bandwidth: 50%}\n"                                                                 \
    "defaults: {period: 10ms, min_probability: 50%}\n"                                             \
    "tasks:\n"                                                                                     \
    "  - {name: mixed, execution: {pmf: [[2, 0.9], [4, 0.1]], unit: ms}}\n"                        \
    "  - {name: steady, execution: {constant: 1ms}}\n"

#define EXPECT_IN(page, part) cr_expect(strstr(page, part), "the page lacks: %s", part)
#define EXPECT_NOT_IN(page, part) cr_expect(!strstr(page, part), "the page has: %s", part)

static inline size_t occurrences(const char *page, const char *part) {
    size_t count = 0;
    for (const char *at = page; (at = strstr(at, part)); at++)
        count++;
    return count;
}

#endif
