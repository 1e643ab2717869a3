#include "library/jobs/fill.h"

#include "library/jobs/launch.h"

#include "kernels/jobs/fill.cl"

void bg_buffer_fill(bg_job *job, bg_buffer *buffer, uint32_t first, uint64_t count,
                    uint32_t value) {
    BG_LAUNCH(job, fill_word, count, 1, ((fill_job){first, value}), buffer);
}

bg_buffer *bg_buffer_zeros(bg_job *job, uint64_t count, size_t element_size) {
    bg_buffer *buffer = bg_buffer_new(job, count, element_size);
    bg_buffer_fill(job, buffer, 0, count * element_size / sizeof(u32), 0);
    return buffer;
}
