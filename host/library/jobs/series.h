/* Many calls of the API that make up one, with one report and one run of progress. */
#ifndef BG_JOBS_SERIES_H
#define BG_JOBS_SERIES_H

#include "library/jobs/context.h"

typedef struct bg_series {
    uint64_t count;
    /* An item's operations, which decide where it runs. */
    double (*work)(const void *state, uint64_t item);
    /* Makes an item's call on `context`. Several threads may do so at once. */
    bg_status (*call)(void *state, uint64_t item, bg_context *context, bg_error *error);
    void *state;
    bool is_together; /* the calls are those of the context's team */
} bg_series;

/* Large items run one after another on the context. Small ones run in C: side by side, a thread
 * each, unless a team makes them. It is a part of a call that the context has begun. */
bg_status bg_series_run(bg_context *context, const bg_series *series, bg_error *error);

#endif
