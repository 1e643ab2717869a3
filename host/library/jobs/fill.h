/* Setting the words of a buffer, by a kernel. */
#ifndef BG_JOBS_FILL_H
#define BG_JOBS_FILL_H

#include "library/jobs/buffer.h"

/* Sets `count` words from word `first` on, without waiting for the device. */
void bg_buffer_fill(bg_job *job, bg_buffer *buffer, uint32_t first, uint64_t count, uint32_t value);

bg_buffer *bg_buffer_zeros(bg_job *job, uint64_t count, size_t element_size);

#endif
