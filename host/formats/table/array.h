/* Values on a regular grid; see docs/formats/npy.md. */
#ifndef BG_FORMATS_TABLE_ARRAY_H
#define BG_FORMATS_TABLE_ARRAY_H

#include "formats/table/table.h"

#include <stdio.h>

/* In C order, packed, and in host byte order. */
typedef struct array {
    uint32_t rank;
    uint64_t shape[BG_MAX_DIMENSIONS];
    value_type type;
    const void *values;
} array;

static inline uint64_t array_size(const array *self) {
    uint64_t size = 1;
    for (uint32_t axis = 0; axis < self->rank; axis++)
        size *= self->shape[axis];
    return size;
}

/* Reads an NPY array of numbers, which becomes float32 or float64. The memory belongs to `owner`.
 */
bg_status npy_read_array(const char *path, table *owner, array *out, bg_error *error);

/* Only the rank and the shape. The rank is zero if the file holds no array of numbers. */
array npy_peek_array(const char *path);

/* The caller checks `stream` for errors. */
void npy_write_array(FILE *stream, const array *from);

#endif
