/* Writing the rows that a method chose. */
#ifndef BG_CLI_SUBSET_H
#define BG_CLI_SUBSET_H

#include "cli/dataset.h"
#include "cli/outputs.h"

extern const option subset_options[], plot_options[];

typedef struct subset {
    const uint64_t *rows;
    uint64_t count;
    bool is_in_file_order;     /* and so no prefix stands for all */
    const uint64_t *places;    /* of those rows in the table, if it holds only some */
    result added;              /* columns for the output, after the input's own */
    const uint8_t *classes;    /* for --plot; may be NULL */
    bool y_falls;              /* the same: as in an image */
    const bg_points *plotted;  /* the same: if the dataset lacks them, samples and random rows */
    const uint32_t *triangles; /* over places in `rows`, for --mesh-out */
    uint64_t triangle_count;
} subset;

/* As outputs_check, where -o is a table. There must be some output. */
bg_status subset_check_outputs(const arguments *words, bg_error *error);

/* Writes -o, --indices, --mesh-out and --plot, and commits all of the session's outputs. */
bg_status subset_write(session *run, const dataset *from, const subset *chosen, bg_error *error);

/* Adds x, y, z, x3 and so on to a table that has a row for each of the packed points. */
bg_status subset_add_points(table *made, const double *points, uint32_t dimensions,
                            bg_error *error);

/* As subset_write, for samples that are no rows of a file. `made` holds them, in order, and its
 * first `dimensions` columns are their coordinates. */
bg_status subset_write_made(session *run, table *made, uint32_t dimensions, const subset *chosen,
                            bg_error *error);

#endif
