#include "library/jobs/buffer.h"

#include "library/system/clock.h"
#include "library/system/memory.h"

#include <stdlib.h>

/* A driver may keep a copy of what a buffer is created from, so more is written to it instead. */
enum { MOST_COPIED_BYTES = 1 << 22 };

static bg_buffer *add_buffer(bg_job *job, uint64_t count, size_t element_size, bool on_host) {
    if (!bg_job_ok(job))
        return NULL;
    bool is_empty = !count;
    count += is_empty;
    bg_buffer *buffer = calloc(1, sizeof *buffer);
    if (!buffer || count > SIZE_MAX / MAX(element_size, 1))
        bg_job_fail(job, BG_ERROR_MEMORY, "out of memory");
    bg_pager *pager = job->spilling ? job->pager : NULL;
    void *host = on_host && bg_job_ok(job)
                     ? bg_pager_allocate(pager, count, element_size, &job->error)
                     : NULL;
    if (!buffer || !bg_job_ok(job)) {
        free(buffer);
        return NULL;
    }
    *buffer = (bg_buffer){.next = job->buffers,
                          .number = job->buffers_made++,
                          .bytes = count * element_size,
                          .host = host,
                          .is_empty = is_empty};
    if (job->buffers)
        job->buffers->previous = buffer;
    job->buffers = buffer;
    return buffer;
}

static void fail_for_size(bg_job *job, size_t bytes) {
    const bg_opencl *opencl = job->opencl;
    bool is_one = bytes > opencl->info.largest_buffer;
    bg_job_fail(job, BG_ERROR_DEVICE, "the job needs more than the %.3g MiB that %s may take on %s",
                (double)(is_one ? opencl->info.largest_buffer : opencl->memory_limit) / (1 << 20),
                is_one ? "a buffer" : "it", opencl->info.name);
    job->may_repeat = true;
}

/* The driver copies `values`, unless they are NULL, without waiting for the device. */
static bool create_memory(bg_job *job, bg_buffer *buffer, const void *values) {
    cl_int code = CL_SUCCESS;
    cl_mem_flags flags = CL_MEM_READ_WRITE | (buffer->host ? CL_MEM_USE_HOST_PTR : 0) |
                         (values ? CL_MEM_COPY_HOST_PTR : 0);
    double start = bg_clock();
    cl_mem made = clCreateBuffer(job->device->context, flags, buffer->bytes,
                                 values ? (void *)values : buffer->host, &code);
    if (made && buffer->device)
        clReleaseMemObject(buffer->device);
    buffer->device = made ? made : buffer->device;
    job->shared_seconds += bg_clock() - start;
    job->context->report.bytes_transferred += values ? buffer->bytes : 0;
    return bg_job_check(job, code, "allocating a buffer");
}

static bg_buffer *add_to_device(bg_job *job, bg_buffer *buffer, const void *values) {
    if (!buffer || !job->opencl)
        return buffer;
    if (!bg_job_fits(job, buffer->bytes, buffer->bytes)) {
        fail_for_size(job, buffer->bytes);
        return NULL;
    }
    if (!create_memory(job, buffer, values))
        return NULL;
    job->device_bytes += buffer->bytes;
    job->context->report.device_memory = MAX(job->context->report.device_memory, job->device_bytes);
    return buffer;
}

static bool is_on_host(const bg_job *job) {
    return !job->opencl || job->opencl->shares_memory;
}

bg_buffer *bg_buffer_new(bg_job *job, uint64_t count, size_t element_size) {
    return add_to_device(job, add_buffer(job, count, element_size, is_on_host(job)), NULL);
}

bg_buffer *bg_buffer_from(bg_job *job, const void *values, uint64_t count, size_t element_size) {
    if (!is_on_host(job) && count && count * element_size <= MOST_COPIED_BYTES)
        return add_to_device(job, add_buffer(job, count, element_size, false), values);
    bg_buffer *buffer = bg_buffer_new(job, count, element_size);
    bg_buffer_write(job, buffer, 0, count * element_size, values);
    return buffer;
}

bg_buffer *bg_buffer_records(bg_job *job, uint64_t count) {
    return bg_buffer_new(job, count, bg_record_size(job));
}

bg_buffer *bg_buffer_lend(bg_job *job, void *values, uint64_t count, size_t element_size,
                          bool is_read) {
    if (job->opencl && (!job->opencl->shares_memory || !count || (uintptr_t)values % BG_ALIGNMENT))
        return is_read ? bg_buffer_from(job, values, count, element_size)
                       : bg_buffer_new(job, count, element_size);
    bg_buffer *buffer = add_buffer(job, count, element_size, false);
    if (buffer) {
        buffer->host = values;
        buffer->is_lent = true;
    }
    return add_to_device(job, buffer, NULL);
}

bg_buffer *bg_buffer_adopt(bg_job *job, void *memory) {
    bg_buffer *buffer = add_buffer(job, 0, 0, false);
    if (buffer) {
        buffer->device = memory;
        buffer->is_lent = true;
    }
    return buffer;
}

void bg_buffer_return(bg_job *job, bg_buffer *buffer, void *values) {
    if (buffer && buffer->is_lent)
        bg_buffer_map(job, buffer, false);
    else if (buffer && !buffer->is_empty)
        bg_buffer_read(job, buffer, 0, buffer->bytes, values);
    bg_buffer_free(job, buffer);
}

bg_window bg_window_open(bg_job *job, bg_buffer *whole, uint64_t first, uint64_t count,
                         size_t element_size, bool is_read) {
    if (!bg_job_ok(job) || whole->device)
        return (bg_window){whole, (uint32_t)first, NULL};
    void *values = (char *)whole->host + first * element_size;
    return (bg_window){bg_buffer_lend(job, values, count, element_size, is_read), 0, values};
}

void bg_window_close(bg_job *job, bg_window window) {
    if (window.values)
        bg_buffer_return(job, window.buffer, window.values);
}

void bg_buffer_free(bg_job *job, bg_buffer *buffer) {
    if (!buffer)
        return;
    bg_buffer_unmap(job, buffer);
    /* The driver keeps its own memory alive for queued commands, but cannot keep ours. */
    if (buffer->host && (buffer->device || job->is_sending))
        bg_job_wait(job);
    if (buffer->device && buffer->bytes) {
        double start = bg_clock();
        clReleaseMemObject(buffer->device);
        job->shared_seconds += bg_clock() - start;
        job->device_bytes -= buffer->bytes;
    }
    *(buffer->previous ? &buffer->previous->next : &job->buffers) = buffer->next;
    if (buffer->next)
        buffer->next->previous = buffer->previous;
    if (!buffer->is_lent)
        bg_pager_free(job->pager, buffer->host);
    free(buffer);
}

uint64_t bg_scope_open(const bg_job *job) {
    return job->buffers_made;
}

void bg_scope_close(bg_job *job, uint64_t scope) {
    for (bg_buffer *buffer = job->buffers, *next = NULL; buffer && buffer->number >= scope;
         buffer = next) {
        next = buffer->next;
        bg_buffer_free(job, buffer);
    }
}

static bool finish_transfer(bg_job *job, double start, cl_int code, size_t bytes) {
    job->shared_seconds += bg_clock() - start;
    job->context->report.round_trips++;
    if (code == CL_SUCCESS)
        job->is_busy = job->is_sending = false;
    job->context->report.bytes_transferred += bytes;
    return bg_job_check(job, code, "transferring a buffer");
}

bool bg_buffer_read(bg_job *job, const bg_buffer *buffer, size_t offset, size_t bytes, void *out) {
    if (!bg_job_ok(job) || !bytes)
        return bg_job_ok(job);
    if (!buffer->device) {
        memcpy(out, (const char *)buffer->host + offset, bytes);
        return true;
    }
    double start = bg_clock();
    return finish_transfer(job, start,
                           clEnqueueReadBuffer(job->context->opencl->queue, buffer->device, CL_TRUE,
                                               offset, bytes, out, 0, NULL, NULL),
                           bytes);
}

void bg_buffer_write(bg_job *job, bg_buffer *buffer, size_t offset, size_t bytes, const void *in) {
    if (!bg_job_ok(job) || !bytes)
        return;
    double start = bg_clock();
    if (!buffer->device)
        memcpy((char *)buffer->host + offset, in, bytes);
    else
        finish_transfer(job, start,
                        clEnqueueWriteBuffer(job->device->queue, buffer->device, CL_TRUE, offset,
                                             bytes, in, 0, NULL, NULL),
                        bytes);
}

void bg_buffer_send(bg_job *job, bg_buffer *buffer, size_t offset, size_t bytes, const void *in) {
    if (!bg_job_ok(job) || !bytes || !buffer->device) {
        bg_buffer_write(job, buffer, offset, bytes, in);
        return;
    }
    double start = bg_clock();
    cl_int code = clEnqueueWriteBuffer(job->device->queue, buffer->device, CL_FALSE, offset, bytes,
                                       in, 0, NULL, NULL);
    clFlush(job->device->queue);
    job->shared_seconds += bg_clock() - start;
    job->is_busy = job->is_sending = true;
    job->context->report.bytes_transferred += bytes;
    bg_job_check(job, code, "transferring a buffer");
}

void *bg_buffer_map(bg_job *job, bg_buffer *buffer, bool discard) {
    if (!bg_job_ok(job))
        return NULL;
    if (!buffer->device)
        return buffer->host;
    if (discard && !buffer->host && buffer->bytes <= MOST_COPIED_BYTES) {
        buffer->mapped = bg_allocate(buffer->bytes, 1);
        buffer->is_staged = buffer->mapped != NULL;
        if (buffer->is_staged)
            return buffer->mapped;
    }
    cl_int code = CL_SUCCESS;
    double start = bg_clock();
    buffer->mapped = clEnqueueMapBuffer(job->device->queue, buffer->device, CL_TRUE,
                                        discard ? CL_MAP_WRITE_INVALIDATE_REGION : CL_MAP_READ, 0,
                                        buffer->bytes, 0, NULL, NULL, &code);
    return finish_transfer(job, start, code, buffer->bytes) ? buffer->mapped : NULL;
}

void bg_buffer_unmap(bg_job *job, bg_buffer *buffer) {
    if (!buffer || !buffer->mapped)
        return;
    if (buffer->is_staged) {
        if (bg_job_ok(job))
            create_memory(job, buffer, buffer->mapped);
        bg_free(buffer->mapped);
        buffer->mapped = NULL;
        buffer->is_staged = false;
        return;
    }
    cl_int code =
        clEnqueueUnmapMemObject(job->device->queue, buffer->device, buffer->mapped, 0, NULL, NULL);
    buffer->mapped = NULL;
    job->is_busy |= buffer->host != NULL;
    bg_job_check(job, code, "returning a buffer to the device");
}

void *bg_scratch_new(bg_job *job, uint64_t count, size_t element_size) {
    bg_buffer *buffer = add_buffer(job, count, element_size, true);
    return buffer ? buffer->host : NULL;
}

void *bg_scratch_zeros(bg_job *job, uint64_t count, size_t element_size) {
    void *scratch = bg_scratch_new(job, count, element_size);
    return scratch ? memset(scratch, 0, count * element_size) : NULL;
}

void *bg_scratch_by_row(bg_job *job, uint64_t count, size_t element_size) {
    job->spilling++;
    void *scratch = bg_scratch_new(job, count, element_size);
    job->spilling--;
    return scratch;
}

bg_buffer *bg_buffer_file(bg_job *job, uint64_t count, size_t element_size) {
    bg_buffer *buffer = add_buffer(job, count, element_size, false);
    if (buffer)
        buffer->host = bg_pager_reserve(job->pager, count, element_size, &job->error);
    return bg_job_ok(job) ? buffer : NULL;
}

void bg_scratch_free(bg_job *job, void *scratch) {
    bg_buffer *buffer = scratch ? job->buffers : NULL;
    while (buffer && (buffer->host != scratch || buffer->is_lent))
        buffer = buffer->next;
    bg_buffer_free(job, buffer);
}
