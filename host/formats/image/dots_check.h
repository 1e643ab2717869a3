/* What both writers ask of a picture of dots. */
#ifndef BG_FORMATS_IMAGE_DOTS_CHECK_H
#define BG_FORMATS_IMAGE_DOTS_CHECK_H

#include "formats/image/dots.h"

static inline uint32_t dot_class(const dot_picture *picture, uint64_t dot) {
    return picture->classes ? picture->classes[dot] : 0;
}

static inline uint32_t dot_growth(const dot_picture *picture, uint64_t dot) {
    return picture->growths ? picture->growths[dot] % DOT_RADIUS_STEPS : 0;
}

static inline double grown_radius(double radius, double growth) {
    return radius * (1 + growth / DOT_RADIUS_STEPS);
}

/* Passes a picture whose numbers are all finite and in range. */
bg_status dots_check(const dot_picture *picture, bg_error *error);

#endif
