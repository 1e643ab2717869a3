/* A caller's own OpenCL buffers. See bluegrain_cl.h. */
#ifndef BG_JOBS_FOREIGN_H
#define BG_JOBS_FOREIGN_H

#include "library/core/points.h"
#include "library/jobs/buffer.h"

#include <bluegrain_cl.h>

/* Checked points. If they are in a caller's cl_mem, from byte `offset` on, they have no `data`. */
typedef struct bg_input {
    bg_points points;
    cl_mem memory;
    size_t offset;
    const uint64_t *rows; /* if not NULL, the points are only these of the buffer's, rising */
} bg_input;

bg_status bg_check_foreign_points(const bg_context *context, const bg_cl_points *points,
                                  bg_input *input, bg_error *error);

/* Fails unless the buffer can take `count` row numbers. */
bg_status bg_check_foreign_rows(const bg_context *context, cl_mem rows, uint64_t count,
                                bg_error *error);

/* These two use the context's queue even if the job has moved to the C back end. */
bg_points bg_input_on_host(bg_job *job, const bg_input *input);
void bg_write_foreign(bg_job *job, cl_mem buffer, const uint64_t *rows, uint64_t count);

#endif
