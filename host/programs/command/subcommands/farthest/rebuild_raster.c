/* A raster rebuilt from samples: each node is the mean of its four nearest, weighted by their
 * inverse squared distances. */
#include "programs/command/subcommands/farthest/raster.h"

#include "formats/image/image.h"
#include "library/core/grid.h"

enum { NEIGHBOURS = 4 };

typedef struct preview {
    const raster *source;
    const uint64_t *samples;
    int64_t *nearest;
    double *distances;
    double black, white;
} preview;

/* With no list, of all nodes. */
static bg_status locate(session *run, const bg_lattice *grid, const uint64_t *nodes, uint64_t count,
                        bg_points *out, bg_error *error) {
    double *places = session_allocate(run, count, 2 * sizeof *places, error);
    for (uint64_t index = 0; places && index < 2 * count; index++)
        places[index] =
            bg_grid_place(grid, (uint32_t)(nodes ? nodes[index / 2] : index / 2), index % 2);
    *out = (bg_points){.data = places, .type = BG_F64, .count = count, .dimensions = 2};
    return places ? BG_OK : BG_ERROR_MEMORY;
}

static void blend(const preview *self, uint64_t node, double *mean) {
    const bg_values *values = &self->source->values;
    const double *distances = self->distances + NEIGHBOURS * node;
    double total = 0, sums[BG_MAX_DIMENSIONS] = {0};
    for (uint64_t rank = 0; rank < NEIGHBOURS && isfinite(distances[rank]); rank++) {
        double value[BG_MAX_DIMENSIONS], ratio = rank ? distances[0] / distances[rank] : 1;
        bg_point_read(values, self->samples[self->nearest[NEIGHBOURS * node + rank]], value);
        total += ratio * ratio;
        for (uint32_t channel = 0; channel < values->dimensions; channel++)
            sums[channel] += ratio * ratio * value[channel];
    }
    for (uint32_t channel = 0; channel < values->dimensions; channel++)
        mean[channel] = sums[channel] / total;
}

static uint8_t to_byte(const preview *self, double value) {
    return (uint8_t)lround(UINT8_MAX *
                           fmin(fmax((value - self->black) / (self->white - self->black), 0), 1));
}

/* Returns the mean squared error of the bytes. */
static double paint(const preview *self, uint8_t *pixels) {
    const bg_values *values = &self->source->values;
    double squares = 0;
    for (uint64_t node = 0; node < values->count; node++) {
        double mean[BG_MAX_DIMENSIONS], truth[BG_MAX_DIMENSIONS];
        blend(self, node, mean);
        bg_point_read(values, node, truth);
        for (uint32_t channel = 0; channel < values->dimensions; channel++, pixels++) {
            *pixels = to_byte(self, mean[channel]);
            double gap = *pixels - to_byte(self, truth[channel]);
            squares += gap * gap;
        }
    }
    return squares / (double)(values->count * values->dimensions);
}

bg_status raster_write_preview(session *run, const raster *self, const uint64_t *nodes,
                               uint64_t count, double *psnr, bg_error *error) {
    bg_lattice grid;
    bg_points sites, queries;
    TRY(bg_grid_check(&self->grid, 2, &grid, error));
    TRY(locate(run, &grid, nodes, count, &sites, error));
    TRY(locate(run, &grid, NULL, grid.nodes, &queries, error));
    bg_survey range =
        self->is_image ? (bg_survey){.high = {1}} : bg_points_survey(&self->values, 1);
    preview made = {self,
                    nodes,
                    session_allocate(run, grid.nodes, NEIGHBOURS * sizeof(int64_t), error),
                    session_allocate(run, grid.nodes, NEIGHBOURS * sizeof(double), error),
                    range.low[0],
                    range.high[0]};
    uint8_t *pixels = session_allocate(run, grid.nodes, self->values.dimensions, error);
    if (!made.nearest || !made.distances || !pixels)
        return BG_ERROR_MEMORY;
    TRY(bg_nearest(run->context, &sites, &queries, NEIGHBOURS, made.nearest, made.distances,
                   error));
    *psnr = 10 * log10(UINT8_MAX * UINT8_MAX / paint(&made, pixels));
    session_end_stage(run, "preview");
    output *file = NULL;
    TRY(outputs_open(run, run->asked->preview, &file, error));
    return image_write_png(file->stream, grid.shape[1], grid.shape[0], self->values.dimensions,
                           pixels, error);
}
