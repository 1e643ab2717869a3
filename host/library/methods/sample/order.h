/* Progressive order, in which every prefix of a sample is a fair and even sample. */
#ifndef BG_SAMPLE_ORDER_H
#define BG_SAMPLE_ORDER_H

#include "library/jobs/job.h"

/* Reorders `rows`. `records` holds their coordinates in the job's layout, and is used up. The rest
 * of a team takes no part. */
void bg_order_progressively(bg_job *job, u32 *records, uint32_t count, bg_effort effort,
                            uint64_t seed, uint64_t *rows);

#endif
