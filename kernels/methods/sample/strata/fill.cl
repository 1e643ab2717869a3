/* From a bucket's records to its candidates, and from those to coloured strata. */
#include "kernels/methods/sample/strata/strata.h"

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

/* The crew takes as many strata at a time as it has members. */
typedef struct filling_room {
    u8 holders[GPU_SHAPE ? MAX_CREW : 1][MOST_COLOURS]; /* the candidate in each lane */
} filling_room;

/* Gives the candidates their colours, at random. Those of a short stratum go on from the colour at
 * which the buckets before left off, so that the colours stay level. Spare lanes repeat a record.
 */
INLINE void colour_stratum(u32 colours, u32 lanes, u32 first_colour, u64 bits, u32 count,
                           SHARED u8 *holders) {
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
}

/* About the mean squared distance from the centre, and at least 1. */
INLINE float measure_spread(record_layout layout, GLOBAL const u32 *records, u32 count,
                            GLOBAL const u32 *summary) {
    float sums[MAX_AXES] = {0.0F}, sum = 0.0F;
    u32 centre[MAX_AXES], record[MAX_RECORD_WORDS];
    EACH_AXIS (axis)
        centre[axis] = summary[axis * GROUP_STRATA];
    SCALAR_LOOP
    for (size_t index = 0; index < count; index++) {
        load_record(layout, RECORD(records, index), record);
        EACH_AXIS (axis) {
            float gap = offset_from(record[axis], centre[axis]);
            sums[axis] += gap * gap;
        }
    }
    EACH_AXIS (axis)
        sum += sums[axis];
    return sum * float_from_bits((127 - ceiling_log2(count)) << 23) + 1.0F;
}

/* An absent stratum, in a short group, repeats the last one. */
INLINE record_run members_of(piece_job job, bucket own, u32 stratum) {
    record_run all = records_of(job, own);
    u32 first = MIN(stratum, own.strata - 1) * job.width;
    record_run members = {all.first + first, MIN(all.count - first, job.width)};
    return members;
}

INLINE void summarise_stratum(record_layout layout, piece_job job, bucket own, u32 stratum,
                              GLOBAL const u32 *records, GLOBAL u32 *summaries) {
    record_run run = members_of(job, own, stratum);
    GLOBAL u32 *summary = SUMMARY(summaries, stratum / GROUP_STRATA) + stratum % GROUP_STRATA;
    store_mean(layout, RECORD(records, run.first), run.count, summary, GROUP_STRATA);
    float spread = measure_spread(layout, RECORD(records, run.first), run.count, summary);
    u32 state = run.count < job.width ? STRATUM_SHORT : STRATUM_FULL;
    *TRAITS(summary) = length_key(spread) << 16 | (stratum < own.strata ? state : STRATUM_ABSENT);
}

INLINE void fill_strata(u32 item, record_layout layout, filling_job job, SHARED filling_room *room,
                        GLOBAL const bucket *buckets, GLOBAL const u32 *records, GLOBAL u32 *slots,
                        GLOBAL u32 *summaries) {
    bucket own = buckets[item];
    u32 strata = (own.strata + GROUP_STRATA - 1) / GROUP_STRATA * GROUP_STRATA;
    slots =
        SLOTS(slots, (size_t)(job.piece.first_group + own.first_group) * GROUP_STRATA, job.lanes);
    summaries = SUMMARY(summaries, job.piece.first_group + own.first_group);
    for (u32 first = 0; first < strata; first += CREW_SIZE) {
        u32 count = MIN(CREW_SIZE, strata - first), stratum = first + CREW_PLACE;
        if (stratum < strata) {
            colour_stratum(job.piece.width, job.lanes, own.first_colour,
                           random64(own.stream, 1 + (u64)stratum),
                           members_of(job.piece, own, stratum).count, room->holders[CREW_PLACE]);
            summarise_stratum(layout, job.piece, own, stratum, records, summaries);
        }
        CREW_WAIT();
        EACH_IN_CREW (slot, 0, count * job.lanes) {
            u32 place = GPU_SHAPE ? (u32)slot / job.lanes : 0, lane = (u32)slot - place * job.lanes;
            u32 holder =
                members_of(job.piece, own, first + place).first + room->holders[place][lane];
            u32 record[MAX_RECORD_WORDS];
            load_record(layout, RECORD(records, holder), record);
            EACH_WORD (word)
                SLOTS(slots, first + place, job.lanes)[word * job.lanes + lane] = record[word];
        }
        CREW_WAIT();
    }
}
CREW_KERNEL(fill_strata, filling_job, filling_room, 4)
