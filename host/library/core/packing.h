/* How many balls fit in a volume, in 1 to 8 dimensions. */
#ifndef BG_CORE_PACKING_H
#define BG_CORE_PACKING_H

#include <stdint.h>

double bg_unit_ball_volume(uint32_t dimensions);

/* The number of samples at which `radius` is `rho` times that of the densest packing; and back. */
double bg_count_for_radius(uint32_t dimensions, double measure, double radius, double rho);
double bg_radius_for_count(uint32_t dimensions, double measure, double count, double rho);

/* The rho at which throwing darts of one class fills the space. */
double bg_saturation_rho(uint32_t dimensions);

#endif
