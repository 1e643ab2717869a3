/* The way from rows to strata, which is the same for every size of job. See docs/large-data.md.
 *
 * Each row is routed once to a bucket. A member of a team works on a run of the buckets, and takes
 * them to its device a piece at a time. */
#ifndef BG_BUCKETS_BUCKETS_H
#define BG_BUCKETS_BUCKETS_H

#include "library/spatial/feed.h"

#include "kernels/buckets/bucket.h"

typedef struct bg_buckets {
    uint64_t seed;
    uint32_t count;
    uint64_t *sizes, *masses; /* of each bucket, over all members */
    uint32_t heaviest;        /* of all records */

    bg_buffer *records; /* the member's own rows, by bucket and then in their order */
    uint64_t *starts;   /* of each bucket among those */

    /* In place of `records`: runs of consecutive rows, each of them by bucket. */
    bg_buffer *file;
    uint64_t runs;
    uint64_t *run_starts; /* for each run: of each bucket in the file, and then its end */

    /* What bg_apportion or bg_fill_strata decides. */
    uint32_t width; /* the records of a stratum */
    bool has_candidates;
    uint32_t *strata;        /* of each bucket */
    uint64_t *first_strata;  /* the sums of those */
    uint64_t *first_groups;  /* likewise */
    uint64_t *first_records; /* likewise, of the sizes */
    uint64_t *first_buckets; /* of each member */
} bg_buckets;

/* Whether the input can be opened as resident, and be routed where it is. */
bool bg_routes_on_device(const bg_job *job, const bg_input *input, bool is_weighted);

/* There will be about `strata` strata. */
bg_buckets bg_route(bg_job *job, const bg_feed *feed, uint64_t strata, uint64_t seed);

/* Gives each bucket its share of the strata by mass, rounded at random so that none gains on
 * average. Each stratum is to have `width` candidates. */
void bg_apportion(bg_job *job, bg_buckets *all, uint32_t strata, uint32_t width);

/* Or as many strata of `width` records as it needs for all of its own. */
void bg_fill_strata(bg_job *job, bg_buckets *all, uint32_t width);

/* Where each member's share starts, from where each bucket's does. */
const uint64_t *bg_member_firsts(bg_job *job, const bg_buckets *all, const uint64_t *bucket_firsts);

typedef struct bg_piece {
    uint32_t first_bucket;
    uint64_t first_group, groups; /* among everyone's */
    uint64_t record_count;
    piece_job shape;
    const bucket *list;
    bg_buffer *buckets; /* the same on the back end */
    bg_buffer *records;
} bg_piece;

typedef void (*bg_piece_step)(bg_job *job, bg_piece *piece, void *user);

/* Takes the step for each of the member's pieces, and frees the routed records. All members take
 * equally many, some of which may be empty. The step may make `group_bytes` for each group on the
 * device, unless `is_resident`: it then writes to buffers that are there already. */
void bg_each_piece(bg_job *job, bg_buckets *all, uint64_t group_bytes, bool is_resident,
                   bg_piece_step step, void *user);

/* Sorts each bucket of the piece along a line that fills space. */
void bg_line_up(bg_job *job, const bg_piece *piece);

/* Sorts each bucket of the piece into its strata. */
void bg_cut_strata(bg_job *job, const bg_piece *piece);

/* Whether the device can run the loops that those two make for a bucket of so many records. */
bool bg_can_arrange(const bg_job *job, uint32_t records);

/* Whether buffers may stay on the device from piece to piece, as far as that does not depend on
 * room. */
bool bg_may_reside(const bg_job *job);

/* The scratch memory that arranging takes. */
uint64_t bg_arranging_bytes(const bg_job *job, uint64_t records, uint32_t buckets,
                            uint32_t largest);

#endif
