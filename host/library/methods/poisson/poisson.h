/* Poisson-disk sampling by parallel dart throwing, with the classes of Wei, "Multi-Class Poisson
 * Disk Sampling". docs/poisson.md defines it. */
#ifndef BG_POISSON_POISSON_H
#define BG_POISSON_POISSON_H

#include "library/methods/poisson/domain.h"

/* A bg_method, which takes a checked bg_poisson_call. */
void bg_sample_disks(bg_job *job, void *argument);

#endif
