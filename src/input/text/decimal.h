/* Decimal numbers, read exactly and without the locale. */
#ifndef QO_INPUT_TEXT_DECIMAL_H
#define QO_INPUT_TEXT_DECIMAL_H

#include "input/text/words.h"

#include <endian.h>
#include <string.h>

/* digits * 10^exponent, as it was printed: 0.250 has three significant digits. */
typedef struct qo_decimal {
    double value; /* the nearest double, which may be infinite */
    uint64_t digits;
    int exponent;
    int significant;
    bool negative;  /* never set for zero */
    bool truncated; /* more than 19 digits, and those dropped were not all zero */
} qo_decimal;

/* Appends the digits at `at` to `*digits`, which wraps round if there are too many, and returns
 * their end. It takes up to eight at once, with no branch on how many they are: adding 0x76 sets
 * the top bit of a byte over 9, and each multiplication joins neighbouring groups of digits. */
static inline const char *qo_scan_digits(const char *at, const char *end, uint64_t *digits) {
    static const uint32_t tens[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000};
    const uint64_t ones = 0x0101010101010101;
    if (end - at >= 8) {
        uint64_t word = 0;
        memcpy(&word, at, sizeof word);
        word = le64toh(word) ^ ones * '0';
        const uint64_t others = ((word + ones * 0x76) | word) & ones << 7;
        const unsigned count = others ? (unsigned)__builtin_ctzll(others) / 8 : 8;
        if (count == 0)
            return at;
        word <<= 64 - 8 * count;
        word = (word * (1 + (10 << 8)) >> 8) & 0x00FF00FF00FF00FF;
        word = (word * (1 + (100 << 16)) >> 16) & 0x0000FFFF0000FFFF;
        *digits = *digits * tens[count] + (word * (1 + (10000ULL << 32)) >> 32);
        at += count;
        if (others)
            return at;
    }
    for (; at < end && qo_is_digit(*at); at++)
        *digits = *digits * 10 + (uint64_t)(*at - '0');
    return at;
}

/* Reads the number at the start of `text`, whose decimal mark is `mark`. Returns its end, or NULL
 * when there is none. */
const char *qo_decimal_scan(qo_span text, char mark, qo_decimal *number);

/* Takes a number with a decimal point, and the spaces round it, off the start of `text`. */
bool qo_take_number(qo_span *text, double *value);

/* Multiplies by 10^places. */
void qo_decimal_shift(qo_decimal *number, int places);

/* The magnitude of number * 10^places rounded down, or INT64_MAX when that is larger. */
int64_t qo_decimal_floor(const qo_decimal *number, int places, bool *exact);

/* The magnitude of top / bottom * 10^places, likewise. `bottom` is not zero. */
int64_t qo_decimal_divide(const qo_decimal *top, const qo_decimal *bottom, int places);

/* 1 - number without cancellation, for a number from 0 to 1. */
double qo_decimal_complement(const qo_decimal *number);

#endif
