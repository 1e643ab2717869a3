/* bluegrain for programs whose points are on an OpenCL device already.
 *
 * The calls use the caller's queue, so they see what earlier commands on it wrote, and they return
 * when the rows are in the caller's buffer. Those are the rows that bluegrain.h gives for the same
 * points. */
#ifndef BLUEGRAIN_CL_H
#define BLUEGRAIN_CL_H

#include "bluegrain.h"

#ifdef __APPLE__
#include <OpenCL/opencl.h>
#else
#include <CL/cl.h>
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* A context that works on `queue`, which must run in order, and which it retains. This tries the
 * device's arithmetic there, and so waits for what is in the queue. The context serves the
 * functions of bluegrain.h too. `options` may be NULL, and its `device` must be. */
BG_API bg_status bg_context_create_cl(cl_command_queue queue, const bg_context_options *options,
                                      bg_context **context, bg_error *error);

/* Floats in a buffer of the queue's context. Coordinate `a` of row `r` is at byte
 * `offset + r * stride + a * axis_stride`, and all three are multiples of 4. */
typedef struct bg_cl_points {
    cl_mem buffer;
    size_t offset;
    uint64_t count;
    uint32_t dimensions; /* 1 to BG_MAX_DIMENSIONS */
    size_t stride;       /* default: `dimensions` floats */
    size_t axis_stride;  /* default: one float */
} bg_cl_points;

/* As bg_sample. `indices` receives `options->count` cl_ulong.
 *
 * The points stay on the device. The host sees a few probes, and the samples in order to arrange
 * them. It reads all points for kept rows, the classic method, a device that is a CPU, or a job
 * that is too large for the device. It reads all candidates in a periodic box, and if rows must be
 * several each: for a sample of a quarter of the rows or more, within about 1% below 1/8 or 1/16 of
 * them, or with an importance that makes some chances that high. */
BG_API bg_status bg_sample_cl(bg_context *context, const bg_cl_points *points,
                              const bg_sample_options *options, cl_mem indices, bg_error *error);

/* As bg_sample_groups, whose labels are in the host's memory. The points stay as for bg_sample_cl.
 * `indices` has room for the samples, whose number `count` receives. */
BG_API bg_status bg_sample_groups_cl(bg_context *context, const bg_cl_points *points,
                                     const bg_groups *groups, const bg_sample_options *options,
                                     cl_mem indices, uint64_t *count, bg_error *error);

/* As bg_farthest_cloud. `indices` has room for `options->count` cl_ulong, or without a count for
 * as many as the radius gives. `count` receives their number, and may be NULL. `with_cells` must be
 * zero, and kept rows make the host read all points. */
BG_API bg_status bg_farthest_cl(bg_context *context, const bg_cl_points *points,
                                const bg_farthest_options *options, cl_mem indices, uint64_t *count,
                                bg_error *error);

#ifdef __cplusplus
}
#endif

#endif
