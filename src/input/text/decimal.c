#include "input/text/decimal.h"

#include <float.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    KEPT_DIGITS = 19,
    DECIDING_DIGITS = 800, /* no double lies closer to a tie than its 768th digit */
    HUGE_EXPONENT = 100000000
};

static const double POWERS[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

/* Rounding twice is only wrong when the first result is a tie between two doubles. */
static bool convert_wide(uint64_t digits, int exponent, double *value) {
    const int size = abs(exponent);
    if ((LDBL_MANT_DIG != 64 && LDBL_MANT_DIG != 113) || size > 27)
        return false;
    const long double power = (long double)POWERS[size / 2] * POWERS[size - size / 2];
    const long double wide = exponent < 0 ? digits / power : digits * power;
    *value = (double)wide;
    const long double mirror = wide + (wide - *value);
    return wide == *value || mirror != (double)mirror;
}

/* strtod is given no decimal mark, the only part of a number that depends on the locale. */
static __attribute__((noinline)) double convert_slowly(uint64_t digits, int exponent) {
    double value = 0;
    if (convert_wide(digits, exponent, &value))
        return value;
    char text[48];
    qo_format(text, sizeof text, "%" PRIu64 "e%d", digits, exponent);
    return strtod(text, NULL);
}

/* One operation on two exact doubles is correctly rounded. */
static inline double convert(uint64_t digits, int exponent) {
    if (digits > (uint64_t)1 << DBL_MANT_DIG || abs(exponent) >= (int)QO_COUNT_OF(POWERS))
        return convert_slowly(digits, exponent);
    const double exact = (double)(int64_t)digits;
    return exponent < 0 ? exact / POWERS[-exponent] : exact * POWERS[exponent];
}

/* Keeps the first digits of a mantissa that has too many, which starts at one that is not zero. */
static __attribute__((noinline)) void convert_long(qo_span mantissa, qo_decimal *number) {
    char text[DECIDING_DIGITS + 24];
    int length = 0;
    number->digits = 0;
    for (const char *at = mantissa.start; at < mantissa.end; at++) {
        if (!qo_is_digit(*at))
            continue;
        if (length < KEPT_DIGITS)
            number->digits = number->digits * 10 + (uint64_t)(*at - '0');
        else
            number->truncated |= *at != '0';
        if (length < DECIDING_DIGITS)
            text[length++] = *at;
        else if (*at != '0')
            text[length - 1] = '1';
    }
    const int magnitude = number->exponent + number->significant;
    qo_format(text + length, sizeof text - (size_t)length, "e%d", magnitude - length);
    number->value = strtod(text, NULL);
    number->exponent = magnitude - KEPT_DIGITS;
    number->significant = KEPT_DIGITS;
}

static const char *scan_exponent(const char *start, const char *end, int *exponent) {
    if (end - start < 2 || (*start != 'e' && *start != 'E'))
        return start;
    const bool negative = start[1] == '-';
    const char *at = start + 1 + (negative || start[1] == '+');
    if (at == end || !qo_is_digit(*at))
        return start;
    int size = 0;
    for (; at < end && qo_is_digit(*at); at++)
        size = size < HUGE_EXPONENT ? size * 10 + (*at - '0') : size;
    *exponent += negative ? -size : size;
    return at;
}

const char *qo_decimal_scan(qo_span text, char mark, qo_decimal *number) {
    const bool minus = text.start < text.end && *text.start == '-';
    const char *first = text.start + (minus || (text.start < text.end && *text.start == '+'));
    uint64_t digits = 0;
    const char *const point = qo_scan_digits(first, text.end, &digits);
    const bool marked = point < text.end && *point == mark;
    const char *const last = marked ? qo_scan_digits(point + 1, text.end, &digits) : point;
    if (last - first == marked)
        return NULL;
    int exponent = (int)(point + marked - last);
    const char *const end = scan_exponent(last, text.end, &exponent);
    while (first < last && (*first == '0' || *first == mark))
        first++;
    *number = (qo_decimal){.digits = digits,
                           .exponent = exponent,
                           .significant = (int)(last - first) - (marked && first < point),
                           .negative = minus && first < last};
    if (number->significant > KEPT_DIGITS)
        convert_long((qo_span){first, last}, number);
    else
        number->value = convert(digits, exponent);
    if (number->negative)
        number->value = -number->value;
    return end;
}

bool qo_take_number(qo_span *text, double *value) {
    qo_decimal number;
    const char *const end = qo_decimal_scan(qo_trim(*text), '.', &number);
    if (!end)
        return false;
    *value = number.value;
    *text = qo_trim((qo_span){end, text->end});
    return true;
}

void qo_decimal_shift(qo_decimal *number, int places) {
    number->exponent += places;
    const double magnitude = convert(number->digits, number->exponent);
    number->value = number->negative ? -magnitude : magnitude;
}

int64_t qo_decimal_floor(const qo_decimal *number, int places, bool *exact) {
    uint64_t whole = number->digits;
    *exact = !number->truncated;
    for (int power = number->exponent + places; power != 0 && whole != 0;) {
        if (power > 0 && whole > INT64_MAX / 10)
            return INT64_MAX;
        *exact &= power > 0 || whole % 10 == 0;
        whole = power > 0 ? whole * 10 : whole / 10;
        power += power > 0 ? -1 : 1;
    }
    return whole > INT64_MAX ? INT64_MAX : (int64_t)whole;
}

int64_t qo_decimal_divide(const qo_decimal *top, const qo_decimal *bottom, int places) {
    const uint64_t divisor = bottom->digits + bottom->truncated;
    unsigned __int128 quotient = top->digits / divisor;
    unsigned __int128 rest = top->digits % divisor;
    int64_t power = (int64_t)top->exponent - bottom->exponent + places;
    for (; power < 0 && quotient != 0; power++)
        quotient /= 10;
    for (; power > 0 && top->digits != 0 && quotient <= INT64_MAX; power--) {
        quotient = quotient * 10 + rest * 10 / divisor;
        rest = rest * 10 % divisor;
    }
    return quotient > INT64_MAX ? INT64_MAX : (int64_t)quotient;
}

double qo_decimal_complement(const qo_decimal *number) {
    if (number->exponent >= 0 || number->exponent < -KEPT_DIGITS)
        return 1 - number->value;
    const uint64_t one = (uint64_t)POWERS[-number->exponent];
    const uint64_t taken = number->digits + number->truncated;
    return taken >= one ? 0 : convert(one - taken, number->exponent);
}
