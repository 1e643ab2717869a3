/* A crew's stable sort of a run of records into a few bins. */
#ifndef BG_KERNELS_BUCKETS_SORT_H
#define BG_KERNELS_BUCKETS_SORT_H

#include "kernels/buckets/bucket.h"
#include "kernels/core/crew_sums.h"

enum { BIN_BITS = 8, MOST_BINS = 1 << BIN_BITS };

typedef struct sorter {
    u32 ends[MOST_BINS]; /* each bin's count, then its next free place, and so at last its end */
#if GPU_SHAPE
    scan_room scan;
    u32 takers[MOST_BINS][MAX_CREW / 32]; /* a bit for each of the crew that has a record for it */
#endif
} sorter;

#if GPU_SHAPE
INLINE void find_starts(SHARED sorter *self, u32 bins, u32 first) {
    EACH_IN_CREW (bin, 0, bins)
        self->takers[bin][0] = self->takers[bin][1] = 0;
    crew_scan(&self->scan, self->ends, bins, first, self->ends);
}

/* The crew takes a tile of records at a time. Those of one bin go in the order of their takers. */
INLINE void scatter_records(record_layout layout, SHARED sorter *self, GLOBAL const u32 *records,
                            GLOBAL const u8 *bin_of, u32 first, u32 end, GLOBAL u32 *sorted) {
    u32 word = CREW_PLACE / 32, bit = 1U << CREW_PLACE % 32;
    for (u32 tile = first; tile < end; tile += CREW_SIZE) {
        u32 index = tile + CREW_PLACE, bin = bin_of[MIN(index, end - 1)];
        atomic_or(self->takers[bin] + word, index < end ? bit : 0);
        CREW_WAIT();
        u32 place = self->ends[bin] + count_ones(self->takers[bin][word] & (bit - 1)) +
                    word * count_ones(self->takers[bin][0]);
        CREW_WAIT();
        if (index < end) {
            atomic_inc(self->ends + bin);
            atomic_and(self->takers[bin] + word, ~bit);
            copy_record(layout, RECORD(sorted, place), RECORD(records, index));
        }
    }
    CREW_WAIT();
}
#else
INLINE void find_starts(sorter *self, u32 bins, u32 first) {
    for (size_t bin = 0; bin < bins; bin++) {
        u32 count = self->ends[bin];
        self->ends[bin] = first;
        first += count;
    }
}

INLINE void scatter_records(record_layout layout, sorter *self, GLOBAL const u32 *records,
                            GLOBAL const u8 *bin_of, u32 first, u32 end, GLOBAL u32 *sorted) {
    UNROLL_4
    for (size_t index = first; index < end; index++)
        copy_record(layout, RECORD(sorted, self->ends[bin_of[index]]++), RECORD(records, index));
}
#endif

/* Sorts [first, end) by `bin_of`, of which `ends` has the counts. */
INLINE void sort_into_bins(record_layout layout, SHARED sorter *self, u32 bins,
                           GLOBAL const u8 *bin_of, u32 first, u32 end, GLOBAL u32 *records,
                           GLOBAL u32 *spare) {
    find_starts(self, bins, first);
    scatter_records(layout, self, records, bin_of, first, end, spare);
    UNROLL_4
    EACH_IN_CREW (index, first, end)
        copy_record(layout, RECORD(records, index), RECORD(spare, index));
}

#endif
