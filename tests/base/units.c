#include "base/units.h"

#include <criterion/criterion.h>

Test(units, rounding_ignores_representation_error) {
    cr_assert_eq(qo_round_up(1.1 * 1000), 1100);
    cr_assert_eq(qo_round_up(1100.001), 1101);
    cr_assert_eq(qo_round_up(0), 0);
    cr_assert_eq(qo_round_up(1e-300), 1);
    cr_assert_eq(qo_round_down(0.29 * 100), 29);
    cr_assert_eq(qo_round_down(28.9999), 28);
}

Test(units, times_are_shown_exactly) {
    cr_assert_str_eq(qo_show_time(30 * QO_MS).text, "30ms");
    cr_assert_str_eq(qo_show_time(3460 * QO_US).text, "3460us");
    cr_assert_str_eq(qo_show_time(33366700).text, "33366.7us");
    cr_assert_str_eq(qo_show_time(500).text, "500ns");
    cr_assert_str_eq(qo_show_time(2 * QO_SECOND).text, "2s");
    cr_assert_str_eq(qo_show_time(0).text, "0us");
}

Test(units, percentages_drop_trailing_zeros) {
    cr_assert_str_eq(qo_show_percent(0.9, 2).text, "90%");
    cr_assert_str_eq(qo_show_percent(1, 0).text, "100%");
    cr_assert_str_eq(qo_show_percent(0.375249, 2).text, "37.52%");
}
