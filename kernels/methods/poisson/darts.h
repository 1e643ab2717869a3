/* Darts, samples and their grids, as the host and the kernels share them. See docs/poisson.md.
 *
 * Coordinates are 64-bit integers, and radii are below 2^30 of the same steps. */
#ifndef BG_KERNELS_METHODS_POISSON_DARTS_H
#define BG_KERNELS_METHODS_POISSON_DARTS_H

#include "kernels/core/arithmetic.h"
#include "kernels/core/random.h"

enum { MAX_CLASSES = 32, CLASS_BITS = 5, RADIUS_BITS = 30, FULL_SCALE = 1 << RADIUS_BITS };
enum { BOX_DOMAIN, IMAGE_DOMAIN, MESH_DOMAIN, CLOUD_DOMAIN };

/* A sample keeps two distances: to its own class, and to the others. Each has a layer of the grid.
 * Between two classes, the r-matrix entry is the smaller of their distances to others, or with a
 * caller's own matrix a share of that. */
enum { OWN_CLASS, OTHER_CLASSES, LAYERS };

/* An item goes through this many rows of a cloud, or throws at most this many darts. */
enum { ITEM_ROWS = 256 };

#define REMOVED 0xffffffffU
#define DOOMED 0x80000000U

/* A node is its coordinates, and then these. */
typedef struct node_links {
    u32 next[LAYERS];
    u32 scale;    /* of its radii, over FULL_SCALE */
    u32 identity; /* its row of the table of radii above its class; or REMOVED */
} node_links;

#define NODE(nodes, index) ((nodes) + (size_t)(index) * (layout.dimensions + 2))
#define LINKS(node) ((GLOBAL node_links *)((node) + layout.dimensions))

/* What searches do not need. Samples are ordered by round, and then by priority. */
typedef struct node_origin {
    u64 priority; /* unique within a round; the smaller goes first */
    u32 round;
    u32 source; /* a pixel, triangle or row */
    u32 u, v;   /* in a triangle, over 2^31 */
} node_origin;

enum { UNDECIDED, ACCEPTED, REJECTED };

/* The counters of one round, and what lasts from round to round. */
typedef struct dart_tally {
    u32 pending;
    u32 undecided, accepted[MAX_CLASSES]; /* these are cleared together */
    u32 unopposed[MAX_CLASSES], removed[MAX_CLASSES];
    u32 pending_levels[LAYERS]; /* a bit for each cell size in use */
    u32 sample_levels[LAYERS];
    u32 samples; /* nodes, the removed ones included */
    u32 unused;
} dart_tally;

typedef struct dart_job {
    u64 stream;     /* of this round and class */
    u64 row_stream; /* of the rows' draws, with `every_row` */
    u64 sides[6];   /* of a box, in steps */
    u64 pixel_sides[2];
    u64 least, limit; /* only darts whose draw, of 32 bits, lies between these are thrown */
    u32 tiles[6];     /* of a box, along each axis; for an image, its width in pixels */
    u32 domain, periodic, adaptive;
    u32 classes, class_index;
    u32 shrink;          /* a factor on all radii, over FULL_SCALE */
    u32 margin;          /* added to every distance to be kept, for the rounding of coordinates */
    u32 largest[LAYERS]; /* no radius is larger, once shrunk */
    u32 known_levels[LAYERS];        /* some that are among the samples' levels already */
    u32 sample_slots, pending_slots; /* powers of two */
    u32 hint_slots;                  /* the same; zero without hints */
    u32 capacity;                    /* of the pending nodes */
    u32 sources, items;
    u32 removable;   /* a bit for each class whose samples this round's darts may remove */
    u32 stirring;    /* a dart may take the place of one sample of its class */
    u32 pair_shares; /* where the table of radii has a factor for each pair of classes; or zero */
    u32 round;
    u32 item_darts;     /* on average; a multiple of 8 */
    u32 every_row;      /* a cloud's rows are gone through, and not drawn at random */
    u32 turn, counting; /* which half of the verdicts to read; whether to count the undecided */
    u32 unused;
} dart_job;

/* A grid's table has a part for each layer's lists, and then, if the radii vary, one for each
 * layer's record of the levels that are in use inside a cell. */
INLINE u32 table_parts(u32 classes, u32 adaptive) {
    return (classes > 1 ? LAYERS : 1) * (1 + adaptive);
}

#endif
