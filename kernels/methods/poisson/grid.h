/* A sparse multi-resolution grid. A node goes in the level whose cells are about twice its radius,
 * and each cell is a list in a hash table. Lists may mix cells, since distances are exact. */
#ifndef BG_KERNELS_METHODS_POISSON_GRID_H
#define BG_KERNELS_METHODS_POISSON_GRID_H

#include "kernels/methods/poisson/darts.h"

typedef struct dart {
    i64 position[MAX_AXES];
    u32 scale, identity;
    u32 radii[LAYERS];
} dart;

typedef struct grid {
    GLOBAL i64 *nodes;
    GLOBAL u32 *table;
    u32 slots;
    u32 levels[LAYERS];
} grid;

INLINE u32 class_of(u32 identity) {
    return identity & (MAX_CLASSES - 1);
}

/* Rounds up, so that no distance is ever too short. */
INLINE u32 scaled(u32 radius, u32 scale) {
    return (u32)(((u64)radius * scale + (FULL_SCALE - 1)) >> RADIUS_BITS);
}

INLINE u32 radius_of(const dart_job *job, GLOBAL const u32 *radii, u32 row, u32 class_index,
                     u32 layer, u32 scale) {
    return scaled(radii[((size_t)row * job->classes + class_index) * LAYERS + layer],
                  scaled(scale, job->shrink));
}

INLINE void find_radii(const dart_job *job, GLOBAL const u32 *radii, dart *own) {
    UNROLL
    for (u32 layer = 0; layer < LAYERS; layer++)
        own->radii[layer] = radius_of(job, radii, own->identity >> CLASS_BITS,
                                      class_of(own->identity), layer, own->scale);
}

/* A node in a work-item's own memory. A GPU asks for all of it at once, and so waits once. */
typedef struct whole_node {
    i64 position[MAX_AXES];
    node_links links;
} whole_node;

INLINE whole_node read_node(record_layout layout, GLOBAL const i64 *node) {
#if GPU_SHAPE
    return *(GLOBAL const whole_node *)node;
#else
    whole_node own;
    EACH_AXIS (axis)
        own.position[axis] = node[axis];
    own.links = *LINKS(node);
    return own;
#endif
}

INLINE dart read_dart(record_layout layout, const dart_job *job, GLOBAL const u32 *radii,
                      GLOBAL const i64 *node) {
    whole_node stored = read_node(layout, node);
    dart own = {{0}, stored.links.scale, stored.links.identity, {0, 0}};
    EACH_AXIS (axis)
        own.position[axis] = stored.position[axis];
    find_radii(job, radii, &own);
    return own;
}

INLINE void write_dart(record_layout layout, const dart *own, GLOBAL i64 *node) {
    node_links links = {{0, 0}, own->scale, own->identity};
#if GPU_SHAPE
    whole_node whole = {{0}, links};
    EACH_AXIS (axis)
        whole.position[axis] = own->position[axis];
    *(GLOBAL whole_node *)node = whole;
#else
    EACH_AXIS (axis)
        node[axis] = own->position[axis];
    *LINKS(node) = links;
#endif
}

/* Cells of side 2^level are 1.4 to 2.8 times the radius. */
INLINE u32 level_of(u32 radius) {
    return bit_length((u32)(((u64)radius * 45) >> 5));
}

INLINE u32 largest_on_level(u32 level) {
    return (u32)(((u64)23 << level) >> 5) + 1;
}

/* A brick of 4 x 4 x 4 cells is hashed as one, so that a search stays within a few cache lines. */
INLINE u64 hash_cell(record_layout layout, const i64 *cell, u32 level, u32 group) {
    u64 key = (level * MAX_CLASSES + group) * 0x94d049bb133111ebUL, within = 0;
    EACH_AXIS (axis) {
        key = (key + (u64)(axis < 3 ? cell[axis] >> 2 : cell[axis])) * 0x9e3779b97f4a7c15UL;
        within += axis < 3 ? ((u64)cell[axis] & 3) << 2 * axis : 0;
    }
    return (key ^ (key >> 29)) * 0xbf58476d1ce4e5b9UL + (within << 32);
}

INLINE u32 slot_of(record_layout layout, const i64 *cell, u32 level, u32 group, u32 slots) {
    return (u32)(hash_cell(layout, cell, level, group) >> 32) & (slots - 1);
}

INLINE GLOBAL u32 *table_part(const dart_job *job, const grid *cells, u32 layer, bool finer) {
    return cells->table +
           (size_t)cells->slots * (layer + (finer ? table_parts(job->classes, 0) : 0));
}

/* A cell's record has a bit for each level that is in use inside it. Cells that share a slot rotate
 * their bits differently, so that a common level does not seem to be in use everywhere. */
INLINE void note_level(const dart_job *job, const grid *cells, u32 layer, u64 hash, u32 level) {
    ATOMIC_OR(table_part(job, cells, layer, true) + ((u32)(hash >> 32) & (cells->slots - 1)),
              1U << ((level + ((u32)hash >> 27)) & 31));
}

INLINE u32 levels_inside(const dart_job *job, const grid *cells, u32 layer, u64 hash) {
    u64 bits = table_part(job, cells, layer, true)[(u32)(hash >> 32) & (cells->slots - 1)];
    return (u32)((bits << 32 | bits) >> ((u32)hash >> 27));
}

/* Lists hold node numbers plus one, so that an empty table is all zero. */
INLINE void link_node(record_layout layout, const dart_job *job, const grid *cells,
                      GLOBAL u32 *levels, u32 index, const dart *own) {
    for (u32 layer = 0; layer < table_parts(job->classes, 0); layer++) {
        u32 level = level_of(own->radii[layer]),
            group = layer == OWN_CLASS ? class_of(own->identity) : 0;
        i64 cell[MAX_AXES];
        EACH_AXIS (axis)
            cell[axis] = own->position[axis] >> level;
        GLOBAL u32 *head = table_part(job, cells, layer, false) +
                           slot_of(layout, cell, level, group, cells->slots);
        LINKS(NODE(cells->nodes, index))->next[layer] = ATOMIC_EXCHANGE(head, index + 1);
        if (!(cells->levels[layer] >> level & 1))
            ATOMIC_OR(levels + layer, 1U << level);
        for (u32 above = level; job->adaptive && above <= level_of(job->largest[layer]); above++) {
            note_level(job, cells, layer, hash_cell(layout, cell, above, group), level);
            EACH_AXIS (axis)
                cell[axis] >>= 1;
        }
    }
}

/* Walks over the cells within reach of a point, starting with its own. */
typedef struct cell_walk {
    i64 cell[MAX_AXES];
    i32 at[MAX_AXES], first[MAX_AXES], last[MAX_AXES]; /* in cells from its own */
} cell_walk;

INLINE void start_walk(record_layout layout, const i64 *position, u32 reach, u32 level,
                       cell_walk *walk) {
    EACH_AXIS (axis) {
        walk->cell[axis] = position[axis] >> level;
        walk->at[axis] = 0;
        walk->first[axis] = (i32)(((position[axis] - reach) >> level) - walk->cell[axis]);
        walk->last[axis] = (i32)(((position[axis] + reach) >> level) - walk->cell[axis]);
    }
}

INLINE bool step_walk(record_layout layout, cell_walk *walk) {
    bool carry = true;
    EACH_AXIS (axis) {
        i32 next = walk->at[axis] < walk->last[axis] ? walk->at[axis] + 1 : walk->first[axis];
        i32 step = carry ? next - walk->at[axis] : 0;
        walk->at[axis] += step;
        walk->cell[axis] += step;
        carry &= next == 0;
    }
    return !carry;
}

/* Gaps are capped, so that the sum fits. */
INLINE u64 node_distance2(record_layout layout, const i64 *position, const whole_node *node) {
    u64 sum = 0;
    EACH_AXIS (axis) {
        i64 gap = node->position[axis] - position[axis];
        u32 length = (u32)MIN((u64)(gap < 0 ? -gap : gap), (u64)FULL_SCALE);
        sum += (u64)length * length;
    }
    return sum;
}

/* The mean of the r-matrix entries at the two places. */
INLINE u32 kept_distance(const dart_job *job, GLOBAL const u32 *radii, const dart *own, u32 layer,
                         u32 identity, u32 scale) {
    if (!job->adaptive && layer == OWN_CLASS)
        return own->radii[layer];
    u32 mine = class_of(own->identity), theirs = class_of(identity);
    u32 here = radius_of(job, radii, own->identity >> CLASS_BITS, theirs, layer, own->scale);
    here = MIN(here, own->radii[layer]);
    if (job->adaptive) {
        u32 there = radius_of(job, radii, identity >> CLASS_BITS, theirs, layer, scale);
        u32 crossed = radius_of(job, radii, identity >> CLASS_BITS, mine, layer, scale);
        here = (here + MIN(there, crossed) + 1) / 2;
    }
    if (layer == OWN_CLASS || !job->pair_shares)
        return here;
    return scaled(here, radii[job->pair_shares + mine * job->classes + theirs]);
}

/* What to do with each node that a dart conflicts with. */
enum { FIND_OBSTACLE, FIND_EARLIER, DOOM_ALL };

typedef struct search {
    GLOBAL node_origin *origins;
    GLOBAL const u32 *verdicts;
    GLOBAL u32 *removed;
    u64 priority;
    bool hasty;             /* an undecided earlier dart ends the search */
    bool opposed;           /* by a sample that may be removed, or by an undecided earlier dart */
    bool blocked;           /* by a sample that may not, or by an accepted dart */
    i64 obstacle[MAX_AXES]; /* the offset of that sample from the dart */
    u32 kept;               /* the distance that they must keep */
    u32 replaced;           /* the node, plus one, whose place the dart would take */
} search;

/* Only long moves open room, so a dart must be this far from the sample that it replaces. */
INLINE u32 least_move(u32 kept) {
    return kept - kept / 4;
}

INLINE bool may_replace(const dart *own, u32 index, u32 identity, u64 distance2,
                        const search *state) {
    return class_of(identity) == class_of(own->identity) &&
           distance2 >= (u64)least_move(state->kept) * least_move(state->kept) &&
           (!state->replaced || state->replaced == index + 1);
}

INLINE bool may_remove(const dart_job *job, GLOBAL const u32 *radii, const dart *own,
                       node_links links) {
    return job->removable >> class_of(links.identity) & 1 &&
           radius_of(job, radii, links.identity >> CLASS_BITS, class_of(links.identity), OWN_CLASS,
                     links.scale) < own->radii[OWN_CLASS];
}

/* Returns whether the search is over. */
INLINE bool meet_conflict(record_layout layout, const dart_job *job, GLOBAL const u32 *radii,
                          u32 purpose, const dart *own, const i64 *position, u32 index,
                          const whole_node *node, u64 distance2, search *state) {
    u32 identity = node->links.identity;
    if (purpose == DOOM_ALL) {
        if (!(ATOMIC_OR(&state->origins[index].round, DOOMED) & DOOMED))
            ATOMIC_ADD(state->removed + class_of(identity), 1U);
        return false;
    }
    if (purpose == FIND_EARLIER) {
        if (state->origins[index].priority >= state->priority)
            return false;
        state->blocked = state->verdicts[index] == ACCEPTED;
        state->opposed |= state->verdicts[index] == UNDECIDED;
        return state->blocked || (state->opposed && state->hasty);
    }
    state->opposed = true;
    state->blocked = job->stirring ? !may_replace(own, index, identity, distance2, state)
                                   : !may_remove(job, radii, own, node->links);
    state->replaced = index + 1;
    EACH_AXIS (axis)
        state->obstacle[axis] = node->position[axis] - position[axis];
    return state->blocked;
}

/* The levels up to `level` that may have a node within reach, and all those above it. */
INLINE u32 levels_within(record_layout layout, const dart_job *job, const grid *cells,
                         const i64 *position, u32 reach, u32 level, u32 layer, u32 group) {
    u32 found = ~1U << level;
    cell_walk walk;
    start_walk(layout, position, reach + job->margin + 1, level, &walk);
    do
        found |= levels_inside(job, cells, layer, hash_cell(layout, walk.cell, level, group));
    while (step_walk(layout, &walk));
    return found;
}

/* The levels to look at. The coarsest cells tell which are in use in the region; if that leaves
 * several finer than the dart's own, its own cells tell which of those are. */
INLINE u32 levels_nearby(record_layout layout, const dart_job *job, const grid *cells,
                         const dart *own, const i64 *position, u32 layer, u32 group) {
    u32 levels = cells->levels[layer], radius = own->radii[layer], level = level_of(radius);
    if (!job->adaptive || !(levels & (levels - 1)))
        return levels;
    levels &= levels_within(layout, job, cells, position, (radius + job->largest[layer]) / 2,
                            level_of(job->largest[layer]), layer, group);
    if (levels & (((1U << level) - 1) >> 1))
        levels &=
            levels_within(layout, job, cells, position, radius, level, layer, group) | 1U << level;
    return levels;
}

/* Goes down from a cell of level `top` to those of `level` inside it, depth first. A dart would
 * meet too many of those if it is much larger than their nodes. */
typedef struct descent {
    u32 top, level, at;
} descent;

/* To the next of the cells that share a parent, or else to the parent's next; false at the top. */
INLINE bool next_sibling(record_layout layout, descent *path, i64 *cell) {
    for (; path->at < path->top; path->at++) {
        bool carry = true;
        EACH_AXIS (axis) {
            cell[axis] ^= carry;
            carry &= !(cell[axis] & 1);
        }
        if (!carry)
            return true;
        EACH_AXIS (axis)
            cell[axis] >>= 1;
    }
    return false;
}

INLINE bool cell_in_reach(record_layout layout, const i64 *cell, u32 level, const i64 *position,
                          u32 reach) {
    u64 sum = 0;
    i64 side = (i64)1 << level;
    EACH_AXIS (axis) {
        i64 before = (i64)((u64)cell[axis] << level) - position[axis], beyond = -before - side;
        u32 gap = (u32)MIN(MAX(MAX(before, beyond), 0), (i64)reach);
        sum += (u64)gap * gap;
    }
    return sum < (u64)reach * reach;
}

/* Moves on until the cell is on the level, within reach and in use; false if there is none left. */
INLINE bool seek_cell(record_layout layout, const dart_job *job, const grid *cells, u32 layer,
                      u32 group, const i64 *position, u32 reach, descent *path, i64 *cell) {
    for (;;) {
        u32 inside = levels_inside(job, cells, layer, hash_cell(layout, cell, path->at, group));
        if (!(inside >> path->level & 1) ||
            !cell_in_reach(layout, cell, path->at, position, reach)) {
            if (!next_sibling(layout, path, cell))
                return false;
            continue;
        }
        if (path->at == path->level)
            return true;
        path->at--;
        EACH_AXIS (axis)
            cell[axis] *= 2;
    }
}

/* Goes through one cell's list. Returns whether the search is over. */
INLINE bool search_list(record_layout layout, const dart_job *job, GLOBAL const u32 *radii,
                        const grid *cells, u32 purpose, const dart *own, const i64 *position,
                        u32 layer, u32 reach, u32 link, search *state) {
    while (link) {
        u32 index = link - 1;
        whole_node node = read_node(layout, NODE(cells->nodes, index));
        u64 distance2 = node_distance2(layout, position, &node);
        link = layer == OWN_CLASS ? node.links.next[OWN_CLASS] : node.links.next[OTHER_CLASSES];
        if (distance2 >= (u64)reach * reach)
            continue;
        u32 identity = node.links.identity;
        if (identity == REMOVED ||
            (class_of(identity) == class_of(own->identity)) != (layer == OWN_CLASS))
            continue;
        u32 kept = job->margin + kept_distance(job, radii, own, layer, identity, node.links.scale);
        state->kept = kept;
        if (distance2 < (u64)kept * kept && meet_conflict(layout, job, radii, purpose, own,
                                                          position, index, &node, distance2, state))
            return true;
    }
    return false;
}

/* The descent has a loop of its own, since llvmpipe counts the loops that a branch skips. */
INLINE bool search_layer(record_layout layout, const dart_job *job, GLOBAL const u32 *radii,
                         const grid *cells, u32 purpose, const dart *own, const i64 *position,
                         u32 layer, search *state) {
    u32 group = layer == OWN_CLASS ? class_of(own->identity) : 0;
    GLOBAL const u32 *heads = table_part(job, cells, layer, false);
    for (u32 levels = levels_nearby(layout, job, cells, own, position, layer, group); levels;
         levels &= levels - 1) {
        u32 level = trailing_zeros(levels), top = level_of(own->radii[layer]),
            theirs = MIN(largest_on_level(level), job->largest[layer]);
        u32 reach = job->margin + (job->adaptive ? (own->radii[layer] + theirs + 1) / 2
                                                 : MIN(own->radii[layer], theirs));
        cell_walk walk;
        if (!job->adaptive || top <= level + 1) {
            start_walk(layout, position, reach, level, &walk);
            do {
                if (search_list(layout, job, radii, cells, purpose, own, position, layer, reach,
                                heads[slot_of(layout, walk.cell, level, group, cells->slots)],
                                state))
                    return true;
            } while (step_walk(layout, &walk));
            continue;
        }
        descent path = {top, level, top};
        start_walk(layout, position, reach, top, &walk);
        do {
            if (seek_cell(layout, job, cells, layer, group, position, reach, &path, walk.cell) &&
                search_list(layout, job, radii, cells, purpose, own, position, layer, reach,
                            heads[slot_of(layout, walk.cell, level, group, cells->slots)], state))
                return true;
        } while (next_sibling(layout, &path, walk.cell) || step_walk(layout, &walk));
    }
    return false;
}

/* In a periodic box, the dart is also tried beyond each side that it is near. */
INLINE void search_grid(record_layout layout, const dart_job *job, GLOBAL const u32 *radii,
                        const grid *cells, u32 purpose, const dart *own, search *state) {
    u32 wrapping = 0, wrapped = 0;
    if (job->periodic) {
        u32 span = MAX(own->radii[OWN_CLASS] + job->largest[OWN_CLASS],
                       own->radii[OTHER_CLASSES] + job->largest[OTHER_CLASSES]);
        i64 reach = span / 2 + job->margin + 1;
        EACH_AXIS (axis) {
            i64 side = (i64)job->sides[MIN(axis, 5)];
            wrapping |= (u32)(own->position[axis] < reach || own->position[axis] + reach >= side)
                        << axis;
        }
    }
    i64 position[MAX_AXES];
    EACH_AXIS (axis)
        position[axis] = own->position[axis];
    do {
        if ((purpose != DOOM_ALL || job->stirring) &&
            search_layer(layout, job, radii, cells, purpose, own, position, OWN_CLASS, state))
            return;
        if (job->classes > 1 &&
            search_layer(layout, job, radii, cells, purpose, own, position, OTHER_CLASSES, state))
            return;
        /* Crossing a side twice leads back, so a GPU need not hold the first position too. */
        u32 crossing = wrapped ^ ((wrapped - wrapping) & wrapping);
        wrapped ^= crossing;
        EACH_AXIS (axis) {
            i64 side = crossing >> axis & 1 ? (i64)job->sides[MIN(axis, 5)] : 0;
            position[axis] += 2 * position[axis] < side ? side : -side;
        }
    } while (wrapped);
}

#endif
