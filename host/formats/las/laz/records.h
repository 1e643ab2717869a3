/* The records of a LAZ file, decoded on all threads when they are asked for. The last ones are
 * held, since the next column will want the same. */
#ifndef BG_FORMATS_LAS_LAZ_RECORDS_H
#define BG_FORMATS_LAS_LAZ_RECORDS_H

#include "formats/common/format.h"
#include "formats/las/outline.h"

typedef struct laz_records laz_records;

/* The record of `row_at(rows, position)` is at `bytes + row_at(places, position) * stride`. */
typedef struct record_view {
    const unsigned char *bytes;
    size_t stride;
    row_set places;
} record_view;

/* `out` owns the result. NULL if there is no memory. */
laz_records *laz_records_open(const las_outline *file, const read_options *options, table *out);

/* The view lasts until the next call. */
bg_status laz_records_view(laz_records *self, row_set rows, bool only_coordinates, record_view *out,
                           bg_error *error);

#endif
