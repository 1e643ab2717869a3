/* Pictures of points as round dots. The caller flushes the stream and checks it for errors. */
#ifndef BG_FORMATS_IMAGE_DOTS_H
#define BG_FORMATS_IMAGE_DOTS_H

#include "library/core/error.h"

#include <stdbool.h>
#include <stdio.h>

/* A radius is so many steps, and can grow by fewer than as many again. */
enum { DOT_RADIUS_STEPS = 32 };

typedef struct dot_picture {
    double width, height; /* the domain, y downwards */
    uint64_t count;
    const double *positions; /* x, y */
    const uint8_t *classes;  /* one a dot; NULL puts all in class 0 */
    uint32_t class_count;
    const double *radii; /* one a class, in the domain's units */
    /* false: black dots on white; true: classes 0, 1, 2 are red, green and blue light that adds up
     * on black */
    bool additive;
    uint32_t pixel_width;   /* of a PNG; its height follows */
    const uint8_t *growths; /* one a dot: steps that are added to its radius; may be NULL */
} dot_picture;

/* Anti-aliased by area, also for dots of a pixel or less. */
bg_status dots_write_png(FILE *stream, const dot_picture *picture, bg_error *error);

/* The bytes do not depend on the locale. */
bg_status dots_write_svg(FILE *stream, const dot_picture *picture, bg_error *error);

#endif
