/* The rows that a method chose. */
#ifndef BG_COMMAND_OUTPUT_SUBSET_H
#define BG_COMMAND_OUTPUT_SUBSET_H

#include "programs/command/shared/input/dataset.h"

typedef struct subset {
    const uint64_t *rows;
    uint64_t count;
    const double *weights;     /* for --scale */
    bool is_in_file_order;     /* and so no prefix stands for all */
    const uint64_t *places;    /* of those rows in the table, if it holds only some */
    result added;              /* columns for the output, after the input's own */
    const uint8_t *classes;    /* for --plot; may be NULL */
    bool y_falls;              /* the same: as in an image */
    const bg_points *plotted;  /* the same: if the dataset lacks them, samples and random rows */
    const uint32_t *triangles; /* over places in `rows`, for --mesh-out */
    uint64_t triangle_count;
} subset;

#endif
