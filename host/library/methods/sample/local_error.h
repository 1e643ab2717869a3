/* The local error of a sample. See docs/importance.md. */
#ifndef BG_SAMPLE_LOCAL_ERROR_H
#define BG_SAMPLE_LOCAL_ERROR_H

#include "library/spatial/framed.h"

typedef struct bg_mean_error {
    double value;
    bool is_estimate;
} bg_mean_error;

/* The mean of what bg_local_error gives, for checked values and a valid sample. With a `window`, an
 * estimate from some of the samples will do unless it lies between its two ends. */
bg_mean_error bg_mean_local_error(bg_job *job, const bg_framed *source, const bg_values *values,
                                  bg_subset sample, const double *window);

#endif
