/* What the reader and the writer of a format are. */
#ifndef BG_FORMATS_COMMON_FORMAT_H
#define BG_FORMATS_COMMON_FORMAT_H

#include "formats/common/paths.h"
#include "formats/table/table.h"
#include "formats/values/notices.h"

#include <stdio.h>

typedef struct read_options {
    notices notices;
    const char *group;    /* groups or a data set of an HDF5 file; NULL if there is only one */
    const char *encoding; /* of a text file, by its name for iconv; NULL to tell it by the bytes */
    /* If the file is one of several that are read as one: the paths of all. */
    const char *const *all_paths;
    size_t path_count;
    bool wants_surface;     /* a format that mostly holds points gives its faces too */
    bool wants_all_columns; /* of rows all over the file */
    uint64_t spare_bytes;   /* memory that the reader may keep, so as not to decode twice */
} read_options;

typedef struct write_options {
    notices notices;
    /* The names of the scalar columns that hold the coordinates, for formats that set them apart.
     */
    const char *coordinates[BG_MAX_DIMENSIONS];
    uint32_t dimensions;
    const uint32_t *triangles; /* three rows each; for PLY, OBJ and OFF */
    uint64_t triangle_count;
    bool escapes_formulas; /* in CSV, text that a spreadsheet would run becomes plain text */
    bool is_scaled;        /* extensive columns were multiplied by the weights */
    bool has_even_weights; /* and those differ only by rounding, so that their mean serves */
} write_options;

/* A reader fills an empty table, which the caller frees whether or not it succeeds. */
typedef bg_status (*table_reader)(const char *path, const read_options *options, table *out,
                                  bg_error *error);

/* A writer gets a plain table. `path` is the name that the user gave, for its extension and for
 * messages. The caller checks `stream` for write errors. */
typedef bg_status (*table_writer)(FILE *stream, const char *path, const table *source,
                                  const write_options *options, bg_error *error);

#endif
