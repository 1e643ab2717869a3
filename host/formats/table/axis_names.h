/* The names by which columns are known to be coordinates. */
#ifndef BG_FORMATS_TABLE_AXIS_NAMES_H
#define BG_FORMATS_TABLE_AXIS_NAMES_H

#include "formats/table/table.h"

/* x, y, z, x3 and so on. */
extern const char *const axis_names[BG_MAX_DIMENSIONS];

typedef enum axis_naming { CARTESIAN, GEOGRAPHIC, PROJECTED, AXIS_NAMINGS } axis_naming;

/* Counts the scalar columns that are named as axis 0, 1 or 2, in any letter case and perhaps with a
 * unit, as in "X (m)", "lat[deg]" or "easting_m". Sets `found` to one of them. */
size_t match_axis(const table *from, axis_naming naming, uint32_t axis, const column **found);

#endif
