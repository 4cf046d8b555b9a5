/* SHA-256 (FIPS 180-4). It is here because a cryptographic library would have to be loaded at
 * every start, whether or not a checksum is wanted. */
#ifndef QO_BASE_SHA256_H
#define QO_BASE_SHA256_H

#include <qosopt/checksum.h>

typedef struct qo_sha256 {
    uint32_t state[8];
    uint32_t rounds[64];
    unsigned char block[64];
    uint64_t length;
} qo_sha256;

void qo_sha256_start(qo_sha256 *hash);
void qo_sha256_add(qo_sha256 *hash, const void *bytes, size_t size);
void qo_sha256_finish(qo_sha256 *hash, char digits[QOSOPT_CHECKSUM_SIZE]);

#endif
