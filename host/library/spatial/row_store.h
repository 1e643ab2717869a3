/* A word for each of a member's rows, from values that come in any order and from any member.
 *
 * Where the words do not fit in memory, the values are first dealt to windows of rows that do. */
#ifndef BG_SPATIAL_ROW_STORE_H
#define BG_SPATIAL_ROW_STORE_H

#include "library/jobs/buffer.h"

typedef struct bg_row_store {
    u32 *words;
    uint64_t rows;
    const uint64_t *firsts; /* of each member's rows */
    uint32_t window_bits;
    uint64_t *dealt;  /* a row and its value, window by window; NULL if there is one window */
    uint64_t *filled; /* of each window */
} bg_row_store;

/* For at most BG_MAX_ROWS. Words that get no value stay as they are. */
bg_row_store bg_row_store_open(bg_job *job, u32 *words, uint64_t rows);

/* The rows count through everyone's, and none comes twice. A team does this together. */
void bg_row_store_put(bg_job *job, bg_row_store *self, const uint64_t *rows, const u32 *values,
                      uint64_t count);

void bg_row_store_close(bg_job *job, bg_row_store *self);

#endif
