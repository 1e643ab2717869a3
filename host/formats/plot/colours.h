/* The colours of classes and of values. */
#ifndef BG_FORMATS_PLOT_COLOURS_H
#define BG_FORMATS_PLOT_COLOURS_H

#include <stdint.h>

typedef struct rgb {
    double red, green, blue; /* 0 to 1 */
} rgb;

/* Black, then Okabe and Ito's colours, which stay apart for the colour-blind; then darker ones. */
rgb class_colour(uint32_t number);

/* For a share from 0 to 1: Green's cubehelix, whose brightness rises evenly, short of its black and
 * its white. NaN is white. */
rgb value_colour(double share);

#endif
