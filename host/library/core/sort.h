/* Sorting on the host. */
#ifndef BG_CORE_SORT_H
#define BG_CORE_SORT_H

#include <stdint.h>
#include <string.h>

typedef struct bg_keyed {
    uint64_t key, item;
} bg_keyed;

/* A stable radix sort. `spare` has room for `count` as well. */
void bg_sort_keyed(bg_keyed *items, bg_keyed *spare, uint64_t count);

/* Sorts the keys, each with its place as the item. `out` has room for twice `count`. */
void bg_sort_numbered(const uint64_t *keys, uint64_t count, bg_keyed *out);

/* For a few numbers, none of them NaN. */
void bg_sort_doubles(double *values, size_t count);

/* A key that sorts as the number does, with both zeros equal. */
static inline uint64_t bg_double_key(double value) {
    uint64_t bits = 0;
    value += 0.0;
    memcpy(&bits, &value, sizeof bits);
    return bits >> 63 ? ~bits : bits | UINT64_C(1) << 63;
}

static inline double bg_double_of_key(uint64_t key) {
    uint64_t bits = key >> 63 ? key ^ UINT64_C(1) << 63 : ~key;
    double value = 0;
    memcpy(&value, &bits, sizeof value);
    return value;
}

#endif
