/* Compressing and decompressing point records. Without LASzip, these fail and say so. */
#ifndef BG_FORMATS_LAS_LAZ_CODEC_H
#define BG_FORMATS_LAS_LAZ_CODEC_H

#include "formats/las/laz/request.h"

bg_status laz_check_codec(const char *path, bg_error *error);

/* At least one row must be wanted. Threads may call this at the same time. */
bg_status laz_decode(const las_outline *file, laz_request wanted, bg_error *error);

typedef struct laz_encoded {
    source vlr;    /* with its header */
    source points; /* as if they were at the start of a file */
} laz_encoded;

typedef const unsigned char *(*laz_record_maker)(const void *state, uint64_t row);

/* Encodes a record for each of the rows of `owner`, which owns the result. */
bg_status laz_encode(const las_layout *layout, laz_record_maker make, const void *state,
                     table *owner, laz_encoded *out, bg_error *error);

#endif
