/* How the points of a LAZ file are divided. */
#ifndef BG_FORMATS_LAS_LAZ_CHUNKS_H
#define BG_FORMATS_LAS_LAZ_CHUNKS_H

#include "formats/las/outline.h"

enum { LAZ_VLR_ID = 22204 };
#define LAZ_VLR_USER "laszip encoded"

/* Fills in `laz`, and checks that the file is whole, as far as its chunks and their table tell. */
bg_status laz_find_chunks(las_outline *file, size_t file_size, table *owner, bg_error *error);

#endif
