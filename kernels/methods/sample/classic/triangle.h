/* The pairs (i, j) with j < i, numbered k = i (i - 1) / 2 + j. */
#ifndef BG_KERNELS_METHODS_SAMPLE_CLASSIC_TRIANGLE_H
#define BG_KERNELS_METHODS_SAMPLE_CLASSIC_TRIANGLE_H

#include "kernels/core/arithmetic.h"

typedef struct index_pair {
    u32 row, column;
} index_pair;

INLINE u64 triangular(u64 row) {
    return (row >> 1) * ((row - 1) | 1);
}

/* For k below triangular(2^32). The root in i = floor(1/2 + sqrt(1/4 + 2k)) is only estimated, and
 * then corrected in integers. */
INLINE index_pair decode_pair(u64 index) {
    float twice = 2.0F * (float)index + 1.0F;
    u64 row = 2 * (u64)(u32)(0.5F * twice * inverse_root(twice));
    if (index >> 40)
        row = row / 2 + index / row;
    while (triangular(row) > index)
        row--;
    while (triangular(row + 1) <= index)
        row++;
    index_pair pair = {(u32)row, (u32)(index - triangular(row))};
    return pair;
}

#endif
