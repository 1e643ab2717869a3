#include "formats/image/decode.h"

/* The most is what deflate reaches on pixels of one bit. */
enum { SMALL_IMAGE = 1 << 24, MOST_PIXELS_PER_BYTE = 8 * 1032 };

bg_status decoding_allocate(const decoding *job, uint32_t width, uint32_t height,
                            uint32_t channels) {
    uint64_t pixels = (uint64_t)width * height;
    if (pixels > IMAGE_MAX_PIXELS)
        return BG_FAIL(job->error, BG_ERROR_DATA,
                       "%s has %u x %u pixels, more than the limit of %d; scale it down", job->path,
                       width, height, IMAGE_MAX_PIXELS);
    if (pixels > SMALL_IMAGE && pixels / MOST_PIXELS_PER_BYTE > job->file.size)
        return BG_FAIL(job->error, BG_ERROR_DATA,
                       "%s is truncated or damaged: %zu bytes cannot hold %u x %u pixels",
                       job->path, job->file.size, width, height);
    float *values = table_allocate(job->owner, pixels * channels, sizeof *values);
    if (!values)
        return BG_OUT_OF_MEMORY(job->error);
    *job->out = (image){.width = width, .height = height, .channels = channels, .values = values};
    return BG_OK;
}
