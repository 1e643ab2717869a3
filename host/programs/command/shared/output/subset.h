/* The rows that a method chose. */
#ifndef BG_COMMAND_OUTPUT_SUBSET_H
#define BG_COMMAND_OUTPUT_SUBSET_H

#include "library/core/sort.h"
#include "programs/command/shared/input/dataset.h"

typedef struct subset {
    const uint64_t *rows;
    uint64_t count;
    const double *weights;     /* for --scale */
    bool is_in_file_order;     /* and so no prefix stands for all */
    const uint64_t *places;    /* of those rows in the table, if it holds only some */
    result added;              /* columns for the output, after the input's own */
    const uint8_t *classes;    /* for --plot; may be NULL */
    const uint64_t *lines;     /* the same: a row is joined to the one before if these are equal */
    bool y_falls;              /* the same: as in an image */
    const bg_points *plotted;  /* the same: if the dataset lacks them, samples and random rows */
    const uint32_t *triangles; /* over places in `rows`, for --mesh-out */
    uint64_t triangle_count;
} subset;

#define NO_SAMPLE UINT64_MAX

/* Makes a subset of `count` rows. Each gets the weight and the added values of the sample that is
 * the item of its pick, and its row is the key. One of NO_SAMPLE stands for itself alone. */
bg_status subset_pick(session *run, const subset *from, const bg_keyed *picks, uint64_t count,
                      subset *out, bg_error *error);

/* With --rest keep, adds the rows that do not match, and puts all in the order of the file. */
bg_status subset_add_rest(session *run, const dataset *from, subset *chosen, bg_error *error);

#endif
