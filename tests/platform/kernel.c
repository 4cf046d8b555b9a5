#include "platform/deadline/deadline.h"

#include "support/outcome.h"

#include <criterion/criterion.h>

/* `refusal` and `warning` are parts of the only note of each kind, or NULL for none. */
static void expect_check(const char *platform, const char *tasks, const char *refusal,
                         const char *warning) {
    qosopt_result *const result =
        outcome_of(NULL, qosopt_analyse,
                   "platform: {%s}\ndefaults: {period: 30ms, execution: {constant: 1us}}\n"
                   "tasks: [%s]",
                   platform, tasks);
    qo_kernel_check check = {0};
    qo_error error;
    cr_assert_eq(qo_check_kernel(result, &check, &error), QOSOPT_OK);
    cr_expect_eq(check.refusals.count, refusal != NULL, "%s", tasks);
    cr_expect_eq(check.warnings.count, warning != NULL, "%s", tasks);
    cr_expect(!refusal || has_note(&check.refusals, refusal), "%s", tasks);
    cr_expect(!warning || has_note(&check.warnings, warning), "%s", tasks);
    qo_kernel_check_clear(&check);
    qosopt_result_free(result);
}

Test(platform_kernel, times_have_limits) {
    expect_check("", "{name: a, budget: 1024ns}", NULL, NULL);
    expect_check("", "{name: a, budget: 1023ns, count: 3}", "least runtime is 1024ns", NULL);
    expect_check("", "{name: a, budget: 2us, period: 100us}", NULL, NULL);
    expect_check("", "{name: a, budget: 2us, period: 99999ns}", "least period", NULL);
    expect_check("", "{name: a, budget: 2us, period: 4194304us}", NULL, NULL);
    expect_check("", "{name: a, budget: 2us, period: 4194305us}", "longest period", NULL);
}

Test(platform_kernel, loads_that_only_some_kernels_admit_get_a_warning) {
    expect_check("", "{name: a, budget: 8.5ms, count: 3}", NULL, NULL);
    expect_check("", "{name: a, budget: 9ms, count: 3}", NULL, "7.0 and 7.1 admit 85%");
    expect_check("bandwidth: 95%", "{name: a, budget: 8.5ms, count: 3}", NULL, "The cap is 95%");
    expect_check("bandwidth: 95%", "{name: a, budget: 27001us}", NULL, "booked to 90.004%");
    expect_check("bandwidth: 100%", "{name: a, budget: 28500030ns}", "booked to 95.001%", NULL);
    expect_check("bandwidth: 95%", "{name: a, budget: 9.5ms, count: 3}", NULL, "6.x admit 90%");
    expect_check("bandwidth: 100%", "{name: a, budget: 28501us}", "over 996147", NULL);
    expect_check("bandwidth: 100%, cpus: 3", "{name: a, budget: 29ms, count: 2}", "2 CPUs", NULL);
}

Test(platform_kernel, the_tick_matters_only_on_a_shared_cpu) {
    expect_check("", "{name: a, budget: 1ms, period: 5ms}", NULL, NULL);
    expect_check("", "{name: a, budget: 1ms, period: 5ms}, {name: b, budget: 1ms}", NULL,
                 "HRTICK_DL");
}

Test(platform_kernel, any_split_of_exactly_the_limit_is_admitted) {
    for (qosopt_time period = QO_KERNEL_MIN_PERIOD; period < QO_KERNEL_MAX_PERIOD; period *= 3) {
        for (qosopt_time first = 1; first < period * 9 / 10; first += period / 97) {
            const int64_t units = qo_kernel_units(first, period);
            const int64_t at_90 = units + qo_kernel_units(period * 9 / 10 - first, period);
            const int64_t at_95 = units + qo_kernel_units(period * 19 / 20 - first, period);
            cr_assert_eq(qo_kernel_admission(at_90), QO_ADMITTED_AT_90);
            cr_assert_eq(qo_kernel_admission(at_95), QO_ADMITTED_AT_95);
        }
    }
    cr_expect_eq(qo_kernel_units(QO_MAX_TIME / 2, QO_MAX_TIME), 1 << 19);
}
