/* A caller's points, surveyed and fitted with a frame. */
#ifndef BG_SPATIAL_FRAMED_H
#define BG_SPATIAL_FRAMED_H

#include "library/jobs/team.h"
#include "library/spatial/resident.h"

#include "kernels/core/random.h"
#include "kernels/core/record.h"

/* Record numbers are 32-bit words. Only the default sampler takes more rows. */
#define BG_MAX_ROWS INT32_MAX

void bg_check_row_count(bg_job *job, uint64_t rows);

/* In a team, `points` and `usable` are the member's own, and the survey is everyone's. Lists of
 * rows are everyone's too. */
typedef struct bg_framed {
    bg_points points;
    uint64_t usable;
    uint64_t first_row, all_rows;
    bg_survey survey;
    uint64_t seed, tag_stream;
    uint32_t tag_bits; /* those of a row's number that its tag holds: 32, or fewer in a test */
    bg_frame frame;
    bg_pager *pager; /* that may hold the points; or NULL */

    /* If the points are on the device: they, and the records of the usable rows in their order.
     * The first step that works on those records takes them over. */
    bg_resident resident;
    bg_buffer *records;
    const u32 *unusable; /* by row, if some are, and the host has no points */
} bg_framed;

/* Surveys everyone's checked points, notes the skipped rows in the report, and sets the job's
 * layout. `digest` is of the arguments that all members must have alike, besides the seed and the
 * dimensions. */
void bg_framed_open_together(bg_job *job, const bg_points *points, uint64_t seed, uint64_t digest,
                             bg_framed *source);

/* Makes distances wrap around a checked box, unless that is NULL. */
void bg_framed_wrap(bg_job *job, const bg_box *bounds, bg_framed *source);

/* Reads one of the member's own rows, out of turn, and tells whether it is usable. */
bool bg_framed_read(const bg_framed *source, uint64_t row, double *point);

/* The same for a job that has no team, and at most BG_MAX_ROWS. */
void bg_framed_open(bg_job *job, const bg_points *points, uint64_t seed, bg_framed *source);

/* The same without the frame. */
void bg_framed_survey(bg_job *job, const bg_points *points, uint64_t seed, bg_framed *source);

/* Whether the job is in the GPU shape, alone, and has room for the input and so many bytes a row.
 */
bool bg_input_fits(const bg_job *job, const bg_input *input, uint64_t row_bytes);

/* Opens an input that fits, on the device. Points that are not in the host's memory stay out of
 * it, unless `is_read_on_host`. `periodic_box` is as for bg_framed_wrap. */
void bg_framed_open_resident(bg_job *job, const bg_input *input, bool is_read_on_host,
                             const bg_box *periodic_box, uint64_t seed, bg_framed *source);

/* Writes the first `wanted` usable rows, at most BG_FRAME_PROBES, among those that `sequence` gives
 * for the attempts from 0 on. That ends with the number of rows. */
bg_points bg_framed_probe(bg_job *job, const bg_framed *source,
                          uint64_t (*sequence)(uint64_t rows, uint64_t attempt), uint32_t wanted,
                          double (*probes)[BG_MAX_DIMENSIONS]);

/* The usable row that has `rank` such rows before it. */
uint64_t bg_framed_usable_row(bg_job *job, const bg_framed *source, uint64_t rank);

/* Whether a row of the team's is the member's; if so, it becomes the member's own number for it. */
static inline bool bg_framed_owns(const bg_framed *source, uint64_t *row) {
    return (*row -= source->first_row) < source->points.count;
}

/* The row of a record, counted through everyone's. */
static inline uint64_t bg_record_row(const bg_framed *source, record_layout layout,
                                     const u32 *record) {
    uint64_t high = layout.weighted ? record[layout.dimensions + 1] >> MASS_BITS : 0;
    return high << source->tag_bits |
           random32_counter(source->tag_stream, record_tag(layout, record));
}

/* Whether a tag alone cannot tell the rows apart, so that their records must be weighted. */
static inline bool bg_framed_is_wide(const bg_framed *source) {
    return source->all_rows >> source->tag_bits != 0;
}

static inline bool bg_framed_is_usable(const bg_framed *source, uint64_t row) {
    double point[BG_MAX_DIMENSIONS];
    if (source->unusable)
        return !bg_is_marked(source->unusable, row);
    return source->usable == source->points.count || bg_point_read(&source->points, row, point);
}

/* Fails the job unless the rows are distinct and usable. `role` ends "row 7, which is". */
void bg_framed_check_rows(bg_job *job, const bg_framed *source, const uint64_t *rows,
                          uint64_t count, const char *role);

#endif
