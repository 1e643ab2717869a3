/* Reading and writing tables, in the format that a path's extension names. */
#ifndef BG_IO_FORMATS_H
#define BG_IO_FORMATS_H

#include "io/output.h"
#include "io/table.h"

#include <stdio.h>

/* Receives what the user should know although the work goes on, such as a column left out. */
typedef struct notices {
    void (*emit)(void *user, const char *message); /* may be NULL */
    void *user;
} notices;

void notify(const notices *sink, const char *format, ...) BG_PRINTF(2, 3);

typedef struct read_options {
    notices notices;
    const char *group; /* which group or data set of an HDF5 file; NULL if there is only one */
} read_options;

typedef struct write_options {
    notices notices;
    /* The names of the scalar columns that hold the coordinates, for formats that set them apart.
     */
    const char *coordinates[BG_MAX_DIMENSIONS];
    uint32_t dimensions;
    const uint32_t *triangles; /* three rows each; for PLY, OBJ and OFF */
    uint64_t triangle_count;
} write_options;

/* Whether `path` has an extension, given with its dot, in any letter case. */
bool has_ending(const char *path, const char *ending);

/* A reader fills an empty table, which the caller frees whether or not it succeeds. */
typedef bg_status (*table_reader)(const char *path, const read_options *options, table *out,
                                  bg_error *error);

/* A writer gets a plain table. `path` is the name that the user gave, for its extension and for
 * messages. The caller checks `stream` for write errors. */
typedef bg_status (*table_writer)(FILE *stream, const char *path, const table *source,
                                  const write_options *options, bg_error *error);

/* Leaves `out` empty on failure. The table borrows `path`. Here and below, `options` may be NULL.
 */
bg_status table_read(const char *path, const read_options *options, table *out, bg_error *error);

/* Fails, listing the known extensions, if no writer goes with `path`. */
bg_status table_check_writable(const char *path, bg_error *error);

/* Writes a plain table to an open output, which the caller then commits or abandons. */
bg_status table_write_stream(output *destination, const table *source, const write_options *options,
                             bg_error *error);

/* Writes a plain table to a temporary file beside `path`, and renames it once it is complete. */
bg_status table_write(const char *path, const table *source, const write_options *options,
                      bg_error *error);

#endif
