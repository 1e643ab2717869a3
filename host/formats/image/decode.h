/* What the decoders behind image_read share. */
#ifndef BG_FORMATS_IMAGE_DECODE_H
#define BG_FORMATS_IMAGE_DECODE_H

#include "formats/common/source.h"
#include "formats/image/image.h"

typedef struct decoding {
    const char *path;
    source file;
    table *owner;
    image *out;
    bg_error *error;
} decoding;

bg_status decode_png(const decoding *job);
bg_status decode_jpeg(const decoding *job);

/* Checks the pixel limit, then gives `job->out` its shape and uninitialised values, no alpha. */
bg_status decoding_allocate(const decoding *job, uint32_t width, uint32_t height,
                            uint32_t channels);

#endif
