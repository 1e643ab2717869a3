/* A caller's points on a device, in the GPU shape. The job's program must hold resident.cl. */
#ifndef BG_SPATIAL_RESIDENT_H
#define BG_SPATIAL_RESIDENT_H

#include "library/core/float_frame.h"
#include "library/core/frame.h"
#include "library/jobs/foreign.h"

#include "kernels/spatial/raw_points.h"

typedef struct bg_resident {
    bg_buffer *words; /* NULL if the points are on the host alone */
    raw_points raw;
} bg_resident;

/* The words that checked points take on a device. */
uint64_t bg_raw_words(const bg_points *points);

/* Starts to copy them to the words from `first` on. Those that lie apart are packed a block at a
 * time, while the block before is on its way. */
raw_points bg_raw_send(bg_job *job, const bg_points *points, bg_buffer *words, uint64_t first);

bg_resident bg_resident_open(bg_job *job, const bg_input *input);

bg_survey bg_resident_survey(bg_job *job, const bg_resident *self);

/* A bit for each row, which is set if it is not usable. */
const u32 *bg_resident_find_unusable(bg_job *job, const bg_resident *self);

static inline bool bg_is_marked(const u32 *marks, uint64_t row) {
    return marks[row / 32] >> row % 32 & 1;
}

/* Reads the listed rows. */
void bg_resident_read(bg_job *job, const bg_resident *self, const uint64_t *rows, uint32_t count,
                      double (*points)[BG_MAX_DIMENSIONS]);

/* The records of the `usable` rows, in their order. */
bg_buffer *bg_resident_records(bg_job *job, const bg_resident *self, const bg_frame *frame,
                               uint64_t tag_stream, uint64_t usable);

/* Reads the records at the listed places. */
void bg_gather_records(bg_job *job, bg_buffer *records, const u32 *places, uint32_t count,
                       u32 *gathered);

float_frame bg_float_frame_bits(const bg_float_frame *frame);

#endif
