/* The verdict on what a kernel admits, for kernels and machines that are not this one. */
#include "platform/deadline/deadline.h"

#include "support/outcome.h"

#include <criterion/criterion.h>
#include <string.h>

/* The probe gives the nanoseconds that it booked, over its period of 10ms. */
static void expect_finding(int cpus, int percent, const qosopt_result *result, qo_severity severity,
                           const char *text) {
    qosopt_host_check check = {.cpus = cpus, .admitted = cpus * percent * 1e5 / 1e7};
    qo_check_bandwidth(&check, result);
    cr_assert_eq(check.count, 1);
    cr_expect(check.findings[0].severity == severity && strstr(check.findings[0].text, text),
              "%d CPUs: %s", cpus, check.findings[0].text);
}

Test(host_check, only_a_kernel_that_admits_under_the_default_cap_gets_a_warning) {
    for (int cpus = 1; cpus <= 256; cpus++) {
        expect_finding(cpus, 85, NULL, QO_DOUBTFUL, "85.00% of each CPU");
        expect_finding(cpus, 90, NULL, QO_FINE, "90.00% of each CPU");
        expect_finding(cpus, 95, NULL, QO_FINE, "95.00% of each CPU");
    }
}

Test(host_check, the_fullest_cpu_must_fit_when_tasks_are_pinned) {
    static const char yaml[] = "platform: {cpus: 2}\n"
                               "defaults: {period: 10ms, execution: {constant: 1ms}}\n"
                               "tasks: [{name: a, cpu: 0, budget: 9ms}%s]";
    qosopt_result *const two =
        outcome_of(NULL, qosopt_analyse, yaml, ", {name: b, cpu: 1, budget: 1ms}");
    expect_finding(4, 85, two, QO_FATAL, "need 90.00% of their fullest CPU, and 1 CPU in all");
    expect_finding(4, 90, two, QO_FINE, "90.00% of their fullest CPU");
    qosopt_result_free(two);
    qosopt_result *const one = outcome_of(NULL, qosopt_analyse, yaml, "");
    expect_finding(1, 85, one, QO_FATAL, "need 0.9 CPUs in all");
    expect_finding(2, 85, one, QO_FINE, "need 0.9 CPUs in all");
    qosopt_result_free(one);
}
