/* Radii and counts, after Wei, "Multi-Class Poisson Disk Sampling". */
#ifndef BG_POISSON_RADII_H
#define BG_POISSON_RADII_H

#include "library/core/packing.h"
#include "library/methods/poisson/domain.h"

/* The paper's Program 2. Entry (i, j) of the r-matrix is the smaller of others[i] and others[j]. */
void bg_radii_to_others(const bg_domain *domain, const double *radii, uint32_t count,
                        double *others);

/* All `count` * `count` entries. */
void bg_radii_to_matrix(const bg_domain *domain, const double *radii, uint32_t count,
                        double *matrix);

/* The table that the kernels read: both radii of each class, once or for each pixel. It also sets
 * the largest of them. */
bg_buffer *bg_radii_load(bg_job *job, const bg_domain *domain, const double *radii, uint32_t count,
                         u32 largest[LAYERS]);

#endif
