/* The orientation that a camera records in EXIF metadata. */
#ifndef BG_FORMATS_IMAGE_EXIF_H
#define BG_FORMATS_IMAGE_EXIF_H

#include <stdbool.h>
#include <stddef.h>

/* How stored pixels become upright: mirror first, then transpose. All zero changes nothing. */
typedef struct orientation {
    bool mirror_x, mirror_y, transpose;
} orientation;

/* Looks in the body of a JPEG's APP1 segment. False if that has no valid orientation. */
bool exif_find_orientation(const unsigned char *segment, size_t size, orientation *out);

#endif
