/* Plain tables as bytes, for another process of the same program. */
#ifndef BG_FORMATS_TABLE_PARCEL_H
#define BG_FORMATS_TABLE_PARCEL_H

#include "formats/table/table.h"

/* Returns the number of bytes, and writes them unless `out` is NULL. `number` goes with them. */
uint64_t parcel_write(const table *plain, size_t number, unsigned char *out);

/* Reads the table at `*bytes`, which is aligned and which `out` then points into, and moves past
 * it. Of the origin it has only the bytes that are compared. */
bg_status parcel_read(const unsigned char **bytes, size_t *number, table *out, bg_error *error);

#endif
