#include "io/image/decode.h"

bg_status decoding_allocate(const decoding *job, uint32_t width, uint32_t height,
                            uint32_t channels) {
    uint64_t pixels = (uint64_t)width * height;
    if (pixels > IMAGE_MAX_PIXELS)
        return BG_FAIL(job->error, BG_ERROR_DATA,
                       "%s has %u x %u pixels, more than the limit of %d; scale it down", job->path,
                       width, height, IMAGE_MAX_PIXELS);
    float *values = table_allocate(job->owner, pixels * channels, sizeof *values);
    if (!values)
        return BG_OUT_OF_MEMORY(job->error);
    *job->out = (image){.width = width, .height = height, .channels = channels, .values = values};
    return BG_OK;
}
