/* Plain tables as bytes, for another rank of the same program. */
#ifndef BG_MPI_PARCEL_H
#define BG_MPI_PARCEL_H

#include "formats/table/table.h"

#include <stdio.h>

/* `file` is the input's number. The caller checks `stream` for errors. */
void parcel_write(FILE *stream, uint64_t file, const table *plain);

/* Reads the table at `*bytes`, which is aligned and which `out` then points into, and moves past
 * it. Of the origin it has only the bytes that are compared. */
bg_status parcel_read(const unsigned char **bytes, uint64_t *file, table *out, bg_error *error);

#endif
