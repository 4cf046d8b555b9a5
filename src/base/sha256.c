#include "base/sha256.h"

#include "base/text.h"

#include <endian.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

static uint32_t fraction_bits(double root) {
    return (uint32_t)((root - floor(root)) * 0x1p32);
}

/* The constants are the fractions of the square and cube roots of the first primes. */
void qo_sha256_start(qo_sha256 *hash) {
    hash->length = 0;
    for (int found = 0, number = 2; found < 64; number++) {
        int divisor = 2;
        while (number % divisor != 0)
            divisor++;
        if (divisor < number)
            continue;
        if (found < 8)
            hash->state[found] = fraction_bits(sqrt(number));
        hash->rounds[found++] = fraction_bits(cbrt(number));
    }
}

static uint32_t turn(uint32_t word, int bits) {
    return word >> bits | word << (32 - bits);
}

static void compress(qo_sha256 *hash) {
    uint32_t w[64];
    memcpy(w, hash->block, sizeof hash->block);
    for (size_t i = 0; i < 16; i++)
        w[i] = be32toh(w[i]);
    for (size_t i = 16; i < 64; i++)
        w[i] = w[i - 16] + (turn(w[i - 15], 7) ^ turn(w[i - 15], 18) ^ w[i - 15] >> 3) + w[i - 7] +
               (turn(w[i - 2], 17) ^ turn(w[i - 2], 19) ^ w[i - 2] >> 10);
    uint32_t *const s = hash->state;
    uint32_t a = s[0], b = s[1], c = s[2], d = s[3], e = s[4], f = s[5], g = s[6], h = s[7];
    for (size_t i = 0; i < 64; i++) {
        const uint32_t first = h + (turn(e, 6) ^ turn(e, 11) ^ turn(e, 25)) + ((e & f) ^ (~e & g)) +
                               hash->rounds[i] + w[i];
        const uint32_t second =
            (turn(a, 2) ^ turn(a, 13) ^ turn(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
        h = g, g = f, f = e, e = d + first;
        d = c, c = b, b = a, a = first + second;
    }
    s[0] += a, s[1] += b, s[2] += c, s[3] += d, s[4] += e, s[5] += f, s[6] += g, s[7] += h;
}

void qo_sha256_add(qo_sha256 *hash, const void *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        const size_t held = hash->length % sizeof hash->block;
        const size_t room = sizeof hash->block - held;
        const size_t taken = size - done < room ? size - done : room;
        memcpy(hash->block + held, (const char *)bytes + done, taken);
        hash->length += taken;
        done += taken;
        if (taken == room)
            compress(hash);
    }
}

void qo_sha256_finish(qo_sha256 *hash, char digits[QOSOPT_CHECKSUM_SIZE]) {
    const uint64_t bits = htobe64(hash->length * 8);
    qo_sha256_add(hash, "\x80", 1);
    while ((hash->length + sizeof bits) % sizeof hash->block != 0)
        qo_sha256_add(hash, "", 1);
    qo_sha256_add(hash, &bits, sizeof bits);
    for (size_t i = 0; i < 8; i++)
        qo_format(digits + 8 * i, 9, "%08" PRIx32, hash->state[i]);
}
