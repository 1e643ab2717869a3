/* A caller's request, copied and checked. */
#ifndef BG_REQUESTS_REQUEST_H
#define BG_REQUESTS_REQUEST_H

#include "library/core/points.h"

typedef enum bg_task {
    BG_TASK_NONE,
    BG_TASK_SAMPLE,
    BG_TASK_SPLIT,
    BG_TASK_POISSON,
    BG_TASK_FARTHEST
} bg_task;

typedef struct bg_checked_request {
    bg_task task;
    bg_request given;
    bg_sample_options sample;
    bg_split_options split;
    bg_poisson_options poisson;
    bg_farthest_options farthest;
    bg_groups groups; /* all zero for none */
    bg_amount amount; /* of samples; zero if the method finds it */
    uint64_t keep_count;
    const bg_box *periodic_box;
} bg_checked_request;

/* Refuses what has no meaning, for a source that is opened with these options. A NULL request has
 * no task. */
bg_status bg_request_read(const bg_request *request, const bg_source_options *source, bool has_team,
                          bg_checked_request *out, bg_error *error);

#endif
