/* What both writers ask of a picture of dots. */
#ifndef BG_FORMATS_IMAGE_DOTS_CHECK_H
#define BG_FORMATS_IMAGE_DOTS_CHECK_H

#include "formats/image/dots.h"

static inline uint32_t dot_class(const dot_picture *picture, uint64_t dot) {
    return picture->classes ? picture->classes[dot] : 0;
}

/* Passes a picture whose numbers are all finite and in range. */
bg_status dots_check(const dot_picture *picture, bg_error *error);

#endif
