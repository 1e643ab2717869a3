/* A caller's points, surveyed and fitted with a frame. */
#ifndef BG_SPATIAL_SOURCE_H
#define BG_SPATIAL_SOURCE_H

#include "core/frame.h"
#include "device/buffer.h"

/* Record numbers are 32-bit words. Only the default sampler takes more rows. */
#define BG_MAX_ROWS INT32_MAX

void bg_check_row_count(bg_job *job, uint64_t rows);

/* In a team, `points` and `usable` are the member's own, and the survey is everyone's. Lists of
 * rows are everyone's too. */
typedef struct bg_source {
    bg_points points;
    uint64_t usable;
    uint64_t first_row, all_rows;
    bg_survey survey;
    uint64_t seed, tag_stream;
    uint32_t tag_bits; /* those of a row's number that its tag holds: 32, or fewer in a test */
    bg_frame frame;
} bg_source;

/* Surveys everyone's checked points, notes the skipped rows in the report, and sets the job's
 * layout. `digest` is of the arguments that all members must have alike, besides the seed and the
 * dimensions. */
void bg_source_open_together(bg_job *job, const bg_points *points, uint64_t seed, uint64_t digest,
                             bg_source *source);

/* Takes more words into such a digest. */
uint64_t bg_digest(uint64_t digest, const uint64_t *words, uint64_t count);

/* The same for a job that has no team, and at most BG_MAX_ROWS. */
void bg_source_open(bg_job *job, const bg_points *points, uint64_t seed, bg_source *source);

/* Whether a row of the team's is the member's; if so, it becomes the member's own number for it. */
static inline bool bg_source_owns(const bg_source *source, uint64_t *row) {
    return (*row -= source->first_row) < source->points.count;
}

/* Whether a tag alone cannot tell the rows apart, so that their records must be weighted. */
static inline bool bg_source_is_wide(const bg_source *source) {
    return source->all_rows >> source->tag_bits != 0;
}

static inline bool bg_source_is_usable(const bg_source *source, uint64_t row) {
    double point[BG_MAX_DIMENSIONS];
    return source->usable == source->points.count || bg_point_read(&source->points, row, point);
}

/* Fails the job unless the rows are distinct and usable. `role` ends "row 7, which is". */
void bg_source_check_rows(bg_job *job, const bg_source *source, const uint64_t *rows,
                          uint64_t count, const char *role);

#endif
