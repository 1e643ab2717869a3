/* Reading and writing tables, in the format that a path's extension names. An input may be told by
 * its content instead. */
#ifndef BG_FORMATS_REGISTRY_H
#define BG_FORMATS_REGISTRY_H

#include "formats/common/mesh.h"
#include "formats/common/output.h"

/* Leaves `out` empty on failure. The table borrows `path`. Here and below, `options` may be NULL.
 */
bg_status table_read(const char *path, const read_options *options, table *out, bg_error *error);

/* Reads any format that table_read knows; a point format gives no triangles. A polygon of n corners
 * gives n - 2 triangles that keep its winding, some perhaps of no area. Leaves `out` empty on
 * failure. The mesh borrows `path`, and `options` may be NULL. */
bg_status mesh_read(const char *path, const read_options *options, mesh *out, bg_error *error);

/* Fails, listing the known extensions, if no writer goes with `path`. */
bg_status table_check_writable(const char *path, bg_error *error);

/* Writes a plain table to an open output, which the caller then commits or abandons. */
bg_status table_write_stream(output *destination, const table *source, const write_options *options,
                             bg_error *error);

/* Writes a plain table to a temporary file beside `path`, and renames it once it is complete. */
bg_status table_write(const char *path, const table *source, const write_options *options,
                      bg_error *error);

#endif
