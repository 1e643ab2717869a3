/* Longitude and latitude as places in space. */
#ifndef BG_CORE_GLOBE_H
#define BG_CORE_GLOBE_H

#include "library/core/elementary.h"

#include <stdbool.h>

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

#endif
