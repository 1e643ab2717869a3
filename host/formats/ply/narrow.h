/* Values of types that PLY lacks. */
#ifndef BG_FORMATS_PLY_NARROW_H
#define BG_FORMATS_PLY_NARROW_H

#include "formats/common/layout.h"

/* Replaces 64-bit integers with types that PLY has. */
bg_status ply_narrow(const layout_target *target, const table *from, table *out);

#endif
