/* Memory that belongs to a job. Every function accepts the NULL buffers of a failed job. */
#ifndef BG_JOBS_BUFFER_H
#define BG_JOBS_BUFFER_H

#include "library/jobs/job.h"

struct bg_buffer {
    bg_buffer *next, *previous;
    uint64_t number;
    size_t bytes;
    void *host;   /* the storage on the C back end and on CPU devices */
    void *device; /* a cl_mem */
    void *mapped;
    bool is_staged; /* what is mapped is a block of the host's, of which a new cl_mem is made */
    bool is_lent, is_empty; /* the storage is not its own; it has room for one, but holds none */
};

/* Memory for kernels, in whole 32-bit words: uninitialised, or copied from the host. */
bg_buffer *bg_buffer_new(bg_job *job, uint64_t count, size_t element_size);
bg_buffer *bg_buffer_from(bg_job *job, const void *values, uint64_t count, size_t element_size);
void bg_buffer_free(bg_job *job, bg_buffer *buffer);

/* Host memory as a buffer: in place where the back end can, and otherwise a copy, which is filled
 * only if the kernels read it. Returning it brings their changes back, and frees it. */
bg_buffer *bg_buffer_lend(bg_job *job, void *values, uint64_t count, size_t element_size,
                          bool is_read);
void bg_buffer_return(bg_job *job, bg_buffer *buffer, void *values);

/* A caller's cl_mem as a buffer. It counts as having no bytes, and is not released. */
bg_buffer *bg_buffer_adopt(bg_job *job, void *memory);

/* A stretch of a buffer, for the next launches: the buffer itself if it is on the device, and
 * otherwise a loan of that stretch. */
typedef struct bg_window {
    bg_buffer *buffer;
    uint32_t first; /* the element of `buffer` at which the stretch starts */
    void *values;   /* what was lent, or NULL */
} bg_window;

bg_window bg_window_open(bg_job *job, bg_buffer *whole, uint64_t first, uint64_t count,
                         size_t element_size, bool is_read);
void bg_window_close(bg_job *job, bg_window window);

static inline size_t bg_record_size(const bg_job *job) {
    return record_words(job->layout) * sizeof(u32);
}

/* Room for `count` records of the job's layout. */
bg_buffer *bg_buffer_records(bg_job *job, uint64_t count);

/* These wait for earlier launches. Offsets and sizes are in bytes. */
bool bg_buffer_read(bg_job *job, const bg_buffer *buffer, size_t offset, size_t bytes, void *out);
void bg_buffer_write(bg_job *job, bg_buffer *buffer, size_t offset, size_t bytes, const void *in);

/* Writes without waiting. `in` is the caller's or scratch memory, and must stay as it is. */
void bg_buffer_send(bg_job *job, bg_buffer *buffer, size_t offset, size_t bytes, const void *in);

/* Lends the whole buffer to the host, without a copy where the device allows. With `discard`, its
 * contents are undefined and the host fills it; otherwise the host only reads. */
void *bg_buffer_map(bg_job *job, bg_buffer *buffer, bool discard);
void bg_buffer_unmap(bg_job *job, bg_buffer *buffer);

/* Closing a scope frees the buffers and the scratch memory that were made since it was opened. */
uint64_t bg_scope_open(const bg_job *job);
void bg_scope_close(bg_job *job, uint64_t scope);

/* Uninitialised host memory. */
void *bg_scratch_new(bg_job *job, uint64_t count, size_t element_size);
void *bg_scratch_zeros(bg_job *job, uint64_t count, size_t element_size);
void bg_scratch_free(bg_job *job, void *scratch);

/* Scratch memory that grows with the rows, and so is the pager's if the job streams. */
void *bg_scratch_by_row(bg_job *job, uint64_t count, size_t element_size);

/* A buffer of the host's that only bg_pager_write and bg_pager_read touch. */
bg_buffer *bg_buffer_file(bg_job *job, uint64_t count, size_t element_size);

#endif
