/* With the disc scaled to radius 1 about the origin, a pixel's share is the alternating sum, over
 * its four corners, of the disc's signed area in the rectangle between origin and corner. */
#include "formats/image/coverage.h"

#include <math.h>
#include <stdlib.h>

/* A line between two columns or two rows of pixels. */
typedef struct grid_line {
    double offset;     /* from the centre, held to -1..1 */
    double strip_area; /* of the quarter disc, between the centre and the line */
    double area_above; /* for columns: corner_area at the top of the current row */
} grid_line;

static grid_line grid_line_at(double distance, double radius) {
    double offset = distance / radius, reach = fabs(offset);
    if (reach >= 1)
        return (grid_line){.offset = copysign(1, offset), .strip_area = M_PI_4};
    return (grid_line){.offset = offset,
                       .strip_area = (reach * sqrt(1 - reach * reach) + asin(reach)) / 2};
}

/* For a corner outside the disc, the two strips cover the quarter and overlap in the area wanted.
 */
static double corner_area(const grid_line *column, const grid_line *row) {
    double x = column->offset, y = row->offset;
    if (x * x + y * y <= 1)
        return x * y;
    return copysign(column->strip_area + row->strip_area - M_PI_4, x * y);
}

static size_t clamp_line(double line, uint32_t last) {
    return (size_t)fmin(fmax(line, 0), last);
}

static void add_row(grid_line *columns, size_t width, grid_line bottom, double scale,
                    float *areas) {
    double band_before = 0;
    for (size_t line = 0; line <= width; line++) {
        double area = corner_area(&columns[line], &bottom);
        double band = area - columns[line].area_above;
        if (line > 0)
            areas[line - 1] += (float)((band - band_before) * scale);
        columns[line].area_above = area;
        band_before = band;
    }
}

void coverage_add_disc(coverage *self, double x, double y, double radius) {
    size_t left = clamp_line(floor(x - radius), self->width);
    size_t right = clamp_line(ceil(x + radius), self->width);
    size_t top = clamp_line(floor(y - radius), self->height);
    size_t bottom = clamp_line(ceil(y + radius), self->height);
    if (radius == 0 || left == right || top == bottom)
        return;

    grid_line *columns = self->grid_lines, first_row = grid_line_at((double)top - y, radius);
    for (size_t line = 0; line <= right - left; line++) {
        columns[line] = grid_line_at((double)(left + line) - x, radius);
        columns[line].area_above = corner_area(&columns[line], &first_row);
    }
    for (size_t row = top; row < bottom; row++)
        add_row(columns, right - left, grid_line_at((double)(row + 1) - y, radius), radius * radius,
                self->areas + row * self->width + left);
}

bg_status coverage_create(uint32_t width, uint32_t height, coverage *out, bg_error *error) {
    *out = (coverage){.width = width,
                      .height = height,
                      .areas = calloc((size_t)width * height, sizeof(float)),
                      .grid_lines = calloc((size_t)width + 1, sizeof(grid_line))};
    return out->areas && out->grid_lines ? BG_OK : BG_OUT_OF_MEMORY(error);
}

void coverage_free(coverage *self) {
    free(self->areas);
    free(self->grid_lines);
    *self = (coverage){0};
}
