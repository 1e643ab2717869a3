/* A table's coordinates as the library takes them. */
#ifndef BG_COMMAND_INPUT_POINT_READER_H
#define BG_COMMAND_INPUT_POINT_READER_H

#include "library/core/points.h"
#include "programs/command/shared/input/coordinates.h"
#include "programs/command/shared/input/filter.h"

/* The rows whose coordinates are read as NaN, so that they are not chosen. */
typedef struct hidden_rows {
    uint64_t ghosts, unmatched;
} hidden_rows;

typedef struct point_reader {
    const table *table;
    const coordinates *coordinates;
    bool on_sphere;
    bool keeps_ghosts;       /* as the vertices of a mesh must */
    const bg_survey *ranges; /* that are scaled to 0 to 1; may be NULL */
    const filter *filter;    /* may be NULL */
} point_reader;

static inline uint32_t point_reader_dimensions(const point_reader *self) {
    return self->coordinates->dimensions + self->on_sphere;
}

/* Uses the coordinates where they lie, if that is possible and no dearer than a copy. */
bool point_reader_view(const point_reader *self, bg_points *out);

/* Reads consecutive rows, each axis `axis_step` values after the one before. It adds to `hidden`.
 */
bg_status point_reader_read(const point_reader *self, row_set rows, double *out, size_t axis_step,
                            hidden_rows *hidden, bg_error *error);

/* At most TABLE_BLOCK_ROWS rows, where they lie or else in `block`. The caller passes them. */
bg_status point_reader_peek(const point_reader *self, row_set rows, double *block, bg_points *out,
                            hidden_rows *hidden, bg_error *error);

/* The narrowest that holds every point. */
bg_type point_reader_type(const point_reader *self);

#endif
