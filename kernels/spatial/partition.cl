/* The k-d partition for a processor: one item a subtree, in place. */
#include "kernels/spatial/partition_blocks.h"

#if !GPU_SHAPE
/* Reorders the range into keys below `low`, then the `width` keys from `low` on, then the rest. The
 * middle part is rare, and is parked at the end so that the common path has no branch. */
INLINE void partition_around(record_layout layout, GLOBAL u32 *records, undecided range, u32 low,
                             u32 width) {
    GLOBAL u32 *boundary = RECORD(records, range.first), *next = boundary;
    GLOBAL u32 *end = RECORD(records, range.end), *parked = end;
    u32 words = record_words(layout);
    while (next < parked) {
        u32 key = next[range.word];
        if (key - low < width) {
            parked -= words;
            swap_records(layout, next, parked);
            continue;
        }
        swap_records(layout, next, boundary);
        boundary += (size_t)(key < low) * words;
        next += words;
    }
    for (GLOBAL u32 *right = boundary; right < next && end > parked; right += words) {
        end -= words;
        swap_records(layout, right, end);
    }
}

INLINE void fit_keys(record_layout layout, GLOBAL const u32 *records, undecided *range) {
    u32 low = ~0U, high = 0;
    for (u32 index = range->first; index < range->end; index++) {
        low = MIN(low, RECORD(records, index)[range->word]);
        high = MAX(high, RECORD(records, index)[range->word]);
    }
    range->low = low;
    range->high = high;
}

INLINE void count_bins(record_layout layout, GLOBAL const u32 *records, undecided range, u32 shift,
                       u32 *counts) {
    UNROLL_4
    for (size_t index = range.first; index < range.end; index++)
        counts[(RECORD(records, index)[range.word] - range.low) >> shift]++;
}

/* Selects by histogram: each round finds the bin that holds the pivot, and continues inside it. */
INLINE u32 split_records(record_layout layout, GLOBAL u32 *records, u32 first, u32 end, u64 stream,
                         node_strata strata) {
    box bounds = bound_records(layout, records, first, end, 1);
    u32 axis = longest_axis(layout, &bounds);
    undecided range = {first, end, axis, bounds.low[axis], bounds.high[axis]};
    split plan = plan_split(stream, strata, end - first);

    u32 counts[SPLIT_BINS];
    if (record_words(layout) == 4)
        bracket_pivot(layout, records, &range, &plan, counts);
    while (range.end - range.first > 1) {
        if (range.low == range.high) { /* the tags break the tie */
            range.word = layout.dimensions;
            fit_keys(layout, records, &range);
        }
        u32 bin_bits = MIN(bit_length((range.end - range.first) >> 2) + 1, (u32)SPLIT_BIN_BITS);
        u32 shift = bit_length((range.high - range.low) >> bin_bits);
        u32 last_bin = (range.high - range.low) >> shift;
        for (u32 bin = 0; bin <= last_bin; bin++)
            counts[bin] = 0;
        count_bins(layout, records, range, shift, counts);
        u32 bin = 0;
        while (bin < last_bin && take_if_all_left(&plan, counts[bin]))
            bin++;
        partition_around(layout, records, range, range.low + (bin << shift), 1U << shift);
        range.first = first + plan.count;
        range.end = range.first + counts[bin];
        fit_keys(layout, records, &range);
    }
    return range.first;
}

/* Goes depth first, so that a subtree stays in the cache once it fits. */
INLINE void split_subtree(u32 root, record_layout layout, subtree_job job, GLOBAL u32 *records,
                          GLOBAL u32 *starts) {
    u32 depth = 0, node = root;
    for (;;) {
        node_strata strata = strata_of_node(job.strata, job.level + depth, node);
        if (strata.end - strata.first > 1)
            starts[strata.middle] = split_records(layout, records, starts[strata.first],
                                                  starts[strata.end], job.stream, strata);
        if (depth + 1 < job.levels) {
            depth++;
            node *= 2;
            continue;
        }
        for (; depth && (node & 1); depth--)
            node >>= 1;
        if (!depth)
            return;
        node++;
    }
}
ITEM_KERNEL(split_subtree, subtree_job, 2)
#endif
