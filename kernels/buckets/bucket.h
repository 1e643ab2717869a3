/* A bucket is a compact region of space whose records fit a cache. The kernels take one at a time,
 * and a launch takes the buckets of a piece. See docs/methods.md. */
#ifndef BG_KERNELS_BUCKETS_BUCKET_H
#define BG_KERNELS_BUCKETS_BUCKET_H

#include "kernels/core/crew.h"
#include "kernels/core/random.h"
#include "kernels/core/record.h"

/* A bucket's strata come in compact groups of this many, of which only the last may be short. */
enum { GROUP_STRATA = 8 };

/* Places count from the start of the piece. */
typedef struct bucket {
    u64 stream;
    u64 step;         /* the mass from one candidate to the next, in 2^-32 of a sample's */
    u32 first, count; /* its records */
    u32 strata, first_group;
    u32 first_colour; /* of the first record, where all records are candidates */
    u32 heaviest;     /* no record counts for more mass than this */
} bucket;

enum { STEP_BITS = 32 - MASS_BITS };

typedef struct piece_job {
    u32 buckets;
    u32 width;          /* the records of a stratum */
    u32 first_record;   /* where the piece starts in the buffer of records */
    u32 first_group;    /* and in those of the groups */
    u32 has_candidates; /* the records are candidates, which lie group by group */
    u32 largest;        /* the records of the largest bucket */
} piece_job;

typedef struct record_run {
    u32 first, count;
} record_run;

INLINE record_run candidates_of(piece_job job, bucket own) {
    record_run run = {own.first_group * GROUP_STRATA * job.width, own.strata * job.width};
    return run;
}

INLINE record_run records_of(piece_job job, bucket own) {
    record_run run = {job.first_record + own.first, own.count};
    return job.has_candidates ? candidates_of(job, own) : run;
}

/* The scratch memory for arranging records: a copy of them, a byte each, and the waiting tasks,
 * which are fewer than 5/6 of them. */
enum { SPARE_WORDS = 16 };

INLINE size_t scratch_words(record_layout layout, size_t records, size_t buckets) {
    return (records + 3 * buckets) / 4 * 4 * (record_words(layout) + 3) + buckets * SPARE_WORDS;
}

#endif
