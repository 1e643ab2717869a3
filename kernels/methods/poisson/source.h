/* Where each dart of a round falls, and how it becomes pending. */
#ifndef BG_KERNELS_METHODS_POISSON_SOURCE_H
#define BG_KERNELS_METHODS_POISSON_SOURCE_H

#include "kernels/methods/poisson/grid.h"

/* The domain's arrays: what they hold depends on its kind.
 *   image: `cumulative` is this class's density, summed pixel by pixel.
 *   mesh:  `cumulative` is the triangles' weights summed; `corners` their vertices; `places` those
 *          vertices' coordinates, and `scales` their radii if those vary.
 *   cloud: `places` is the coordinates, the first negative if a row is not usable; `scales` as
 * above. */
typedef struct domain_arrays {
    GLOBAL const u64 *cumulative;
    GLOBAL const u32 *corners, *scales;
    GLOBAL const i64 *places;
} domain_arrays;

/* floor(length * fraction / 2^32) */
INLINE u64 part_of(u64 length, u32 fraction) {
    return (length >> 32) * fraction + (((length & 0xffffffffU) * fraction) >> 32);
}

/* floor(length * index / count) */
INLINE u64 share_of(u64 length, u32 index, u32 count) {
    u64 whole = length / count;
    return whole * index + (length - whole * count) * index / count;
}

/* The first source from `first` to `last` whose sum is above `weight`. */
INLINE u32 find_source(GLOBAL const u64 *cumulative, u32 first, u32 last, u64 weight) {
    while (first < last) {
        u32 middle = (first + last) / 2;
        bool beyond = cumulative[middle] <= weight;
        first = beyond ? middle + 1 : first;
        last = beyond ? last : middle;
    }
    return first;
}

/* An item's part of the domain: a tile of a box, or a stretch of the sources' summed weight. */
typedef struct patch {
    u64 low[MAX_AXES], length[MAX_AXES];
    u64 streams[MAX_AXES]; /* of the places in a tile */
    u32 first, last;
} patch;

INLINE patch find_patch(record_layout layout, const dart_job *job, const domain_arrays *space,
                        u32 item) {
    patch own = {{0}, {0}, {0}, 0, 0};
    u64 stream = random64(~job->stream, item);
    if (job->domain == BOX_DOMAIN) {
        EACH_AXIS (axis) {
            u32 tiles = job->tiles[MIN(axis, 5)], tile = item % tiles;
            own.low[axis] = share_of(job->sides[MIN(axis, 5)], tile, tiles);
            own.length[axis] = share_of(job->sides[MIN(axis, 5)], tile + 1, tiles) - own.low[axis];
            own.streams[axis] = random64(stream, axis);
            item /= tiles;
        }
    } else if (job->domain != CLOUD_DOMAIN) {
        u64 total = space->cumulative[job->sources - 1];
        own.low[0] = share_of(total, item, job->items);
        own.length[0] = share_of(total, item + 1, job->items) - own.low[0];
        own.first = find_source(space->cumulative, 0, job->sources - 1, own.low[0]);
        own.last =
            find_source(space->cumulative, own.first, job->sources - 1, own.low[0] + own.length[0]);
    }
    return own;
}

/* Linear in (u, v) over 2^31, to within two steps. */
INLINE i64 interpolate(i64 a, i64 b, i64 c, u32 u, u32 v) {
    i64 ab = b - a, ac = c - a;
    return a + (ab >> 31) * u + (((ab & 0x7fffffff) * u) >> 31) + (ac >> 31) * v +
           (((ac & 0x7fffffff) * v) >> 31);
}

INLINE void place_in_triangle(record_layout layout, const dart_job *job, const domain_arrays *space,
                              u64 bits, dart *own, node_origin *origin) {
    u32 u = (u32)bits >> 1, v = (u32)(bits >> 33);
    bool outside = u + v > 0x80000000U;
    origin->u = outside ? 0x80000000U - u : u;
    origin->v = outside ? 0x80000000U - v : v;
    GLOBAL const u32 *corners = space->corners + 3 * (size_t)origin->source;
    size_t a = corners[0], b = corners[1], c = corners[2];
    EACH_AXIS (axis) {
        own->position[axis] =
            interpolate(space->places[a * layout.dimensions + axis],
                        space->places[b * layout.dimensions + axis],
                        space->places[c * layout.dimensions + axis], origin->u, origin->v);
    }
    if (job->adaptive) {
        i64 scale = 2 + interpolate(space->scales[a], space->scales[b], space->scales[c], origin->u,
                                    origin->v);
        own->scale = (u32)MIN(scale, FULL_SCALE);
    }
}

/* Returns false for a row that is not usable. */
INLINE bool place_dart(record_layout layout, const dart_job *job, const domain_arrays *space,
                       const patch *own_patch, u32 index, dart *own, node_origin *origin) {
    u64 bits = mix64(origin->priority);
    if (job->domain == BOX_DOMAIN) {
        EACH_AXIS (axis) {
            own->position[axis] =
                (i64)(own_patch->low[axis] +
                      part_of(own_patch->length[axis], random32(own_patch->streams[axis], index)));
        }
        return true;
    }
    if (job->domain == CLOUD_DOMAIN) {
        EACH_AXIS (axis)
            own->position[axis] = space->places[(size_t)origin->source * layout.dimensions + axis];
        own->scale = job->adaptive ? space->scales[origin->source] : own->scale;
        return own->position[0] >= 0;
    }
    u64 weight =
        own_patch->low[0] + part_of(own_patch->length[0], (u32)random64(origin->priority, 1));
    origin->source = find_source(space->cumulative, own_patch->first, own_patch->last, weight);
    if (job->domain == MESH_DOMAIN) {
        place_in_triangle(layout, job, space, bits, own, origin);
        return true;
    }
    own->identity |= origin->source << CLASS_BITS;
    EACH_AXIS (axis) {
        u64 pixel = axis ? origin->source / job->tiles[0] : origin->source % job->tiles[0];
        u64 side = job->pixel_sides[axis & 1];
        own->position[axis] = (i64)(pixel * side + part_of(side, (u32)(axis ? bits >> 32 : bits)));
    }
    return true;
}

/* A count with the given mean and nearly a Poisson variance, so that the patches leave no trace. */
INLINE u32 count_darts(u64 stream, u32 mean) {
    u32 count = 0;
    for (u32 word = 0; word < mean / 8; word++)
        count += count_ones(random64(~stream, 3 * word) & random64(~stream, 3 * word + 1) &
                            random64(~stream, 3 * word + 2));
    return MIN(count, (u32)ITEM_ROWS);
}

INLINE u32 darts_of_item(const dart_job *job, u32 item) {
    return job->every_row ? MIN(job->sources - item * ITEM_ROWS, (u32)ITEM_ROWS)
                          : count_darts(random64(job->stream, ~(u64)item), job->item_darts);
}

/* With `every_row`: whether the row's draw is in this round's range. */
INLINE bool is_row_due(const dart_job *job, u32 row) {
    return random32(job->row_stream, row) - (u32)job->least <= (u32)(job->limit - job->least - 1);
}

INLINE domain_arrays arrays_of(const dart_job *job, GLOBAL const u64 *cumulative,
                               GLOBAL const u32 *corners, GLOBAL const u32 *scales,
                               GLOBAL const i64 *places) {
    size_t first = job->domain == IMAGE_DOMAIN ? (size_t)job->class_index * job->sources : 0;
    domain_arrays space = {cumulative + first, corners, scales, places};
    return space;
}

/* Makes dart `index` of an item. Returns false if it is not to be thrown. */
INLINE bool make_dart(record_layout layout, const dart_job *job, const domain_arrays *space,
                      GLOBAL const u32 *radii, const patch *own_patch, u32 item, u32 index,
                      dart *own, node_origin *origin) {
    node_origin drawn = {random64(job->stream, (u64)item * ITEM_ROWS + index), job->round,
                         item * ITEM_ROWS + index, 0, 0};
    dart blank = {{0}, FULL_SCALE, job->class_index, {0, 0}};
    *origin = drawn;
    *own = blank;
    if (!job->every_row && origin->priority >> 32 >= job->limit)
        return false;
    if (!job->every_row)
        origin->source = random_below((u32)origin->priority, job->sources);
    if (!place_dart(layout, job, space, own_patch, index, own, origin))
        return false;
    find_radii(job, radii, own);
    return true;
}

INLINE void add_pending(record_layout layout, const dart_job *job, const dart *own,
                        node_origin origin, GLOBAL i64 *pending, GLOBAL node_origin *origins,
                        GLOBAL dart_tally *tally) {
    u32 place = ATOMIC_ADD(&tally->pending, 1U);
    if (place >= job->capacity)
        return;
    write_dart(layout, own, NODE(pending, place));
    origin.priority = mix64(~origin.priority);
    origins[place] = origin;
}

#endif
