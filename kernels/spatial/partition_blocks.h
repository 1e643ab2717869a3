/* A fast first cut at a k-d node on a CPU, for records of four words.
 *
 * A sample of the keys brackets the pivot, and two vectorised passes set aside what lies outside
 * the bracket. A poor guess costs time and changes no result. */
#ifndef BG_KERNELS_SPATIAL_PARTITION_BLOCKS_H
#define BG_KERNELS_SPATIAL_PARTITION_BLOCKS_H

#include "kernels/spatial/split.h"

/* The records that may still go either way. Word `word` of each lies in [low, high]. */
typedef struct undecided {
    u32 first, end;
    u32 word, low, high;
} undecided;

enum { SPLIT_BIN_BITS = GPU_SHAPE ? 4 : 10, SPLIT_BINS = 1 << SPLIT_BIN_BITS };

#if !GPU_SHAPE
#ifdef __OPENCL_VERSION__
typedef int16 __attribute__((aligned(16))) record_vector;
#else
typedef i32 record_vector __attribute__((vector_size(32), aligned(16), may_alias));
#endif

enum { VECTOR_WORDS = sizeof(record_vector) / 4, VECTOR_RECORDS = VECTOR_WORDS / 4 };
enum { BLOCK_RECORDS = 32, LEAST_BRACKETED = 256 };

/* Bit r says whether word `word` of record r of the block is below `pivot`. */
INLINE u32 block_below(GLOBAL const u32 *block, u32 word, u32 pivot) {
    record_vector bits = ((GLOBAL const record_vector *)block)[0] & 0;
    UNROLL
    for (u32 index = 0; index < BLOCK_RECORDS / VECTOR_RECORDS; index++) {
        record_vector below = ((GLOBAL const record_vector *)block)[index] < (i32)pivot;
        bits |= below & (i32)(1U << (index * VECTOR_RECORDS));
    }
    union {
        record_vector all;
        u32 each[VECTOR_WORDS];
    } found = {bits};
    u32 mask = 0;
    UNROLL
    for (u32 record = 0; record < VECTOR_RECORDS; record++)
        mask |= found.each[4 * record + word] << record;
    return mask;
}

/* Hoare's partition, a block at each end at a time. Returns the first record not below `pivot`. */
INLINE u32 partition_below(record_layout layout, GLOBAL u32 *records, undecided range, u32 pivot) {
    u32 left = range.first, right = range.end, wrong_left = 0, wrong_right = 0;
    while (right - left >= 2 * BLOCK_RECORDS) {
        GLOBAL u32 *front = RECORD(records, left), *back = RECORD(records, right - BLOCK_RECORDS);
        if (!wrong_left)
            wrong_left = ~block_below(front, range.word, pivot);
        if (!wrong_right)
            wrong_right = block_below(back, range.word, pivot);
        for (; wrong_left && wrong_right;
             wrong_left &= wrong_left - 1, wrong_right &= wrong_right - 1)
            swap_records(layout, RECORD(front, trailing_zeros(wrong_left)),
                         RECORD(back, trailing_zeros(wrong_right)));
        left += wrong_left ? 0 : BLOCK_RECORDS;
        right -= wrong_right ? 0 : BLOCK_RECORDS;
    }
    for (u32 next = left; next < right; next++) {
        u32 key = RECORD(records, next)[range.word];
        swap_records(layout, RECORD(records, next), RECORD(records, left));
        left += key < pivot;
    }
    return left;
}

INLINE void cut_range(record_layout layout, GLOBAL u32 *records, undecided *range, split *plan,
                      u32 pivot) {
    if (pivot <= range->low || pivot > range->high)
        return;
    u32 boundary = partition_below(layout, records, *range, pivot);
    if (take_if_all_left(plan, boundary - range->first)) {
        range->first = boundary;
        range->low = pivot;
    } else {
        range->end = boundary;
        range->high = pivot - 1;
    }
}

/* `counts` has room for SPLIT_BINS. */
INLINE void bracket_pivot(record_layout layout, GLOBAL u32 *records, undecided *range, split *plan,
                          u32 *counts) {
    for (u32 size = range->end - range->first; size >= LEAST_BRACKETED;) {
        u32 step_bits = bit_length(size) / 2 - 1, samples = size >> step_bits;
        u32 shift = bit_length((range->high - range->low) >>
                               MIN(bit_length(samples) - 1, (u32)SPLIT_BIN_BITS));
        u32 last_bin = (range->high - range->low) >> shift;
        for (u32 bin = 0; bin <= last_bin; bin++)
            counts[bin] = 0;
        for (u32 index = 0; index < samples; index++)
            counts[(RECORD(records, range->first + (index << step_bits))[range->word] -
                    range->low) >>
                   shift]++;

        u32 rank = (plan->target - plan->count) >> step_bits;
        u32 margin = 1U << (bit_length(samples) - 1) / 2, cuts[2], bin = 0, seen = 0;
        for (; bin < last_bin && seen + counts[bin] + margin <= rank; bin++)
            seen += counts[bin];
        cuts[0] = range->low + (bin << shift);
        for (; bin <= last_bin && seen < rank + margin; bin++)
            seen += counts[bin];
        cuts[1] = range->low + (bin << shift);
        for (u32 cut = 0; cut < 2; cut++)
            cut_range(layout, records, range, plan, cuts[cut]);
        if (range->end - range->first > size - size / 4)
            return;
        size = range->end - range->first;
    }
}
#endif

#endif
