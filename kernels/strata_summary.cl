/* Reduces each stratum to what the sweeps need. Nothing depends on the order of its points. */
#include "strata.h"

typedef struct mass_range {
    u32 least, most, total;
} mass_range;

INLINE mass_range survey_masses(record_layout layout, GLOBAL const u32 *records, u32 first,
                                u32 end) {
    mass_range range = {~0U, 0, 0};
    SCALAR_LOOP
    for (u32 index = first; index < end; index++) {
        u32 mass = record_mass(layout, RECORD(records, index));
        range.least = MIN(range.least, mass);
        range.most = MAX(range.most, mass);
        range.total += mass;
    }
    return range;
}

INLINE bool is_mixed(mass_range range) {
    return range.most > 2 * range.least;
}

/* The share of a mixed stratum's mass that its top octave has, in units of 2^-32. */
INLINE void measure_top_share(u32 stratum, record_layout layout, u32 unused,
                              GLOBAL const u32 *records, GLOBAL const u32 *starts,
                              GLOBAL u32 *shares) {
    (void)unused;
    u32 first = starts[stratum], end = starts[stratum + 1];
    mass_range range = survey_masses(layout, records, first, end);
    u64 top = 0;
    for (u32 index = first; is_mixed(range) && index < end; index++) {
        u32 mass = record_mass(layout, RECORD(records, index));
        top += bit_length(mass) == bit_length(range.most) ? mass : 0;
    }
    shares[stratum] = (u32)((top << 32) / range.total);
}
ITEM_KERNEL(measure_top_share, u32, 3)

/* The masses that may be candidates. In a mixed stratum they are one octave, drawn in proportion to
 * its mass; left to the energy, one side of a step in importance would win too often. */
INLINE mass_range candidate_masses(record_layout layout, GLOBAL const u32 *records, u32 first,
                                   u32 end, u32 draw) {
    mass_range range = survey_masses(layout, records, first, end);
    if (!is_mixed(range))
        return range;
    u32 octaves[MASS_OCTAVES] = {0}, rest = random_below(draw, range.total), octave = 0;
    for (u32 index = first; index < end; index++) {
        u32 mass = record_mass(layout, RECORD(records, index));
        octaves[bit_length(mass) - 1] += mass;
    }
    for (; rest >= octaves[octave]; octave++)
        rest -= octaves[octave];
    range.least = 1U << octave;
    range.most = 2 * range.least - 1;
    return range;
}

/* Puts a record in each slot, and returns the one with the least tag. If the points are too
 * many, each competes for the slot that its tag names. Spare slots repeat that point. */
INLINE u32 choose_candidates(record_layout layout, GLOBAL const u32 *records, u32 first, u32 end,
                             mass_range masses, u32 slots, u32 *chosen) {
    u64 best[MAX_CANDIDATES];
    for (u32 slot = 0; slot < slots; slot++) {
        best[slot] = ~(u64)0;
        chosen[slot] = first;
    }
    for (u32 index = first; index < end; index++) {
        u32 mass = record_mass(layout, RECORD(records, index));
        if (layout.weighted && (mass < masses.least || mass > masses.most))
            continue;
        u32 tag = record_tag(layout, RECORD(records, index)), slot = tag & (slots - 1);
        if (end - first <= slots) {
            slot = 0;
            for (u32 other = first; other < end; other++)
                slot += record_tag(layout, RECORD(records, other)) < tag;
        }
        u32 keep = tag < best[slot] ? 0 : ~0U;
        chosen[slot] = (chosen[slot] & keep) | (index & ~keep);
        best[slot] = MIN(tag, best[slot]);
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
                              GLOBAL const u32 *draws, GLOBAL u32 *centres, GLOBAL u32 *halves,
                              GLOBAL u32 *candidates, GLOBAL float *offsets, GLOBAL u32 *samples) {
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
    mass_range masses = {1, 1, 1};
    if (layout.weighted)
        masses = candidate_masses(layout, records, first, end, draws[stratum]);
    u32 leader = choose_candidates(layout, records, first, end, masses, job.candidates, chosen);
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
ITEM_KERNEL(summarise_stratum, strata_job, 8)
