/* The coordinate system that a LAS file names, in WKT or in GeoTIFF keys. */
#ifndef BG_FORMATS_LAS_CRS_H
#define BG_FORMATS_LAS_CRS_H

#include "formats/las/outline.h"

void las_find_crs(const las_outline *file, table_space *out);

#endif
