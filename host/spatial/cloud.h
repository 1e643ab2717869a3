/* A caller's points as records on the back end. */
#ifndef BG_SPATIAL_CLOUD_H
#define BG_SPATIAL_CLOUD_H

#include "core/frame.h"
#include "device/buffer.h"

/* Tags and record numbers are 32-bit words. */
#define BG_MAX_ROWS INT32_MAX

/* Checked points, and how their rows become records. */
typedef struct bg_source {
    bg_points points;
    uint64_t usable;
    uint64_t seed, tag_stream;
    bg_frame frame;
} bg_source;

/* Records in no particular order. */
typedef struct bg_cloud {
    bg_buffer *records;
    uint32_t count;
    double lightest; /* the least mass over the mean mass; 1 if the layout is not weighted */
} bg_cloud;

/* Surveys checked points, notes the skipped rows in the report, and sets the job's layout. */
void bg_source_open(bg_job *job, const bg_points *points, uint64_t seed, bg_source *source);

/* Loads each usable row with probability `share`. */
bg_cloud bg_cloud_load(bg_job *job, const bg_source *source, double share);

/* Loads the listed rows, which are usable, in their order and with mass 1. */
bg_cloud bg_cloud_load_rows(bg_job *job, const bg_source *source, const uint64_t *rows,
                            uint32_t count);

/* Reads back the rows of the first `count` records. */
bool bg_cloud_read_rows(bg_job *job, const bg_source *source, bg_buffer *records, uint32_t count,
                        uint64_t *rows);

#endif
