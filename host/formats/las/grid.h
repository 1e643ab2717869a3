/* Choosing the scale and offset with which 32-bit integers hold one coordinate. */
#ifndef BG_FORMATS_LAS_GRID_H
#define BG_FORMATS_LAS_GRID_H

#include "formats/las/fields.h"

typedef enum las_fit {
    LAS_EXACT,        /* readers get the same bits */
    LAS_SAME_DECIMAL, /* the same decimals, but a reader's arithmetic may change the last bits */
    LAS_ROUNDED       /* also if some values are not finite */
} las_fit;

/* `preferred`, which may be NULL, is chosen if it is exact. */
las_fit las_choose_grid(const column *values, uint64_t rows, const las_grid *preferred,
                        las_grid *out);

#endif
