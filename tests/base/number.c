#include "base/number.h"

#include <criterion/criterion.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static void expect_label(qo_label label, const char *wanted) {
    cr_expect_str_eq(label.text, wanted, "'%s' is not '%s'", label.text, wanted);
}

Test(output_number, exact_numbers_are_short) {
    expect_label(qo_show_exact(0.95), "0.95");
    expect_label(qo_show_exact(0.4 + 0.55), "0.9500000000000001");
    expect_label(qo_show_exact(0.1 + 0.2), "0.30000000000000004");
    expect_label(qo_show_exact(1 - 0x1p-53), "0.9999999999999999");
    expect_label(qo_show_exact(4000), "4000");
    expect_label(qo_show_exact(-0.0), "0");
    expect_label(qo_show_exact(DBL_TRUE_MIN), "5e-324");
}

Test(output_number, times_are_exact_microseconds) {
    expect_label(qo_show_microseconds(30 * QO_MS), "30000");
    expect_label(qo_show_microseconds(33366700), "33366.7");
    expect_label(qo_show_microseconds(1), "0.001");
    expect_label(qo_show_microseconds(0), "0");
    expect_label(qo_show_microseconds(-500), "-0.5");
    expect_label(qo_show_microseconds(QO_MAX_TIME - 1), "99999999999.999");
}

Test(output_number, only_certainty_is_100_percent) {
    expect_label(qo_show_probability(1, 2), "100%");
    expect_label(qo_show_probability(0.9999999, 2), "99.99%");
    expect_label(qo_show_probability(1 - 0x1p-53, 6), "99.999999%");
    expect_label(qo_show_probability(0.958399, 2), "95.83%");
    expect_label(qo_show_probability(nextafter(0.9, 0), 2), "90.00%");
    expect_label(qo_show_probability(0, 2), "0.00%");
    expect_label(qo_show_digits(1 - 0x1p-53, 5, QO_DOWNWARD), "0.99999");
}

Test(output_number, misses_round_up_and_odds_down) {
    expect_label(qo_show_miss(0.041601), "0.0417");
    expect_label(qo_show_miss(0.1), "0.1");
    expect_label(qo_show_miss(5.0441e-13), "5.05e-13");
    expect_label(qo_show_miss(0), "0");
    expect_label(qo_show_miss(DBL_TRUE_MIN), "1e-290");
    expect_label(qo_show_odds(0), "never");
    expect_label(qo_show_odds(1), "1 in 1");
    expect_label(qo_show_odds(0.257), "1 in 3.8");
    expect_label(qo_show_odds(0.0401), "1 in 24");
    expect_label(qo_show_odds(0.0010000001), "1 in 999");
    expect_label(qo_show_odds(1e-3), "1 in 1,000");
    expect_label(qo_show_odds(1.0001e-6), "1 in 999,000");
    expect_label(qo_show_odds(1e-9), "1 in a billion");
    expect_label(qo_show_odds(5.0441e-13), "under 1 in a billion");
    expect_label(qo_show_odds(5.0441e-7), "1 in 1.98 million");
    expect_label(qo_show_cpus(3.6, QO_UPWARD), "3.6 CPUs");
    expect_label(qo_show_cpus(1.2001, QO_UPWARD), "1.21 CPUs");
    expect_label(qo_show_cpus(1.0099, QO_DOWNWARD), "1 CPU");
}

Test(output_number, digits_round_the_asked_way_at_either_sign) {
    expect_label(qo_show_digits(41.56199, 5, QO_DOWNWARD), "41.561");
    expect_label(qo_show_digits(41.56101, 5, QO_UPWARD), "41.562");
    expect_label(qo_show_digits(39.6, 5, QO_DOWNWARD), "39.6");
    expect_label(qo_show_digits(-41.56101, 5, QO_DOWNWARD), "-41.562");
    expect_label(qo_show_digits(-41.56199, 5, QO_UPWARD), "-41.561");
    expect_label(qo_show_digits(1234567, 5, QO_DOWNWARD), "1234500");
}

Test(output_number, shares_ignore_the_error_of_a_sum) {
    expect_label(qo_show_share(0.4 + 0.55, 2, QO_UPWARD), "95.00%");
    expect_label(qo_show_share(0.95 - 0.9, 2, QO_DOWNWARD), "5.00%");
    expect_label(qo_show_share(0.950001, 2, QO_UPWARD), "95.01%");
    expect_label(qo_show_share(1e-15, 2, QO_UPWARD), "0.01%");
}

Test(output_number, random_values_are_safe_and_tight) {
    unsigned short seed[3] = {1, 2, 3};
    for (int i = 0; i < 3000; i++) {
        const double miss = pow(10, -(i % 2 ? 3 : 280) * erand48(seed));
        const double shown = strtod(qo_show_miss(miss).text, NULL);
        const double percent = strtod(qo_show_probability(1 - miss, 4).text, NULL);
        cr_assert(strtod(qo_show_exact(miss).text, NULL) == miss && shown >= miss &&
                      shown <= miss * 1.01 && percent <= 100 * (1 - miss) &&
                      percent >= 100 * (1 - miss) - 1e-4,
                  "at %.17g", miss);
    }
}
