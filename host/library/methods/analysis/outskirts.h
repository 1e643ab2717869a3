/* Whether samples shun the borders and tails of their data. */
#ifndef BG_ANALYSIS_OUTSKIRTS_H
#define BG_ANALYSIS_OUTSKIRTS_H

#include "library/jobs/job.h"

/* Sets the two outer shares of `coverage`. Each set of points has a usable row. */
void bg_measure_outskirts(bg_job *job, const bg_points *data, const bg_points *samples,
                          bg_coverage *coverage);

#endif
