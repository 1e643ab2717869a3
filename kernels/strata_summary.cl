/* Reduces each stratum to what the sweeps need. Nothing depends on the order of its points. */
#include "strata.h"

/* Random and unique; smaller comes first, and heavier points tend to be smaller. */
INLINE u64 candidate_priority(record_layout layout, GLOBAL const u32 *record) {
    u32 tag = record_tag(layout, record);
    return layout.weighted ? (u64)(tag / record_mass(layout, record)) << 32 | tag : tag;
}

/* Puts a record in each slot, and returns the one with the first priority. If the points are too
 * many, each competes for the slot that its tag names. Spare slots repeat the first point. */
INLINE u32 choose_candidates(record_layout layout, GLOBAL const u32 *records, u32 first, u32 end,
                             u32 slots, u32 *chosen) {
    u64 best[MAX_CANDIDATES];
    for (u32 slot = 0; slot < slots; slot++) {
        best[slot] = ~(u64)0;
        chosen[slot] = first;
    }
    for (u32 index = first; index < end; index++) {
        u64 priority = candidate_priority(layout, RECORD(records, index));
        u32 tag = record_tag(layout, RECORD(records, index)), slot = tag & (slots - 1);
        if (end - first <= slots) {
            slot = 0;
            for (u32 other = first; other < end; other++)
                slot += record_tag(layout, RECORD(records, other)) < tag;
        }
        u32 keep = priority < best[slot] ? 0 : ~0U;
        chosen[slot] = (chosen[slot] & keep) | (index & ~keep);
        best[slot] = MIN(priority, best[slot]);
    }
    u32 leader = 0;
    for (u32 slot = 1; slot < slots; slot++)
        leader = best[slot] < best[leader] ? slot : leader;
    for (u32 slot = 0; slot < slots; slot++)
        chosen[slot] = best[slot] == ~(u64)0 ? chosen[leader] : chosen[slot];
    return chosen[leader];
}

/* The sums stay below 2^30 times the stratum's mass. */
typedef struct moments {
    u64 mass, sums[MAX_AXES];
} moments;

/* Of the records whose word `word` is at most `limit`. */
INLINE moments sum_moments(record_layout layout, GLOBAL const u32 *records, u32 first, u32 end,
                           u32 word, u32 limit) {
    moments total = {0, {0}};
    SCALAR_LOOP
    for (size_t index = first; index < end; index++) {
        GLOBAL const u32 *record = RECORD(records, index);
        u64 mass = (u64)(record[word] <= limit) * record_mass(layout, record);
        total.mass += mass;
        EACH_AXIS (axis)
            total.sums[axis] += mass * record[axis];
    }
    return total;
}

/* Writes a whole record: the centroid, then its share of `whole`. An empty part lies at 0. */
INLINE void store_centroid(record_layout layout, moments part, u64 whole, GLOBAL u32 *record) {
    for (u32 word = layout.dimensions; word < record_words(layout); word++)
        record[word] = 0;
    EACH_AXIS (axis)
        record[axis] = (u32)(part.sums[axis] / MAX(part.mass, 1));
    record[layout.dimensions] = float_bits((float)(u32)((part.mass << 16) / whole) * 0x1p-16F);
}

/* The centre is the centroid, and the halves meet there, across the longest side. */
INLINE void summarise_stratum(u32 stratum, record_layout layout, strata_job job,
                              GLOBAL const u32 *records, GLOBAL const u32 *starts,
                              GLOBAL u32 *centres, GLOBAL u32 *halves, GLOBAL u32 *candidates,
                              GLOBAL float *offsets, GLOBAL u32 *samples) {
    u32 first = starts[stratum], end = starts[stratum + 1];
    box bounds = bound_records(layout, records, first, end, 1);
    u32 longest = longest_axis(layout, &bounds);
    GLOBAL u32 *centre = RECORD(centres, stratum);
    moments whole = sum_moments(layout, records, first, end, 0, ~0U);
    store_centroid(layout, whole, whole.mass, centre);

    moments lower = sum_moments(layout, records, first, end, longest, centre[longest]);
    moments upper = {whole.mass - lower.mass, {0}};
    EACH_AXIS (axis)
        upper.sums[axis] = whole.sums[axis] - lower.sums[axis];
    store_centroid(layout, lower, whole.mass, HALF(halves, stratum, 0));
    store_centroid(layout, upper, whole.mass, HALF(halves, stratum, 1));

    u32 chosen[MAX_CANDIDATES];
    u32 leader = choose_candidates(layout, records, first, end, job.candidates, chosen);
    copy_record(layout, RECORD(samples, stratum), RECORD(records, leader));
    for (u32 slot = 0; slot < job.candidates; slot++) {
        candidates[(size_t)stratum * job.candidates + slot] = chosen[slot];
        EACH_AXIS (axis) {
            CANDIDATE_OFFSETS(offsets, stratum)
            [axis * job.candidates + slot] =
                offset_from(RECORD(records, chosen[slot])[axis], centre[axis]);
        }
    }
}
ITEM_KERNEL(summarise_stratum, strata_job, 7)
