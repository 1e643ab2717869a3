/* The exact area that discs cover of each pixel.
 *
 * General rasterisers draw a polygon inside the circle, which makes small dots too light: by 8% at
 * a radius of half a pixel in cairo 1.16.
 */
#ifndef BG_FORMATS_IMAGE_COVERAGE_H
#define BG_FORMATS_IMAGE_COVERAGE_H

#include "library/core/error.h"

typedef struct coverage {
    uint32_t width, height;
    float *areas;                 /* rows from the top; summed over the discs, so may exceed 1 */
    struct grid_line *grid_lines; /* scratch */
} coverage;

/* Starts with no discs. Free `out` whether or not this succeeds. */
bg_status coverage_create(uint32_t width, uint32_t height, coverage *out, bg_error *error);
void coverage_free(coverage *self);

/* In pixels, with the first pixel's corner at the origin. What lies outside is cut off. */
void coverage_add_disc(coverage *self, double x, double y, double radius);

#endif
