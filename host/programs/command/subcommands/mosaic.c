/* bluegrain mosaic: the colour filter array of Wei, "Multi-Class Poisson Disk Sampling". */
#include "programs/command/shared/darts/darts.h"
#include "programs/command/shared/output/subset_files.h"

enum { MAX_CELLS = 1 << 27 };

typedef struct mosaic {
    disks disks;
    uint32_t width, height;
    bg_box tile;
    uint8_t *classes; /* row by row */
} mosaic;

static bg_status take_size(const request *asked, mosaic *self, bg_error *error) {
    const bg_grid size = asked->cell_grid;
    if (size.dimensions != 2 || size.shape[0] > MAX_CELLS / size.shape[1])
        return USAGE_ERROR(error, "--size takes WIDTHxHEIGHT with up to %d cells", MAX_CELLS);
    self->width = (uint32_t)size.shape[0];
    self->height = (uint32_t)size.shape[1];
    return BG_OK;
}

static bg_status take_ratio(const request *asked, mosaic *self, bg_error *error) {
    static const double USUAL[] = {1, 2, 1};
    uint32_t classes = asked->ratio.names.count;
    disks_divide(&self->disks, (uint64_t)self->width * self->height,
                 classes ? asked->ratio.lengths : USUAL, classes ? classes : 3);
    for (uint32_t index = 0; index < self->disks.options.class_count; index++)
        if (!self->disks.counts[index])
            return USAGE_ERROR(error, "class %u would get none of the %u cells", index,
                               self->width * self->height);
    return BG_OK;
}

/* The cells are a cloud, and the counts add up to all of it. */
static bg_status assign_cells(session *run, mosaic *self, bg_error *error) {
    uint32_t cells = self->width * self->height;
    double *centres = session_allocate(run, cells, 2 * sizeof *centres, error);
    self->classes = session_allocate(run, cells, 1, error);
    if (!centres || !self->classes)
        return BG_ERROR_MEMORY;
    for (size_t cell = 0; cell < cells; cell++) {
        size_t row = cell / self->width;
        centres[2 * cell] = (double)(cell % self->width);
        centres[2 * cell + 1] = (double)row;
    }
    self->disks.mesh.vertices =
        (bg_points){.data = centres, .type = BG_F64, .count = cells, .dimensions = 2};
    self->tile = (bg_box){2, 1, {0, 0}, {self->width, self->height}};
    self->disks.options.periodic_box = run->asked->periodic ? &self->tile : NULL;
    TRY(disks_throw(run, &self->disks, error));
    for (uint64_t index = 0; index < cells; index++)
        self->classes[self->disks.result->sources[index]] = self->disks.result->classes[index];
    return BG_OK;
}

/* Red, green and blue; then colours that differ as far as may be. */
static bg_status paint(session *run, const mosaic *self, bg_error *error) {
    static const uint8_t MIXES[] = {1, 2, 4, 3, 5, 6, 7};
    size_t cells = (size_t)self->width * self->height;
    uint8_t *pixels = session_allocate(run, cells, 3, error);
    if (!pixels)
        return BG_ERROR_MEMORY;
    for (size_t index = 0; index < 3 * cells; index++) {
        unsigned class_index = self->classes[index / 3];
        pixels[index] = (uint8_t)(((unsigned)MIXES[class_index % 7] >> index % 3 & 1U) *
                                  (255U - class_index / 7 * 48));
    }
    output *file = NULL;
    TRY(outputs_open(run, run->asked->output, &file, error));
    TRY(image_write_png(file->stream, self->width, self->height, 3, pixels, error));
    return outputs_commit(run, error);
}

static bg_status list_cells(session *run, const mosaic *self, bg_error *error) {
    bg_poisson_result cells = *self->disks.result;
    cells.points = (double *)self->disks.mesh.vertices.data;
    cells.classes = self->classes;
    return disks_write(run, &cells, NULL, error);
}

static bg_status make_mosaic(session *run, bg_error *error) {
    const char *path = run->asked->output;
    mosaic self = {.disks = disks_open(run->asked)};
    self.disks.options.rho = 1; /* so that the radii start high, and shrink all the way */
    TRY(take_size(run->asked, &self, error));
    TRY(take_ratio(run->asked, &self, error));
    if (!has_ending(path, ".png"))
        TRY(disks_check_table(run, ".png", error));
    TRY(assign_cells(run, &self, error));
    TRY(has_ending(path, ".png") ? paint(run, &self, error) : list_cells(run, &self, error));
    json report;
    if (disks_report(run, &self.disks, &report))
        session_end_report(run, &report);
    return BG_OK;
}

static const option options[] = {
    {"--size", "WxH", "the grid, in cells", 0},
    {"--ratio", "A,B,...", "the classes' shares (default 1,2,1)", 0},
    {"--periodic", NULL, "distances wrap around, so that it tiles without a seam", 0},
    {"--output", "FILE", "a picture (.png), or a table of x, y and class", 'o'},
    {0},
};

const command mosaic_command = {
    .name = "mosaic",
    .summary = "give every cell of a grid a class, each class evenly spread",
    .usage = "--size WxH [--ratio A,B,...] -o FILE [options]",
    .examples = "  bluegrain mosaic --size 256x256 --ratio 1,2,1 -o filter.png\n",
    .options = {options, writing_options, session_options, quiet_options},
    .run_in_session = make_mosaic,
};
