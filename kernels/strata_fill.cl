/* From a bucket's records to its candidates, and from those to coloured strata. */
#include "strata.h"

typedef struct pick_room {
    u64 masses[MAX_CREW]; /* of each one's stretch of the line */
} pick_room;

/* The line is scrambled within runs that are about a step long. Otherwise the steps could keep time
 * with a pattern in the rows or with a lattice. */
INLINE u32 on_line(bucket own, u32 run_bits, u32 place) {
    u32 mask = (1U << run_bits) - 1;
    return (place | mask) < own.count ? place ^ (random32(own.stream, place | mask) & mask) : place;
}

/* Walks along the line in even steps of mass from a random start. A row's expected number of
 * candidates is thus its mass over the step, wherever it lies. */
INLINE void pick_candidates(u32 item, record_layout layout, piece_job job, SHARED pick_room *room,
                            GLOBAL const bucket *buckets, GLOBAL const u32 *records,
                            GLOBAL u32 *candidates) {
    bucket own = buckets[item];
    record_run picked = candidates_of(job, own);
    u64 step = MAX(own.step, 1), start = random64(own.stream, 0) % step;
    u32 run_bits = bit_length(own.count / MAX(picked.count, 1) / 2);
    records = RECORD(records, job.first_record + own.first);
    candidates = RECORD(candidates, picked.first);
    if (!layout.weighted) {
        EACH_IN_CREW (slot, 0, picked.count)
            copy_record(
                layout, RECORD(candidates, slot),
                RECORD(records, on_line(own, run_bits, (u32)((start + slot * step) >> 32))));
        return;
    }
    u32 first = (u32)((u64)own.count * CREW_PLACE / CREW_SIZE),
        end = (u32)((u64)own.count * (CREW_PLACE + 1) / CREW_SIZE);
    u64 mass = 0, reached = 0;
    for (u32 index = first; index < (CREW_SIZE > 1 ? end : first); index++)
        mass +=
            MIN(record_mass(layout, RECORD(records, on_line(own, run_bits, index))), own.heaviest);
    room->masses[CREW_PLACE] = mass << STEP_BITS;
    CREW_WAIT();
    for (u32 place = 1; place <= CREW_PLACE; place++)
        reached += room->masses[place - 1];
    u64 slot = (reached + step - 1 - start) / step;
    for (u32 index = first; index < end; index++) {
        GLOBAL const u32 *record = RECORD(records, on_line(own, run_bits, index));
        reached += (u64)MIN(record_mass(layout, record), own.heaviest) << STEP_BITS;
        for (; slot < picked.count && start + slot * step < reached; slot++)
            copy_record(layout, RECORD(candidates, slot), record);
    }
}
CREW_KERNEL(pick_candidates, piece_job, pick_room, 3)

typedef struct filling_job {
    piece_job piece;
    u32 lanes, unused;
} filling_job;

/* Gives the candidates their colours, at random. Those of a short stratum go on from the colour at
 * which the buckets before left off, so that the colours stay level. Spare lanes repeat a record.
 */
INLINE void colour_stratum(record_layout layout, u32 colours, u32 lanes, u32 first_colour, u64 bits,
                           GLOBAL const u32 *records, u32 count, GLOBAL u32 *slots) {
    u8 holders[MOST_COLOURS];
    for (u32 lane = 0; lane < lanes; lane++)
        holders[lane] = 0;
    for (u32 index = 0; index < count; index++) {
        bits = bits * 6364136223846793005UL + 1442695040888963407UL;
        u32 other = random_below((u32)(bits >> 32), index + 1);
        if (count < colours) {
            holders[(first_colour + index) % colours] = (u8)index;
        } else {
            holders[index] = holders[other];
            holders[other] = (u8)index;
        }
    }
    for (size_t lane = 0; lane < lanes; lane++)
        EACH_WORD (word)
            slots[word * lanes + lane] = RECORD(records, holders[lane])[word];
}

/* About the mean squared distance from the centre, and at least 1. */
INLINE float measure_spread(record_layout layout, GLOBAL const u32 *records, u32 count,
                            GLOBAL const u32 *summary) {
    float sums[MAX_AXES] = {0.0F}, sum = 0.0F;
    SCALAR_LOOP
    for (size_t index = 0; index < count; index++) {
        EACH_AXIS (axis) {
            float gap = offset_from(RECORD(records, index)[axis], summary[axis * GROUP_STRATA]);
            sums[axis] += gap * gap;
        }
    }
    EACH_AXIS (axis)
        sum += sums[axis];
    return sum * float_from_bits((127 - ceiling_log2(count)) << 23) + 1.0F;
}

INLINE void fill_strata(u32 item, record_layout layout, filling_job job, SHARED u32 *room,
                        GLOBAL const bucket *buckets, GLOBAL const u32 *records, GLOBAL u32 *slots,
                        GLOBAL u32 *summaries) {
    (void)room;
    bucket own = buckets[item];
    record_run run = records_of(job.piece, own);
    u32 colours = job.piece.width, groups = (own.strata + GROUP_STRATA - 1) / GROUP_STRATA;
    slots =
        SLOTS(slots, (size_t)(job.piece.first_group + own.first_group) * GROUP_STRATA, job.lanes);
    summaries = SUMMARY(summaries, job.piece.first_group + own.first_group);
    EACH_IN_CREW (stratum, 0, groups * GROUP_STRATA) {
        u32 first = MIN((u32)stratum, own.strata - 1) * colours;
        u32 count = MIN(run.count - first, colours);
        GLOBAL const u32 *members = RECORD(records, run.first + first);
        colour_stratum(layout, colours, job.lanes, own.first_colour,
                       random64(own.stream, 1 + stratum), members, count,
                       SLOTS(slots, stratum, job.lanes));
        GLOBAL u32 *summary = SUMMARY(summaries, stratum / GROUP_STRATA) + stratum % GROUP_STRATA;
        store_mean(layout, members, count, summary, GROUP_STRATA);
        u32 state = count < colours ? STRATUM_SHORT : STRATUM_FULL;
        *TRAITS(summary) = length_key(measure_spread(layout, members, count, summary)) << 16 |
                           (stratum < own.strata ? state : STRATUM_ABSENT);
    }
}
CREW_KERNEL(fill_strata, filling_job, u32, 4)
