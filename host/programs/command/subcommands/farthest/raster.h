/* An image or an NPY array as values on a grid. */
#ifndef BG_COMMAND_FARTHEST_RASTER_H
#define BG_COMMAND_FARTHEST_RASTER_H

#include "programs/command/shared/output/outputs.h"

/* An image's axes are y and then x, as its rows are stored; an array's are x, y and z. */
typedef struct raster {
    const char *path;
    bg_grid grid;
    bg_values values;
    bool is_image;
} raster;

bool is_image_path(const char *path);

/* The session owns the result. The nodes lie at whole numbers. */
bg_status raster_read(session *run, const char *path, raster *out, bg_error *error);

/* Stretches the grid over --box, if that was given. */
bg_status raster_use_box(const request *asked, raster *self, bg_error *error);

/* Each node's value, or brightness, from a file of the same shape as `like`. */
bg_status raster_read_costs(session *run, const char *path, const raster *like,
                            const double **costs, bg_error *error);

/* Adds the listed nodes' coordinates and values to `out`, which has a row for each. */
bg_status raster_add_columns(const raster *self, const uint64_t *nodes, table *out,
                             bg_error *error);

/* Writes --preview: a 2-D raster rebuilt from the listed nodes. Gives its peak signal-to-noise
 * ratio in decibels. */
bg_status raster_write_preview(session *run, const raster *self, const uint64_t *nodes,
                               uint64_t count, double *psnr, bg_error *error);

/* Writes --cells: the borders of the samples' Voronoi cells in a 2-D raster, and the samples. */
bg_status raster_write_cells(session *run, const raster *self, const bg_farthest_result *samples,
                             bg_error *error);

#endif
