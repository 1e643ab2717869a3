/* The inside of a context. */
#ifndef BG_JOBS_CONTEXT_H
#define BG_JOBS_CONTEXT_H

#include "library/core/pager.h"
#include "library/core/points.h"
#include "library/opencl/device.h"

enum { BG_MAX_STAGES = 24, BG_MAX_KERNELS = 96 };

/* A stretch of the progress from 0 to 1. */
typedef struct bg_span {
    double start, length;
} bg_span;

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
    uint32_t open_calls; /* one within another; they share the report */
    bg_span span;        /* of the innermost */

    /* During a call on a source: its pager, and its points with their survey. */
    bg_pager *pager;
    const bg_points *surveyed;
    const bg_survey *survey;
};

/* Accepts NULL, and gives that for a context that is alone. */
static inline const bg_team *bg_team_of(const bg_context *context) {
    return context && context->team.member_count ? &context->team : NULL;
}

/* Operations below which the C back end is done before an open device's launches have been paid
 * for. */
#define BG_WARM_DEVICE_WORK 1e8

/* The calls of the API between these two make up one, with one report and one run of progress. */
void bg_context_begin(bg_context *context);
void bg_context_end(bg_context *context);

/* Gives the next calls the part from `from` to `to` of `whole`, which was the context's span. */
void bg_context_allot(bg_context *context, bg_span whole, double from, double to);

/* The device for a job of `work` operations, or NULL for the C back end. */
bg_opencl *bg_context_choose(bg_context *context, double work);

void bg_context_add_time(bg_context *context, const char *name, double seconds);

/* Says in the report that the C back end took over because of `cause`. */
void bg_context_note_fallback(bg_context *context, const bg_error *cause);

#endif
