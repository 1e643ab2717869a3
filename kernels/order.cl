/* The order in which a stratum's few points enter a progressive sample. */
#include "random.h"
#include "record.h"

/* Moves the stratum's sample to the front. Each later place gets the point that is farthest from
 * those before it, the larger tag winning a tie. */
INLINE void rank_stratum(u32 stratum, record_layout layout, u32 unused, GLOBAL u32 *records,
                         GLOBAL const u32 *starts, GLOBAL const u32 *samples) {
    (void)unused;
    u32 first = starts[stratum], end = starts[stratum + 1];
    u32 sample_tag = record_tag(layout, RECORD(samples, stratum));
    for (u32 place = first; place + 1 < end; place++) {
        u64 best = 0;
        u32 chosen = place;
        for (u32 index = place; index < end; index++) {
            u32 tag = record_tag(layout, RECORD(records, index));
            float nearest = place > first || tag == sample_tag ? 0x1p100F : 0.0F;
            for (u32 earlier = first; earlier < place; earlier++) {
                float distance2 =
                    record_distance2(layout, RECORD(records, index), RECORD(records, earlier));
                nearest = MIN(nearest, distance2);
            }
            u64 key = (u64)float_bits(nearest) << 32 | tag;
            chosen = key > best ? index : chosen;
            best = MAX(key, best);
        }
        swap_records(layout, RECORD(records, place), RECORD(records, chosen));
    }
}
ITEM_KERNEL(rank_stratum, u32, 3)
