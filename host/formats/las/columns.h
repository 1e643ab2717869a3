/* Showing the fields of point records as lazy columns. */
#ifndef BG_FORMATS_LAS_COLUMNS_H
#define BG_FORMATS_LAS_COLUMNS_H

#include "formats/las/laz/records.h"

typedef struct las_reader {
    las_outline *outline;
    laz_records *compressed; /* NULL for plain LAS */
    const notices *sink;
    table *table;
    bg_error *error;
} las_reader;

/* Appends `field` to the outline's fields, and a column for it to the table. */
bg_status las_add_field(const las_reader *reader, las_field field);

/* Appends the private column of whole records. */
bg_status las_add_records(const las_reader *reader);

#endif
