/* Raster images: PNG and JPEG in, PNG out. */
#ifndef BG_FORMATS_IMAGE_IMAGE_H
#define BG_FORMATS_IMAGE_IMAGE_H

#include "formats/table/table.h"

#include <stdio.h>

enum { IMAGE_MAX_PIXELS = 1 << 27 };

typedef struct image {
    uint32_t width, height, channels; /* 1 (grey) or 3 (RGB) */
    float *values; /* rows from the top, channels interleaved, 0..1, sRGB-encoded as stored */
    float *alpha;  /* one a pixel, not multiplied into `values`; NULL if opaque */
} image;

/* The weights of Rec. 709, arranged so that a grey stays exactly itself. */
static inline float image_brightness(float red, float green, float blue) {
    return green + 0.2126F * (red - green) + 0.0722F * (blue - green);
}

/* Reads a PNG or a JPEG, told apart by content, and applies a JPEG's EXIF orientation. The memory
 * belongs to `owner`. A file that is cut short, is corrupt or has more than IMAGE_MAX_PIXELS is an
 * error, which leaves `out` all zero. */
bg_status image_read(const char *path, table *owner, image *out, bg_error *error);

/* Writes packed 8-bit rows, from the top, of 1 (grey) or 3 (RGB) channels. The caller flushes
 * `stream` and checks it for write errors. */
bg_status image_write_png(FILE *stream, uint32_t width, uint32_t height, uint32_t channels,
                          const uint8_t *pixels, bg_error *error);

#endif
