/* The Voronoi diagram of a raster's samples, as in Figure 4 of Moenning and Dodgson. */
#include "programs/command/subcommands/farthest/raster.h"

#include "formats/image/image.h"
#include "kernels/core/prelude.h"

#include <math.h>

/* Nodes are enlarged until a mean cell is this wide, or the picture this long. */
enum { CELL_PIXELS = 24, MOST_SIDE = 4096 };

typedef struct canvas {
    uint32_t width, height, zoom;
    uint8_t (*pixels)[3];
} canvas;

static int64_t label_at(const canvas *self, const int64_t *labels, size_t x, size_t y) {
    size_t across = MIN(x, self->width - 1) / self->zoom,
           row = MIN(y, self->height - 1) / self->zoom;
    return labels[row * (self->width / self->zoom) + across];
}

static void draw_borders(const canvas *self, const int64_t *labels) {
    for (size_t y = 0; y < self->height; y++) {
        for (size_t x = 0; x < self->width; x++) {
            int64_t own = label_at(self, labels, x, y);
            bool is_border =
                own != label_at(self, labels, x + 1, y) || own != label_at(self, labels, x, y + 1);
            memset(self->pixels[y * self->width + x], is_border ? 0 : UINT8_MAX, 3);
        }
    }
}

static void draw_sample(const canvas *self, uint64_t node) {
    static const uint8_t RED[3] = {213, 40, 0};
    size_t columns = MAX(self->width / self->zoom, 1), middle = (self->zoom - 1) / 2;
    size_t x = node % columns * self->zoom + middle, y = node / columns * self->zoom + middle;
    for (size_t row = MAX(y, 1) - 1; row <= MIN(y + 1, self->height - 1); row++)
        for (size_t across = MAX(x, 1) - 1; across <= MIN(x + 1, self->width - 1); across++)
            memcpy(self->pixels[row * self->width + across], RED, sizeof RED);
}

bg_status raster_write_cells(session *run, const raster *self, const bg_farthest_result *samples,
                             bg_error *error) {
    uint32_t rows = (uint32_t)self->grid.shape[0], columns = (uint32_t)self->grid.shape[1];
    double cell_nodes = sqrt((double)samples->element_count / (double)samples->count);
    uint32_t zoom =
        MAX(MIN((uint32_t)ceil(CELL_PIXELS / cell_nodes), MOST_SIDE / MAX(rows, columns)), 1);
    canvas sheet = {columns * zoom, rows * zoom, zoom, NULL};
    sheet.pixels = session_allocate(run, (size_t)sheet.width * sheet.height, 3, error);
    if (!sheet.pixels)
        return BG_ERROR_MEMORY;
    draw_borders(&sheet, samples->labels);
    for (uint64_t index = 0; index < samples->count; index++)
        draw_sample(&sheet, samples->indices[index]);
    output *file = NULL;
    TRY(outputs_open(run, run->asked->cells, &file, error));
    return image_write_png(file->stream, sheet.width, sheet.height, 3, *sheet.pixels, error);
}
