#include "library/core/packing.h"

#include "library/core/elementary.h"

#include <math.h>

/* The share of space that the densest known packing of balls covers, in 1 to 8 dimensions. */
static const double DENSEST[] = {1,
                                 0.9068996821171089,
                                 0.7404804896930610,
                                 0.6168502750680849,
                                 0.4652576133092586,
                                 0.3729475455820649,
                                 0.2952978731457126,
                                 0.2536695079010480};

/* The same for random sequential addition, which is what dart throwing is. */
static const double SATURATED[] = {0.7476, 0.5471, 0.3841, 0.2601, 0.1708, 0.1093, 0.0684, 0.0423};

double bg_unit_ball_volume(uint32_t dimensions) {
    double volume = dimensions % 2 ? 2 : 1;
    for (uint32_t step = 2 + dimensions % 2; step <= dimensions; step += 2)
        volume *= 2 * M_PI / step;
    return volume;
}

double bg_count_for_radius(uint32_t dimensions, double measure, double radius, double rho) {
    return DENSEST[dimensions - 1] * measure / bg_unit_ball_volume(dimensions) *
           bg_pow(2 * rho / radius, dimensions);
}

double bg_radius_for_count(uint32_t dimensions, double measure, double count, double rho) {
    return bg_pow(bg_count_for_radius(dimensions, measure, 1, rho) / count, 1.0 / dimensions);
}

double bg_saturation_rho(uint32_t dimensions) {
    return bg_pow(SATURATED[dimensions - 1] / DENSEST[dimensions - 1], 1.0 / dimensions);
}
