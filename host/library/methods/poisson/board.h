/* The samples so far, and one round of darts against them. */
#ifndef BG_POISSON_BOARD_H
#define BG_POISSON_BOARD_H

#include "library/methods/poisson/domain.h"

typedef struct bg_nodes {
    bg_buffer *nodes, *origins, *table;
    uint32_t capacity, slots;
} bg_nodes;

typedef struct bg_board {
    bg_job *job;
    const bg_domain *domain;
    dart_job shape;
    u32 largest[LAYERS]; /* before shrinking */
    bg_buffer *radii, *tally, *verdicts;
    bg_nodes samples, pending;
    bg_buffer *hints;
    uint32_t hinted; /* samples that the hints know of */
    dart_tally last; /* the last round's counters */
    uint64_t counts[MAX_CLASSES];
} bg_board;

/* One class's part of a round. */
typedef struct bg_volley {
    double darts;       /* about; it becomes the number to be expected of what was thrown */
    uint64_t room;      /* no more than this many are accepted */
    uint32_t removable; /* a bit for each class whose smaller samples give way */
    /* In a cloud, if `end` is not zero: each row whose fixed draw is in [first, end) of 2^32. */
    uint64_t first, end;
} bg_volley;

/* `expected` is about how many samples there will be. */
void bg_board_open(bg_job *job, const bg_domain *domain, const double *radii, uint32_t classes,
                   double expected, bg_board *board);

/* Sets the factor on all radii, which may only fall. */
void bg_board_shrink(bg_board *board, double factor);

/* Throws a volley for each class, and updates the counts. */
void bg_board_throw(bg_board *board, bg_volley *volleys);

/* The same for several classes, where a dart may also take the place of one sample of its own. The
 * moves open gaps that darts alone would take far longer to find, or would never have. */
void bg_board_stir(bg_board *board, bg_volley *volleys);

#endif
