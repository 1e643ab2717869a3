/* Exchanging the colours of a stratum's candidates, so that each colour spreads out.
 *
 * The energy is in 16-bit integers, which fill a CPU's vectors twice as well as floats. Its sums
 * may wrap around; only their differences are used. */
#include "kernels/core/shorts.h"
#include "kernels/methods/sample/strata/strata.h"

/* The upper square of an offset of h, and of the reach of the nearest neighbour's own term. */
enum { WHOLE_REACH = 1024, NARROW_REACH = 300, OCTAVE_BITS = 9 };

/* Offsets are from the stratum's centre. A row of `others` is one neighbour's along one axis,
 * repeated to fill a vector; a vector of energies is then that of several candidates. */
typedef struct __attribute__((aligned(64))) sweep_room {
    u16 others[MOST_NEIGHBOURS * MAX_AXES * MOST_COLOURS];
    u16 own[MAX_AXES][MOST_COLOURS];
    u16 energies[MOST_COLOURS * MOST_COLOURS]; /* of each candidate, in each colour */
    u32 holders[MOST_COLOURS];                 /* of each colour, as where its energies start */
    u32 heeded[MOST_NEIGHBOURS];               /* strata */
} sweep_room;

INLINE u32 row_length(u32 lanes) {
    return MAX(lanes, (u32)SHORTS);
}

INLINE shorts fourth_power(shorts value) {
    return upper_square(upper_square(value));
}

/* From 2^OCTAVE_BITS at no distance to zero at a squared one of 2^bits. Several of these stand in
 * for a logarithm, which keeps samples apart at every scale within a cluster. */
INLINE shorts ramp(shorts distance2, u32 bits) {
    shorts rest = excess_over(all_shorts((u16)(1 << bits)), distance2);
    return bits < OCTAVE_BITS ? rest << (OCTAVE_BITS - bits) : rest >> (bits - OCTAVE_BITS);
}

/* What is left of WHOLE_REACH after the squared distance. */
INLINE shorts nearness_to(record_layout layout, u32 row, SHARED const u16 *other,
                          const shorts *own) {
    shorts rest = all_shorts(WHOLE_REACH);
    EACH_AXIS (axis)
        rest = excess_over(rest, upper_square(own[axis] - SHORTS_AT(other + axis * row)));
    return rest;
}

/* Where the upper halves of the squares are all zero, the lower halves tell the distance. */
INLINE shorts finest_distance2(record_layout layout, u32 row, u32 count, SHARED const u16 *others,
                               const shorts *own) {
    shorts nearest = all_shorts(0);
    for (u32 neighbour = 0; neighbour < count; neighbour++, others += layout.dimensions * row) {
        shorts rest =
            where_below(all_shorts(WHOLE_REACH - 1), nearness_to(layout, row, others, own));
        EACH_AXIS (axis) {
            shorts gap = SHORTS_AT(others + axis * row) - own[axis];
            rest = excess_over(rest, (shorts)(gap * gap));
        }
        nearest = larger(nearest, rest >> 1);
    }
    return all_shorts(0x7fff) - nearest;
}

/* With u = d^2 / h^2, this is 4096 times the sum of (1 - u)^4 over the neighbours, which evens out
 * the density, and more for the nearest one alone, which keeps the distance. */
INLINE shorts measure_energies(record_layout layout, strata_job job, u32 row, u32 count,
                               SHARED const u16 *others, const shorts *own) {
    shorts sum = all_shorts(0), nearest = all_shorts(0);
    UNROLL_4
    for (size_t neighbour = 0; neighbour < count; neighbour++) {
        shorts rest = nearness_to(layout, row, others + neighbour * layout.dimensions * row, own);
        sum += fourth_power(rest << 5);
        nearest = larger(nearest, rest);
    }
    shorts distance2 = all_shorts(WHOLE_REACH) - nearest;
    sum += fourth_power(excess_over(all_shorts(NARROW_REACH), distance2) * (u16)job.peak);
    sum += ramp(distance2, 5) + ramp(distance2, 4) + ramp(distance2, 2) + ramp(distance2, 0);
    if (bits_of_lanes(where_below(distance2, all_shorts(1)))) {
        distance2 = finest_distance2(layout, row, count, others, own);
        sum += ramp(distance2, 14) + ramp(distance2, 13) + ramp(distance2, 11) + ramp(distance2, 9);
    }
    return sum;
}

INLINE void find_energies(record_layout layout, strata_job job, u32 lanes, u32 count,
                          SHARED sweep_room *room) {
    EACH_IN_CREW (vector, 0, (job.colours * lanes + SHORTS - 1) / SHORTS) {
        size_t first = vector * SHORTS;
        shorts own[MAX_AXES];
        EACH_AXIS (axis)
            own[axis] = repeat_each(room->own[axis] + first / lanes, lanes);
        SHORTS_AT(room->energies + first) = measure_energies(layout, job, row_length(lanes), count,
                                                             room->others + first % lanes, own);
    }
}

INLINE void try_exchange(SHARED sweep_room *room, size_t a, size_t b) {
    size_t first = room->holders[a], second = room->holders[b];
    SHARED const u16 *at_a = room->energies + a, *at_b = room->energies + b;
    i16 change = (i16)(at_b[first] + at_a[second] - at_a[first] - at_b[second]);
    u32 exchange = (u32)(first ^ second) & (u32)(change >> 15);
    room->holders[a] = (u32)first ^ exchange;
    room->holders[b] = (u32)second ^ exchange;
}

/* Tries each pair of colours once. The pairs of a round are disjoint. */
INLINE void exchange_colours(u32 colours, u32 lanes, SHARED sweep_room *room) {
#if GPU_SHAPE
    for (u32 round = 1; round < lanes; round++) {
        EACH_IN_CREW (colour, 0, colours)
            if ((colour ^ round) < colour)
                try_exchange(room, colour ^ round, colour);
        CREW_WAIT();
    }
#else
    UNROLL_16
    for (u32 level = 0; level < COLOUR_BITS; level++) {
        size_t top = (size_t)1 << level;
        for (size_t round = top; round < 2 * top && top < lanes; round++) {
            UNROLL_16
            for (size_t pair = 0; pair < lanes / 2; pair++) {
                size_t colour = 2 * pair - pair % top + top;
                if (colour < colours)
                    try_exchange(room, colour ^ round, colour);
            }
        }
    }
#endif
}

INLINE size_t neighbour_at(GLOBAL const u32 *near, size_t place) {
    return (size_t)near[place / GROUP_STRATA] * GROUP_STRATA + place % GROUP_STRATA;
}

/* In the first sweep, the neighbours that have not moved yet are still random, and are left out. */
INLINE u32 list_heeded(strata_job job, SHARED sweep_room *room, GLOBAL const u32 *near,
                       GLOBAL const u8 *places, u32 count) {
    u32 heeded = job.sweep ? count : 0;
    EACH_IN_CREW (neighbour, 0, heeded)
        room->heeded[neighbour] = (u32)neighbour_at(near, places[neighbour]);
    for (size_t neighbour = 0; !job.sweep && neighbour < count; neighbour++) {
        if (CREW_LEADS)
            room->heeded[heeded] = (u32)neighbour_at(near, places[neighbour]);
        heeded += places[neighbour] % GROUP_STRATA < job.member;
    }
    CREW_WAIT();
    return heeded;
}

/* Items past the movers are the ghosts. */
INLINE size_t moving_stratum(strata_job job, u32 item) {
    u32 group = item < job.movers ? moving_group(job, item) : job.groups + (item - job.movers);
    return (size_t)group * GROUP_STRATA + job.member;
}

INLINE void sweep_lanes(u32 mover, record_layout layout, strata_job job, u32 lanes,
                        SHARED sweep_room *room, GLOBAL const u32 *near,
                        GLOBAL const u32 *summaries, GLOBAL const u32 *links,
                        GLOBAL const u32 *slots, GLOBAL move *moves) {
    size_t stratum = moving_stratum(job, mover), group = stratum / GROUP_STRATA;
    GLOBAL const u32 *summary = SUMMARY(summaries, group) + stratum % GROUP_STRATA;
    links += stratum * link_words(job.neighbours);
    near += (size_t)group * job.near_groups;
    stratum_link link = *(GLOBAL const stratum_link *)links;
    GLOBAL const u8 *places = (GLOBAL const u8 *)(links + link_words(0));
    u32 count = (u16)*TRAITS(summary) == STRATUM_FULL ? link.count : 0, centre[MAX_AXES];
    count = list_heeded(job, room, near, places, count);
    u32 run = GPU_SHAPE ? 1 : lanes, runs = lanes / run; /* what one of the crew converts at once */
    EACH_AXIS (axis)
        centre[axis] = summary[axis * GROUP_STRATA];

    EACH_IN_CREW (lane, 0, runs)
        EACH_AXIS (axis)
            store_offsets(SLOTS(slots, stratum, lanes) + axis * lanes + lane, run, centre[axis],
                          link.scale, room->own[axis] + lane);
    EACH_IN_CREW (entry, 0, count * runs) {
        size_t neighbour = entry / runs, lane = entry % runs;
        size_t other = room->heeded[neighbour];
        EACH_AXIS (axis)
            store_offsets(
                SLOTS(slots, other, lanes) + axis * lanes + lane, run, centre[axis], link.scale,
                room->others + (neighbour * layout.dimensions + axis) * row_length(lanes) + lane);
    }
    EACH_IN_CREW (lane, 0, lanes)
        room->holders[lane] = (u32)lane * lanes;
    CREW_WAIT();
    find_energies(layout, job, lanes, count, room);
    CREW_WAIT();
    /* Noise lets early sweeps leave a local minimum. */
    u32 salt = random32(job.stream, job.first_group + (u32)group);
    EACH_IN_CREW (entry, 0, count && job.noise ? job.colours * lanes : 0)
        room->energies[entry] += (u16)((mix32(salt + (u32)entry) >> 16) * job.noise >> 16);
    CREW_WAIT();
    for (u32 pass = 0; pass < job.passes; pass++)
        exchange_colours(job.colours, lanes, room);
    EACH_IN_CREW (lane, 0, lanes)
        moves[(size_t)mover * lanes + lane] = (move)(room->holders[lane] / lanes);
}

/* Finds new colours for a moving stratum: the lane that each lane is to be filled from. */
INLINE void sweep_stratum(u32 mover, record_layout layout, strata_job job, SHARED sweep_room *room,
                          GLOBAL const u32 *near, GLOBAL const u32 *summaries,
                          GLOBAL const u32 *links, GLOBAL const u32 *slots, GLOBAL move *moves) {
#define SWEEP_LANES(lanes) \
    sweep_lanes(mover, layout, job, lanes, room, near, summaries, links, slots, moves)
#if GPU_SHAPE
    SWEEP_LANES(job.lanes);
#else
    if (job.lanes == 4)
        SWEEP_LANES(4);
    else if (job.lanes == 8)
        SWEEP_LANES(8);
    else if (job.lanes == 16)
        SWEEP_LANES(16);
    else
        SWEEP_LANES(32);
#endif
#undef SWEEP_LANES
}
CREW_KERNEL(sweep_stratum, strata_job, sweep_room, 5)

typedef struct settle_room {
    u32 words[MAX_RECORD_WORDS * MOST_COLOURS];
} settle_room;

INLINE void settle_stratum(u32 mover, record_layout layout, strata_job job,
                           SHARED settle_room *room, GLOBAL const move *moves, GLOBAL u32 *slots) {
    slots = SLOTS(slots, moving_stratum(job, mover), job.lanes);
    for (u32 word = 0; word < job.lanes * record_words(layout); word += 16)
        PREFETCH(SLOTS(slots, 4 * GROUP_STRATA * job.stride, job.lanes) + word);
    EACH_IN_CREW (lane, 0, job.lanes) {
        size_t from = moves[(size_t)mover * job.lanes + lane];
        EACH_WORD (word)
            room->words[word * MOST_COLOURS + lane] = (slots + word * job.lanes)[from];
    }
    CREW_WAIT();
    EACH_IN_CREW (lane, 0, job.lanes)
        EACH_WORD (word)
            (slots + word * job.lanes)[lane] = room->words[word * MOST_COLOURS + lane];
}
CREW_KERNEL(settle_stratum, strata_job, settle_room, 2)
