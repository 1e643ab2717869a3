/* Dots that overlap lose ink. They grow by as much as brings their tone back. */
#ifndef BG_COMMAND_STIPPLE_TONE_H
#define BG_COMMAND_STIPPLE_TONE_H

#include "library/core/error.h"

/* Writes each dot's growth, as in a dot_picture. The samples follow `density`, over its pixels, and
 * `areas` has each class's pixels for a dot at full tone. */
void tone_find_growths(const bg_density *density, const bg_poisson_result *samples,
                       const double *areas, uint8_t *growths);

#endif
