/* For a GPU: the samples in order, and their places on a mesh. */
#include "kernels/core/record.h"
#include "kernels/methods/poisson/darts.h"
#include "kernels/spatial/raw_points.h"

typedef struct order_job {
    u32 count;
    u32 round_bits; /* enough that no round is all ones */
} order_job;

#if GPU_SHAPE
/* A key is the round and the leading bits of the priority. Removed samples go last. */
INLINE void key_arrival(u32 node, record_layout layout, order_job job,
                        GLOBAL const node_origin *origins, GLOBAL u32 *keys, GLOBAL u32 *items) {
    node_origin origin = origins[node];
    u64 key = ((u64)origin.round << 32 | origin.priority >> 32) >> job.round_bits;
    keys[node] = origin.round & DOOMED ? ~0U : (u32)key;
    items[node] = node;
}

/* Those of one key go by their whole priorities. */
INLINE void break_ties(u32 place, record_layout layout, order_job job, GLOBAL const u32 *keys,
                       GLOBAL const u32 *items, GLOBAL const node_origin *origins,
                       GLOBAL u32 *order) {
    u32 key = keys[place], node = items[place], sorted = place;
    for (u32 other = place; other > 0 && keys[other - 1] == key; other--)
        sorted -= origins[items[other - 1]].priority > origins[node].priority;
    for (u32 other = place + 1; other < job.count && keys[other] == key; other++)
        sorted += origins[items[other]].priority < origins[node].priority;
    order[sorted] = node;
}

INLINE binary64 corner_value(raw_points raw, GLOBAL const u32 *words, u32 vertex, u32 axis) {
    words += raw.first + vertex * raw.stride + axis * raw.axis_stride;
    return raw_value(raw, words, *words);
}

/* As the host's place_on_mesh. An item is one of a sample's three weights, and that axis. */
INLINE void write_on_mesh(u32 item, record_layout layout, raw_points raw, GLOBAL const u32 *order,
                          GLOBAL const node_origin *origins, GLOBAL const u32 *corners,
                          GLOBAL const u32 *words, GLOBAL u64 *sources, GLOBAL binary64 *weights,
                          GLOBAL binary64 *points) {
    u32 place = item / 3, axis = item % 3;
    node_origin origin = origins[order[place]];
    u32 shares[MAX_RECORD_WORDS] = {0x80000000U - origin.u - origin.v, origin.u, origin.v};
    weights[item] = from_whole(word_among(shares, 3, axis), -31);
    if (axis == 0)
        sources[place] = origin.source;
    if (axis >= layout.dimensions)
        return;
    corners += 3 * (size_t)origin.source;
    binary64 a = corner_value(raw, words, corners[0], axis);
    binary64 ab = subtract_64(corner_value(raw, words, corners[1], axis), a);
    binary64 ac = subtract_64(corner_value(raw, words, corners[2], axis), a);
    points[(size_t)place * layout.dimensions + axis] =
        add_64(a, add_64(multiply_64(from_whole(origin.u, -31), ab),
                         multiply_64(from_whole(origin.v, -31), ac)));
}
#endif
GPU_KERNEL(key_arrival, order_job, 3)
GPU_KERNEL(break_ties, order_job, 4)
GPU_KERNEL(write_on_mesh, raw_points, 7)
