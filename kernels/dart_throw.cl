/* Throwing one class's darts of a round. Those that no sample blocks become pending. */
#include "dart_shortcuts.h"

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
        own->position[axis] = (i64)(pixel * job->sides[axis & 1] +
                                    part_of(job->sides[axis & 1], (u32)(axis ? bits >> 32 : bits)));
    }
    return true;
}

/* Late in the filling of a box, a handful of samples cover a whole tile. So each one that blocks a
 * dart strikes out, as vectors, the item's other darts that it surely blocks too. A GPU has no room
 * for them. */
enum { STRUCK_DARTS = GPU_SHAPE ? 1 : ITEM_ROWS };

typedef struct tile_darts {
    float offsets[MAX_AXES][STRUCK_DARTS]; /* from the tile's corner */
} tile_darts;

INLINE void list_tile_darts(record_layout layout, const patch *own_patch, u32 count,
                            tile_darts *all) {
    EACH_AXIS (axis) {
        float unit = (float)own_patch->length[axis] * 0x1p-31F;
        for (u32 index = 0; index < (count + 31) / 32 * 32; index++)
            all->offsets[axis][index] =
                (float)(i32)(random32(own_patch->streams[axis], index) >> 1) * unit;
    }
}

INLINE void strike_out(record_layout layout, const tile_darts *all, const float *obstacle,
                       float radius2, u32 first, u32 count, u32 *due) {
    for (size_t word = first / 32; 32 * word < count; word++) {
        u32 bits = 0;
        for (u32 bit = 0; bit < 32; bit++) {
            float sum = 0.0F;
            EACH_AXIS (axis) {
                float gap = (all->offsets[axis] + 32 * word)[bit] - obstacle[axis];
                sum += gap * gap;
            }
            bits |= (u32)(sum < radius2) << bit;
        }
        due[word] &= ~bits;
    }
}

/* A count with the given mean and nearly a Poisson variance, so that the patches leave no trace. */
INLINE u32 count_darts(u64 stream, u32 mean) {
    u32 count = 0;
    for (u32 word = 0; word < mean / 8; word++)
        count += count_ones(random64(~stream, 3 * word) & random64(~stream, 3 * word + 1) &
                            random64(~stream, 3 * word + 2));
    return MIN(count, (u32)ITEM_ROWS);
}

/* A bit for each of an item's darts: all of them, or the rows whose draw is in this round's range.
 */
INLINE void find_due(const dart_job *job, u32 item, u32 count, u32 *due) {
    u32 least = (u32)job->least, span = (u32)(job->limit - job->least - 1);
    for (u32 word = 0; word < ITEM_ROWS / 32; word++) {
        u32 bits = 0, first = item * ITEM_ROWS + 32 * word;
        if (job->every_row && 32 * word < count)
            for (u32 bit = 0; bit < 32; bit++)
                bits |= (u32)(random32(job->row_stream, first + bit) - least <= span) << bit;
        due[word] = job->every_row ? bits : ~0U;
    }
}

INLINE u32 next_due(const u32 *due, u32 index) {
    while (index < ITEM_ROWS && !(due[index / 32] >> index % 32))
        index = index / 32 * 32 + 32;
    return index < ITEM_ROWS ? index + trailing_zeros(due[index / 32] >> index % 32) : index;
}

INLINE void throw_darts(u32 item, record_layout layout, dart_job job, GLOBAL const u64 *cumulative,
                        GLOBAL const u32 *corners, GLOBAL const u32 *scales,
                        GLOBAL const i64 *places, GLOBAL const u32 *radii, GLOBAL i64 *samples,
                        GLOBAL u32 *sample_table, GLOBAL const u32 *hints, GLOBAL i64 *pending,
                        GLOBAL node_origin *origins, GLOBAL dart_tally *tally) {
    domain_arrays space = {
        cumulative + (job.domain == IMAGE_DOMAIN ? (size_t)job.class_index * job.sources : 0),
        corners, scales, places};
    grid cells = {samples,
                  sample_table,
                  job.sample_slots,
                  {tally->sample_levels[0], tally->sample_levels[1]}};
    patch own_patch = find_patch(layout, &job, &space, item);
    bool every_row = job.every_row;
    u32 count = every_row ? MIN(job.sources - item * ITEM_ROWS, (u32)ITEM_ROWS)
                          : count_darts(random64(job.stream, ~(u64)item), job.item_darts);
    bool striking = !GPU_SHAPE && job.domain == BOX_DOMAIN && job.classes == 1;
    float radius = (float)job.largest[OWN_CLASS], radius2 = 0.999F * radius * radius;
    EACH_AXIS (axis)
        striking &= own_patch.length[axis] < 8 * (u64)job.largest[OWN_CLASS];
    tile_darts all;
    if (striking)
        list_tile_darts(layout, &own_patch, count, &all);

    u32 due[ITEM_ROWS / 32], unopposed = 0;
    find_due(&job, item, count, due);
    for (u32 word = 0; job.hint_slots && 32 * word < count; word++)
        due[word] = drop_hinted_rows(
            layout, &job,
            places + ((size_t)item * ITEM_ROWS + (size_t)32 * word) * layout.dimensions, hints,
            samples, due[word] & ~0U >> (32 - MIN(count - 32 * word, 32)));
    recent_obstacles recent = {{0}, {{0}}, {0}, 0};
    for (u32 index = next_due(due, 0); index < count; index = next_due(due, index + 1)) {
        node_origin origin = {random64(job.stream, (u64)item * ITEM_ROWS + index), job.round,
                              item * ITEM_ROWS + index, 0, 0};
        if (!every_row && origin.priority >> 32 >= job.limit)
            continue;
        if (!every_row)
            origin.source = random_below((u32)origin.priority, job.sources);
        dart own = {{0}, FULL_SCALE, job.class_index, {0, 0}};
        if (!place_dart(layout, &job, &space, &own_patch, index, &own, &origin))
            continue;
        find_radii(&job, radii, &own);
        if (recent.count && recently_blocked(layout, &job, &recent, &own))
            continue;
        search state = {0, 0, 0, 0, false, false, false, {0}, 0};
        search_grid(layout, &job, radii, &cells, FIND_OBSTACLE, &own, &state);
        if (state.blocked && striking) {
            float obstacle[MAX_AXES];
            EACH_AXIS (axis)
                obstacle[axis] = all.offsets[axis][index] + (float)state.obstacle[axis];
            strike_out(layout, &all, obstacle, radius2, index, count, due);
        }
        if (state.blocked && !striking && !every_row && job.classes == 1)
            remember_obstacle(layout, &job, &recent, &own, &state);
        if (state.blocked)
            continue;
        unopposed += !state.opposed;
        u32 place = ATOMIC_ADD(&tally->pending, 1U);
        if (place < job.capacity) {
            write_dart(layout, &own, NODE(pending, place));
            origin.priority = mix64(~origin.priority);
            origins[place] = origin;
        }
    }
    if (unopposed)
        ATOMIC_ADD(tally->unopposed + job.class_index, unopposed);
}
ITEM_KERNEL(throw_darts, dart_job, 11)
