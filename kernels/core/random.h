/* Random numbers as a pure function of (seed, purpose, counter). */
#ifndef BG_KERNELS_CORE_RANDOM_H
#define BG_KERNELS_CORE_RANDOM_H

#include "kernels/core/prelude.h"

/* The values are part of the results: append only. */
typedef enum random_purpose {
    RANDOM_TAG,
    RANDOM_THINNING,
    RANDOM_SPLIT,
    RANDOM_PHASE,
    RANDOM_ORDER,
    RANDOM_GENERATE,
    RANDOM_DRAW,
    RANDOM_MEASURE,
    RANDOM_DARTS,
    RANDOM_START,
    RANDOM_PROBE,
    RANDOM_SHARE,
    RANDOM_BUCKET,
    RANDOM_COLOUR,
    RANDOM_GROUPS
} random_purpose;

/* A bijection with the constants of SplitMix64 (Steele, Lea and Flood, 2014). */
INLINE u64 mix64(u64 value) {
    value = (value ^ (value >> 30)) * 0xbf58476d1ce4e5b9UL;
    value = (value ^ (value >> 27)) * 0x94d049bb133111ebUL;
    return value ^ (value >> 31);
}

INLINE u64 random64(u64 stream, u64 counter) {
    return mix64(stream + (counter + 1) * 0x9e3779b97f4a7c15UL);
}

INLINE u64 random_stream(u64 seed, random_purpose purpose) {
    return random64(mix64(seed), (u64)purpose);
}

/* A bijection with the constants of MurmurHash3's finaliser. */
INLINE u32 mix32(u32 value) {
    value = (value ^ (value >> 16)) * 0x85ebca6bU;
    value = (value ^ (value >> 13)) * 0xc2b2ae35U;
    return value ^ (value >> 16);
}

INLINE u32 unmix32(u32 value) {
    value = (value ^ (value >> 16)) * 0x7ed1b41dU;
    value = (value ^ (value >> 13) ^ (value >> 26)) * 0xa5cb9243U;
    return value ^ (value >> 16);
}

/* A permutation of the counters. Applied to a row it gives the row's tag, which in one word is a
 * random priority, a tie-break that never ties, and the row itself. */
INLINE u32 random32(u64 stream, u32 counter) {
    return mix32(mix32(counter ^ (u32)stream) + (u32)(stream >> 32));
}

INLINE u32 random32_counter(u64 stream, u32 value) {
    return unmix32(unmix32(value) - (u32)(stream >> 32)) ^ (u32)stream;
}

/* Scales 32 random bits to [0, limit). */
INLINE u32 random_below(u32 bits, u32 limit) {
    return (u32)(((u64)bits * limit) >> 32);
}

#endif
