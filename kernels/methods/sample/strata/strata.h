/* What the kernels of the default sampler share. See docs/methods.md. */
#ifndef BG_KERNELS_METHODS_SAMPLE_STRATA_STRATA_H
#define BG_KERNELS_METHODS_SAMPLE_STRATA_STRATA_H

#include "kernels/buckets/bucket.h"

enum { LEAST_LANES = 4, COLOUR_BITS = 5, MOST_COLOURS = 1 << COLOUR_BITS, MOST_NEIGHBOURS = 48 };

/* A stratum's neighbours are among the strata of the groups nearest to its own. */
enum { NEAR_GROUPS = 32, NEAR_STRATA = NEAR_GROUPS * GROUP_STRATA };

/* A stratum holds its candidates word by word, each word in `lanes` lanes. A lane is a colour. */
#define SLOTS(slots, stratum, lanes) ((slots) + (size_t)(stratum) * (lanes)*record_words(layout))

/* A group's summary has a row for each axis, with its strata's centres, and a row of traits. A
 * trait is the key of the stratum's spread, above 16 bits for its state. */
enum { STRATUM_ABSENT, STRATUM_SHORT, STRATUM_FULL };

INLINE u32 summary_words(record_layout layout) {
    return (layout.dimensions + 1) * GROUP_STRATA;
}

#define SUMMARY(summaries, group) ((summaries) + (size_t)(group)*summary_words(layout))
#define TRAITS(summary) ((summary) + layout.dimensions * GROUP_STRATA)

/* The upper half of a squared length's bits, which is a logarithm: it gains 256 as the length
 * doubles.
 */
INLINE u32 length_key(float length2) {
    return float_bits(length2) >> 16;
}

/* A stratum's link is followed by a byte for each neighbour: its place among the NEAR_STRATA. */
typedef struct stratum_link {
    float scale; /* from a coordinate to the units of the energy */
    u32 count;
} stratum_link;

INLINE u32 link_words(u32 neighbours) {
    return 2 + neighbours / 4;
}

typedef struct strata_job {
    u64 stream;
    u32 colours, lanes; /* the second is a power of two */
    u32 neighbours;     /* a multiple of 8 */
    u32 near_groups;    /* NEAR_GROUPS, or all if they are fewer */
    u32 first_group;    /* the number that the first has among everyone's */
    u32 sweep, member;  /* the stratum that moves, */
    u32 wave, waves;    /* in this one of so many waves, */
    u32 offset, stride; /* and there in the groups offset + i stride, where the stride is 1 or 2 */
    u32 first_mover; /* the number among everyone's of the first such group that is the member's */
    u32 movers;      /* how many are */
    u32 passes, noise; /* of the exchanges */
    float reach;       /* h^2, over the squared typical distance to the neighbours */
    u32 peak;
    u32 groups;
} strata_job;

/* Everyone's groups are dealt out to the waves in blocks. A wave takes all its phases before the
 * next one starts, so that its strata stay in the cache. */
enum { BLOCK_GROUPS = 1024 };

/* The member's own number for the group of its `mover`-th mover. */
INLINE u32 moving_group(strata_job job, u32 mover) {
    u32 place = (job.first_mover + mover) * job.stride + job.offset;
    return (place / BLOCK_GROUPS * job.waves + job.wave) * BLOCK_GROUPS + place % BLOCK_GROUPS -
           job.first_group;
}

/* The lane that a lane is to be filled from. Those of 16 colours make a whole sector of a GPU's
 * memory, which it writes without reading it first. */
typedef u16 move;

/* The length h, in the units of the energy. */
#define REACH_UNITS 8192.0F

#endif
