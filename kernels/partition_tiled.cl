/* One level of the k-d partition for a GPU: a radix selection in all nodes at once, with a
 * work-group for each tile of a node. The order inside a child varies from run to run; the set of
 * its points does not, and nothing later depends on the order. */
#include "split.h"

enum { MAX_TILE_RECORDS = 4096, RADIX_BITS = 8, RADIX_BINS = 1 << RADIX_BITS, RADIX_PASSES = 8 };

typedef struct tile_job {
    u64 stream;
    u32 strata, level;
    u32 first_node; /* of this batch */
    u32 tiles;      /* a node; those past its end are idle */
    u32 pass;
    u32 tile_records;
} tile_job;

/* A key is (coordinate - origin) * 2^32 + tag. The pivot's key lies in the RADIX_BINS bins of
 * width 2^shift from `floor` on; once `settled`, the keys below `floor` go left. */
typedef struct selection {
    split plan;
    u64 floor;
    u32 shift, axis, origin, settled;
    u32 cursors[2];
    u32 corners[16]; /* the low one, then the high one's complement, so that both are minima */
} selection;

INLINE void reset_selection(u32 slot, record_layout layout, tile_job job,
                            GLOBAL selection *selections) {
    (void)job;
    for (u32 word = 0; word < 2 * layout.dimensions; word++)
        selections[slot].corners[word] = ~0U;
}
ITEM_KERNEL(reset_selection, tile_job, 1)

INLINE void start_selection(u32 slot, record_layout layout, tile_job job,
                            GLOBAL selection *selections) {
    GLOBAL selection *state = selections + slot;
    box bounds = {{0}, {0}};
    EACH_AXIS (axis) {
        bounds.low[axis] = state->corners[axis];
        bounds.high[axis] = ~state->corners[layout.dimensions + axis];
    }
    u32 longest = longest_axis(layout, &bounds);
    node_strata strata = strata_of_node(job.strata, job.level, job.first_node + slot);
    state->axis = longest;
    state->origin = state->corners[longest];
    state->shift =
        32 - RADIX_BITS +
        bit_length(~state->corners[layout.dimensions + longest] - state->corners[longest]);
    state->settled = strata.end - strata.first < 2;
    state->floor = state->settled ? ~(u64)0 : 0;
    state->cursors[0] = state->cursors[1] = 0;
}
ITEM_KERNEL(start_selection, tile_job, 1)

/* Steps into the pivot's bin, and clears the histogram for the next pass. */
INLINE void narrow_selection(u32 slot, record_layout layout, tile_job job, GLOBAL u32 *starts,
                             GLOBAL selection *selections, GLOBAL u32 *histograms) {
    GLOBAL selection *state = selections + slot;
    if (state->settled)
        return;
    GLOBAL u32 *histogram = histograms + (size_t)slot * RADIX_BINS;
    node_strata strata = strata_of_node(job.strata, job.level, job.first_node + slot);
    (void)layout;
    if (job.pass == 0)
        state->plan = plan_split(job.stream, strata, starts[strata.end] - starts[strata.first]);
    split plan = state->plan;
    u32 bin = 0;
    while (bin + 1 < RADIX_BINS && take_if_all_left(&plan, histogram[bin]))
        bin++;
    if (plan.count == plan.target) {
        starts[strata.middle] = starts[strata.first] + plan.count;
        state->settled = 1;
    }
    state->plan = plan;
    state->floor += (u64)bin << state->shift;
    state->shift -= MIN(state->shift, (u32)RADIX_BITS);
    for (u32 word = 0; word < RADIX_BINS; word++)
        histogram[word] = 0;
}
ITEM_KERNEL(narrow_selection, tile_job, 3)

#ifdef __OPENCL_VERSION__
typedef struct tile {
    u32 slot;
    u32 node_first, node_end;
    u32 first, end;
} tile;

INLINE tile find_tile(u32 group, tile_job job, GLOBAL const u32 *starts) {
    u32 slot = group / job.tiles;
    node_strata strata = strata_of_node(job.strata, job.level, job.first_node + slot);
    u32 first = starts[strata.first], end = starts[strata.end];
    u32 skip = min((group - slot * job.tiles) * job.tile_records, end - first);
    tile found = {slot, first, end, first + skip, min(first + skip + job.tile_records, end)};
    return found;
}

INLINE u64 selection_key(record_layout layout, GLOBAL const u32 *record, u32 axis, u32 origin) {
    return (u64)(record[axis] - origin) << 32 | record_tag(layout, record);
}

INLINE void bound_tile(u32 group, record_layout layout, tile_job job, LOCAL u32 *shared,
                       GLOBAL const u32 *records, GLOBAL const u32 *starts,
                       GLOBAL selection *selections) {
    tile own = find_tile(group, job, starts);
    EACH_IN_GROUP (word, 0, 2 * layout.dimensions)
        shared[word] = ~0U;
    barrier(CLK_LOCAL_MEM_FENCE);
    box bounds = bound_records(layout, records, own.first + (u32)get_local_id(0), own.end,
                               (u32)get_local_size(0));
    EACH_AXIS (axis) {
        atomic_min(shared + axis, bounds.low[axis]);
        atomic_min(shared + layout.dimensions + axis, ~bounds.high[axis]);
    }
    barrier(CLK_LOCAL_MEM_FENCE);
    EACH_IN_GROUP (word, 0, 2 * layout.dimensions)
        atomic_min(selections[own.slot].corners + word, shared[word]);
}

INLINE void count_tile(u32 group, record_layout layout, tile_job job, LOCAL u32 *shared,
                       GLOBAL const u32 *records, GLOBAL const u32 *starts,
                       GLOBAL const selection *selections, GLOBAL u32 *histograms) {
    tile own = find_tile(group, job, starts);
    GLOBAL const selection *state = selections + own.slot;
    u32 axis = state->axis, origin = state->origin, shift = state->shift;
    u64 floor = state->floor;
    u32 bins = state->settled || own.first == own.end ? 0 : RADIX_BINS;
    EACH_IN_GROUP (word, 0, bins)
        shared[word] = 0;
    barrier(CLK_LOCAL_MEM_FENCE);
    EACH_IN_GROUP (index, own.first, bins ? own.end : 0) {
        u64 bin = (selection_key(layout, RECORD(records, index), axis, origin) - floor) >> shift;
        if (bin < RADIX_BINS)
            atomic_inc(shared + bin);
    }
    barrier(CLK_LOCAL_MEM_FENCE);
    GLOBAL u32 *histogram = histograms + (size_t)own.slot * RADIX_BINS;
    EACH_IN_GROUP (bin, 0, bins) {
        if (shared[bin])
            atomic_add(histogram + bin, shared[bin]);
    }
}

/* The left child fills from the node's start, the right one from its end. */
INLINE void scatter_tile(u32 group, record_layout layout, tile_job job, LOCAL u32 *shared,
                         GLOBAL const u32 *records, GLOBAL const u32 *starts,
                         GLOBAL selection *selections, GLOBAL u32 *scattered) {
    tile own = find_tile(group, job, starts);
    GLOBAL selection *state = selections + own.slot;
    u32 axis = state->axis, origin = state->origin;
    u64 floor = state->floor;
    EACH_IN_GROUP (side, 0, 2)
        shared[side] = 0;
    barrier(CLK_LOCAL_MEM_FENCE);
    u32 left = 0, all = 0;
    EACH_IN_GROUP (index, own.first, own.end) {
        left += selection_key(layout, RECORD(records, index), axis, origin) < floor;
        all++;
    }
    u32 to_left = atomic_add(shared, left), to_right = atomic_add(shared + 1, all - left);
    barrier(CLK_LOCAL_MEM_FENCE);
    EACH_IN_GROUP (side, 0, 2)
        shared[2 + side] = atomic_add(state->cursors + side, shared[side]);
    barrier(CLK_LOCAL_MEM_FENCE);
    to_left += own.node_first + shared[2];
    to_right = own.node_end - shared[3] - to_right;
    EACH_IN_GROUP (index, own.first, own.end) {
        bool is_left = selection_key(layout, RECORD(records, index), axis, origin) < floor;
        u32 place = is_left ? to_left++ : --to_right;
        copy_record(layout, RECORD(scattered, place), RECORD(records, index));
    }
}
#endif
GROUP_KERNEL(bound_tile, tile_job, 3)
GROUP_KERNEL(count_tile, tile_job, 4)
GROUP_KERNEL(scatter_tile, tile_job, 4)
