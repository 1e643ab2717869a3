/* The inside of a context. */
#ifndef BG_JOBS_CONTEXT_H
#define BG_JOBS_CONTEXT_H

#include "library/opencl/device.h"

enum { BG_MAX_STAGES = 24, BG_MAX_KERNELS = 96 };

struct bg_context {
    bg_context_options options; /* without `device`; `threads` and `kernel_cache` are filled in */
    bool automatic;
    bool searched;       /* "auto" has looked for a device */
    double forgone_work; /* of its jobs that an open device would have taken */
    bg_opencl *opencl;
    bg_team team; /* all zero for none */

    bg_report report;
    bg_stage stages[BG_MAX_STAGES];
    bg_kernel_use kernels[BG_MAX_KERNELS];
    char notice[sizeof(bg_error) + 64];
    double opening_seconds; /* not yet shown in a report */
    double reported_fraction, reported_time;
};

/* Operations below which the C back end is done before an open device's launches have been paid
 * for. */
#define BG_WARM_DEVICE_WORK 1e8

/* The device for a job of `work` operations, or NULL for the C back end. */
bg_opencl *bg_context_choose(bg_context *context, double work);

void bg_context_add_time(bg_context *context, const char *name, double seconds);

/* Says in the report that the C back end took over because of `cause`. */
void bg_context_note_fallback(bg_context *context, const bg_error *cause);

#endif
