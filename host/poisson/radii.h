/* Radii and counts, after Wei, "Multi-Class Poisson Disk Sampling". */
#ifndef BG_POISSON_RADII_H
#define BG_POISSON_RADII_H

#include "poisson/domain.h"

/* The number of samples at which `radius` is `rho` times that of the densest packing; and back. */
double bg_count_for_radius(uint32_t dimensions, double measure, double radius, double rho);
double bg_radius_for_count(uint32_t dimensions, double measure, double count, double rho);

/* The rho at which throwing darts of one class fills the space. */
double bg_saturation_rho(uint32_t dimensions);

/* The paper's Program 2. Entry (i, j) of the r-matrix is the smaller of others[i] and others[j]. */
void bg_radii_to_others(const bg_domain *domain, const double *radii, uint32_t count,
                        double *others);

/* The table that the kernels read: both radii of each class, once or for each pixel. It also sets
 * the largest of them. */
bg_buffer *bg_radii_load(bg_job *job, const bg_domain *domain, const double *radii, uint32_t count,
                         u32 largest[LAYERS]);

#endif
