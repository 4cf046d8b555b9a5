/* SHA-256, from Nettle, which uses the CPU's own instructions for it. */
#ifndef QO_BASE_SHA256_H
#define QO_BASE_SHA256_H

#include <qosopt/checksum.h>

#include <nettle/base16.h>
#include <nettle/sha2.h>
#include <nettle/version.h>

typedef struct sha256_ctx qo_sha256;

static inline void qo_sha256_start(qo_sha256 *hash) {
    sha256_init(hash);
}

static inline void qo_sha256_add(qo_sha256 *hash, const void *bytes, size_t size) {
    sha256_update(hash, size, bytes);
}

static inline void qo_sha256_finish(qo_sha256 *hash, char digits[QOSOPT_CHECKSUM_SIZE]) {
    uint8_t digest[SHA256_DIGEST_SIZE];
#if NETTLE_VERSION_MAJOR >= 4
    sha256_digest(hash, digest);
#else
    sha256_digest(hash, sizeof digest, digest);
#endif
    base16_encode_update(digits, sizeof digest, digest);
    digits[2 * sizeof digest] = '\0';
}

#endif
