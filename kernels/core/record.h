/* Points as the kernels hold them, and the implicit k-d tree over them. */
#ifndef BG_KERNELS_CORE_RECORD_H
#define BG_KERNELS_CORE_RECORD_H

#include "kernels/core/arithmetic.h"

/* Coordinates lie in [0, 2^30], so their differences fit an i32. */
enum { COORDINATE_BITS = 30 };

/* A mass is a row's chance, from 1 to SAMPLE_MASS. The last word of a weighted record holds it,
 * less one, below those bits of the row's number that the tag has no room for. */
enum { MASS_BITS = 20, SAMPLE_MASS = 1 << MASS_BITS };

#define RECORD(records, index) ((records) + (size_t)(index)*record_words(layout))

INLINE u32 record_tag(record_layout layout, GLOBAL const u32 *record) {
    return record[layout.dimensions];
}

INLINE u32 record_mass(record_layout layout, GLOBAL const u32 *record) {
    return layout.weighted ? record[layout.dimensions + 1] % SAMPLE_MASS + 1 : SAMPLE_MASS;
}

INLINE void swap_records(record_layout layout, GLOBAL u32 *a, GLOBAL u32 *b) {
#ifdef __OPENCL_VERSION__
    if (record_words(layout) == 4) {
        uint4 held = *(GLOBAL uint4 *)a;
        *(GLOBAL uint4 *)a = *(GLOBAL uint4 *)b;
        *(GLOBAL uint4 *)b = held;
        return;
    }
#endif
    u32 from_a[MAX_RECORD_WORDS], from_b[MAX_RECORD_WORDS];
    EACH_WORD (word) {
        from_a[word] = a[word];
        from_b[word] = b[word];
    }
    EACH_WORD (word)
        a[word] = from_b[word];
    EACH_WORD (word)
        b[word] = from_a[word];
}

INLINE void copy_record(record_layout layout, GLOBAL u32 *to, GLOBAL const u32 *from) {
#ifdef __OPENCL_VERSION__
    if (record_words(layout) == 4) {
        *(GLOBAL uint4 *)to = *(GLOBAL const uint4 *)from;
        return;
    }
#endif
    u32 words[MAX_RECORD_WORDS] = {0};
    EACH_WORD (word)
        words[word] = from[word];
    EACH_WORD (word)
        to[word] = words[word];
}

/* A record in a work-item's own memory. A GPU reads or writes it in one access. */
INLINE void load_record(record_layout layout, GLOBAL const u32 *from, u32 *record) {
#if GPU_SHAPE && DIMENSIONS + WEIGHTED <= 3
    uint4 whole = *(GLOBAL const uint4 *)from;
    record[0] = whole.x, record[1] = whole.y, record[2] = whole.z, record[3] = whole.w;
#else
    EACH_WORD (word)
        record[word] = from[word];
#endif
}

INLINE void store_record(record_layout layout, const u32 *record, GLOBAL u32 *to) {
#if GPU_SHAPE && DIMENSIONS + WEIGHTED <= 3
    *(GLOBAL uint4 *)to = (uint4)(record[0], record[1], record[2], record[3]);
#else
    EACH_WORD (word)
        to[word] = record[word];
#endif
}

/* `words[index]`. On a GPU an index that varies would move the words from registers to memory. */
INLINE u32 word_among(const u32 *words, u32 count, u32 index) {
#if GPU_SHAPE
    u32 found = 0;
    UNROLL
    for (u32 word = 0; word < MAX_RECORD_WORDS; word++)
        found |= word < count && word == index ? words[word] : 0;
    return found;
#else
    (void)count;
    return words[index];
#endif
}

INLINE u32 word_of_record(record_layout layout, GLOBAL const u32 *stored, u32 word) {
#if GPU_SHAPE
    u32 record[MAX_RECORD_WORDS];
    load_record(layout, stored, record);
    return word_among(record, record_words(layout), word);
#else
    (void)layout;
    return stored[word];
#endif
}

/* Trees order records by this, in which the tag breaks a tie of coordinates. A node that holds such
 * a key has its axis in the lowest bits. */
enum { AXIS_MASK = 7 };

INLINE u64 key_along(record_layout layout, const u32 *record, u32 axis) {
    return (u64)word_among(record, layout.dimensions, axis) << 32 | record[layout.dimensions];
}

INLINE float record_distance2(record_layout layout, GLOBAL const u32 *a, GLOBAL const u32 *b) {
    float sum = 0.0F;
    EACH_AXIS (axis)
        sum += offset_from(a[axis], b[axis]) * offset_from(a[axis], b[axis]);
    return sum;
}

typedef struct box {
    u32 low[MAX_AXES], high[MAX_AXES];
} box;

/* The bounds of every `step`-th record of [first, end). */
INLINE box bound_records(record_layout layout, GLOBAL const u32 *records, u32 first, u32 end,
                         u32 step) {
    box bounds = {{0}, {0}};
    u32 low[MAX_RECORD_WORDS], high[MAX_RECORD_WORDS];
#if defined(__OPENCL_VERSION__) && DIMENSIONS + WEIGHTED <= 3
    uint4 least = ~0U, most = 0;
    UNROLL_4
    for (size_t index = first; index < end; index += step) {
        uint4 record = ((GLOBAL const uint4 *)records)[index];
        least = least < record ? least : record;
        most = most > record ? most : record;
    }
    low[0] = least.x, low[1] = least.y, low[2] = least.z;
    high[0] = most.x, high[1] = most.y, high[2] = most.z;
#else
    EACH_WORD (word) {
        low[word] = ~0U;
        high[word] = 0;
    }
    UNROLL_4
    for (size_t index = first; index < end; index += step) {
        GLOBAL const u32 *record = RECORD(records, index);
        WHOLE_RECORD
        EACH_WORD (word) {
            low[word] = MIN(low[word], record[word]);
            high[word] = MAX(high[word], record[word]);
        }
    }
#endif
    EACH_AXIS (axis) {
        bounds.low[axis] = low[axis];
        bounds.high[axis] = high[axis];
    }
    return bounds;
}

/* Writes the mean of some records' coordinates to every `step`-th word of `mean`. */
INLINE void store_mean(record_layout layout, GLOBAL const u32 *records, u32 count, GLOBAL u32 *mean,
                       u32 step) {
    u64 sums[MAX_AXES] = {0};
    SCALAR_LOOP
    for (size_t index = 0; index < count; index++) {
        u32 record[MAX_RECORD_WORDS];
        load_record(layout, RECORD(records, index), record);
        EACH_AXIS (axis)
            sums[axis] += record[axis];
    }
    EACH_AXIS (axis)
        mean[axis * step] = (u32)(sums[axis] / MAX(count, 1));
}

/* The first of the longest sides. */
INLINE u32 longest_axis(record_layout layout, const box *bounds) {
    u32 longest = 0, length = 0;
    EACH_AXIS (axis) {
        u32 side = bounds->high[axis] - bounds->low[axis];
        longest = side > length ? axis : longest;
        length = MAX(side, length);
    }
    return longest;
}

/* Node `node` of the 2^level on its level covers the leaves from this one up to the next node's. */
INLINE u32 node_first(u32 leaves, u32 level, u32 node) {
    return (u32)(((u64)node * leaves) >> level);
}

#endif
