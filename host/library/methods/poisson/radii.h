/* Radii and counts, after Wei, "Multi-Class Poisson Disk Sampling". */
#ifndef BG_POISSON_RADII_H
#define BG_POISSON_RADII_H

#include "library/core/packing.h"
#include "library/methods/poisson/domain.h"

/* All `count` * `count` entries: the caller's own, or by the paper's Program 2. */
void bg_radii_to_matrix(const bg_domain *domain, const double *radii, uint32_t count,
                        double *matrix);

/* The largest distance that a class keeps, to its own or to any other. */
double bg_radii_reach(const bg_domain *domain, const double *radii, uint32_t count, uint32_t own);

/* The table that the kernels read: both radii of each of the shape's classes, once or for each
 * pixel, and then any shares of pairs. It also sets the largest radii. */
bg_buffer *bg_radii_load(bg_job *job, const bg_domain *domain, const double *radii, dart_job *shape,
                         u32 largest[LAYERS]);

#endif
