/* Cheap proofs that a dart is blocked, which spare the search of the grid. Each errs towards
 * searching, so none changes a result. */
#ifndef BG_KERNELS_METHODS_POISSON_SHORTCUTS_H
#define BG_KERNELS_METHODS_POISSON_SHORTCUTS_H

#include "kernels/methods/poisson/grid.h"

/* An item's darts fall close together, so it remembers the samples that blocked the last few. Where
 * the radii vary, this holds for one class only. */
enum { RECENT_OBSTACLES = 16 };

typedef struct recent_obstacles {
    i64 anchor[MAX_AXES];
    float offsets[MAX_AXES][RECENT_OBSTACLES];
    float reaches[RECENT_OBSTACLES]; /* the distance to keep, less the dart's share of it */
    u32 count;
} recent_obstacles;

INLINE float dart_share(const dart_job *job, const dart *own) {
    return job->adaptive ? 0.5F * (float)own->radii[OWN_CLASS] : 0.0F;
}

INLINE bool recently_blocked(record_layout layout, const dart_job *job,
                             const recent_obstacles *recent, const dart *own) {
    float offset[MAX_AXES], share = dart_share(job, own);
    EACH_AXIS (axis)
        offset[axis] = (float)(own->position[axis] - recent->anchor[axis]);
    u32 hits = 0;
    for (u32 index = 0; index < RECENT_OBSTACLES; index++) {
        float sum = 0.0F, kept = recent->reaches[index] + share;
        EACH_AXIS (axis) {
            float gap = recent->offsets[axis][index] - offset[axis];
            sum += gap * gap;
        }
        hits |= (u32)(index < recent->count) & (u32)(sum < 0.999F * kept * kept);
    }
    return hits;
}

/* Offsets stay within 256 reaches of the anchor, where floats are good to 2^-16 of a reach. */
INLINE void remember_obstacle(record_layout layout, const dart_job *job, recent_obstacles *recent,
                              const dart *own, const search *found) {
    float reach = (float)found->kept - 1.001F * dart_share(job, own) - 2.0F;
    if (reach < 1.0F)
        return;
    bool is_near = true;
    EACH_AXIS (axis) {
        float offset = (float)(own->position[axis] + found->obstacle[axis] - recent->anchor[axis]);
        is_near &= MAX(offset, -offset) < 256.0F * reach;
    }
    recent->count = is_near ? recent->count : 0;
    u32 place = recent->count++ % RECENT_OBSTACLES;
    EACH_AXIS (axis) {
        i64 position = own->position[axis] + found->obstacle[axis];
        recent->anchor[axis] = is_near ? recent->anchor[axis] : position;
        recent->offsets[axis][place] = (float)(position - recent->anchor[axis]);
    }
    recent->reaches[place] = reach;
}

/* A cloud's rows come in any order. For them a hashed table names, for each cell of a quarter of
 * the grid's side, about the nearest sample: its number plus one, below its closeness. */
enum { HINT_NODE_BITS = 29, HINT_CLOSENESS = 7 };

INLINE u32 hint_level(const dart_job *job) {
    return MAX(level_of(job->largest[OWN_CLASS]), 2) - 2;
}

INLINE void hint_at_sample(u32 item, record_layout layout, dart_job job, GLOBAL const i64 *samples,
                           GLOBAL u32 *hints) {
    u32 index = job.items + item, level = hint_level(&job), radius = job.largest[OWN_CLASS];
    i64 position[MAX_AXES], half_side = ((i64)1 << level) / 2;
    EACH_AXIS (axis)
        position[axis] = NODE(samples, index)[axis] - half_side;
    float unit = (HINT_CLOSENESS + 1) * reciprocal((float)radius * (float)radius);
    cell_walk walk;
    start_walk(layout, position, radius, level, &walk);
    do {
        float sum = 0.0F;
        EACH_AXIS (axis) {
            float gap = (float)(i32)(walk.cell[axis] * ((i64)1 << level) - position[axis]);
            sum += gap * gap;
        }
        u32 farness = (u32)(sum * unit);
        if (farness <= HINT_CLOSENESS)
            ATOMIC_MAX(hints + slot_of(layout, walk.cell, level, 0, job.hint_slots),
                       (HINT_CLOSENESS - farness) << HINT_NODE_BITS | (index + 1));
    } while (step_walk(layout, &walk));
}
ITEM_KERNEL(hint_at_sample, dart_job, 2)

INLINE u32 hint_slot(record_layout layout, const dart_job *job, const i64 *position) {
    i64 cell[MAX_AXES];
    EACH_AXIS (axis)
        cell[axis] = position[axis] >> hint_level(job);
    return slot_of(layout, cell, hint_level(job), 0, job->hint_slots);
}

INLINE u32 hinted_sample(u32 hint) {
    return MAX(hint & ((1U << HINT_NODE_BITS) - 1), 1) - 1;
}

INLINE bool is_blocked_by(record_layout layout, const dart_job *job, const i64 *position,
                          GLOBAL const i64 *sample) {
    u64 radius = job->largest[OWN_CLASS];
    whole_node node = read_node(layout, sample);
    return node_distance2(layout, position, &node) < radius * radius;
}

INLINE bool is_hinted(record_layout layout, const dart_job *job, const i64 *position,
                      GLOBAL const u32 *hints, GLOBAL const i64 *samples) {
    return is_blocked_by(layout, job, position,
                         NODE(samples, hinted_sample(hints[hint_slot(layout, job, position)])));
}

/* The same for 32 due rows, of which it clears those that are. Each pass asks for all its memory
 * before the next one waits for any. */
INLINE u32 drop_hinted_rows(record_layout layout, const dart_job *job, GLOBAL const i64 *places,
                            GLOBAL const u32 *hints, GLOBAL const i64 *samples, u32 due) {
    u32 found[32];
    i64 positions[32][MAX_AXES];
    for (u32 rest = due; rest; rest &= rest - 1) {
        u32 row = trailing_zeros(rest);
        EACH_AXIS (axis)
            positions[row][axis] = places[row * layout.dimensions + axis];
        found[row] = hint_slot(layout, job, positions[row]);
        PREFETCH(hints + found[row]);
    }
    for (u32 rest = due; rest; rest &= rest - 1) {
        u32 row = trailing_zeros(rest);
        found[row] = hinted_sample(hints[found[row]]);
        PREFETCH(NODE(samples, found[row]));
    }
    for (u32 rest = due; rest; rest &= rest - 1) {
        u32 row = trailing_zeros(rest);
        due ^= (u32)is_blocked_by(layout, job, positions[row], NODE(samples, found[row])) << row;
    }
    return due;
}

#endif
