/* The inside of a context. */
#ifndef BG_DEVICE_CONTEXT_H
#define BG_DEVICE_CONTEXT_H

#include "device/job.h"

enum { BG_MAX_STAGES = 24 };

struct bg_context {
    bg_context_options options; /* with `threads` filled in, and without `device` */
    bool automatic;
    bool searched; /* "auto" has looked for a device */
    bg_opencl *opencl;
    bg_team team; /* all zero for none */

    bg_report report;
    bg_stage stages[BG_MAX_STAGES];
    char notice[sizeof(bg_error) + 64];
    double opening_seconds; /* not yet shown in a report */
    double reported_fraction, reported_time;
};

/* The device for a job of `work` operations, or NULL for the C back end. */
bg_opencl *bg_context_choose(bg_context *context, double work);

/* Says in the report that the C back end took over because of `cause`. */
void bg_context_note_fallback(bg_context *context, const bg_error *cause);

#endif
