/* Exact farthest-point sampling of a cloud. docs/farthest.md defines it. */
#ifndef BG_FARTHEST_CLOUDS_CLOUD_H
#define BG_FARTHEST_CLOUDS_CLOUD_H

#include "library/methods/farthest/request.h"
#include "library/spatial/cloud.h"

typedef struct bg_cloud_call {
    bg_farthest_request request;
    bg_input input;
    cl_mem rows; /* gets the result's indices too, unless it is NULL */
} bg_cloud_call;

/* A bg_method, which takes a bg_cloud_call. */
void bg_sample_farthest(bg_job *job, void *argument);

/* About how many operations that takes. */
double bg_farthest_work(uint64_t rows, uint64_t count);

/* The row that starts the sequence if none is kept. */
uint64_t bg_draw_first_row(bg_job *job, const bg_framed *source);

#endif
