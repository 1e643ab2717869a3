/* A caller's points as records on the back end. */
#ifndef BG_SPATIAL_CLOUD_H
#define BG_SPATIAL_CLOUD_H

#include "core/frame.h"
#include "device/buffer.h"

/* Tags and record numbers are 32-bit words. */
#define BG_MAX_ROWS INT32_MAX

void bg_check_row_count(bg_job *job, uint64_t rows);

/* A cloud with more points a sample is first thinned at random. That bounds a work-item's loop, and
 * adds 1/64 of the error of random sampling. */
enum { BG_MAX_STRATUM_POINTS = 4096 };

/* Checked points, and how their rows become records. In a team, `points` and `usable` are the
 * member's own, and the survey is everyone's. Lists of rows are everyone's too. */
typedef struct bg_source {
    bg_points points;
    uint64_t usable;
    uint64_t first_row, all_rows;
    bg_survey survey;
    uint64_t seed, tag_stream;
    bg_frame frame;
    bool is_divided, is_wide; /* see divided/divided.h */
    uint32_t unit_levels;
} bg_source;

/* Whether a row of the team's is the member's; if so, it becomes the member's own number for it. */
static inline bool bg_source_owns(const bg_source *source, uint64_t *row) {
    return (*row -= source->first_row) < source->points.count;
}

/* Records in no particular order. */
typedef struct bg_cloud {
    bg_buffer *records;
    uint32_t count;
    double lightest; /* the least mass over the mean mass; 1 if the layout is not weighted */
} bg_cloud;

/* Surveys checked points, notes the skipped rows in the report, and sets the job's layout. */
void bg_source_open(bg_job *job, const bg_points *points, uint64_t seed, bg_source *source);

static inline bool bg_source_is_usable(const bg_source *source, uint64_t row) {
    double point[BG_MAX_DIMENSIONS];
    return source->usable == source->points.count || bg_point_read(&source->points, row, point);
}

/* Fails the job unless the rows are distinct and usable. `role` ends "row 7, which is". */
void bg_source_check_rows(bg_job *job, const bg_source *source, const uint64_t *rows,
                          uint64_t count, const char *role);

/* Writes the records of the member's own usable rows, with mass 1. */
void bg_source_write_records(const bg_source *source, record_layout layout, const uint64_t *rows,
                             uint32_t count, u32 *records);

/* Loads each usable row with probability `share`. With `chances`, it loads those whose chance is
 * positive; in a weighted layout, only those below 1, with the chance as the mass. Rows lighter
 * than 1 / BG_MAX_STRATUM_POINTS are then thinned at random, and the rest of them get that mass. */
bg_cloud bg_cloud_load(bg_job *job, const bg_source *source, double share, const double *chances);

/* The same on the host. A wide record has one more word: the high one of its row. */
typedef struct bg_load {
    u32 *records;
    uint64_t count, mass;
    u32 words, least_mass;
} bg_load;

bg_load bg_load_on_host(bg_job *job, const bg_source *source, double share, const double *chances,
                        bool is_wide);
double bg_lightest(bg_load all);

void bg_check_thinning(bg_job *job, uint64_t left, uint32_t needed);

/* Loads the listed rows, which are usable, in their order and with mass 1. A team does that
 * together. */
bg_cloud bg_cloud_load_rows(bg_job *job, const bg_source *source, const uint64_t *rows,
                            uint32_t count);

/* Reads back the rows of the first `count` records. */
bool bg_cloud_read_rows(bg_job *job, const bg_source *source, bg_buffer *records, uint32_t count,
                        uint64_t *rows);

#endif
