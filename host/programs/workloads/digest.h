/* Results are compared between devices by a digest of their bits. */
#ifndef BG_WORKLOADS_DIGEST_H
#define BG_WORKLOADS_DIGEST_H

#include "kernels/core/random.h"

#include <string.h>

/* Continues `digest` with `count` values of 8 bytes, of any type. */
static inline uint64_t digest_words(uint64_t digest, const void *words, uint64_t count) {
    for (uint64_t index = 0, word = 0; index < count; index++) {
        memcpy(&word, (const char *)words + index * sizeof word, sizeof word);
        digest = random64(digest, word);
    }
    return digest;
}

#endif
