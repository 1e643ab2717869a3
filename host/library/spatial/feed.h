/* Rows as records, a block at a time. */
#ifndef BG_SPATIAL_FEED_H
#define BG_SPATIAL_FEED_H

#include "library/spatial/framed.h"

#include "kernels/core/random.h"
#include "kernels/core/record.h"

/* Data with more rows a sample is first thinned at random. That bounds a bucket's size, and adds
 * 1/64 of the error of random sampling. */
enum { BG_MAX_STRATUM_POINTS = 4096 };

typedef struct bg_feed {
    const bg_framed *source;
    record_layout layout;
    uint64_t rows;      /* the member's own */
    uint64_t expected;  /* about how many of everyone's become records */
    uint64_t threshold; /* a row is fed if its 32 random bits are below this */
    const double *chances;
    const u32 *records; /* if not NULL, these are fed as they are */
} bg_feed;

/* Feeds each usable row with probability `share`, in the job's layout.
 *
 * With `chances`, it feeds those whose chance is positive; in a weighted layout, only those below
 * 1, with the chance as the mass. Rows lighter than 1 / BG_MAX_STRATUM_POINTS are then thinned at
 * random, and the rest of them get that mass. */
bg_feed bg_feed_rows(const bg_job *job, const bg_framed *source, double share,
                     const double *chances);

bg_feed bg_feed_records(const bg_job *job, const u32 *records, uint64_t count);

/* Whether every own row becomes a record. */
bool bg_feed_is_whole(const bg_feed *feed);

/* Whether the rows are records on the device already.  */
static inline bool bg_feed_is_resident(const bg_feed *feed) {
    return feed->source && feed->source->records;
}

static inline bg_pager *bg_feed_pager(const bg_feed *feed) {
    return feed->source ? feed->source->pager : NULL;
}

/* Writes the records of the own rows [first, end), in their order, and returns their number. */
uint32_t bg_feed_read(const bg_feed *feed, uint64_t first, uint64_t end, u32 *records);

/* Writes the mass of each own row of a feed with chances; zero for one that is left out. */
void bg_feed_weigh(bg_job *job, const bg_feed *feed, u32 *masses);

/* As the next, also if the points are on the device alone. */
void bg_framed_fetch_records(bg_job *job, const bg_framed *source, const uint64_t *rows,
                             uint32_t count, u32 *records);

/* Writes the records of the member's own usable rows. */
void bg_framed_write_records(const bg_framed *source, record_layout layout, const uint64_t *rows,
                             uint32_t count, u32 *records);

#endif
