#include "library/methods/farthest/marching/flat_faces.h"

#include "library/core/sort.h"

#include <stdlib.h>

/* A triangle is flat if it is lower than this share of its longest edge, as float32 may leave it.
 */
static const double FLAT_HEIGHT = 1e-5;

enum { MOST_PASSES = 16, NOT_FLAT = 3 };

/* The corner across from the longest edge of a flat triangle. */
static u32 flat_corner(const bg_vector *places, const u32 *corners) {
    bg_vector edges[3];
    u32 longest = 0;
    for (u32 corner = 0; corner < 3; corner++) {
        edges[corner] =
            bg_way(places[corners[(corner + 1) % 3]], places[corners[(corner + 2) % 3]]);
        if (bg_dot(edges[corner], edges[corner]) > bg_dot(edges[longest], edges[longest]))
            longest = corner;
    }
    bg_vector a = edges[0], b = edges[1];
    bg_vector normal = {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
    double bound = FLAT_HEIGHT * bg_dot(edges[longest], edges[longest]);
    return bg_dot(normal, normal) <= bound * bound ? longest : NOT_FLAT;
}

static u64 edge_key(u32 from, u32 to) {
    return (u64)from << 32 | to;
}

/* Each directed edge, with the place in `corners` of the corner across from it. */
static void list_edges(const u32 *corners, uint64_t count, bg_keyed *edges) {
    for (uint64_t place = 0; place < 3 * count; place++) {
        const u32 *own = corners + place / 3 * 3;
        edges[place] = (bg_keyed){edge_key(own[(place + 1) % 3], own[(place + 2) % 3]), place};
    }
    bg_sort_keyed(edges, edges + 3 * count, 3 * count);
}

static int compare_edges(const void *key, const void *edge) {
    u64 wanted = *(const u64 *)key, found = ((const bg_keyed *)edge)->key;
    return (wanted > found) - (wanted < found);
}

static const bg_keyed *find_edge(const bg_keyed *edges, uint64_t count, u32 from, u32 to) {
    return bsearch(&(u64){edge_key(from, to)}, edges, 3 * count, sizeof *edges, compare_edges);
}

/* A triangle changes once in a pass, since the list of edges then no longer holds for it. */
static bool flip_long_edges(const bg_vector *places, u32 *corners, uint64_t count, bg_keyed *edges,
                            bool *is_changed) {
    bool has_flipped = false;
    list_edges(corners, count, edges);
    memset(is_changed, 0, count * sizeof *is_changed);
    for (uint64_t face = 0; face < count; face++) {
        u32 *own = corners + 3 * face, middle = flat_corner(places, own);
        if (middle == NOT_FLAT || is_changed[face])
            continue;
        const bg_keyed *across =
            find_edge(edges, count, own[(middle + 2) % 3], own[(middle + 1) % 3]);
        if (!across || is_changed[across->item / 3])
            continue;
        u32 *other = corners + across->item / 3 * 3, apex = (u32)(across->item % 3);
        if (flat_corner(places, other) != NOT_FLAT ||
            find_edge(edges, count, own[middle], other[apex]))
            continue;
        own[(middle + 2) % 3] = other[apex];
        other[(apex + 2) % 3] = own[middle];
        is_changed[face] = is_changed[across->item / 3] = has_flipped = true;
    }
    return has_flipped;
}

static uint64_t count_flat(const bg_vector *places, const u32 *corners, uint64_t count) {
    uint64_t flat = 0;
    for (uint64_t face = 0; face < count; face++)
        flat += flat_corner(places, corners + 3 * face) != NOT_FLAT;
    return flat;
}

uint64_t bg_mend_flat_faces(bg_job *job, const bg_vector *places, u32 *corners, uint64_t count) {
    if (!count_flat(places, corners, count))
        return count;
    bg_keyed *edges = bg_scratch_new(job, 3 * count, 2 * sizeof *edges);
    bool *is_changed = bg_scratch_new(job, count, sizeof *is_changed);
    for (int pass = 0; pass < MOST_PASSES && bg_job_ok(job); pass++)
        if (!flip_long_edges(places, corners, count, edges, is_changed))
            break;
    uint64_t left = 0;
    for (uint64_t face = 0; face < count; face++)
        if (flat_corner(places, corners + 3 * face) == NOT_FLAT)
            memmove(corners + 3 * left++, corners + 3 * face, 3 * sizeof *corners);
    return left;
}
