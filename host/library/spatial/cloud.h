/* A caller's points as records on the back end, all in one buffer. */
#ifndef BG_SPATIAL_CLOUD_H
#define BG_SPATIAL_CLOUD_H

#include "library/spatial/framed.h"

/* Records in no particular order. */
typedef struct bg_cloud {
    bg_buffer *records;
    uint32_t count;
} bg_cloud;

/* Loads each usable row with probability `share`; with `chances`, those whose chance is positive.
 */
bg_cloud bg_cloud_load(bg_job *job, const bg_framed *source, double share, const double *chances);

/* Loads the listed rows, which are usable, each tagged with its place in the list. A team does that
 * together. */
bg_cloud bg_cloud_load_listed(bg_job *job, const bg_framed *source, const uint64_t *rows,
                              uint32_t count);

#endif
