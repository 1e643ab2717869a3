/* The state of classic void-and-cluster, which the host and the kernels share. */
#ifndef BG_KERNELS_METHODS_SAMPLE_CLASSIC_CLASSIC_H
#define BG_KERNELS_METHODS_SAMPLE_CLASSIC_CLASSIC_H

#include "kernels/spatial/block_tree.h"

/* A point's importance as a float; the sample density lambda at it; and its rank, if a sample. */
enum { MASS_CHANNEL, DENSITY_CHANNEL, RANK_CHANNEL, CLASSIC_CHANNELS };

#define RANK_FREE 0xffffffffU
#define RANK_SPARE 0xfffffffeU

/* Lambda is an integer that saturates. It is about TYPICAL_DENSITY in a finished sample, and one
 * sample adds at most MAX_AMOUNT. */
enum { TYPICAL_DENSITY = 1 << 20, MAX_AMOUNT = 1 << 28 };

/* The best point of a block or node. Its key is its lambda above its tag, for the largest void, and
 * the same with lambda complemented for the tightest cluster; the least key wins. */
typedef struct extreme {
    u64 key;
    u32 block;
    u32 cell;
} extreme;

enum { LARGEST_VOID, TIGHTEST_CLUSTER, EXTREME_KINDS };

#define NO_KEY (~(u64)0)

/* A point that is being added or lifted. */
typedef struct batch_entry {
    extreme place;
    u32 centre[8];
    u32 blocked;
    u32 density_low, density_high; /* rho, summed in two words */
    u32 unused;
} batch_entry;

typedef struct classic_state {
    u32 touched[2]; /* the number of cells that a batch reaches; they take turns */
    u32 finished;
    u32 lifted_tag, lifted_rank;
    u32 unused;
} classic_state;

typedef struct classic_job {
    block_tree tree;
    u64 numerator; /* a sample's amount is this over its rho */
    float inverse_radius2;
    u32 pinned;     /* samples of lower rank never move */
    u32 entries;    /* in the batch */
    u32 mask_words; /* a cell: a bit for each entry */
    u32 workers;    /* items that share the touched blocks */
    u32 turn;
    u32 lifting;
    u32 swapping;    /* whether clusters are tracked as well as voids */
    u32 count;       /* of given samples, or of swaps */
    u32 others_only; /* whether lambda at a sample leaves out the sample itself */
} classic_job;

/* `extremes` is numbered like the boxes, with both kinds side by side. */
#define NODE_EXTREMES(extremes, node) ((extremes) + (size_t)(node)*EXTREME_KINDS)
#define BLOCK_EXTREMES(extremes, tree, block) \
    NODE_EXTREMES(extremes, (2U << (tree).depth) + (block))

#endif
