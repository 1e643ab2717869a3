/* Coordinates that are not lengths in one unit. */
#ifndef BG_CORE_SPACE_H
#define BG_CORE_SPACE_H

#include "library/core/elementary.h"
#include "library/core/points.h"

#define BG_EARTH_RADIUS 6371008.8

/* Degrees that are not finite pass, as a place that is not usable. */
static inline bool bg_is_off_globe(double longitude, double latitude) {
    return isfinite(longitude + latitude) && (fabs(longitude) > 360 || fabs(latitude) > 90);
}

/* In metres from the centre. */
static inline void bg_place_on_globe(double longitude, double latitude, double *place) {
    bg_turn east = bg_turn_by((longitude > 180 ? longitude - 360 : longitude) * (M_PI / 180)),
            north = bg_turn_by(latitude * (M_PI / 180));
    place[0] = BG_EARTH_RADIUS * north.cos * east.cos;
    place[1] = BG_EARTH_RADIUS * north.cos * east.sin;
    place[2] = BG_EARTH_RADIUS * north.sin;
}

/* Maps the axis's range to 0 to 1. Halving keeps every difference finite. */
static inline double bg_normalized(const bg_box *ranges, uint32_t axis, double value) {
    double low = 0.5 * ranges->low[axis], range = 0.5 * ranges->high[axis] - low;
    return (0.5 * value - low) / (range > 0 ? range : 1);
}

/* Whether the first two axes could be longitude and latitude. */
static inline bool bg_fits_globe(const bg_box *bounds) {
    return bounds->dimensions >= 2 && bounds->low[0] >= -180 && bounds->high[0] <= 360 &&
           bounds->low[1] >= -90 && bounds->high[1] <= 90;
}

/* As a bg_source's `mixed_axes`. */
void bg_find_mixed_axes(const bg_box *bounds, uint32_t axes[2]);

/* A periodic box as it lies among the source's points. One of a single axis stands for all. */
bg_box bg_box_in_source(const bg_source *source, bg_box box);

#endif
