/* Making room for kept rows in the stratified method. */
#ifndef BG_SAMPLE_KEEP_H
#define BG_SAMPLE_KEEP_H

#include "library/spatial/cloud.h"

/* Each kept row meets one sample's worth of the demand in `chances`, from the regions nearest to
 * it. Returns the factor that each row's demand is left with, and adds to `weights` the number of
 * rows that each kept one thus stands for. The chances sum to `count`. */
const float *bg_absorb_demand(bg_job *job, const bg_framed *source, const double *chances,
                              uint32_t count, const uint64_t *kept, uint32_t kept_count,
                              double *weights);

#endif
