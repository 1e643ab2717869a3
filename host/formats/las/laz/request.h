/* Which records are to be decoded, and where they lie. */
#ifndef BG_FORMATS_LAS_LAZ_REQUEST_H
#define BG_FORMATS_LAS_LAZ_REQUEST_H

#include "formats/las/outline.h"

/* Rising rows, each to its own `stride` bytes of `records`. With a stride of LAZ_COORDINATES_SIZE,
 * only X, Y and Z. */
typedef struct laz_request {
    row_set rows;
    unsigned char *records;
    size_t stride;
} laz_request;

enum { LAZ_COORDINATES_SIZE = 12 };

/* What is wanted of `count` rows from `first` on. */
laz_request laz_request_within(laz_request all, uint64_t first, uint64_t count);

const laz_part *laz_part_with(const las_outline *file, uint64_t row);

#endif
