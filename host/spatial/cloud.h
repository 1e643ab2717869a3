/* A caller's points as records on the back end, all in one buffer. */
#ifndef BG_SPATIAL_CLOUD_H
#define BG_SPATIAL_CLOUD_H

#include "spatial/source.h"

/* Records in no particular order. */
typedef struct bg_cloud {
    bg_buffer *records;
    uint32_t count;
} bg_cloud;

/* Loads each usable row with probability `share`; with `chances`, those whose chance is positive.
 */
bg_cloud bg_cloud_load(bg_job *job, const bg_source *source, double share, const double *chances);

/* Loads the listed rows, which are usable, in their order. A team does that together. */
bg_cloud bg_cloud_load_rows(bg_job *job, const bg_source *source, const uint64_t *rows,
                            uint32_t count);

/* The same on the host. */
u32 *bg_load_rows_on_host(bg_job *job, const bg_source *source, const uint64_t *rows,
                          uint32_t count);

/* Reads back the rows of the first `count` records. */
bool bg_cloud_read_rows(bg_job *job, const bg_source *source, bg_buffer *records, uint32_t count,
                        uint64_t *rows);

#endif
