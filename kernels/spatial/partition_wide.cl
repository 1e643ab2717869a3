/* One level of the k-d partition for a GPU, by radix selection. A work-group takes a whole node, or
 * a tile of one that is larger. The order inside a child may vary from run to run; the set of its
 * points does not, and nothing later depends on the order. */
#include "kernels/core/crew_box.h"
#include "kernels/core/crew_sums.h"
#include "kernels/spatial/split.h"

enum { RADIX_BITS = 8, RADIX_BINS = 1 << RADIX_BITS, RADIX_PASSES = 8 };

typedef struct level_job {
    u64 stream;
    u32 strata, level;
    u32 first_node; /* of this batch */
    u32 tiles;      /* a node; those past its end are idle */
    u32 pass;
    u32 tile_records;
} level_job;

/* What the tiles of a node find together. It starts as zeros. */
typedef struct node_tally {
    u32 corners[2][8]; /* as a crew_box's */
    u32 cursors[2];
    u32 histograms[RADIX_PASSES][RADIX_BINS];
} node_tally;

#if GPU_SHAPE
/* The pivot's key lies in the RADIX_BINS bins of width 2^shift from `floor` on. Once the selection
 * is settled, the keys below `floor` go left. */
typedef struct selection {
    split plan;
    u64 floor;
    u32 shift, axis;
} selection;

typedef struct level_room {
    crew_box bounds;
    u32 counts[RADIX_BINS], starts[RADIX_BINS];
    u32 pivot_bin, below_pivot, cursors[2];
    u32 lefts[USUAL_GROUP / 32]; /* a bit for each of the crew whose record goes there */
    scan_room scan;
} level_room;

typedef struct stretch {
    node_strata strata;
    u32 node_first, node_end;
    u32 first, end; /* the crew's part */
} stretch;

INLINE stretch find_stretch(u32 group, level_job job, GLOBAL const u32 *starts) {
    node_strata strata = strata_of_node(job.strata, job.level, job.first_node + group / job.tiles);
    u32 first = starts[strata.first], end = starts[strata.end];
    u32 own = first + min(group % job.tiles * job.tile_records, end - first);
    stretch found = {strata, first, end, own, own + min(job.tile_records, end - own)};
    return found;
}

INLINE bool is_settled(selection state) {
    return state.plan.count == state.plan.target;
}

/* A node of one stratum stays as it is. */
INLINE selection start_selection(record_layout layout, level_job job, stretch own, box bounds) {
    selection state = {plan_split(job.stream, own.strata, own.node_end - own.node_first), 0, 0,
                       longest_axis(layout, &bounds)};
    u32 low = word_among(bounds.low, layout.dimensions, state.axis);
    state.floor = (u64)low << 32;
    state.shift =
        32 - RADIX_BITS + bit_length(word_among(bounds.high, layout.dimensions, state.axis) - low);
    state.plan.target = own.strata.end - own.strata.first > 1 ? state.plan.target : 0;
    return state;
}

INLINE u64 key_at(record_layout layout, GLOBAL const u32 *records, u32 index, u32 axis) {
    u32 record[MAX_RECORD_WORDS];
    load_record(layout, RECORD(records, index), record);
    return key_along(layout, record, axis);
}

INLINE void count_keys(record_layout layout, SHARED level_room *room, selection state,
                       GLOBAL const u32 *records, u32 first, u32 end) {
    EACH_IN_CREW (bin, 0, RADIX_BINS)
        room->counts[bin] = 0;
    CREW_WAIT();
    EACH_IN_CREW (index, first, end) {
        u64 bin = (key_at(layout, records, index, state.axis) - state.floor) >> state.shift;
        if (bin < RADIX_BINS)
            atomic_inc(room->counts + bin);
    }
    CREW_WAIT();
}

/* Steps into the bin of the counts that holds the pivot. */
INLINE selection narrow(SHARED level_room *room, selection state) {
    crew_scan(&room->scan, room->counts, RADIX_BINS, state.plan.count, room->starts);
    EACH_IN_CREW (bin, 0, RADIX_BINS) {
        if (state.plan.target - room->starts[bin] < room->counts[bin]) {
            room->pivot_bin = bin;
            room->below_pivot = room->starts[bin];
        }
    }
    CREW_WAIT();
    state.plan.count = room->below_pivot;
    state.floor += (u64)room->pivot_bin << state.shift;
    state.shift -= MIN(state.shift, (u32)RADIX_BITS);
    return state;
}

/* Each side's records go on from its place, in their order. */
INLINE void scatter_sides(record_layout layout, SHARED level_room *room, selection state,
                          stretch own, u32 to_left, u32 to_right, GLOBAL const u32 *records,
                          GLOBAL u32 *scattered) {
    u32 own_word = CREW_PLACE / 32, bit = 1U << CREW_PLACE % 32;
    EACH_IN_CREW (word, 0, USUAL_GROUP / 32)
        room->lefts[word] = 0;
    CREW_WAIT();
    for (u32 first = own.first; first < own.end; first += CREW_SIZE) {
        u32 index = first + CREW_PLACE, record[MAX_RECORD_WORDS];
        load_record(layout, RECORD(records, MIN(index, own.end - 1)), record);
        bool is_left = index < own.end && key_along(layout, record, state.axis) < state.floor;
        atomic_or(room->lefts + own_word, is_left ? bit : 0);
        CREW_WAIT();
        u32 before = count_ones(room->lefts[own_word] & (bit - 1)), all = 0;
        UNROLL
        for (u32 word = 0; word < USUAL_GROUP / 32; word++) {
            before += word < own_word ? count_ones(room->lefts[word]) : 0;
            all += count_ones(room->lefts[word]);
        }
        CREW_WAIT();
        atomic_and(room->lefts + own_word, ~bit);
        u32 place = is_left ? to_left + before : to_right + CREW_PLACE - before;
        if (index < own.end)
            store_record(layout, record, RECORD(scattered, place));
        to_left += all;
        to_right += CREW_SIZE - all;
    }
}

INLINE void note_middle(stretch own, selection state, GLOBAL u32 *starts) {
    if (CREW_LEADS && own.first == own.node_first && state.plan.target)
        starts[own.strata.middle] = own.node_first + state.plan.target;
}

INLINE void split_node(u32 node, record_layout layout, level_job job, SHARED level_room *room,
                       GLOBAL const u32 *records, GLOBAL u32 *starts, GLOBAL u32 *scattered) {
    stretch own = find_stretch(node, job, starts);
    box bounds = bound_together(layout, &room->bounds, records, own.first, own.end);
    selection state = start_selection(layout, job, own, bounds);
    note_middle(own, state, starts);
    while (!is_settled(state)) {
        count_keys(layout, room, state, records, own.first, own.end);
        state = narrow(room, state);
    }
    scatter_sides(layout, room, state, own, own.first, own.first + state.plan.target, records,
                  scattered);
}

INLINE void bound_tile(u32 group, record_layout layout, level_job job, SHARED level_room *room,
                       GLOBAL const u32 *records, GLOBAL const u32 *starts,
                       GLOBAL node_tally *tallies) {
    stretch own = find_stretch(group, job, starts);
    bound_together(layout, &room->bounds, records, own.first, own.end);
    EACH_IN_CREW (word, 0, 2 * layout.dimensions)
        atomic_max(tallies[group / job.tiles].corners[word % 2] + word / 2,
                   room->bounds.corners[word % 2][word / 2]);
}

/* Every tile goes through the earlier passes' histograms itself, which saves a launch a pass. */
INLINE selection resume_selection(record_layout layout, level_job job, SHARED level_room *room,
                                  stretch own, GLOBAL const node_tally *tally) {
    box bounds;
    EACH_AXIS (axis) {
        bounds.low[axis] = ~tally->corners[0][axis];
        bounds.high[axis] = tally->corners[1][axis];
    }
    selection state = start_selection(layout, job, own, bounds);
    for (u32 pass = 0; pass < job.pass && !is_settled(state); pass++) {
        EACH_IN_CREW (bin, 0, RADIX_BINS)
            room->counts[bin] = tally->histograms[pass][bin];
        CREW_WAIT();
        state = narrow(room, state);
    }
    return state;
}

INLINE void count_tile(u32 group, record_layout layout, level_job job, SHARED level_room *room,
                       GLOBAL const u32 *records, GLOBAL const u32 *starts,
                       GLOBAL node_tally *tallies) {
    stretch own = find_stretch(group, job, starts);
    GLOBAL node_tally *tally = tallies + group / job.tiles;
    selection state = resume_selection(layout, job, room, own, tally);
    count_keys(layout, room, state, records, own.first, is_settled(state) ? 0 : own.end);
    EACH_IN_CREW (bin, 0, RADIX_BINS) {
        if (room->counts[bin])
            atomic_add(tally->histograms[job.pass] + bin, room->counts[bin]);
    }
}

INLINE void scatter_tile(u32 group, record_layout layout, level_job job, SHARED level_room *room,
                         GLOBAL const u32 *records, GLOBAL u32 *starts, GLOBAL node_tally *tallies,
                         GLOBAL u32 *scattered) {
    stretch own = find_stretch(group, job, starts);
    GLOBAL node_tally *tally = tallies + group / job.tiles;
    selection state = resume_selection(layout, job, room, own, tally);
    note_middle(own, state, starts);
    EACH_IN_CREW (side, 0, 2)
        room->cursors[side] = 0;
    CREW_WAIT();
    EACH_IN_CREW (index, own.first, own.end)
        atomic_inc(room->cursors + (key_at(layout, records, index, state.axis) >= state.floor));
    CREW_WAIT();
    EACH_IN_CREW (side, 0, 2)
        room->cursors[side] = atomic_add(tally->cursors + side, room->cursors[side]);
    CREW_WAIT();
    scatter_sides(layout, room, state, own, own.node_first + room->cursors[0],
                  own.node_first + state.plan.target + room->cursors[1], records, scattered);
}
#endif
GROUP_KERNEL(split_node, level_job, level_room, USUAL_GROUP, 3)
GROUP_KERNEL(bound_tile, level_job, level_room, USUAL_GROUP, 3)
GROUP_KERNEL(count_tile, level_job, level_room, USUAL_GROUP, 3)
GROUP_KERNEL(scatter_tile, level_job, level_room, USUAL_GROUP, 4)
