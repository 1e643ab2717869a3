/* Showing a field of the mapped point records as a lazy column. */
#ifndef BG_FORMATS_LAS_COLUMNS_H
#define BG_FORMATS_LAS_COLUMNS_H

#include "formats/las/outline.h"

/* Appends `field` to the outline's fields, and a column for it to `out`. */
bg_status las_add_field(las_outline *outline, las_field field, const notices *sink, table *out,
                        bg_error *error);

#endif
