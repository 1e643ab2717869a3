/* Telling places apart. */
#ifndef BG_CORE_PLACE_KEY_H
#define BG_CORE_PLACE_KEY_H

#include "kernels/core/random.h"
#include "library/core/sort.h"

/* A hash that is the same for points at one place. */
static inline u64 bg_place_key(const double *point, uint32_t dimensions) {
    u64 key = 0;
    for (uint32_t axis = 0; axis < dimensions; axis++)
        key = mix64(key + bg_double_key(point[axis]));
    return key;
}

#endif
