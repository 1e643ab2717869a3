/* Fields as GeoTIFF, by libgeotiff; see docs/fields.md. */
#ifndef BG_FORMATS_GEOTIFF_GEOTIFF_H
#define BG_FORMATS_GEOTIFF_GEOTIFF_H

#include "formats/common/format.h"

/* Fails unless the EPSG code is that of a projected or a geographic system. */
bg_status geotiff_check_code(uint32_t epsg, bg_error *error);

/* Writes a band for each of the values of a grid whose axes after the second have one node. A node
 * is the centre of its pixel. `epsg` is zero if unknown. The stream must be seekable, and the
 * caller checks it for errors. */
bg_status geotiff_write(FILE *stream, const bg_grid *grid, const double *values, uint32_t bands,
                        uint32_t epsg, bg_error *error);

#endif
