/* A tree of boxes over sites that are in k-d order, and the search for the nearest sites in it.
 *
 * Nodes are numbered as in a heap, from 1. `boxes` holds each node's low and high corner, and
 * `leaves` each leaf's coordinates, axis by axis. */
#ifndef BG_KERNELS_SPATIAL_SITE_TREE_H
#define BG_KERNELS_SPATIAL_SITE_TREE_H

#include "kernels/core/record.h"

enum { LEAF_SITES = 16, MAX_TREE_DEPTH = 32 };

/* A search gives up after this many leaves, which bounds its work in many dimensions. The leaves
 * come nearest first within each subtree, so it has seen the closest ones by then. */
enum { MAX_SEARCHED_LEAVES = 64 };

typedef struct site_tree {
    u32 sites;
    u32 depth; /* the level of the leaves */
} site_tree;

#define NODE_BOX(boxes, node) ((boxes) + (size_t)(node)*2 * layout.dimensions)
#define LEAF_COORDINATES(leaves, leaf) ((leaves) + (size_t)(leaf)*LEAF_SITES * layout.dimensions)

INLINE void store_box(record_layout layout, const box *bounds, GLOBAL u32 *corners) {
    EACH_AXIS (axis) {
        corners[axis] = bounds->low[axis];
        corners[layout.dimensions + axis] = bounds->high[axis];
    }
}

/* Spare lanes repeat the leaf's last site. */
INLINE void write_leaf(record_layout layout, GLOBAL const u32 *sites, u32 first, u32 end,
                       GLOBAL u32 *corners, GLOBAL u32 *coordinates) {
    box bounds = bound_records(layout, sites, first, end, 1);
    store_box(layout, &bounds, corners);
    EACH_AXIS (axis) {
        for (u32 lane = 0; lane < LEAF_SITES; lane++)
            coordinates[axis * LEAF_SITES + lane] = RECORD(sites, MIN(first + lane, end - 1))[axis];
    }
}

INLINE void unite_boxes(record_layout layout, GLOBAL const u32 *a, GLOBAL const u32 *b,
                        GLOBAL u32 *united) {
    EACH_AXIS (axis) {
        u32 high = layout.dimensions + axis;
        united[axis] = MIN(a[axis], b[axis]);
        united[high] = MAX(a[high], b[high]);
    }
}

INLINE float box_distance2(record_layout layout, GLOBAL const u32 *corners, const u32 *point) {
    float sum = 0.0F;
    EACH_AXIS (axis) {
        i32 before = (i32)(corners[axis] - point[axis]);
        i32 after = (i32)(point[axis] - corners[layout.dimensions + axis]);
        float gap = (float)((before & ~(before >> 31)) | (after & ~(after >> 31)));
        sum += gap * gap;
    }
    return sum;
}

/* A key is a squared distance, rounded down to 14 bits of mantissa, above the place of a site among
 * the leaves that the search has opened. Keys are unique, and sort as 32-bit integers. */
enum { NEAREST_SITES = 32, PLACE_MASK = MAX_SEARCHED_LEAVES * LEAF_SITES - 1 };

#define NO_SITE (~0U)

typedef struct nearest_sites {
    u32 keys[NEAREST_SITES]; /* ascending */
    u32 leaf_firsts[MAX_SEARCHED_LEAVES];
} nearest_sites;

INLINE u32 distance_key(float distance2) {
    return (float_bits(distance2) << 1) & ~(u32)PLACE_MASK;
}

INLINE float nearest_distance2(const nearest_sites *found, u32 rank) {
    return float_from_bits((found->keys[rank] & ~(u32)PLACE_MASK) >> 1);
}

INLINE u32 nearest_site(const nearest_sites *found, u32 rank) {
    u32 place = found->keys[rank] & PLACE_MASK;
    return found->leaf_firsts[place / LEAF_SITES] + place % LEAF_SITES;
}

/* Inserting into a sorted list needs no branch: each entry becomes the middle one of itself, the
 * entry before it and the new key. */
#ifdef __OPENCL_VERSION__
typedef struct key_list {
    uint16 low, high;
} key_list;

INLINE uint16 insert_key(uint16 keys, u32 before, u32 key) {
#ifdef OCLGRIND /* takes the swizzle's lanes for uninitialised */
    uint16 shifted = shuffle(keys, (uint16)(0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14));
#else
    uint16 shifted = keys.s00123456789abcde;
#endif
    shifted.s0 = before;
    uint16 raised = shifted > key ? shifted : (uint16)key;
    return raised < keys ? raised : keys;
}

INLINE u32 insert_keys(key_list *list, const u32 *keys, u32 limit) {
    UNROLL_4
    for (u32 lane = 0; lane < LEAF_SITES; lane++) {
        list->high = insert_key(list->high, list->low.sf, keys[lane]);
        list->low = insert_key(list->low, 0, keys[lane]);
    }
    return list->high.sf;
}

#define EMPTY_KEY_LIST \
    { (uint16)(~0U), (uint16)(~0U) }
#define STORE_KEY_LIST(list, keys) (vstore16((list).low, 0, keys), vstore16((list).high, 1, keys))
#else
#ifdef __AVX2__
#include <immintrin.h>
#endif

typedef struct key_list {
    u32 keys[1 + NEAREST_SITES]; /* complemented, so that all zero is empty; the first is spare */
} key_list;

INLINE u32 insert_keys(key_list *list, const u32 *keys, u32 limit) {
    u32 closer[LEAF_SITES], count = 0;
    for (u32 lane = 0; lane < LEAF_SITES; lane++) {
        closer[count] = ~keys[lane];
        count += keys[lane] < limit;
    }
#ifdef __AVX2__ /* in registers */
    __m256i parts[NEAREST_SITES / 8];
    memcpy(parts, list->keys + 1, sizeof parts);
    for (u32 index = 0; index < count; index++) {
        __m256i key = _mm256_set1_epi32((i32)closer[index]), before = _mm256_set1_epi32(-1);
        for (u32 part = 0; part < NEAREST_SITES / 8; part++) {
            __m256i shifted = _mm256_alignr_epi8(
                parts[part], _mm256_permute2x128_si256(before, parts[part], 0x21), 12);
            before = parts[part];
            parts[part] = _mm256_max_epu32(_mm256_min_epu32(shifted, key), before);
        }
    }
    memcpy(list->keys + 1, parts, sizeof parts);
#else
    for (u32 index = 0; index < count; index++) {
        u32 next[NEAREST_SITES];
        for (u32 rank = 0; rank < NEAREST_SITES; rank++)
            next[rank] = MAX(MIN(list->keys[rank], closer[index]), list->keys[rank + 1]);
        memcpy(list->keys + 1, next, sizeof next);
    }
#endif
    return ~list->keys[NEAREST_SITES];
}

#define EMPTY_KEY_LIST \
    {                  \
        { ~0U }        \
    }
#define STORE_KEY_LIST(list, out)                    \
    for (u32 rank = 0; rank < NEAREST_SITES; rank++) \
    (out)[rank] = ~(list).keys[rank + 1]
#endif

/* Lanes past the leaf's `sites`, and the `skipped` lane, get a key that is never kept. */
INLINE void leaf_keys(record_layout layout, GLOBAL const u32 *coordinates, const u32 *point,
                      u32 first_place, u32 sites, u32 skipped, u32 *keys) {
    for (u32 lane = 0; lane < LEAF_SITES; lane++) {
        float sum = 0.0F;
        EACH_AXIS (axis) {
            float gap = offset_from((coordinates + axis * LEAF_SITES)[lane], point[axis]);
            sum += gap * gap;
        }
        u32 unwanted = ((lane >= sites) | (lane == skipped)) ? ~0U : 0;
        keys[lane] = distance_key(sum) | (first_place + lane) | unwanted;
    }
}

/* A node's distance key above its number. */
INLINE u64 rank_node(record_layout layout, GLOBAL const u32 *boxes, u32 node, const u32 *point) {
    u32 key = distance_key(box_distance2(layout, NODE_BOX(boxes, node), point)) | PLACE_MASK;
    return (u64)key << 32 | node;
}

/* Finds the NEAREST_SITES sites nearest to `query`, or all if there are fewer, leaving out
 * `skipped`. Of equally distant sites, those met first are kept. */
INLINE void find_nearest(record_layout layout, site_tree tree, GLOBAL const u32 *boxes,
                         GLOBAL const u32 *leaves, GLOBAL const u32 *query, u32 skipped,
                         nearest_sites *found) {
    u32 point[MAX_AXES];
    EACH_AXIS (axis)
        point[axis] = query[axis];
    key_list list = EMPTY_KEY_LIST;
    u64 pending[MAX_TREE_DEPTH];
    u32 waiting = 0, searched = 0, limit = ~0U;
    pending[waiting++] = 1;
    while (waiting && searched < MAX_SEARCHED_LEAVES) {
        u64 next = pending[--waiting];
        while (next >> 32 < limit && (u32)next >> tree.depth == 0) {
            u64 left = rank_node(layout, boxes, 2 * (u32)next, point);
            u64 right = rank_node(layout, boxes, 2 * (u32)next + 1, point);
            pending[waiting] = MAX(left, right);
            waiting += MAX(left, right) >> 32 < limit;
            next = MIN(left, right);
        }
        if (next >> 32 >= limit)
            continue;
        u32 leaf = (u32)next - (1U << tree.depth), keys[LEAF_SITES];
        u32 first = node_first(tree.sites, tree.depth, leaf);
        leaf_keys(layout, LEAF_COORDINATES(leaves, leaf), point, searched * LEAF_SITES,
                  node_first(tree.sites, tree.depth, leaf + 1) - first, skipped - first, keys);
        found->leaf_firsts[searched++] = first;
        limit = insert_keys(&list, keys, limit);
    }
    STORE_KEY_LIST(list, found->keys);
}

#endif
